import os
import signal
import sqlite3
import threading
from contextlib import closing
from itertools import count

import pytest

from predprey_tui.classroom.records import roster
from predprey_tui.course.progress import store
from predprey_tui.support.database import Newer, Schema, StoreError
from tests.stored import contents, restore

# As a later release might: a new table filled from an old one, and a new column. The small cache
# makes SQLite write to the file in mid-transaction.
LATER = (
    "PRAGMA cache_size = 1",
    "CREATE TABLE later (entry)",
    lambda database: database.executemany("INSERT INTO later VALUES (?)", [("x" * 3000,)] * 20),
    "ALTER TABLE later ADD COLUMN added DEFAULT 7",
)
SCHEMAS = {"progress": store.SCHEMA, "class": roster.SCHEMA}


@pytest.fixture(params=SCHEMAS)
def old(request, tmp_path):
    """A file of version 1, and a schema that is at least one version ahead of it."""
    path = restore(request.param, tmp_path / "old")
    return path, Schema(*SCHEMAS[request.param].migrations, LATER)


def migrate(schema, path):
    with schema.writing(path, patience=60):
        pass


def killed_at(moment, schema, path):
    """Migrates in a process that is killed at one of SQLite's steps. False if it got through."""
    if not (child := os.fork()):
        steps, connect = count(), sqlite3.connect

        def step(*_):
            if next(steps) == moment:
                os.kill(os.getpid(), signal.SIGKILL)

        def watched(*arguments, **options):
            database = connect(*arguments, **options)
            database.set_trace_callback(step)
            database.set_progress_handler(step, 20)
            return database

        try:
            sqlite3.connect = watched
            migrate(schema, path)
        finally:
            os._exit(0)
    return os.WIFSIGNALED(os.waitpid(child, 0)[1])


def dying_past(size, schema, path):
    """Likewise, but it dies in the very write that takes a file past this size."""
    if not (child := os.fork()):
        try:
            import resource

            signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_FSIZE, (size * 2048, size * 2048))
            migrate(schema, path)
        finally:
            os._exit(0)
    return os.WIFSIGNALED(os.waitpid(child, 0)[1])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs SIGKILL")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("kill", [killed_at, dying_past])
def test_a_migration_that_is_killed_anywhere_leaves_the_old_version_whole(old, kill):
    path, schema = old
    original, before = path.read_bytes(), contents(path)
    half_written = 0
    for moment in count():
        if not kill(moment, schema, path):
            break
        half_written += path.read_bytes() != original
        assert contents(path) == before
    assert moment > 40
    assert half_written > 10
    version, rows = contents(path)
    assert version == schema.version
    assert len(rows.pop("later")) == 20
    for name, earlier in before[1].items():
        # A migration may add columns, at the end.
        assert [row[: len(old)] for row, old in zip(rows[name], earlier, strict=True)] == earlier


def test_windows_that_open_it_at_once_migrate_it_once(old):
    path, schema = old
    together, done = threading.Barrier(4), []

    def window():
        together.wait()
        done.append(migrate(schema, path))

    windows = [threading.Thread(target=window) for _ in range(4)]
    for each in windows:
        each.start()
    for each in windows:
        each.join()
    assert (len(done), len(contents(path)[1]["later"])) == (4, 20)


def test_a_reader_sees_the_present_version_and_changes_nothing(old):
    path, schema = old
    before = path.read_bytes()
    with schema.reading(path) as database:
        assert database.execute("SELECT sum(added) FROM later").fetchone()[0] == 140
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]


def test_a_migration_that_fails_is_no_damage_and_changes_nothing(old):
    path, schema = old
    before = path.read_bytes()
    with pytest.raises(StoreError, match="no such table: absent") as raised:
        migrate(Schema(*schema.migrations, ("DELETE FROM absent",)), path)
    assert (raised.type, path.read_bytes()) == (StoreError, before)


def test_a_newer_file_is_refused_untouched(old):
    path, schema = old
    migrate(schema, path)
    before, earlier = path.read_bytes(), Schema(*schema.migrations[:-1])
    for use in (earlier.reading, earlier.writing):
        with pytest.raises(Newer), use(path):
            pass
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]


def test_a_file_restored_from_a_dump_opens_although_it_has_lost_its_version(tmp_path):
    path = restore("progress", tmp_path / "old")
    before = store.read(path)
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 0")
    assert store.read(path) == store.update(path, lambda _: None) == before
