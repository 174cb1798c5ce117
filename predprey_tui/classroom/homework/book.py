"""The teacher's book: assignments, extensions, and feedback on work that was handed in.

It is a file of its own beside the roster. Nothing that a student sends is ever written to it.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import astuple, dataclass, field
from pathlib import Path
from typing import Any

from predprey_tui.classroom.homework.assignment import Assignment, Item, Kind
from predprey_tui.classroom.homework.deadlines import Deadline
from predprey_tui.classroom.records.credentials import name_key
from predprey_tui.course.progress.records import StepKey
from predprey_tui.support.database import Damaged, Database, Schema, StoreError, readable_rows
from predprey_tui.support.errors import InputError, unknown

FILE_NAME = "homework.sqlite3"
SCHEMA = Schema(
    (
        "CREATE TABLE assignments (key PRIMARY KEY, name, items, due, zone)",
        "CREATE TABLE extensions (assignment, student, due, zone,"
        " PRIMARY KEY (assignment, student))",
        "CREATE TABLE feedback (student, lesson, part, step, piece, mark, comment, at,"
        " PRIMARY KEY (student, lesson, part, step))",
    ),
)
_TABLES = ("assignments", "extensions", "feedback")


@dataclass(frozen=True)
class Feedback:
    piece: float
    """When the work that it is about was handed in."""
    mark: float | None
    comment: str
    at: float


@dataclass
class Homework:
    """All that the book holds. Students go by their numbers."""

    assignments: dict[str, Assignment] = field(default_factory=dict)
    """By key, in the order in which they were set."""
    extensions: dict[tuple[str, int], Deadline] = field(default_factory=dict)
    feedback: dict[tuple[int, StepKey], Feedback] = field(default_factory=dict)

    def named(self, name: str) -> Assignment:
        if assignment := self.assignments.get(name_key(name)):
            return assignment
        if not self.assignments:
            raise InputError(f"Unknown homework '{name[:80]}'. 'predprey class assign' sets one.")
        raise unknown("homework", name, [each.name for each in self.assignments.values()])

    def due(self, assignment: Assignment, student: int) -> Deadline | None:
        """An extension never makes it earlier."""
        extension = self.extensions.get((assignment.key, student))
        return assignment.due and max(
            assignment.due, extension or assignment.due, key=lambda x: x.at
        )


class Book:
    """Raises InputError if the file cannot be used. With `tell`, a damaged one is replaced."""

    def __init__(self, folder: Path, tell: Callable[[str], object] | None = None) -> None:
        self.path, self._tell = folder / FILE_NAME, tell

    def read(self) -> Homework:
        with self._explained():
            try:
                return self._read()
            except Damaged:
                if not self._tell:
                    raise
                if aside := SCHEMA.replace_damaged(self.path, self._read, self._salvage):
                    self._tell(
                        f"The homework file was damaged, and is kept as {aside.name}. What could be"
                        " read is still here: check the homework, and the marks that you gave."
                    )
                return self._read()

    @contextmanager
    def changing(self) -> Iterator[Homework]:
        """What is done to it is saved, in one transaction."""
        self.read()
        with self._explained(), SCHEMA.writing(self.path) as database:
            homework = _load(database)
            yield homework
            _save(database, homework)

    def _read(self) -> Homework:
        with SCHEMA.reading(self.path) as database:
            return _load(database)

    def _salvage(self, database: Database, _: Path) -> None:
        homework = Homework()
        for table in _TABLES:
            for row in readable_rows(self.path, table):
                with suppress(Damaged):
                    _add(table, row, homework)
        _save(database, homework)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except StoreError as error:
            raise InputError(f"{FILE_NAME} cannot be used: {error}.") from None


def _load(database: Database) -> Homework:
    homework = Homework()
    for table in _TABLES:
        for row in database.execute(f"SELECT * FROM {table} ORDER BY rowid"):
            _add(table, dict(row), homework)
    return homework


def _add(table: str, row: Mapping[str, Any], homework: Homework) -> None:
    try:
        if table == "feedback":
            key = StepKey(*(str(row[name]) for name in StepKey._fields))
            mark = None if row["mark"] is None else float(row["mark"])
            feedback = Feedback(float(row["piece"]), mark, str(row["comment"]), float(row["at"]))
            homework.feedback[int(row["student"]), key] = feedback
            return
        due = None if row["due"] is None else Deadline(float(row["due"]), str(row["zone"]))
        if table == "assignments":
            items = (Item(Kind(kind), str(x), int(n)) for kind, x, n in json.loads(row["items"]))
            assignment = Assignment(str(row["name"]), tuple(items), due)
            homework.assignments[assignment.key] = assignment
        elif due:
            homework.extensions[str(row["assignment"]), int(row["student"])] = due
    except (ValueError, TypeError, KeyError) as error:
        raise Damaged from error


def _save(database: Database, homework: Homework) -> None:
    assignments = [
        (
            key,
            x.name,
            json.dumps([*map(astuple, x.items)]),
            *(astuple(x.due) if x.due else [None] * 2),
        )
        for key, x in homework.assignments.items()
    ]
    extensions = [(*key, *astuple(due)) for key, due in homework.extensions.items()]
    feedback = [(who, *key, *astuple(each)) for (who, key), each in homework.feedback.items()]
    for table, rows in zip(_TABLES, (assignments, extensions, feedback), strict=True):
        database.execute(f"DELETE FROM {table}")
        for row in rows:
            database.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", row)
