"""Making SQLite files from the frozen fixtures, and looking into them."""

import sqlite3
from contextlib import closing
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"


def restore(name, folder, version=1, called=None):
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{called or name}.sqlite3"
    with closing(sqlite3.connect(path)) as database:
        database.executescript((FIXTURES / f"version{version}/{name}.sql").read_text("utf-8"))
    return path


def contents(path):
    """Its version, and each table's rows."""
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        names = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        rows = {name: database.execute(f"SELECT * FROM {name}").fetchall() for (name,) in names}
        return database.execute("PRAGMA user_version").fetchone()[0], rows


def run_sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute(statement)
