"""A class on disk: its students and settings in SQLite, beside one progress store a student.

`predprey report` can change it while the server runs. A roster that is missing or damaged is
made again from the labels of the students' files, by whoever next uses it.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TypeVar

from predprey_tui.classroom.records.credentials import name_key, new_personal_code
from predprey_tui.classroom.records.listing import Listing, listing_from, listing_text
from predprey_tui.classroom.records.student import LOCKED, RESET, UNNAMED, Student, called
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
    ("ALTER TABLE students ADD COLUMN listing TEXT DEFAULT ''",),
)
MOST_STUDENTS = 2000
RECOVERY = "recovery"
"""The setting that tells of a recovery, until the server has passed it on."""
CLOSED = "closed"
"""The setting that keeps new names from joining by the class code."""
JOIN_COMMAND = "join"
"""The setting that has the line for the board, as it was when the class was last served."""


class RosterError(InputError):
    """`cause` names no folder, so a student may see it."""

    def __init__(self, path: Path, cause: StoreError) -> None:
        mend = "Make room or check the folder, or set PREDPREY_HOME to one that you can write to."
        advice = "" if isinstance(cause, Newer) else f" {mend}"
        super().__init__(f"{path} cannot be used: {cause}.{advice}")
        self.cause = str(cause)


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
        """By the name that they join under, or by any that the class list gives them alone."""
        found = called(name, self.students())
        return found[0] if len(found) == 1 else None

    def known(self, name: str) -> Student:
        if student := self.only(name):
            return student
        raise unknown("student", name, [student.name for student in self.students()])

    def only(self, name: str) -> Student | None:
        """As `find`, but raises InputError for a name that several students share."""
        return _only(name, self.students())

    def bars(self, name: str) -> bool:
        """Whether the class code cannot open this name, which is nobody's yet."""
        return bool(self.setting(CLOSED) or called(name, self.students()))

    def claim(self, name: str, pin_hash: str, first_code: str = "") -> Student | None:
        """Gives a new or reset name its PIN. None if someone else was first.

        `first_code` is the student's own that opened it, if it was not the class code.
        """

        def change(database: Database) -> Student | None:
            student = self._added(database, name, RESET)
            is_theirs = student.needs_pin and student.first_code == first_code
            return _put(database, replace(student, pin_hash=pin_hash)) if is_theirs else None

        student = self._write(change)
        return student and self._label(student)

    def enrol(self, name: str) -> Student:
        """For imported work, which the class code alone must not open to a classmate."""
        return self._label(self._write(lambda database: self._added(database, name, LOCKED)))

    def revise(self, revision: Callable[[list[Student]], list[Student]]) -> None:
        """Changes any number of students in one transaction. A new one has the number 0."""

        def change(database: Database) -> list[Student]:
            self._adopt_strays(database)
            before = self._listed(database)
            after = revision(before)
            numbers = count(self._next_number(database, len(after)))
            changed = set(after) - set(before)
            return [
                _put(database, replace(student, id=student.id or next(numbers)))
                for student in after
                if student in changed
            ]

        for student in self._write(change):
            self._label(student)

    def reset_pin(self, name: str) -> Student:
        """A listed student gets a new code of their own."""
        was = self.known(name)
        if was.is_unnamed:
            mend = f"predprey report --reunite {was.name} --name NAME"
            raise InputError(f"First say whose work this is: {mend}")
        listing = was.listing and replace(was.listing, code=new_personal_code())
        student = replace(was, pin_hash=RESET, listing=listing)
        return self._label(self._write(lambda database: _put(database, student)))

    def remove(self, name: str) -> Student:
        """Their store stays on disk, and its number is never given out again."""
        student = self.known(name)
        self._write(lambda database: _delete(database, student.id))
        self._files.label(student.id, REMOVED)
        return student

    def close(self, closed: bool) -> str:
        """Or opens it again. Says how the class then stands."""
        self.keep(**{CLOSED: "yes" * closed})
        if closed:
            return "The class is closed: the class code lets in no new name."
        return "The class is open: anyone with the class code can join under a new name."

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
            label = Label(student.name, student.pin_hash, listing_text(student.listing))
            self._files.label(student.id, label)
        return student

    def _listed(self, database: Database) -> list[Student]:
        rows = database.execute("SELECT id, name, pin, listing FROM students ORDER BY key")
        try:
            students = [Student(n, name, pin, listing_from(text)) for n, name, pin, text in rows]
        except ValueError as error:
            raise Damaged from error
        self._highest_seen = max([self._highest_seen, *(student.id for student in students)])
        return students

    def _added(self, database: Database, name: str, pin_hash: str) -> Student:
        self._adopt_strays(database)
        students = self._listed(database)
        if student := _only(name, students):
            return student
        return _put(
            database, Student(self._next_number(database, len(students) + 1), name, pin_hash)
        )

    def _next_number(self, database: Database, class_size: int) -> int:
        if class_size > MOST_STUDENTS:
            raise InputError(f"The class has reached its limit of {MOST_STUDENTS} names.")
        # The files have a say, since the roster may be younger than they are.
        return max(_last_number(database), self._highest_seen, *self._files.numbers_used()) + 1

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
                _put(database, _recovered(number, *label))
            elif not student and (label or number > given_out):
                names = (f"unnamed-{number}{'x' * more}" for more in count())
                name = next(x for x in names if not _named(database, x))
                _put(database, Student(number, name, UNNAMED))

    def _recover(self, database: Database, what_happened: str) -> None:
        """The labels come first: a damaged roster's rows may themselves be wrong."""
        self._adopt_strays(database)
        named = {each.id for each in self._listed(database) if not each.is_unnamed}
        for row in readable_rows(self.path, "students") if self._is_there() else ():
            match row:
                case {"id": int(number), "key": key, "name": str(name), "pin": str(pin_hash)}:
                    free = number not in named and not _named(database, name)
                    if free and key == name_key(name):
                        listing = str(row.get("listing", ""))
                        _put(database, _recovered(number, name, pin_hash, listing))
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
    rows = database.execute("SELECT key, name, pin, listing FROM students").fetchall()
    rows += database.execute("SELECT name, value FROM settings").fetchall()
    is_text = all(isinstance(cell, str) for row in rows for cell in row)
    if not is_text or database.execute("PRAGMA integrity_check").fetchone()[0] != "ok":
        raise Damaged
    _last_number(database)
    return database


def _named(database: Database, name: str) -> bool:
    query = "SELECT id FROM students WHERE key = ?"
    return bool(database.execute(query, (name_key(name),)).fetchone())


def _only(name: str, students: list[Student]) -> Student | None:
    found = called(name, students)
    if len(found) > 1:
        raise InputError(
            f"'{name}' could be {' or '.join(x.name for x in found)}. Give one of these."
        )
    return found[0] if found else None


def _recovered(number: int, name: str, pin_hash: str, text: str) -> Student:
    listing: Listing | None = None
    with suppress(ValueError):
        listing = listing_from(text)
    # Without a code of their own, whoever asked for a reset cannot be told from a classmate now.
    return Student(number, name, pin_hash or (RESET if listing else LOCKED), listing)


def _put(database: Database, student: Student) -> Student:
    name, listing = student.name, listing_text(student.listing)
    row = (student.id, name_key(name), name, student.pin_hash, listing)
    database.execute("REPLACE INTO students VALUES (?, ?, ?, ?, ?)", row)
    return student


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
