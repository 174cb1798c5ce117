"""The cells of a class list, from text or from a workbook."""

import csv
import re
from pathlib import Path

from predprey_tui.observations.formats.delimited import trimmed
from predprey_tui.observations.formats.row import Row
from predprey_tui.observations.formats.workbook import OLD_EXCEL, ZIP, first_rows
from predprey_tui.support.errors import InputError
from predprey_tui.support.files import decode, read_bytes
from predprey_tui.support.text import plain
from predprey_tui.support.toml import FileError

MOST_BYTES = 20_000_000

_DELIMITERS = "\t;|,"
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument"
_QUOTED = re.compile(r'"[^"]*"')
_NO_STUDENT = re.compile(r'\s*"?(#|sep=.\W*$)')


def read_rows(path: Path) -> list[Row]:
    """Those that hold anything."""
    data, source = read_bytes(path, MOST_BYTES), str(path)
    if data.startswith(OLD_EXCEL) or (data.startswith(ZIP) and _OPEN_DOCUMENT in data[:200]):
        raise InputError(f"{source}: this kind of workbook is not read. Save it as CSV or .xlsx.")
    rows = (
        first_rows(data, source) if data.startswith(ZIP) else _split(decode(data, source), source)
    )
    tidy = (Row(x.line, [plain(" ".join(cell.split())) for cell in trimmed(x.cells)]) for x in rows)
    return [row for row in tidy if any(row.cells)]


def _split(text: str, source: str) -> list[Row]:
    lines = ["" if _NO_STUDENT.match(line) else line for line in text.split("\n")]
    delimiter = _delimiter(lines)
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows, number = [], 1
    # A quotation mark that is never closed would swallow the students after it.
    unclosed = 'A quotation mark (") is never closed.'
    try:
        for cells in reader:
            if any(_swallows_rows(cell, delimiter) for cell in cells):
                raise FileError(source, number, unclosed)
            rows.append(Row(number, cells))
            number = reader.line_num + 1
    except csv.Error:
        raise FileError(source, number, unclosed) from None
    return rows


def _swallows_rows(cell: str, delimiter: str) -> bool:
    """A cell may have two lines, but one that was never closed has the end of its row too."""
    first, _, rest = cell.partition("\n")
    return cell.endswith("\n") or bool(
        rest and (delimiter in first.replace(", ", "") or "@" in first)
    )


def _delimiter(lines: list[str]) -> str:
    """The first that is in about as many lines as any. Commas come last: names have them too."""
    bare = [_QUOTED.sub("", line) for line in lines]
    if all(re.fullmatch(r"[^,]*(, [^,]*)?", line) and "@" not in line for line in bare):
        # No spreadsheet puts a space after its commas, so this is "Lovelace, Ada".
        bare = [line.replace(",", "") for line in bare]
    counts = {each: sum(each in line for line in bare) for each in _DELIMITERS}
    return next(each for each, count in counts.items() if 2 * count >= max(counts.values()))
