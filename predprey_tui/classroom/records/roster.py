"""A class on disk: its students and settings in SQLite, beside one progress store a student.

`predprey report` can change it while the server runs. A roster that is missing or damaged is
made again from the labels of the students' files, by whoever next uses it.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import TypeVar

from predprey_tui.classroom.records.credentials import name_key
from predprey_tui.classroom.records.student_files import REMOVED, Label, StudentFiles
from predprey_tui.support.database import (
    Damaged,
    Database,
    Newer,
    Schema,
    StoreError,
    readable_rows,
)
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.home import data_directory

T = TypeVar("T")

SCHEMA = Schema(
    (
        "CREATE TABLE IF NOT EXISTS students"
        " (id INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT UNIQUE, name TEXT, pin TEXT)",
        "CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT)",
    ),
)
MOST_STUDENTS = 2000
RECOVERY = "recovery"
"""The setting that tells of a recovery, until the server has passed it on."""

# In place of a PIN's hash: the class code opens this name; nothing does until a reset; nothing
# does, and the name only stands for a file that names no owner.
_RESET, _LOCKED, _UNNAMED = "", "imported", "unnamed"


class RosterError(InputError):
    """`cause` names no folder, so a student may see it."""

    def __init__(self, path: Path, cause: StoreError) -> None:
        mend = "Make room or check the folder, or set PREDPREY_HOME to one that you can write to."
        advice = "" if isinstance(cause, Newer) else f" {mend}"
        super().__init__(f"{path} cannot be used: {cause}.{advice}")
        self.cause = str(cause)


@dataclass(frozen=True)
class Student:
    id: int
    name: str
    pin_hash: str

    @property
    def needs_pin(self) -> bool:
        return self.pin_hash == _RESET

    @property
    def is_unnamed(self) -> bool:
        return self.pin_hash == _UNNAMED


class Roster:
    """Every method raises RosterError if the file cannot be used."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = (folder or data_directory() / "class").absolute()
        self.path = self.folder / "class.sqlite3"
        self._files = StudentFiles(self.folder / "students")
        self._highest_seen = 0

    def prepare(self) -> None:
        """Before a class: lists the files that it lacks, and labels those that are not."""
        if not self.folder.is_dir():
            self.try_writing()
        # A class can go on with a roster that takes no writes.
        with suppress(RosterError):
            self._write(self._adopt_strays)
        for student in self.students():
            self._label(student)

    def try_writing(self) -> None:
        self._write(lambda _: None)

    def store_of(self, student: Student) -> Path:
        return self._files.path(student.id)

    def students(self) -> list[Student]:
        return self._read(self._listed)

    def find(self, name: str) -> Student | None:
        return self._read(lambda database: _named(database, name))

    def known(self, name: str) -> Student:
        if student := self.find(name):
            return student
        raise unknown("student", name, [student.name for student in self.students()])

    def claim(self, name: str, pin_hash: str) -> Student | None:
        """Gives a new or reset name its PIN. None if someone else was first."""

        def change(database: Database) -> Student | None:
            student = self._added(database, name, _RESET)
            return _put(database, student.id, student.name, pin_hash) if student.needs_pin else None

        student = self._write(change)
        return student and self._label(student)

    def enrol(self, name: str) -> Student:
        """For imported work, which the class code alone must not open to a classmate."""
        return self._label(self._write(lambda database: self._added(database, name, _LOCKED)))

    def reset_pin(self, name: str) -> Student:
        was = self.known(name)
        if was.is_unnamed:
            mend = f"predprey report --reunite {was.name} --name NAME"
            raise InputError(f"First say whose work this is: {mend}")
        return self._label(self._write(lambda database: _put(database, was.id, was.name, _RESET)))

    def remove(self, name: str) -> Student:
        """Their store stays on disk, and its number is never given out again."""
        student = self.known(name)
        self._write(lambda database: _delete(database, student.id))
        self._files.label(student.id, REMOVED)
        return student

    def relabel(self, number: int) -> None:
        """After a visit, in which the store may have been replaced or come back."""
        for student in self.students():
            if student.id == number:
                self._label(student)

    def setting(self, name: str) -> str:
        query = "SELECT value FROM settings WHERE name = ?"
        row = self._read(lambda database: database.execute(query, (name,)).fetchone())
        return str(row[0]) if row else ""

    def keep(self, **settings: str) -> None:
        if any(self.setting(name) != value for name, value in settings.items()):
            self._write(lambda database: _keep(database, settings))

    def _label(self, student: Student) -> Student:
        if not student.is_unnamed:
            self._files.label(student.id, Label(student.name, student.pin_hash))
        return student

    def _listed(self, database: Database) -> list[Student]:
        rows = database.execute("SELECT id, name, pin FROM students ORDER BY key")
        students = [Student(*row) for row in rows]
        self._highest_seen = max([self._highest_seen, *(student.id for student in students)])
        return students

    def _added(self, database: Database, name: str, pin_hash: str) -> Student:
        self._adopt_strays(database)
        if student := _named(database, name):
            return student
        if len(self._listed(database)) >= MOST_STUDENTS:
            raise InputError(f"The class has reached its limit of {MOST_STUDENTS} names.")
        # The files have a say, since the roster may be younger than they are.
        highest = max(_last_number(database), self._highest_seen, *self._files.numbers_used())
        return _put(database, highest + 1, name, pin_hash)

    def _adopt_strays(self, database: Database) -> None:
        """Lists the stores that the roster lacks, as it does after a backup is restored."""
        listed = {student.id: student for student in self._listed(database)}
        given_out = _last_number(database)
        for number in self._files.numbers():
            student = listed.get(number)
            if student and not student.is_unnamed:
                continue
            label = self._files.label_of(number)
            if label == REMOVED:
                continue
            if label and not _named(database, label.name):
                # Whoever asked for a reset cannot be told from a classmate now.
                _put(database, number, label.name, label.pin_hash or _LOCKED)
            elif not student and (label or number > given_out):
                names = (f"unnamed-{number}{'x' * more}" for more in count())
                _put(database, number, next(x for x in names if not _named(database, x)), _UNNAMED)

    def _recover(self, database: Database, what_happened: str) -> None:
        """The labels come first: a damaged roster's rows may themselves be wrong."""
        self._adopt_strays(database)
        named = {each.id for each in self._listed(database) if not each.is_unnamed}
        for row in readable_rows(self.path, "students") if self._is_there() else ():
            match row:
                case {"id": int(number), "key": key, "name": str(name), "pin": str(pin_hash)}:
                    free = number not in named and not _named(database, name)
                    if free and key == name_key(name):
                        _put(database, number, name, pin_hash or _LOCKED)
        for row in readable_rows(self.path, "settings") if self._is_there() else ():
            match row:
                case {"name": str(name), "value": str(value)}:
                    _keep(database, {name: value})
        _keep(database, {RECOVERY: _account(what_happened, self._listed(database))})

    def _is_there(self) -> bool:
        try:
            return self.path.stat().st_size > 0
        except (FileNotFoundError, NotADirectoryError):
            return False
        except OSError as error:
            raise StoreError(str(error.strerror).lower()) from error

    def _read(self, query: Callable[[Database], T]) -> T:
        with self._explained():
            lost = "missing"
            try:
                if self._is_there() or not self._files.numbers():
                    with SCHEMA.reading(self.path) as database:
                        return query(_whole(database))
            except Damaged:
                lost = "damaged"
            with suppress(RosterError):
                return self._write(query)
            # On a disk that takes no writes, the recovered list can still be read.
            with SCHEMA.scratch() as database:
                self._recover(database, f"{lost}, and no new one can be written yet")
                return query(database)

    def _write(self, change: Callable[[Database], T]) -> T:
        def attempt() -> T:
            with SCHEMA.writing(self.path) as database:
                if not self._is_there() and self._files.numbers():
                    self._recover(database, "missing")
                return change(_whole(database))

        def check() -> None:
            with SCHEMA.reading(self.path) as database:
                _whole(database)

        def fill(database: Database, aside: Path) -> None:
            self._recover(database, f"damaged, and is kept as {aside.name}")

        with self._explained():
            try:
                return attempt()
            except Damaged:
                SCHEMA.replace_damaged(self.path, check, fill)
                return attempt()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except StoreError as error:
            raise RosterError(self.path, error) from None


def _whole(database: Database) -> Database:
    """A broken index raises no error: it hides a name, which a classmate could then take."""
    rows = database.execute("SELECT key, name, pin FROM students").fetchall()
    rows += database.execute("SELECT name, value FROM settings").fetchall()
    is_text = all(isinstance(cell, str) for row in rows for cell in row)
    if not is_text or database.execute("PRAGMA integrity_check").fetchone()[0] != "ok":
        raise Damaged
    _last_number(database)
    return database


def _named(database: Database, name: str) -> Student | None:
    query = "SELECT id, name, pin FROM students WHERE key = ?"
    row = database.execute(query, (name_key(name),)).fetchone()
    return Student(*row) if row else None


def _put(database: Database, number: int, name: str, pin_hash: str) -> Student:
    row = (number, name_key(name), name, pin_hash)
    database.execute("REPLACE INTO students (id, key, name, pin) VALUES (?, ?, ?, ?)", row)
    return Student(number, name, pin_hash)


def _delete(database: Database, number: int) -> None:
    database.execute("DELETE FROM students WHERE id = ?", (number,))


def _keep(database: Database, settings: dict[str, str]) -> None:
    database.executemany("REPLACE INTO settings VALUES (?, ?)", settings.items())


def _last_number(database: Database) -> int:
    row = database.execute("SELECT seq FROM sqlite_sequence WHERE name = 'students'").fetchone()
    if row and not isinstance(row[0], int):
        raise Damaged
    return int(row[0]) if row else 0


def _account(what_happened: str, students: list[Student]) -> str:
    unnamed = sum(student.is_unnamed for student in students)
    return (
        f"On {time.strftime('%Y-%m-%d')} the class list was {what_happened}."
        f" Names recovered from the students' files, with their PINs: {len(students) - unnamed}."
    ) + f" Files that name nobody: {unnamed}; see 'predprey report'." * bool(unnamed)
