"""The students in an export from Canvas or Moodle, or in a plain list."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from predprey_tui.classroom.enrolment.columns import EMAIL, Column, Columns, find_columns, folded
from predprey_tui.classroom.enrolment.sheet import read_rows
from predprey_tui.classroom.records.listing import Listing
from predprey_tui.observations.formats.row import Row
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import FileError

LONGEST_CELL = 200

# Rows of a grade book that are nobody, such as the student whom a teacher can pose as in Canvas.
_NOBODY = ("pointspossible", "studenttest", "teststudent", "total", "average", "overallaverage")
_STAFF = ("teacher", "noneditingteacher", "editingteacher", "ta", "observer", "designer", "manager")
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_NOTHING = ("-", "n/a", "#n/a")


@dataclass(frozen=True)
class ClassList:
    source: str
    students: dict[int, list[Listing]]
    """By line."""
    notes: list[str]


def read_class_list(path: Path) -> ClassList:
    """All of the file or none of it: any fault raises InputError."""
    columns, rows, above = find_columns(read_rows(path))
    in_order = sorted(columns, key=columns.__getitem__)
    found = ClassList(str(path), {}, [f"Columns read: {', '.join(in_order)}."])
    found.notes.extend(f"Line {row.line} is taken for a title: {row.cells[0]}" for row in above)
    rounded = 0
    for row in rows:
        cells = _cells(row, columns)
        if _is_nobody(cells):
            continue
        if folded(role := cells[Column.ROLE]) in _STAFF:
            found.notes.append(f"Line {row.line} is left out: its role is {role}.")
            continue
        for column in (Column.NUMBER, Column.CANVAS_ID, Column.LOGIN):
            if _ROUNDED.fullmatch(cells[column]):
                cells[column], rounded = "", rounded + 1
        try:
            found.students[row.line] = _several(row, columns) or _listings(cells)
        except InputError as error:
            raise FileError(found.source, row.line, str(error)) from None
    if not any(found.students.values()):
        mend = "Give an export from Canvas or Moodle, or one name or e-mail address a line."
        raise InputError(f"{path}: no student is in it. {mend}")
    if rounded:
        found.notes.append(
            f"{rounded} IDs are left out, since a spreadsheet has rounded them, as in 1.2E+11."
            " Import the file as it was downloaded."
        )
    return found


def _cells(row: Row, columns: Columns) -> dict[Column, str]:
    cells = dict.fromkeys(Column, "")
    for column, index in columns.items():
        cell = "".join(row.cells[index : index + 1])
        cells[column] = "" if cell.lower() in _NOTHING else unicodedata.normalize("NFC", cell)
    return cells


def _is_nobody(cells: dict[Column, str]) -> bool:
    name = cells[Column.NAME] + cells[Column.GIVEN_NAME] + cells[Column.FAMILY_NAME]
    return folded(name) in _NOBODY


def _several(row: Row, columns: Columns) -> list[Listing]:
    """A line of addresses, as a mail program copies them."""
    cells = list(filter(None, row.cells))
    if len(columns) == 1 < len(cells) and all(map(EMAIL.search, cells)):
        blank = dict.fromkeys(Column, "")
        return [each for cell in cells for each in _listings(blank | {Column.EMAIL: cell})]
    return []


def _listings(cells: dict[Column, str]) -> list[Listing]:
    """The row's student, if it has one."""
    given, family = cells[Column.GIVEN_NAME], cells[Column.FAMILY_NAME]
    name = f"{given} {family}" if given and family else cells[Column.NAME] or given or family
    login, written = cells[Column.LOGIN], cells[Column.EMAIL] or name * ("@" in name)
    address = EMAIL.search(written)
    if written and not address and (name or login):
        raise InputError(f"'{written[:60]}' is no e-mail address. Mend it, or leave it empty.")
    if name in ("", written):
        name = EMAIL.sub("", written.replace("mailto:", "")).strip('<>() ,;"')
    email = address[0] if address else login * bool(EMAIL.fullmatch(login))
    number, canvas_id = (cells[x].removesuffix(".0") for x in (Column.NUMBER, Column.CANVAS_ID))
    if max(map(len, (name, login, email, number, canvas_id))) > LONGEST_CELL:
        raise InputError(f"A name or an ID has over {LONGEST_CELL} letters. Is this a class list?")
    listing = Listing(name, login, email, number, canvas_id, cells[Column.SECTION])
    return [listing] if folded(name + login + email + number) else []
