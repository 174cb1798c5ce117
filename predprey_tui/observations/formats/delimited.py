"""Splits text into rows of cells, finding the delimiter."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from predprey_tui.observations.formats.row import Row
from predprey_tui.observations.formats.table import SPACES, Table, build_table, is_data
from predprey_tui.support.toml import FileError

_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_SAMPLE_LINES = 300
_LONGEST_LINE = 100_000
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]{3,6}[!?])|%|//)+\s*")
# A unit in brackets stays with its name, a clock time with its date, and PM with its clock time.
_WORD = re.compile(
    r'"([^"]*)"|(\S+(?: (?:\([^()]*\)|\[[^\[\]]*\]|\d\d?:\d\d\S*))?(?:(?<=\d) [AaPp][Mm]\b)?)'
)


def read_delimited(text: str, source: str) -> Table:
    lines = text.split("\n")
    comments: dict[int, str] = {}
    for index, line in enumerate(lines):
        if len(line) > _LONGEST_LINE:
            raise FileError(
                source, index + 1, f"Longer than the limit of {_LONGEST_LINE:,} letters."
            )
        if mark := _COMMENT.match(line):
            comments[index + 1], lines[index] = line[mark.end() :], ""
    delimiter = _delimiter(list(islice(filter(str.strip, lines), _SAMPLE_LINES)))

    def commented_header(line: int) -> list[str]:
        above = [number for number in comments if number < line]
        return _split(comments[above[-1]], delimiter) if above else []

    return build_table(_rows(lines, delimiter, source), source, delimiter, commented_header)


def _delimiter(sample: list[str]) -> str:
    data = {
        delimiter: [cells for line in sample if is_data(cells := _split(line[:2000], delimiter))]
        for delimiter in _DELIMITERS
    }
    most = max(map(len, data.values()))
    best = next(delimiter for delimiter, rows in data.items() if 2 * len(rows) >= most)
    # Columns that were lined up by eye have a varying number of tabs between them.
    tabs, spaces = ({len(cells) for cells in data[each]} for each in ("\t", SPACES))
    if best == "\t" and len(tabs) > 1 and len(spaces) == 1 and min(spaces) <= min(tabs):
        return SPACES
    return best


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    return trimmed(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))


def trimmed(cells: Iterable[str]) -> list[str]:
    return [_unwrapped(cell.strip().strip("\ufeff\u200b")) for cell in cells]


def _unwrapped(cell: str) -> str:
    """Without the marks that make a spreadsheet keep a cell as text: ="12", '12 and '12'."""
    if cell.startswith('="'):
        return cell[1:].strip('"')
    return cell.strip("'“”") if cell.startswith(("'", "“")) else cell


def _rows(lines: list[str], delimiter: str, source: str) -> Iterator[Row]:
    if delimiter == SPACES:
        for number, line in enumerate(lines, 1):
            # Names of several words can be told apart when wider spaces separate them.
            names = re.split(r"\s{2,}|\t", line.strip())
            is_header = len(names) > 2 and not any(map(str.isdigit, line))
            yield Row(number, names if is_header else _split(line, delimiter))
        return
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if any(_swallows_rows(cell, delimiter) for cell in cells):
                raise csv.Error
            yield Row(number, trimmed(cells))
            number = reader.line_num + 1
    except csv.Error:
        raise FileError(source, number, 'A quotation mark (") is never closed.') from None


def _swallows_rows(cell: str, delimiter: str) -> bool:
    return "\n" in cell and any(is_data(line.split(delimiter)) for line in cell.split("\n")[1:])
