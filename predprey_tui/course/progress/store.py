"""A History in an SQLite file.

Each use opens the file anew, so it is safe across threads and forks, and notices a file that
another window has replaced. The journal is the rollback one: WAL fails on network homes.
"""

import json
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import astuple, fields
from itertools import count
from pathlib import Path

from predprey_tui.course.progress.records import History, Record, key_from, place_from, record_from

SCHEMA_VERSION = 1

_RECORD_COLUMNS = ", ".join(column.name for column in fields(Record))
_SCHEMA = (
    f"CREATE TABLE steps (lesson, part, step, {_RECORD_COLUMNS}, PRIMARY KEY (lesson, part, step))",
    "CREATE TABLE places (lesson PRIMARY KEY, part, step, settings, saved_at)",
    "CREATE TABLE preferences (name PRIMARY KEY, value)",
)
# A plain error from our fixed statements means that a table or a column is gone.
_DAMAGE_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


class StoreError(Exception):
    """The store cannot be used just now. The message says why."""


class Busy(StoreError):
    pass


class Damaged(StoreError):
    pass


class Newer(StoreError):
    pass


def read(path: Path, patience: float = 2.0) -> History:
    """What is stored, even while its student writes. Empty if there is no store yet."""
    history = History()
    with _explained():
        if path.exists():
            with _transaction(path, patience, writing=False) as database:
                if _has_schema(database):
                    for table in _TABLES:
                        _load(database, table, history)
    return history


def update(
    path: Path, change: Callable[[History], None], seed: History, patience: float
) -> History:
    """Applies the change in one transaction. A store that has to be made starts as the seed."""
    with _explained():
        path.parent.mkdir(parents=True, exist_ok=True)
        with _transaction(path, patience, writing=True) as database:
            before = History()
            existed = _has_schema(database)
            if existed:
                for table in _TABLES:
                    _load(database, table, before)
            else:
                for statement in _SCHEMA:
                    database.execute(statement)
            after = (before if existed else seed).copy()
            change(after)
            # Also finds out, when there is nothing to save yet, whether saving would work.
            database.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
            _save(database, before, after)
            database.execute("ROLLBACK" if existed and after == before else "COMMIT")
    return after


def salvage(path: Path) -> History:
    """Whatever can still be read from a damaged store."""
    history = History()
    for table in _TABLES:
        with suppress(StoreError), _explained(), _transaction(path, 0.1, writing=False) as database:
            _load(database, table, history, skip_bad_rows=True)
    return history


def set_aside(path: Path) -> Path:
    """Renames a damaged store, with its journal, to a name that is free."""
    stem = f"{path.name}.damaged-{time.strftime('%Y%m%d-%H%M%S')}"
    names = (path.with_name(f"{stem}-{number}") for number in count(1))
    with _explained():
        aside = next(name for name in names if not name.exists())
        with suppress(FileNotFoundError):
            Path(f"{path}-journal").rename(f"{aside}-journal")
        path.rename(aside)
    return aside


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        # Text that is not UTF-8 is reported without a code.
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        if code in _DAMAGE_CODES:
            raise Damaged("it is damaged") from error
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise Busy("another program has locked it") from error
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN):
            raise StoreError("it is read-only or cannot be opened") from error
        raise StoreError(str(error)) from error
    except UnicodeDecodeError as error:
        raise Damaged("it is damaged") from error
    except OSError as error:
        raise StoreError((error.strerror or str(error)).lower()) from error


@contextmanager
def _transaction(path: Path, patience: float, *, writing: bool) -> Iterator[sqlite3.Connection]:
    # A reader asks for rw too: it may have to roll back what a killed writer left half done.
    address = f"{path.absolute().as_uri()}?mode={'rwc' if writing else 'rw'}"
    opened = sqlite3.connect(address, timeout=patience, isolation_level=None, uri=True)
    with closing(opened) as database:
        database.row_factory = sqlite3.Row
        database.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
        yield database


def _has_schema(database: sqlite3.Connection) -> bool:
    version = database.execute("PRAGMA user_version").fetchone()[0]
    if version > SCHEMA_VERSION:
        raise Newer("a newer predprey wrote it; upgrade to use it")
    return bool(version == SCHEMA_VERSION)


def _add_step(row: dict[str, object], history: History) -> None:
    history.steps[key_from(row)] = record_from(row)


def _add_place(row: dict[str, object], history: History) -> None:
    place = place_from(row | {"settings": json.loads(str(row["settings"]))})
    history.places[place.key.lesson] = place


def _add_preference(row: dict[str, object], history: History) -> None:
    history.preferences[str(row["name"])] = json.loads(str(row["value"]))


_TABLES = {"steps": _add_step, "places": _add_place, "preferences": _add_preference}


def _load(
    database: sqlite3.Connection, table: str, history: History, *, skip_bad_rows: bool = False
) -> None:
    for row in database.execute(f"SELECT * FROM {table}"):
        try:
            _TABLES[table](dict(row), history)
        except (ValueError, KeyError) as error:
            if not skip_bad_rows:
                raise Damaged("it is damaged") from error


def _save(database: sqlite3.Connection, before: History, after: History) -> None:
    def put(table: str, *values: object) -> None:
        database.execute(f"REPLACE INTO {table} VALUES ({', '.join('?' * len(values))})", values)

    for key in before.steps.keys() - after.steps.keys():
        database.execute("DELETE FROM steps WHERE lesson = ? AND part = ? AND step = ?", key)
    for lesson in before.places.keys() - after.places.keys():
        database.execute("DELETE FROM places WHERE lesson = ?", (lesson,))
    for key, record in after.steps.items():
        if record != before.steps.get(key):
            put("steps", *key, *astuple(record))
    for lesson, place in after.places.items():
        if place != before.places.get(lesson):
            put("places", *place.key, json.dumps(dict(place.settings)), place.saved_at)
    for name, value in after.preferences.items():
        if value != before.preferences.get(name):
            put("preferences", name, json.dumps(value))
