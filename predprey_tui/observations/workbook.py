"""Reads the table in an .xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import timedelta
from typing import Any

from predprey_tui.observations.choices import ChoiceNeeded
from predprey_tui.observations.numerals import Exact
from predprey_tui.observations.table import MOST_CELLS, NoTable, Row, Table, build_table
from predprey_tui.support.errors import InputError, unknown

MOST_UNPACKED_BYTES = 50_000_000
_LAST_ROW = 1_048_576


def read_workbook(data: bytes, source: str, sheet: str | None) -> Table:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than a member declares, so the declared sizes bind.
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                limit = f"{MOST_UNPACKED_BYTES / 1e6:g} MB"
                raise InputError(f"{source}: unpacks to more than the limit of {limit}.")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            with closing(book):
                return _chosen_table({each.title: each for each in book.worksheets}, source, sheet)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its XML and zip readers raise.
        raise InputError(
            f"{source}: damaged, or not an .xlsx workbook. Save it again as .xlsx or CSV."
        ) from None


def _chosen_table(sheets: dict[str, Any], source: str, wanted: str | None) -> Table:
    if wanted is not None:
        numbered = {str(number): title for number, title in enumerate(sheets, 1)}
        title = (numbered | {title.lower(): title for title in sheets}).get(wanted.lower())
        if title is None:
            raise unknown("sheet", wanted, sheets)
        return _table(sheets[title], source)
    tables: dict[str, Table | InputError] = {}
    for title, sheet in sheets.items():
        try:
            with suppress(NoTable):
                tables[title] = _table(sheet, source)
        except InputError as error:
            tables[title] = error
    if len(tables) > 1:
        raise ChoiceNeeded(f"{source}: which sheet holds the observations?", "sheet", list(tables))
    if not tables:
        raise InputError(f"{source}: no sheet has a table with a time and a population in it.")
    (table,) = tables.values()
    if isinstance(table, InputError):
        raise table
    return table


def _table(sheet: Any, source: str) -> Table:
    table = build_table(_rows(sheet, source), source, "\t")
    table.notes.insert(0, f"Read the sheet '{sheet.title}'.")
    return table


def _rows(sheet: Any, source: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs record the wrong size.
    rows, cells = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values)
        if cells > MOST_CELLS or line > _LAST_ROW:
            raise InputError(f"{source}: more than the limit of {MOST_CELLS:,} cells.")
        if any(value is not None for value in values):
            rows.append(Row(line, [_text(value) for value in values]))
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MOST_CELLS:
        raise InputError(f"{source}: more than the limit of {MOST_CELLS:,} cells.")
    return (Row(line, cells + [""] * (width - len(cells))) for line, cells in rows)


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, int | float):
        return Exact(value)
    return "" if value is None else str(value).strip()
