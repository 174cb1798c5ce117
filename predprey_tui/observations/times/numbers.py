"""Times written as bare numbers, which may yet be dates, clock times or two-digit years."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from predprey_tui.observations.choices import Reading
from predprey_tui.observations.names import is_named
from predprey_tui.observations.numerals import LARGEST, OUTSIDE_LIMITS, read_number
from predprey_tui.observations.times import cycles
from predprey_tui.observations.times.clock import without_colon
from predprey_tui.observations.times.dated import in_words, on_calendar, read_dated
from predprey_tui.observations.times.dates import ORDERS, read_date
from predprey_tui.observations.times.timeline import BadTime, TimeCells, Timeline

SPREADSHEET_DAY_ZERO = datetime(1899, 12, 30)
_UNIX = datetime(1970, 1, 1)
# The range, origin and unit of each way to number dates. The first begins above any year's number.
_SERIALS = (
    (3_000, 80_000, SPREADSHEET_DAY_ZERO, timedelta(days=1), "a spreadsheet's day numbers"),
    (3e8, 4e9, _UNIX, timedelta(seconds=1), "seconds since 1970"),
    (3e11, 4e12, _UNIX, timedelta(milliseconds=1), "milliseconds since 1970"),
)
_LIKELY_YEARS = range(1980, 2046)
"""Under a heading other than a date's, serial numbers are only suspected, and in these years."""
# What numbers under such a heading may start again after: the usual length, and the mark.
_CYCLES = {
    "hour": (24, "midnight"),
    "month": (12, "New Year"),
    "week": (52, "New Year"),
    "day": (365, "New Year"),
}


def read_numbers(column: TimeCells) -> Timeline:
    example = "12.5" if column.decimal == "point" else "12,5"
    values = column.each(
        lambda cell: read_number(cell, column.decimal),
        f"is not a number. Write one like {example}.",
    )
    for index, value in enumerate(values):
        if abs(value) > LARGEST or 0 < abs(value) < 1 / LARGEST:
            raise BadTime(index, OUTSIDE_LIMITS)
    if column.reading == Reading.NUMBERS:
        return Timeline(values)
    if cells := _with_marks(column):
        return read_dated(replace(column, cells=cells))
    return _as_serials(values, column) or read_plain(values, column)


def read_plain(values: Sequence[float], column: TimeCells) -> Timeline:
    """As they are, unless they plainly start again, as the years 98, 99, 00 do."""
    if min(values) < 0 or column.reading in (Reading.NUMBERS, Reading.SORTED):
        return Timeline(values)
    if is_named("year", column.name) and _are_short_years(values, column):
        is_padded = any(re.fullmatch(r"0\d", cell) for cell in column.cells)
        years = cycles.full_years([int(x) for x in values], column, ask=not is_padded)
        notes = [cycles.century_note(years)]
        return Timeline([float(year) for year in years], notes, lambda index: str(years[index]))
    for kind, (usual, mark) in _CYCLES.items():
        # Some years have a week 53, or a day 366.
        period = usual + (kind in ("week", "day") and max(values) == usual + 1)
        if (
            is_named(kind, column.name)
            and max(values) <= period
            and cycles.starts_again(values, column, period)
        ):
            times = cycles.unwound(values, column, period, mark)
            note = f"The {kind}s start again at {mark}, so {period} is added from there on."
            return Timeline(times, [note], lambda index: f"{kind} {times[index]:g}")  # noqa: B023
    return Timeline(values)


def _are_short_years(values: Sequence[float], column: TimeCells) -> bool:
    if not all(value.is_integer() and value < cycles.CENTURY for value in values):
        # A few may have lost their century: 1998, 99, 00.
        is_first_whole = values[0] > 1000 and all(value.is_integer() for value in values)
        return is_first_whole and any(len(cell) == 2 for cell in column.cells)
    return cycles.starts_again(values, column, cycles.CENTURY) or cycles.straddles(
        values, cycles.CENTURY
    )


def _with_marks(column: TimeCells) -> list[str] | None:
    """0830 as 08:30, and under a date's heading 240301 as 24-03-01, if all cells are such."""
    cells = column.cells
    if all(len(cell) == 4 for cell in cells) and any(cell[0] == "0" for cell in cells):
        clocks = [clock for cell in cells if (clock := without_colon(cell))]
        # Counts such as 0001, 0002 stay within one hour.
        if len(clocks) == len(cells) and len({clock[:2] for clock in clocks}) > 1:
            return clocks if is_named("clock", column.name) else None
    if is_named("date", column.name) and all(re.fullmatch(r"\d{6}", cell) for cell in cells):
        dates = [f"{cell[:2]}-{cell[2:4]}-{cell[4:]}" for cell in cells]
        if any(all(read_date(date, order) for date in dates) for order in ORDERS):
            return dates
    return None


def _as_serials(values: Sequence[float], column: TimeCells) -> Timeline | None:
    for low, high, origin, unit, name in _SERIALS:
        if not low <= min(values) <= max(values) <= high:
            continue
        # Day numbers are saved with few digits, which put 08:00 a moment before it.
        grain = timedelta(seconds=1) if unit.days else timedelta(milliseconds=1)
        dates = [origin + round(value * unit / grain) * grain for value in values]
        if is_named("date", column.name) or column.reading == Reading.SERIAL:
            timeline = on_calendar(dates)
            return replace(timeline, notes=[f"Took {column.name} as {name}.", *timeline.notes])
        if min(dates).year in _LIKELY_YEARS and max(dates).year in _LIKELY_YEARS:
            note = (
                f"The times are used as they are. If they are {name}, they run from"
                f" {in_words(min(dates))} to {in_words(max(dates))}, and --dates serial says so."
            )
            return Timeline(values, [note])
    return None
