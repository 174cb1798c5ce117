import os
import signal
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import pytest

from predprey_tui.course.progress import progress as progress_module
from predprey_tui.course.progress import store
from predprey_tui.course.progress.progress import Progress, read_history
from predprey_tui.course.progress.records import SavedLab, Status, StepKey, count
from predprey_tui.support.errors import InputError
from tests.stored import run_sql

ONE, TWO, THREE = (StepKey("lesson", "part", step) for step in ("one", "two", "three"))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a folder?#%" / "progress.sqlite3"


def statuses(path):
    return {key: record.status for key, record in read_history(path).steps.items()}


def test_the_default_store_is_in_the_data_directory(home):
    Progress().finish(ONE, Status.SOLVED)
    assert statuses(home / "progress.sqlite3") == {ONE: Status.SOLVED}


def test_skipped_can_be_solved_but_revealed_and_solved_stay(path):
    progress = Progress(path)
    for key, first, second in [
        (ONE, Status.SKIPPED, Status.SOLVED),
        (TWO, Status.REVEALED, Status.SOLVED),
        (THREE, Status.SOLVED, Status.REVEALED),
    ]:
        progress.finish(key, first)
        progress.finish(key, second)
    assert statuses(path) == {ONE: "solved", TWO: "revealed", THREE: "solved"}
    counts = count([ONE, TWO, THREE, StepKey("a", "b", "c")], progress.records())
    assert (counts.total, counts.solved, counts.revealed, counts.done) == (4, 2, 1, 3)


def test_answers_and_hints_are_recorded_until_the_step_is_solved(path):
    progress = Progress(path)
    progress.note_answer(ONE, "007", right=False)
    progress.note_hints(ONE, 2)
    progress.note_answer(ONE, "bad \ud800", right=False)
    progress.note_answer(ONE, "4", right=True)
    progress.note_answer(ONE, "5", right=False)
    record = Progress(path).record(ONE)
    assert (record.first_answer, record.last_answer) == ("007", "4")
    assert (record.status, record.hints, record.wrong_tries) == (Status.SOLVED, 2, 2)
    assert 0 < record.started_at <= record.first_answer_at <= record.finished_at


def test_place_and_preferences_come_back(path):
    progress = Progress(path)
    progress.save_place(StepKey("other", "p", "s"))
    progress.save_place(TWO)
    for value in range(50):
        progress.save_place(TWO, {"alpha": f"{value}*alpha0"})
    assert progress.place().settings == {"alpha": "49*alpha0"}
    progress.close()
    progress.set_preference("tour", True)
    again = Progress(path)
    assert (again.place().key, again.place().settings) == (TWO, {"alpha": "49*alpha0"})
    assert again.place("other").key.step == "s"
    assert again.preference("tour") is True


def test_a_nudge_is_saved_without_a_further_call(path):
    progress = Progress(path)
    progress.save_place(ONE)
    progress.save_place(ONE, {"a": "2"})
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.join(10)
    assert read_history(path).place.settings == {"a": "2"}


def test_reset_of_a_part_and_of_a_lesson(path):
    progress = Progress(path)
    other_part, other_lesson = StepKey("lesson", "b", "s"), StepKey("b", "part", "s")
    for key in (ONE, other_part, other_lesson):
        progress.finish(key, Status.REVEALED)
    progress.save_place(ONE)
    progress.reset("lesson", "part")
    assert set(statuses(path)) == {other_part, other_lesson}
    assert progress.place() is None
    progress.reset("lesson")
    assert set(statuses(path)) == {other_lesson}


def test_windows_add_to_each_other(path):
    def work(number):
        window = Progress(path)
        for step in range(5):
            window.finish(StepKey("lesson", str(number), str(step)), Status.SOLVED)
            window.note_answer(ONE, "no", right=False)
        window.close()

    windows = [threading.Thread(target=work, args=(number,)) for number in range(3)]
    for window in windows:
        window.start()
    for window in windows:
        window.join()
    assert list(statuses(path).values()).count(Status.SOLVED) == 15
    assert Progress(path).record(ONE).wrong_tries == 15


def test_a_stale_window_cannot_undo_a_solved_step(path):
    stale = Progress(path)
    Progress(path).finish(ONE, Status.SOLVED)
    stale.finish(ONE, Status.SKIPPED)
    assert stale.record(ONE).status == statuses(path)[ONE] == Status.SOLVED


WRITER = """
import itertools, pathlib, sys
from predprey_tui.course.progress.progress import Progress, Status, StepKey
progress = Progress(pathlib.Path(sys.argv[1]))
for step in itertools.count():
    progress.finish(StepKey("l", "p", str(step)), Status.SOLVED)
    print(step, flush=True)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_killed_writer_loses_no_finished_step_and_can_be_read_meanwhile(path):
    with subprocess.Popen([sys.executable, "-c", WRITER, path], stdout=subprocess.PIPE) as writer:
        try:
            for _ in range(10):
                writer.stdout.readline()
            assert len(store.read(path, patience=30).steps) >= 10
        finally:
            writer.send_signal(signal.SIGKILL)
        finished = 10 + len(writer.stdout.readlines())
    assert len(statuses(path)) >= finished


def test_a_locked_store_warns_and_catches_up(path, monkeypatch):
    monkeypatch.setattr(progress_module, "PATIENCE", 0.01)
    progress = Progress(path)
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        progress.finish(ONE, Status.SOLVED)
        assert "locked" in progress.warning
        assert progress.records()[ONE].status == Status.SOLVED
    progress.close()
    assert (progress.warning, statuses(path)) == ("", {ONE: Status.SOLVED})


@pytest.mark.parametrize(
    ("pragma", "cause"), [("query_only = 1", "read-only"), ("max_page_count = 1", "full")]
)
def test_a_store_that_takes_no_writes_shows_all_and_catches_up(path, monkeypatch, pragma, cause):
    Progress(path).finish(ONE, Status.SOLVED)
    connect, well_again = sqlite3.connect, threading.Event()

    def hobbled(*arguments, **options):
        database = connect(*arguments, **options)
        database.execute(f"PRAGMA {pragma}")
        return database

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", hobbled)
        progress = Progress(path, on_attempt=lambda each: each.saving and well_again.set())
        progress.set_preference("large", "x" * 20_000)
        well_again.clear()
        progress.finish(TWO, Status.SOLVED)
        assert cause in progress.warning
        assert set(progress.records()) == {ONE, TWO}
    assert well_again.wait(60)
    assert set(statuses(path)) == {ONE, TWO}


def test_a_home_that_cannot_be_made_gives_a_working_store(tmp_path):
    (tmp_path / "file").touch()
    progress = Progress(tmp_path / "file" / "progress.sqlite3")
    assert "not being saved" in progress.warning
    assert str(tmp_path) not in progress.warning
    progress.finish(ONE, Status.SOLVED)
    assert progress.records()[ONE].status == Status.SOLVED


DAMAGE = {
    "garbage": lambda path: path.write_bytes(b"not a database" * 500),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:5000]),
    "table gone": lambda path: run_sql(path, "DROP TABLE places"),
    "bad definition": lambda path: path.write_bytes(path.read_bytes().replace(b"E labs", b"#" * 6)),
    "bad value": lambda path: run_sql(path, "UPDATE steps SET hints = 'many'"),
    "bad text": lambda path: run_sql(path, "UPDATE steps SET status = CAST(x'ff' AS TEXT)"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_in_mid_use_is_set_aside_and_loses_nothing(path, damage):
    progress = Progress(path)
    progress.finish(ONE, Status.SOLVED)
    DAMAGE[damage](path)
    damaged = path.read_bytes()
    with pytest.raises(InputError, match="damaged"):
        read_history(path)
    progress.finish(TWO, Status.SOLVED)
    (aside,) = path.parent.glob("*.damaged-*")
    assert aside.read_bytes() == damaged
    assert aside.name in progress.warning
    assert statuses(path) == {ONE: Status.SOLVED, TWO: Status.SOLVED}


def test_what_is_readable_is_rescued_and_earlier_damaged_files_are_kept(path):
    Progress(path).finish(ONE, Status.SOLVED)
    for _ in range(2):
        DAMAGE["table gone"](path)
        assert Progress(path).record(ONE).status == Status.SOLVED
    assert len(list(path.parent.glob("*.damaged-*"))) == 2


def test_a_file_that_vanishes_is_made_again(path):
    progress = Progress(path)
    progress.finish(ONE, Status.SOLVED)
    path.unlink()
    assert set(progress.records()) == set(statuses(path)) == {ONE}


def test_a_newer_store_is_left_untouched(path):
    Progress(path)
    run_sql(path, "PRAGMA user_version = 99")
    before = path.read_bytes()
    progress = Progress(path)
    progress.finish(ONE, Status.SOLVED)
    progress.close()
    assert "newer" in progress.warning
    assert progress.record(ONE).status == Status.SOLVED
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]


@pytest.mark.parametrize("stage", ["connect", "BEGIN", "SELECT * FROM steps", "REPLACE", "COMMIT"])
@pytest.mark.parametrize("code", [sqlite3.SQLITE_ERROR, sqlite3.SQLITE_IOERR, None])
def test_an_error_that_is_not_damage_sets_nothing_aside(path, monkeypatch, stage, code):
    Progress(path).finish(ONE, Status.SOLVED)
    connect, error = sqlite3.connect, sqlite3.OperationalError("invalid uri authority: server")
    if code:
        error.sqlite_errorcode = code

    class Failing(sqlite3.Connection):
        def execute(self, statement, *values):
            if statement.startswith(stage):
                raise error
            return super().execute(statement, *values)

    def failing(*arguments, **options):
        if stage == "connect":
            raise error
        return connect(*arguments, **options, factory=Failing)

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", failing)
        progress = Progress(path)
        progress.finish(TWO, Status.SOLVED)
        assert "not being saved" in progress.warning
        assert "damaged" not in progress.warning
    progress.close()
    assert (set(statuses(path)), list(path.parent.iterdir())) == ({ONE, TWO}, [path])


@pytest.mark.skipif(os.name != "posix", reason="Windows allows few of these names")
@pytest.mark.parametrize("folder", ["a?mode=ro", "a#b", "%41 %", "file:x", r"\\server\share", "é"])
def test_any_folder_will_do(tmp_path, monkeypatch, folder):
    monkeypatch.chdir(tmp_path)
    for number, path in enumerate((Path(folder, "p"), Path(f"/{tmp_path}", folder, "p"))):
        Progress(path).finish((ONE, TWO)[number], Status.SOLVED)
    assert set(statuses(tmp_path / folder / "p")) == {ONE, TWO}
    assert [each.name for each in tmp_path.iterdir()] == [folder]


def test_windows_that_meet_the_same_damage_set_it_aside_once(path):
    Progress(path).finish(ONE, Status.SOLVED)
    DAMAGE["table gone"](path)
    keys = [StepKey("lesson", "part", str(number)) for number in range(4)]

    def work(key):
        window = Progress(path)
        window.finish(key, Status.SOLVED)
        # On a busy machine a window may give up on the lock, say so, and try again.
        for _ in range(10):
            window.close()

    windows = [threading.Thread(target=work, args=(key,)) for key in keys]
    for window in windows:
        window.start()
    for window in windows:
        window.join()
    assert set(statuses(path)) == {ONE, *keys}
    assert len(list(path.parent.glob("*.damaged-*"))) == 1


def test_unsaved_work_is_taken_over_whole_and_merged_with_what_came_since(path):
    other = StepKey("other", "p", "s")
    earlier = Progress(path)
    earlier.finish(other, Status.REVEALED)
    earlier.set_preference("light", False)
    assert earlier.unsaved is None
    run_sql(path, "PRAGMA user_version = 99")
    earlier.reset("other")
    earlier.set_preference("light", True)
    earlier.note_hints(ONE, 2)
    earlier.save_lab("id", SavedLab("title", 1, "setup"), {})
    earlier.close()
    run_sql(path, f"PRAGMA user_version = {store.SCHEMA.version}")
    Progress(path).finish(ONE, Status.SOLVED)
    Progress(path, earlier.unsaved)
    stored = read_history(path)
    assert (statuses(path), stored.steps[ONE].hints) == ({ONE: Status.SOLVED}, 2)
    assert (stored.preferences, list(stored.labs)) == ({"light": True}, ["id"])


def test_the_log_keeps_each_try_through_a_reset_and_nothing_of_a_review():
    progress, key = Progress(), StepKey("one", "part", "task")
    progress.note_answer(key, "2", right=False)
    progress.note_hints(key, 1)
    progress.note_hints(key, 1)
    progress.finish(key, Status.REVEALED)
    progress.finish(key, Status.REVEALED)
    progress.reset("one")
    progress.note_answer(key, "3", right=True)
    progress.finish(key._replace(step="reading"), Status.SOLVED)
    logged = [(event.outcome, event.answer) for event in Progress().events()]
    assert logged == [("wrong", "2"), ("hint", ""), ("revealed", ""), ("right", "3")]
