"""Times that carry their unit: Day 3, Week 2, 3 h, 1 d 12 h, Day 2 08:00, T4, Mon 08:00."""

import re
from collections import Counter
from dataclasses import replace

from predprey_tui.observations.numerals import read_number
from predprey_tui.observations.times.clock import lowered, split_clock
from predprey_tui.observations.times.cycles import unwound
from predprey_tui.observations.times.dates import WEEKDAY
from predprey_tui.observations.times.numbers import read_plain
from predprey_tui.observations.times.timeline import BadTime, TimeCells, Timeline

_SPELLINGS = {
    "second": "s sec",
    "minute": "min",
    "hour": "h hr std stunde heure hora",
    "day": "d tag tage jour día dia",
    "week": "w wk woche semaine semana",
    "month": "mo mon monat mois mes",
    "year": "y yr jahr année año",
    "generation": "g gen",
    "step": "t time tick tp timepoint census transfer passage",
}
_UNIT = {
    word + ending: unit
    for unit, words in _SPELLINGS.items()
    for word in (unit, *words.split())
    for ending in ("", "s")[: len(word)]
}
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800}
_SECONDS |= {"month": 2_629_800, "year": 31_557_600}  # The Julian year of 365.25 days.
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_AMOUNT = r"[0-9]{1,15}(?:[.,][0-9]{1,15})?"
_UNIT_FIRST = re.compile(rf"([^\W\d_]+)\.?[ _=#:]*([-+]?{_AMOUNT})")
_UNIT_LAST = re.compile(rf"(?:t ?= ?)?([-+]?{_AMOUNT})(?:st|nd|rd|th)? ?([^\W\d_]+)\.?,? ?")

_Amounts = list[tuple[float, str]]


def _amounts(cell: str, decimal: str) -> _Amounts | None:
    text, hours = split_clock(lowered(cell[:60]))
    if match := _UNIT_FIRST.fullmatch(text):
        pairs = [(match[2], match[1])]
    else:
        pairs = [] if _UNIT_LAST.sub("", text) else _UNIT_LAST.findall(text)
    amounts = []
    for amount, word in pairs:
        value = read_number(amount, decimal if "," in amount else "point")
        if value is None or word not in _UNIT:
            return None
        amounts.append((value, _UNIT[word]))
    return amounts + ([] if hours is None else [(hours, "hour")]) if amounts else None


def is_counted(cell: str) -> bool:
    return bool(_amounts(cell, "point") or _amounts(cell, "comma"))


def read_counted(column: TimeCells) -> Timeline:
    # In day-1, day-2 the dash is a hyphen, but in D-1, D0, D1 it is a minus.
    has_hyphens = all(re.match(r"[^\W\d]+-", cell) for cell in column.cells)

    def read(cell: str) -> _Amounts | None:
        cell = cell.replace("-", " ", has_hyphens)
        if (bare := read_number(cell, column.decimal)) is not None:
            return [(bare, "")]
        return _amounts(cell, column.decimal) or _amounts(cell, "comma")

    cells = column.each(read, "is not a time like the others. Write one like Day 3 or 12 h.")
    units = Counter(amounts[0][1] for amounts in cells if amounts[0][1])
    unit = units.most_common(1)[0][0]
    times = []
    for index, amounts in enumerate(cells):
        time = 0.0
        for amount, own in amounts:
            if own == unit or (not own and (len(units) == 1 or not amount)):
                time += amount
            elif own in _SECONDS and unit in _SECONDS:
                time += amount * _SECONDS[own] / _SECONDS[unit]
            else:
                raise BadTime(index, f"cannot be turned into {unit}s, which the other times count.")
        times.append(time)
    plain = read_plain(times, replace(column, name=unit))
    return replace(plain, notes=[f"Times count {unit}s, so rates are per {unit}.", *plain.notes])


def day_of_week(cell: str) -> float | None:
    text, hours = split_clock(lowered(cell))
    match = re.fullmatch(WEEKDAY, text)
    return match and _WEEKDAYS.index(match[1]) + (hours or 0) / 24


def read_weekdays(column: TimeCells) -> Timeline:
    written = column.each(day_of_week, "names no day of the week, as the other times do.")
    days = unwound(written, column, len(_WEEKDAYS), "the end of a week")
    note = "Days of the week count days, so rates are per day."
    return Timeline(days, [note], lambda index: f"week {days[index] // len(_WEEKDAYS) + 1:.0f}")
