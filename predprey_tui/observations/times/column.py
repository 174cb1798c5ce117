"""Chooses how a column of times is read, by what most of its cells are."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from predprey_tui.observations.choices import Reading
from predprey_tui.observations.numerals import is_number
from predprey_tui.observations.times import counted, winters
from predprey_tui.observations.times.dated import read_dated
from predprey_tui.observations.times.dates import COMPACT_DATE, ORDERS, read_date
from predprey_tui.observations.times.numbers import read_numbers
from predprey_tui.observations.times.timeline import TimeCells, Timeline

_SAMPLE = 200


def may_be_time(cell: str) -> bool:
    """Whether it is a time in any form other than a bare number."""
    return (
        any(read_date(cell, order) for order in ORDERS)
        or counted.is_counted(cell)
        or winters.first_year(cell) is not None
        or counted.day_of_week(cell) is not None
    )


def read_times(column: TimeCells) -> Timeline:
    sample = list(islice(dict.fromkeys(column.cells), _SAMPLE))

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in sample) >= len(sample)

    if all(map(COMPACT_DATE.fullmatch, sample)) and column.reading != Reading.NUMBERS:
        years = [f"{cell[:4]}-{cell[4:]}" for cell in column.cells]
        if len(sample) > 2 and all(map(winters.first_year, years)):
            return winters.read_winters(replace(column, cells=years))
        return read_dated(column)
    if any(map(counted.is_counted, sample)) and mostly(
        lambda cell: counted.is_counted(cell) or is_number(cell)
    ):
        return counted.read_counted(column)
    if mostly(is_number):
        return read_numbers(column)
    if winters.are_winters(column):
        return winters.read_winters(column)
    if mostly(lambda cell: counted.day_of_week(cell) is not None):
        return counted.read_weekdays(column)
    return read_dated(column)
