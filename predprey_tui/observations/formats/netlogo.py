"""NetLogo's exports of plots and of BehaviorSpace experiments, rearranged as plain tables."""

from collections.abc import Iterator
from itertools import groupby, takewhile
from typing import NamedTuple

from predprey_tui.observations.formats.row import Row
from predprey_tui.observations.numerals import is_number
from predprey_tui.support.errors import InputError

RUN, STEP = "[run number]", "[step]"
_PEN_COLUMNS = ["x", "y", "color", "pen down?"]
_ALL_DATA = "[all run data]"
_ONLY_ENDS = ("[final value]", "[initial & final values]")


class _Pen(NamedTuple):
    plot: str
    name: str
    points: list[Row]


def netlogo_rows(rows: list[Row], source: str) -> tuple[list[Row], str] | None:
    """A header and a body, and a note on them; None if the rows are not NetLogo's."""
    firsts = [row.cells[0] for row in rows]
    if RUN in firsts:
        rows, firsts = rows[firsts.index(RUN) :], firsts[firsts.index(RUN) :]
        if _ALL_DATA in firsts:
            return _by_run(rows, firsts.index(_ALL_DATA)), "Read a BehaviorSpace spreadsheet."
        if STEP in rows[0].cells:
            return rows, "Read a BehaviorSpace table."
        if any(first in _ONLY_ENDS for first in firsts):
            raise InputError(
                f"{source}: BehaviorSpace kept only the end of each run. Run the experiment"
                " again, and have it measure at every step."
            )
    if pens := list(_pens(rows)):
        return _side_by_side(pens), "Read the pens of a NetLogo plot, with x as the time."
    return None


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _by_run(rows: list[Row], header: int) -> list[Row]:
    """In the spreadsheet form the runs stand side by side, below their settings."""
    settings = list(takewhile(lambda row: not row.cells[0].startswith("["), rows[1:header]))
    numbers = rows[0].cells
    table: list[Row] = []
    for run, group in groupby(range(1, len(numbers)), numbers.__getitem__):
        columns = list(group)
        names = [_cell(rows[header], column) for column in columns]
        # Before NetLogo 6.4 there is no column of steps: each row is one.
        step = [STEP] * (STEP not in names)
        if not table:
            table.append(
                Row(rows[header].line, [RUN, *(x.cells[0] for x in settings), *step, *names])
            )
        given = [run, *(_cell(setting, columns[0]) for setting in settings)]
        for count, row in enumerate(rows[header + 1 :] if run else ()):
            if any(cells := [_cell(row, column) for column in columns]):
                table.append(Row(row.line, [*given, *(str(count) for _ in step), *cells]))
    return table


def _pens(rows: list[Row]) -> Iterator[_Pen]:
    plot = ""
    for index, row in enumerate(rows[1:], 1):
        if row.cells[0] == "x min":
            plot = rows[index - 1].cells[0].strip('"')
        if row.cells[: len(_PEN_COLUMNS)] != _PEN_COLUMNS:
            continue
        body = list(takewhile(lambda x: is_number(next(filter(None, x.cells))), rows[index + 1 :]))
        for column in range(0, len(row.cells), len(_PEN_COLUMNS)):
            points = [
                Row(x.line, x.cells[column : column + 2]) for x in body if _cell(x, column + 1)
            ]
            if points:
                yield _Pen(plot, _cell(rows[index - 1], column).strip('"'), points)


def _side_by_side(pens: list[_Pen]) -> list[Row]:
    names = [pen.name for pen in pens]
    header = []
    for pen in pens:
        is_vague = names.count(pen.name) > 1 or pen.name == "default"
        header += [
            "time",
            f"{pen.plot} {pen.name.removeprefix('default')}" if is_vague else pen.name,
        ]
    longest = max((pen.points for pen in pens), key=len)
    table = [Row(longest[0].line - 1, header)]
    for index, row in enumerate(longest):
        pairs = (pen.points[index].cells if index < len(pen.points) else ["", ""] for pen in pens)
        table.append(Row(row.line, [cell for pair in pairs for cell in pair]))
    return table
