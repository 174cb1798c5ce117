"""A row of a file."""

from typing import NamedTuple


class Row(NamedTuple):
    line: int
    cells: list[str]
