"""Finds the header and the body among rows of cells."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from predprey_tui.observations.formats.netlogo import netlogo_rows
from predprey_tui.observations.formats.row import Row
from predprey_tui.observations.names import is_named, role_of
from predprey_tui.observations.numerals import is_gap, is_number
from predprey_tui.observations.times.column import may_be_time
from predprey_tui.observations.times.dates import is_date
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain
from predprey_tui.support.toml import FileError
from predprey_tui.support.work import checkpoint

SPACES = " "
MOST_ROWS = 200_000
MOST_COLUMNS = 1_000
MOST_CELLS = 5_000_000
_MOST_TITLE_ROWS = 300
_UNIT = re.compile(
    r"[(\[].*[)\]]|(?:units?|years?|yr|days?|d|hours?|h|thousands?|counts?|pelts|ind\.?|.*/.*)",
    re.IGNORECASE,
)
_SUMMARY = re.compile(r"(?:grand )?(?:totals?|sum|mean|average|median|min|max|sd)\b\D*", re.I)


@dataclass
class Table:
    source: str
    delimiter: str
    names: list[str]
    """Empty for a column without one."""
    rows: list[Row]
    """Each as wide as the names."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unworked: list[tuple[int | None, str]] = field(default_factory=list)
    """The column, if it is known, and the address of each formula that has no stored value."""
    is_turned: bool = False

    def label(self, column: int) -> str:
        name = self.names[column]
        if not name:
            return f"column {column + 1}"
        return name if self.names.count(name) == 1 else f"column {column + 1} ({name})"

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    def filled_down(self, column: int) -> list[str]:
        """With each empty cell repeating the one above it."""
        return _repeated_into_blanks(self.cells(column))


class NoTable(InputError):
    pass


def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def is_data(cells: Sequence[str]) -> bool:
    values = filter(is_value, cells)
    if next(values, None) is None:
        return False
    return next(values, None) is not None or (not is_value(cells[0]) and may_be_time(cells[0]))


def build_table(
    all_rows: Iterable[Row],
    source: str,
    delimiter: str,
    commented_header: Callable[[int], list[str]] = lambda line: [],
) -> Table:
    written = _filled(all_rows, source)
    if netlogo := netlogo_rows(written, source):
        (top, *body), note = netlogo
        table = Table(source, delimiter, list(map(_heading, top.cells)), [], [note])
        _fill_body(table, body, top.cells)
        return table
    rows = _upright(written)
    header, first = _find_header(rows, source)
    body = rows[first:]
    names = rows[header].cells if header is not None else commented_header(body[0].line)
    width = len(body[0].cells)
    if header is not None and not all(names[:width]):
        # A row of group titles may stand above a header that is written as a comment.
        comment = commented_header(body[0].line)
        names = comment if len(comment) == width and is_named("time", comment[0]) else names
    if header is not None and len(names) == width - 1 and body[0].cells[0] == "1":
        names = ["", *names] if _counts_rows(body) else names  # R names no column of row names.
    if len(names) != width and (header is None or delimiter == SPACES):
        names = []
    headings = _under_species(rows[header - 1].cells, names) if header else names
    table = Table(source, delimiter, list(map(_heading, headings)), [])
    table.is_turned = rows is not written
    if titles := (first if header is None or not names else header):
        table.notes.append(f"Skipped {_lines(rows[:titles])} above the table.")
    _fill_body(table, body, names)
    return table


def _repeated_into_blanks(cells: list[str]) -> list[str]:
    def kept(before: str, cell: str) -> str:
        return cell or before

    return list(accumulate(cells, kept))


def _heading(name: str) -> str:
    return plain(" ".join(name.split()))[:100]


def _under_species(above: list[str], names: list[str]) -> list[str]:
    """Prey and Predator in merged cells, each above A, B, C, make Prey A, Prey B and so on."""
    written = [name for name in names if name]
    if len(set(written)) == len(written) or any(map(role_of, names)):
        return names
    if sum(bool(role_of(cell)) for cell in above) < 2:
        return names
    titles = _repeated_into_blanks(above + [""] * len(names))
    return [f"{title} {name}" for title, name in zip(titles, names, strict=False)]


def _filled(all_rows: Iterable[Row], source: str) -> list[Row]:
    rows = []
    for row in all_rows:
        if not row.line % 1000:
            checkpoint()
        if not all(map(is_gap, row.cells)):
            rows.append(row)
            if len(rows) > MOST_ROWS + _MOST_TITLE_ROWS:
                raise InputError(f"{source}: more than the limit of {MOST_ROWS:,} rows.")
            if any(row.cells[MOST_COLUMNS:]):
                raise FileError(
                    source, row.line, f"More than the limit of {MOST_COLUMNS:,} columns."
                )
            del row.cells[MOST_COLUMNS:]
    if len(rows) * max((len(row.cells) for row in rows), default=0) > MOST_CELLS:
        raise InputError(f"{source}: more than the limit of {MOST_CELLS:,} cells.")
    return rows


def _upright(rows: list[Row]) -> list[Row]:
    """Turns a table whose times run across the page, with a name at the start of each row."""
    data = [row for row in rows[:_MOST_TITLE_ROWS] if is_data(row.cells) or _is_times(row)]
    if not data or any(is_value(x.cells[0]) or may_be_time(x.cells[0]) for x in data):
        return rows
    width = max(len(row.cells) for row in data)
    titles = rows[: rows.index(data[0])]
    if width <= len(data) or any(sum(map(bool, row.cells)) > width / 2 for row in titles):
        return rows
    columns = zip(*(row.cells + [""] * (width - len(row.cells)) for row in data), strict=True)
    return [Row(data[0].line, list(cells)) for cells in columns if any(cells)]


def _is_times(row: Row) -> bool:
    cells = [cell for cell in row.cells[1:] if cell]
    return len(cells) > 2 and all(map(may_be_time, cells))


def _is_words(row: Row) -> bool:
    return sum(map(bool, row.cells)) >= 2 and not any(map(is_value, row.cells))


def _most_words(rows: list[Row]) -> int:
    return max((sum(map(bool, row.cells)) for row in rows if _is_words(row)), default=0)


def _find_header(rows: list[Row], source: str) -> tuple[int | None, int]:
    """The index of the header, if there is one, and of the first row of the body."""
    top = rows[:_MOST_TITLE_ROWS]
    data = [index for index, row in enumerate(top) if is_data(row.cells)]
    if not data:
        raise NoTable(
            f"{source}: no table of numbers found. It needs a column of times and a column"
            " for each population, as CSV, plain text or .xlsx."
        )
    # A title such as "Years,1900,1920" looks like data, but the header follows it.
    is_title = len(data) > 1 and _most_words(top[data[0] : data[1]]) > _most_words(top[: data[0]])
    first = data[is_title]
    above = [index for index in range(first) if _is_words(top[index])]
    if not above:
        while first and any(map(is_value, top[first - 1].cells[:1])):
            first -= 1
        return None, first
    header = above[-1]
    cells = [cell for cell in top[header].cells if cell]
    if header - 1 in above and all(map(_UNIT.fullmatch, cells)):
        return header - 1, header + 1
    return header, header + 1


def _counts_rows(body: list[Row]) -> bool:
    return all(row.cells[0] == str(number) for number, row in enumerate(body, 1))


def _fill_body(table: Table, body: list[Row], header: list[str]) -> None:
    skipped: list[Row] = []
    kept: list[Row] = []
    for row in body:
        first = next(filter(None, row.cells))
        is_text = not first[0].isdigit() and not any(map(is_value, row.cells))
        is_text = is_text and not (row.cells != header and may_be_time(first))
        is_remark = is_text and (row.cells == header or all(map(is_gap, row.cells[1:])))
        (skipped if is_remark or _SUMMARY.fullmatch(first) else kept).append(row)
    while kept and not any(map(is_value, kept[-1].cells)):
        skipped.append(kept.pop())
    if not kept:
        raise NoTable(f"{table.source}: no observations below the header.")
    if skipped:
        table.notes.append(f"Skipped {_lines(sorted(skipped))}: text or totals, not observations.")
    width = len(table.names) or len(kept[0].cells)
    table.names = table.names or [""] * width
    for line, cells in kept:
        extra = [cell for cell in cells[width:] if cell]
        if extra and not extra[0].startswith("#"):
            mend = "Put quotes round any number or name with a comma in it."
            mend = mend if table.delimiter == "," else "Give each column a name of one word."
            raise FileError(table.source, line, f"{len(cells)} cells for {width} columns. {mend}")
        if len(cells) < width and table.delimiter == SPACES:
            raise FileError(
                table.source, line, f"{len(cells)} cells for {width} columns. Write NA in a gap."
            )
        table.rows.append(Row(line, cells[:width] + [""] * (width - len(cells))))


def _lines(rows: Sequence[Row]) -> str:
    numbers = ", ".join(str(row.line) for row in rows[:5])
    more = f" and {len(rows) - 5} more" if len(rows) > 5 else ""
    return f"line{'s' * (len(rows) > 1)} {numbers}{more}"
