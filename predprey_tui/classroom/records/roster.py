"""A class on disk: its students and settings in SQLite, beside one progress store a student.

Each use opens the file anew, so `predprey report` can change it while the server runs.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from predprey_tui.classroom.records.credentials import name_key
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.home import data_directory

SCHEMA_VERSION = 1
MOST_STUDENTS = 2000

# In place of a PIN's hash: the class code opens this name; nothing does until a reset.
_RESET, _IMPORTED = "", "imported"

_SCHEMA = (
    "CREATE TABLE IF NOT EXISTS students"
    " (id INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT UNIQUE, name TEXT, pin TEXT)",
    "CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT)",
    f"PRAGMA user_version = {SCHEMA_VERSION}",
)


@dataclass(frozen=True)
class Student:
    id: int
    name: str
    pin_hash: str

    @property
    def needs_pin(self) -> bool:
        return self.pin_hash == _RESET


class Roster:
    """Every method raises InputError if the file cannot be used."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = (folder or data_directory() / "class").absolute()
        self.path = self.folder / "class.sqlite3"

    def create(self) -> None:
        with self._open():
            pass

    def store_of(self, student: Student) -> Path:
        """Named by number: what a student types never becomes a path."""
        return self.folder / "students" / f"{student.id}.sqlite3"

    def students(self) -> list[Student]:
        return [Student(*row) for row in self._rows("id, name, pin FROM students ORDER BY key")]

    def find(self, name: str) -> Student | None:
        rows = self._rows("id, name, pin FROM students WHERE key = ?", name_key(name))
        return Student(*rows[0]) if rows else None

    def claim(self, name: str, pin_hash: str) -> Student | None:
        """Gives a new or reset name its PIN. None if someone else was first."""
        with self._open() as database:
            self._add(database, name, _RESET)
            claimed = database.execute(
                "UPDATE students SET pin = ? WHERE key = ? AND pin = ?",
                (pin_hash, name_key(name), _RESET),
            ).rowcount
        return self.find(name) if claimed else None

    def enrol(self, name: str) -> Student:
        """For imported work, which the class code alone must not open to a classmate."""
        with self._open() as database:
            self._add(database, name, _IMPORTED)
        return self._known(name)

    def reset_pin(self, name: str) -> Student:
        student = self._known(name)
        with self._open() as database:
            database.execute("UPDATE students SET pin = ? WHERE id = ?", (_RESET, student.id))
        return student

    def remove(self, name: str) -> Student:
        """Their store stays on disk, and its number is never given out again."""
        student = self._known(name)
        with self._open() as database:
            database.execute("DELETE FROM students WHERE id = ?", (student.id,))
        return student

    def setting(self, name: str) -> str:
        rows = self._rows("value FROM settings WHERE name = ?", name)
        return str(rows[0][0]) if rows else ""

    def keep(self, **settings: str) -> None:
        with self._open() as database:
            database.executemany("REPLACE INTO settings VALUES (?, ?)", settings.items())

    def _known(self, name: str) -> Student:
        if student := self.find(name):
            return student
        raise unknown("student", name, [student.name for student in self.students()])

    def _add(self, database: sqlite3.Connection, name: str, pin_hash: str) -> None:
        key = name_key(name)
        database.execute("BEGIN IMMEDIATE")
        if database.execute("SELECT 1 FROM students WHERE key = ?", (key,)).fetchone():
            return
        if database.execute("SELECT count(*) FROM students").fetchone()[0] >= MOST_STUDENTS:
            raise InputError(f"The class has reached its limit of {MOST_STUDENTS} names.")
        database.execute("INSERT INTO students VALUES (NULL, ?, ?, ?)", (key, name, pin_hash))

    def _rows(self, query: str, *values: str) -> list[sqlite3.Row]:
        with self._explained():
            if not self.path.exists():
                return []
        with self._open() as database:
            return database.execute(f"SELECT {query}", values).fetchall()

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        with self._explained():
            if not self.path.exists():
                self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                self.path.touch(mode=0o600)
            with closing(sqlite3.connect(self.path, timeout=2)) as database, database:
                version = database.execute("PRAGMA user_version").fetchone()[0]
                if version > SCHEMA_VERSION:
                    raise InputError(f"{self.path}: a newer predprey wrote it. Upgrade to use it.")
                if version < SCHEMA_VERSION:
                    for statement in _SCHEMA:
                        database.execute(statement)
                yield database

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.OperationalError) as error:
            cause = getattr(error, "strerror", None) or error
            mend = "Check the folder, or set PREDPREY_HOME to one that you can write to."
            raise InputError(f"{self.path} cannot be used ({cause}). {mend}") from None
        except sqlite3.DatabaseError:
            mend = f"Restore it from a backup, or move {self.folder} away to start a new class."
            raise InputError(f"{self.path} is damaged. {mend}") from None
