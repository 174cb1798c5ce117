"""Rows of cells, laid out for a terminal or written for a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence

from rich.cells import cell_len

from predprey_tui.support.text import plain, spreadsheet_cell

NO_GRADE = "-"


def grid(
    rows: Sequence[Sequence[str]], width: int, texts: int = 1, last: bool = False
) -> list[str]:
    """Columns that do not fit go into a further block, with the first one repeated.

    The first `texts` columns are set to the left, as is the `last` if asked, and the rest to the
    right.
    """
    columns = [list(map(plain, column)) for column in zip(*rows, strict=True)]
    margin = _padded(columns[0], left=True)
    lines: list[str] = []
    block = margin
    for index, column in enumerate(columns[1:], 1):
        cells = _padded(column, left=index < texts or (last and index == len(columns) - 1))
        if block is not margin and cell_len(f"{block[0]}  {cells[0]}") > width:
            lines, block = [*lines, *block, ""], margin
        block = [f"{row}  {cell}" for row, cell in zip(block, cells, strict=True)]
    return [line.rstrip() for line in lines + block]


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    """No cell is a formula. Excel reads accents as UTF-8 only after a byte order mark."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [cell if cell == NO_GRADE else spreadsheet_cell(cell) for cell in row] for row in rows
    )
    return "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()


def _padded(cells: list[str], *, left: bool) -> list[str]:
    size = max(map(cell_len, cells))
    gaps = (" " * (size - cell_len(cell)) for cell in cells)
    return [cell + gap if left else gap + cell for cell, gap in zip(cells, gaps, strict=True)]
