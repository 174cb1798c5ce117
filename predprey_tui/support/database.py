"""SQLite files that have a version: opening, migrating, and replacing a damaged one.

Each use opens the file anew, so it is safe across threads and forks, and notices a file that
another program has replaced. The journal is the rollback one: WAL fails on network homes.
"""

import shutil
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

PATIENCE = 2.0
"""Seconds to wait for another program's lock."""

Database = sqlite3.Connection
Migration = Sequence[str | Callable[[Database], object]]
"""Statements, or functions that run some. None may commit, as `executescript` does."""

_CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full",
    # SQLite reports a quota or a limit on a file's size as any other failed write.
    sqlite3.SQLITE_IOERR: "the disk is over its quota, or faulty",
    sqlite3.SQLITE_READONLY: "it is read-only",
    sqlite3.SQLITE_CANTOPEN: "it is read-only or cannot be opened",
}


class StoreError(Exception):
    """The file cannot be used just now. The message says why, and names no folder."""


class Busy(StoreError):
    def __init__(self) -> None:
        super().__init__("another program has locked it")


class Damaged(StoreError):
    def __init__(self) -> None:
        super().__init__("it is damaged")


class Newer(StoreError):
    def __init__(self) -> None:
        super().__init__("a newer predprey wrote it; upgrade to use it")


class Schema:
    """The n-th migration makes version n from the one before, and version 0 is an empty file.

    To change a format, add a migration at the end. Never edit one that has been released.
    """

    def __init__(self, *migrations: Migration) -> None:
        self.migrations = migrations
        self.version = len(migrations)

    @contextmanager
    def reading(self, path: Path, patience: float = PATIENCE) -> Iterator[Database]:
        """The file as the present version would hold it. An older one is migrated in memory."""
        with _explained(), _connected(path if path.exists() else None, patience) as file:
            file.execute("BEGIN")
            with self._examined(file) as version:
                if version == self.version:
                    yield file
                    return
                with _connected(None) as copy:
                    if version or _columns(file):
                        file.backup(copy)
                    self._migrate(copy, version, self.version)
                    yield copy

    @contextmanager
    def writing(self, path: Path, patience: float = PATIENCE) -> Iterator[Database]:
        """One transaction, which migrates first: all of it happens, or none.

        With nothing to change it writes nothing, but still fails if writing would.
        """
        with _explained():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not path.exists():
                path.touch(mode=0o600)
            with _connected(path, patience) as file:
                # The version is read under the lock, so only one of two programs migrates.
                file.execute("BEGIN IMMEDIATE")
                with self._examined(file) as version:
                    self._migrate(file, version, self.version)
                    yield file
                    changed = file.total_changes or version < self.version
                    file.execute("COMMIT" if changed else "ROLLBACK")

    @contextmanager
    def scratch(self) -> Iterator[Database]:
        """An empty one in memory."""
        with _explained(), _connected(None) as database:
            self._migrate(database, 0, self.version)
            yield database

    def replace_damaged(
        self, path: Path, check: Callable[[], object], fill: Callable[[Database, Path], object]
    ) -> Path | None:
        """Puts a new file in its place, and returns where the old one is kept, as `fill` is told.

        Gives None if `check` raises Damaged no longer, because another program was first.
        Until the new file is whole, the old one stays where it is.
        """
        lock, fresh = Path(f"{path}.mending"), Path(f"{path}.new")
        with _explained(), _connected(lock) as turn:
            turn.execute("BEGIN EXCLUSIVE")
            aside = None
            try:
                check()
            except Damaged:
                aside = _free_name(path)
                try:
                    fresh.unlink(missing_ok=True)
                    with self.writing(fresh) as database:
                        fill(database, aside)
                    shutil.copy2(path, aside)
                except (StoreError, OSError):
                    for leftover in (fresh, aside):
                        leftover.unlink(missing_ok=True)
                    raise
                with suppress(FileNotFoundError):
                    Path(f"{path}-journal").rename(f"{aside}-journal")
                fresh.replace(path)
        with suppress(OSError):
            lock.unlink()
        return aside

    def _migrate(self, database: Database, version: int, goal: int) -> None:
        for migration in self.migrations[version:goal]:
            for action in migration:
                database.execute(action) if isinstance(action, str) else action(database)
        database.execute(f"PRAGMA user_version = {goal}")

    @contextmanager
    def _examined(self, file: Database) -> Iterator[int]:
        """Its version. A plain error is damage only if the tables are not that version's."""
        version = int(file.execute("PRAGMA user_version").fetchone()[0])
        if version > self.version:
            raise Newer
        if version < 0:
            raise Damaged
        try:
            yield version
        except sqlite3.Error as error:
            if _code(error) == sqlite3.SQLITE_ERROR:
                file.rollback()
                with _connected(None) as model:
                    self._migrate(model, 0, version)
                    if not _columns(model) <= _columns(file):
                        raise Damaged from error
            raise


def readable_rows(path: Path, table: str) -> list[dict[str, object]]:
    """As much of a table as can be read from a damaged file."""
    rows = []
    with suppress(Damaged), _explained(), _connected(path if path.exists() else None) as file:
        file.text_factory = lambda text: text.decode(errors="replace")
        # Lets SQLite read a file that is shorter than its header says.
        file.execute("PRAGMA writable_schema = ON")
        try:
            for row in file.execute(f"SELECT * FROM {table}"):
                rows.append(dict(row))
        except sqlite3.Error as error:
            # A plain error here is a table that is missing, or whose definition is spoiled.
            if _code(error) != sqlite3.SQLITE_ERROR:
                raise
    return rows


@contextmanager
def _connected(path: Path | None, patience: float = PATIENCE) -> Iterator[Database]:
    # A path, never a URI: SQLite refuses the URI of a Windows network path.
    name = path.absolute() if path else ":memory:"
    with closing(sqlite3.connect(name, timeout=patience, isolation_level=None)) as database:
        database.row_factory = sqlite3.Row
        # So that text which is not UTF-8 can be told from other errors that have no code.
        database.text_factory = bytes.decode
        yield database


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = _code(error)
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise Damaged from error
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise Busy from error
        raise StoreError(_CAUSES.get(code, str(error))) from error
    except UnicodeDecodeError as error:
        raise Damaged from error
    except OSError as error:
        raise StoreError((error.strerror or str(error)).lower()) from error


def _code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", sqlite3.SQLITE_OK) & 0xFF


def _columns(database: Database) -> set[tuple[str, str]]:
    query = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c"
    return {(table, column) for table, column in database.execute(query)}


def _free_name(path: Path) -> Path:
    stem = f"{path.name}.damaged-{time.strftime('%Y%m%d-%H%M%S')}"
    names = (path.with_name(f"{stem}-{number}") for number in count(1))
    return next(name for name in names if not name.exists())
