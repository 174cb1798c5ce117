"""Seasons that span New Year: 2000-01, 1999/2000, 99/00, Winter 2000-01."""

import re

from predprey_tui.observations.choices import Reading
from predprey_tui.observations.times.clock import lowered
from predprey_tui.observations.times.cycles import CENTURY, century_note, full_years
from predprey_tui.observations.times.dates import read_date
from predprey_tui.observations.times.timeline import TimeCells, Timeline

_WINTER = re.compile(
    r"(?:(?:winter|season|w) ?)?'?([0-9]{4}|[0-9]{2}) ?[-/_–—‑] ?'?([0-9]{4}|[0-9]{1,2})"
    r"(?: winter| season)?"
)


def first_year(cell: str) -> int | None:
    if not (match := _WINTER.fullmatch(lowered(cell))):
        return None
    digits = min(len(match[1]), len(match[2]))
    return int(match[1]) if (int(match[1]) + 1 - int(match[2])) % 10**digits == 0 else None


def _even_if_mangled(cell: str) -> int | None:
    """A spreadsheet turns the winters 2000-01 to 2011-12 into dates, such as Jan-00."""
    if (year := first_year(cell)) is not None:
        return year
    written = read_date(cell, Reading.MONTH_YEAR)
    if written and written.year is not None and written.day in (None, 1) and not written.hours:
        return written.year if written.year % CENTURY + 1 == written.month else None
    return None


def are_winters(column: TimeCells) -> bool:
    """Monthly counts also hold one 2000-01 a year, but not mostly such cells."""
    cells = set(column.cells)
    if column.reading in (Reading.DAY_FIRST, Reading.MONTH_FIRST, Reading.MONTH_YEAR):
        return False
    if 2 * sum(first_year(cell) is not None for cell in cells) > len(cells):
        return True
    return len(cells) > 2 and all(_even_if_mangled(cell) is not None for cell in cells)


def read_winters(column: TimeCells) -> Timeline:
    written = column.each(_even_if_mangled, "is not a winter like the others. Write 2000-01.")
    years = full_years(written, column)
    notes = ["Took the times as winters, each at the year it begins in, so rates are per year."]
    notes += [century_note(years)] * (years != written)
    return Timeline(
        [float(x) for x in years], notes, lambda i: f"the winter that began in {years[i]}"
    )
