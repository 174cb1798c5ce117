"""Reads the table in an .xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any

from predprey_tui.observations.choices import ChoiceNeeded, listed
from predprey_tui.observations.formats.row import Row
from predprey_tui.observations.formats.table import MOST_CELLS, NoTable, Table, build_table
from predprey_tui.observations.numerals import Exact
from predprey_tui.support.errors import InputError, unknown

MOST_UNPACKED_BYTES = 50_000_000
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
"""How an .xlsx file starts, and how an .xls or a locked one does."""
_LAST_ROW = 1_048_576
_DAY_ZERO = datetime(1899, 12, 31)


def read_workbook(data: bytes, source: str, sheet: str | None) -> Table:
    with _opened(data, source) as sheets:
        return _chosen_table(sheets, source, sheet)


def first_rows(data: bytes, source: str) -> list[Row]:
    """Of the first sheet that has any."""
    with _opened(data, source) as sheets:
        every = (list(_rows(values, source, set())) for values, _ in sheets.values())
        return next(filter(None, every), [])


@contextmanager
def _opened(data: bytes, source: str) -> Iterator[dict[str, Any]]:
    """By title, each sheet with its values and with its formulas."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than a member declares, so the declared sizes bind.
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                limit = f"{MOST_UNPACKED_BYTES / 1e6:g} MB"
                raise InputError(f"{source}: unpacks to more than the limit of {limit}.")
        with warnings.catch_warnings(action="ignore"):
            # openpyxl gives either the values or the formulas.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
                for data_only in (True, False)
            )
            with closing(values), closing(formulas):
                yield {each.title: (each, formulas[each.title]) for each in values.worksheets}
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its XML and zip readers raise.
        raise InputError(
            f"{source}: damaged, or not an .xlsx workbook. Save it again as .xlsx or CSV."
        ) from None


def unworked_formulas(addresses: Sequence[str]) -> str:
    holds = "holds a formula" if len(addresses) == 1 else "hold formulas"
    return (
        f"{listed(addresses)} {holds} with no stored value, which counts as a gap."
        " Open the workbook in a spreadsheet program, and save it again."
    )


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


def _table(sheet: tuple[Any, Any], source: str) -> Table:
    values, formulas = sheet
    empty: set[tuple[int, int]] = set()
    rows = _rows(values, source, empty)
    unworked = list(_formulas_among(formulas, empty)) if empty else []
    try:
        table = build_table(rows, source, "\t")
    except NoTable as error:
        if not unworked:
            raise
        raise InputError(f"{error} {unworked_formulas([x for _, x in unworked])}") from None
    table.notes.insert(0, f"Read the sheet '{values.title}'.")
    table.unworked = [(None if table.is_turned else column, cell) for column, cell in unworked]
    return table


def _formulas_among(sheet: Any, places: set[tuple[int, int]]) -> Iterator[tuple[int, str]]:
    sheet.reset_dimensions()
    for row in sheet.iter_rows():
        for cell in row:
            if cell.data_type == "f" and (cell.row, cell.column) in places:
                yield cell.column - 1, cell.coordinate


def _rows(sheet: Any, source: str, empty: set[tuple[int, int]]) -> Iterator[Row]:
    """Adds to `empty` the row and column of each cell that is in the file, but has no value."""
    sheet.reset_dimensions()  # Some programs record the wrong size.
    rows, count = [], 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells)
        if count > MOST_CELLS or line > _LAST_ROW:
            raise InputError(f"{source}: more than the limit of {MOST_CELLS:,} cells.")
        # A formula that worked out as empty text has the type of text.
        blanks = (cell for cell in cells if cell.value is None and cell.data_type == "n")
        empty.update((line, cell.column) for cell in blanks if hasattr(cell, "column"))
        if any(cell.value is not None for cell in cells):
            rows.append(Row(line, [_text(_value(cell)) for cell in cells]))
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MOST_CELLS:
        raise InputError(f"{source}: more than the limit of {MOST_CELLS:,} cells.")
    return (Row(line, cells + [""] * (width - len(cells))) for line, cells in rows)


def _value(cell: Any) -> object:
    """Clock times that were filled down past midnight are stored as the first days of 1900."""
    is_early = isinstance(cell.value, datetime) and cell.value.year == 1900
    if is_early and not {"d", "y"} & set(cell.number_format.lower()):
        return cell.value - _DAY_ZERO
    return cell.value


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, int | float):
        return Exact(value)
    return "" if value is None else str(value).strip()
