"""A column of dates or clock times, in a unit that suits their spacing."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median

from predprey_tui.observations.choices import Reading
from predprey_tui.observations.times import cycles
from predprey_tui.observations.times.date_order import date_order
from predprey_tui.observations.times.dates import MONTH_NAMES, Written, read_date
from predprey_tui.observations.times.timeline import BadTime, TimeCells, Timeline

_DAY = timedelta(days=1)
_SHORTEST_MONTH = 28
_SAYS_ITSELF = re.compile(
    r"\d{4}-\d\d-\d\d(?: \d\d:\d\d(?::\d\d)?)?|[\w ,]*[a-zA-Z]{3}[\d ,]* \d{4}"
)


def read_dated(column: TimeCells) -> Timeline:
    order = date_order(column)
    dates = column.each(
        lambda cell: read_date(cell, order), "is not a date. Write one like 2024-01-31."
    )
    has_year, has_month = (any(date[part] is not None for date in dates) for part in (0, 1))
    for index, date in enumerate(dates):
        if has_month and date.month is None:
            raise BadTime(index, "has no date.")
        if has_year and date.year is None:
            raise BadTime(index, "has no year.")
    if has_year:
        return _with_years(dates, column)
    return _without_years(dates, column) if has_month else _clock_times(dates, column)


def on_calendar(dates: Sequence[datetime]) -> Timeline:
    first = min(dates)
    times = [(date - first) / _DAY for date in dates]
    steps = [later - earlier for earlier, later in pairwise(sorted(set(times)))]
    note = f"Dates count days from {first.date()}, so rates are per day."
    if steps and median(steps) >= _SHORTEST_MONTH:
        times, note = list(map(_in_years, dates)), "Dates count years, so rates are per year."
    return Timeline(times, [note], lambda index: in_words(dates[index]))


def in_words(date: datetime) -> str:
    clock = f" {date:%H:%M:%S}".removesuffix(":00").removesuffix(" 00:00")
    return f"{date.day} {MONTH_NAMES[date.month - 1]} {date.year}{clock}"


def _in_years(date: datetime) -> float:
    new_year = datetime(date.year, 1, 1)
    length = datetime(date.year, 12, 31) - new_year + _DAY
    return date.year + (date - new_year) / length


def _moments(dates: Sequence[Written], years: Sequence[int]) -> list[datetime]:
    moments = []
    for index, (date, year) in enumerate(zip(dates, years, strict=True)):
        try:
            day = datetime(year, date.month or 1, date.day or 1)
            moments.append(day + timedelta(hours=date.hours or 0))
        except (ValueError, OverflowError):
            raise BadTime(index, f"is no date in the year {year}.") from None
    return moments


def _with_years(dates: Sequence[Written], column: TimeCells) -> Timeline:
    written = [date.year or 0 for date in dates]
    years = cycles.full_years(written, column)
    notes = [cycles.century_note(years)] * (years != written)
    if _winter_ends_the_year(years, column):
        years = [year + _is_winter(cell) for year, cell in zip(years, column.cells, strict=True)]
        notes.append("Each winter follows the other seasons of its year, as in the file.")
    moments = _moments(dates, years)
    timeline = on_calendar(moments)

    def meaning(index: int) -> str:
        words = in_words(moments[index])
        if _SAYS_ITSELF.fullmatch(column.cells[index]):
            return ""
        return words if dates[index].day else words.removeprefix("1 ")

    return Timeline(timeline.times, notes + timeline.notes, meaning)


def _is_winter(cell: str) -> bool:
    return "winter" in cell.lower()


def _winter_ends_the_year(years: Sequence[int], column: TimeCells) -> bool:
    """Winter 2001 is early or late in 2001, and only the order of the rows tells which."""
    winters = list(map(_is_winter, column.cells))
    return any(
        winters[later] and not winters[earlier] and years[earlier] == years[later]
        for run in column.runs
        if years[run[0]] <= years[run[-1]]
        for earlier, later in pairwise(run)
    )


def _without_years(dates: Sequence[Written], column: TimeCells) -> Timeline:
    if not any(date.day for date in dates):
        months = cycles.unwound([float(date.month or 1) for date in dates], column, 12, "New Year")
        note = "Month names count months, so rates are per month."
        return Timeline(months, [note], lambda index: _later((months[index] - 1) // 12, "year"))
    leap_year, new_year = 2000, datetime(2000, 1, 1)
    days = [(moment - new_year) / _DAY for moment in _moments(dates, [leap_year] * len(dates))]
    turns = [int(day // 366) for day in cycles.unwound(days, column, 366, "New Year")]
    leaps = [turn for turn, date in zip(turns, dates, strict=True) if date[1:3] == (2, 29)]
    first_year = leap_year - leaps[0] if leaps else leap_year + 1
    moments = _moments(dates, [first_year + turn for turn in turns])
    first = min(moments)
    notes = ["Dates count days from the first, so rates are per day."]
    if not leaps and any(first < datetime(x.year, 3, 1) <= x for x in moments):
        notes.append("No year is given, so February was taken to have 28 days.")

    def meaning(index: int) -> str:
        day = f"{moments[index].day} {MONTH_NAMES[moments[index].month - 1]}"
        return ", ".join(filter(None, [day, _later(turns[index], "year")]))

    return Timeline([(moment - first) / _DAY for moment in moments], notes, meaning)


def _clock_times(dates: Sequence[Written], column: TimeCells) -> Timeline:
    written = [date.hours or 0 for date in dates]
    unit = "minute" if re.search(r"(?<!:)\b(mm?:ss|min:sec)", column.name.lower()) else "hour"
    notes = [f"Clock times count {unit}s, so rates are per {unit}."]
    hours = written
    is_stopwatch = unit == "minute" or max(written) > 24
    is_bare = not any(re.search("[a-zA-Z]", cell) for cell in column.cells)
    if is_stopwatch:
        pass
    elif (
        is_bare
        and column.reading != Reading.SORTED
        and 1 <= min(written) <= max(written) < 13
        and cycles.starts_again(written, column, 12)
    ):
        hours = cycles.unwound(written, replace(column, reading=Reading.IN_ORDER), 12, "noon")
        notes.append("The clock goes from 12 back to 1, so it was taken as a 12-hour clock.")
    else:
        hours = cycles.unwound(written, column, 24, "midnight")
        notes += ["The clock passes midnight."] * (hours != written)
    first = min(hours)

    def meaning(index: int) -> str:
        return f"{hours[index] - first:.4g} hours later" if hours[index] != written[index] else ""

    return Timeline([hour - first for hour in hours], notes, meaning)


def _later(count: float, unit: str) -> str:
    return f"the next {unit}" if count == 1 else f"{count:.0f} {unit}s on" if count > 1 else ""
