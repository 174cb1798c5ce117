"""A History in an SQLite file. Each function raises StoreError if the file cannot be used.

A new kind of record needs a migration in SCHEMA, and an entry in _TABLES.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from typing import Any, NamedTuple

from predprey_tui.course.progress.records import (
    History,
    StepKey,
    event_from,
    key_from,
    lab_from,
    place_from,
    record_from,
    text_from,
)
from predprey_tui.support.database import PATIENCE, Damaged, Database, Schema, readable_rows

SCHEMA = Schema(
    (
        "CREATE TABLE IF NOT EXISTS steps (lesson, part, step, status, hints, wrong_tries,"
        " first_answer, last_answer, started_at, first_answer_at, last_answer_at, finished_at,"
        " PRIMARY KEY (lesson, part, step))",
        "CREATE TABLE IF NOT EXISTS places (lesson PRIMARY KEY, part, step, settings, saved_at)",
        "CREATE TABLE IF NOT EXISTS preferences (name PRIMARY KEY, value)",
    ),
    (
        "CREATE TABLE IF NOT EXISTS labs (id PRIMARY KEY, title, saved_at, setup, data)",
        "CREATE TABLE IF NOT EXISTS log (id PRIMARY KEY, lesson, part, step, outcome, at, answer,"
        " choices, fields, imported)",
        "CREATE TABLE IF NOT EXISTS hand_ins (id PRIMARY KEY, title, saved_at, setup, data)",
        "CREATE TABLE IF NOT EXISTS owner (name PRIMARY KEY, value)",
    ),
)


class _Table(NamedTuple):
    """How the field of History that has the table's name is kept."""

    key_columns: tuple[str, ...]
    cells: Callable[[Any], tuple[object, ...]]
    """An entry's other columns."""
    entry: Callable[[dict[str, object]], object]
    """From a row. Raises ValueError or KeyError."""
    key: Callable[[dict[str, object]], object] | None = None
    """From a row, if it is not the text of one column."""


_TABLES = {
    "steps": _Table(StepKey._fields, astuple, record_from, key_from),
    "places": _Table(
        ("lesson",),
        lambda place: (*place.key[1:], json.dumps(dict(place.settings)), place.saved_at),
        lambda row: place_from(row | {"settings": json.loads(str(row["settings"]))}),
    ),
    "preferences": _Table(
        ("name",), lambda value: (json.dumps(value),), lambda row: json.loads(str(row["value"]))
    ),
    "labs": _Table(("id",), astuple, lab_from),
    "log": _Table(("id",), lambda x: (*x.key, *astuple(x)[1:]), event_from),
    "hand_ins": _Table(("id",), astuple, lab_from),
    "owner": _Table(("name",), lambda value: (value,), lambda row: text_from(row, "value")),
}


def read(path: Path, patience: float = PATIENCE) -> History:
    """What is stored, even while its student writes. Empty if there is no store yet."""
    with SCHEMA.reading(path, patience) as database:
        return _load(database)


def update(
    path: Path,
    change: Callable[[History], None],
    seed: History | None = None,
    patience: float = PATIENCE,
) -> History:
    """Applies the change in one transaction. A store that has to be made starts as the seed."""
    with SCHEMA.writing(path, patience) as database:
        before = _load(database)
        # The file grows from nothing only when its first transaction ends.
        after = (seed if seed and not path.stat().st_size else before).copy()
        change(after)
        _save(database, before, after)
    return after


def salvage(path: Path) -> History:
    """Whatever can still be read from a damaged store."""
    history = History()
    for name in _TABLES:
        for row in readable_rows(path, name):
            with suppress(Damaged):
                _add(name, row, history)
    return history


def mend(path: Path, rescued: History) -> Path | None:
    """Replaces a damaged store by one that holds what was rescued.

    Returns where the damaged one is kept, or None if another window has seen to it.
    """

    def check() -> None:
        with SCHEMA.reading(path) as database:
            if database.execute("PRAGMA integrity_check").fetchone()[0] != "ok":
                raise Damaged
            _load(database)

    return SCHEMA.replace_damaged(path, check, lambda new, _: _save(new, History(), rescued))


def _load(database: Database) -> History:
    history = History()
    for name in _TABLES:
        for row in database.execute(f"SELECT * FROM {name}"):
            _add(name, dict(row), history)
    return history


def _add(name: str, row: dict[str, object], history: History) -> None:
    table = _TABLES[name]
    try:
        key = table.key(row) if table.key else text_from(row, table.key_columns[0])
        history.tables[name][key] = table.entry(row)
    except (ValueError, KeyError) as error:
        raise Damaged from error


def _save(database: Database, before: History, after: History) -> None:
    for name, table in _TABLES.items():
        old, new = before.tables[name], after.tables[name]
        for key in old.keys() - new.keys():
            matching = " AND ".join(f"{column} = ?" for column in table.key_columns)
            database.execute(f"DELETE FROM {name} WHERE {matching}", _key_cells(key))
        for key, entry in new.items():
            if entry != old.get(key):
                cells = (*_key_cells(key), *table.cells(entry))
                marks = ", ".join("?" * len(cells))
                database.execute(f"REPLACE INTO {name} VALUES ({marks})", cells)


def _key_cells(key: str | tuple[str, ...]) -> tuple[str, ...]:
    return key if isinstance(key, tuple) else (key,)
