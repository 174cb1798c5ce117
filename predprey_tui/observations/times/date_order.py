"""Which of the numbers in 01/02/03 or Mar-01 is the day, the month and the year."""

import re
from itertools import pairwise

from predprey_tui.observations.choices import ChoiceNeeded, Reading
from predprey_tui.observations.times.clock import lowered, split_clock
from predprey_tui.observations.times.dates import ORDERS, Written, read_date
from predprey_tui.observations.times.timeline import TimeCells

_IN_HEADING = {
    Reading.YEAR_FIRST: r"yy\W?mm\W?dd",
    Reading.DAY_FIRST: r"dd\W?mm|\bd/m\b",
    Reading.MONTH_FIRST: r"mm\W?dd|\bm/d\b",
}
_MEANS = {
    Reading.DAY_FIRST: "the day",
    Reading.MONTH_FIRST: "the month",
    Reading.YEAR_FIRST: "the year",
}

_Dates = list[Written | None]


def date_order(column: TimeCells) -> Reading:
    """The order that most dates can be read in. Asks if they fit several, and differ."""
    if column.reading in ORDERS:
        return column.reading
    for order, pattern in _IN_HEADING.items():
        if re.search(pattern, column.name.lower()):
            return order
    days = list(dict.fromkeys(split_clock(lowered(cell))[0] for cell in column.cells))
    read = {order: [read_date(day, order) for day in days] for order in ORDERS}
    fewest_faults = min(dates.count(None) for dates in read.values())
    fitting: dict[Reading, _Dates] = {}
    for order, dates in read.items():
        if dates.count(None) == fewest_faults and dates not in fitting.values():
            fitting[order] = dates
    if len(fitting) > 1 and not fewest_faults:
        _drop_unlikely(fitting, days, column)
    if len(fitting) == 1 or fewest_faults:
        return next(iter(fitting))
    doubtful = next(
        day for day, *ways in zip(days, *fitting.values(), strict=True) if len(set(ways)) > 1
    )
    if Reading.MONTH_YEAR in fitting:
        question = f"Is the last number in {doubtful} a year (month-year), or not?"
    else:
        question = f"Does {' or '.join(map(_MEANS.__getitem__, fitting))} come first in {doubtful}?"
    raise ChoiceNeeded(question, "dates", list(fitting))


def _drop_unlikely(fitting: dict[Reading, _Dates], days: list[str], column: TimeCells) -> None:
    if dates := fitting.get(Reading.MONTH_YEAR):
        # Spreadsheets write March 2001 as Mar-01, and people write the first of March as Mar 1.
        is_dashed = all("-" in day for day in days)
        is_named = not days[0][0].isdigit()
        if _changes(dates, "month") <= _changes(dates, "year"):
            if not is_dashed:
                del fitting[Reading.MONTH_YEAR]
        elif is_named or Reading.DAY_FIRST not in fitting:
            for order in set(fitting) - {Reading.MONTH_YEAR}:
                del fitting[order]
    if len(fitting) > 1 and (dates := fitting.get(Reading.YEAR_FIRST)):
        # The year changes least often. It stands first only after ISO's fashion, or a logger's.
        others = (each for order, each in fitting.items() if order != Reading.YEAR_FIRST)
        is_steadier = all(_changes(dates, "year") < _changes(each, "year") for each in others)
        if not (is_steadier and ("-" in days[0] or ":" in column.cells[0])):
            del fitting[Reading.YEAR_FIRST]


def _changes(dates: _Dates, part: str) -> int:
    return sum(getattr(a, part) != getattr(b, part) for a, b in pairwise(dates))
