"""A roster that is lost is made again, and nobody gets another's name or work."""

import csv
import io
import random
import shutil
import sqlite3

import pytest

from predprey_tui.classroom.records.roster import RECOVERY, Roster
from predprey_tui.course.progress.progress import Progress, read_history
from predprey_tui.course.progress.records import Status, StepKey
from tests.stored import restore, run_sql

STEPS = [StepKey("pond", "all", step) for step in ("read", "predict", "explore")]


@pytest.fixture
def roster():
    """Ada has solved one step and Ben two. Cleo has a PIN, and no more."""
    roster = Roster()
    roster.keep(code="otter")
    for name, solved in (("Ada", 1), ("ben", 2), ("cleo", 0)):
        progress = Progress(roster.store_of(roster.claim(name, f"{name}'s hash")))
        for key in STEPS[:solved]:
            progress.finish(key, Status.SOLVED)
    return Roster()


@pytest.fixture
def old_class(home):
    """As version 1 left it: student1, whose file names nobody."""
    restore("class", home / "class")
    restore("progress", home / "class/students", called="1")
    return Roster()


def solved(predprey):
    _, *rows = csv.reader(io.StringIO(predprey("report", "--csv").out))
    return {name: int(total) for name, total, *_ in rows}


def swap(path, old, new):
    before, _, after = path.read_bytes().rpartition(old)
    path.write_bytes(before + new + after)


LOSSES = {
    "deleted": lambda path: path.unlink(),
    "emptied": lambda path: path.write_bytes(b""),
    "garbage": lambda path: path.write_bytes(b"rubbish" * 1000),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:9000]),
    "table gone": lambda path: run_sql(path, "DROP TABLE students"),
    "bad value": lambda path: run_sql(path, "UPDATE students SET pin = NULL"),
    "bad definition": lambda path: swap(path, b"TABLE students", b"TA#LE students"),
    "bad counter": lambda path: run_sql(path, "UPDATE sqlite_sequence SET seq = 'x'"),
    "bad index": lambda path: swap(path, b"ada", b"zzz"),
}


@pytest.mark.parametrize("loss", LOSSES)
def test_the_report_goes_on_and_says_what_happened(predprey, roster, loss):
    before = roster.students()
    LOSSES[loss](roster.path)
    damaged = roster.path.read_bytes() if roster.path.exists() else b""
    done = predprey("report")
    assert done.status == 0
    assert f"the class list was {'damaged' if damaged else 'missing'}" in done.err
    assert solved(predprey) == {"Ada": 1, "ben": 2, "cleo": 0}
    assert Roster().students() == before
    assert [x.read_bytes() for x in roster.folder.glob("*.damaged-*")] == [damaged] * bool(damaged)


@pytest.mark.parametrize("loss", LOSSES)
def test_the_next_student_gets_nobodys_name_or_work(roster, loss):
    LOSSES[loss](roster.path)
    assert not read_history(roster.store_of(roster.claim("dee", "hash"))).steps
    assert [roster.claim(name, "stolen") for name in ("ADA", "ben", "cleo")] == [None] * 3


def test_whichever_page_is_spoiled_everyone_is_recovered(roster):
    before, whole, dice = roster.students(), roster.path.read_bytes(), random.Random(1)
    for start in range(0, len(whole), 4096):
        roster.path.write_bytes(whole[:start] + dice.randbytes(4096) + whole[start + 4096 :])
        assert Roster().students() == before


def test_what_is_readable_of_a_damaged_roster_is_used(old_class):
    run_sql(old_class.path, "INSERT INTO settings VALUES ('spoiled', NULL)")
    assert [student.name for student in old_class.students()] == ["student1"]
    assert old_class.setting("code") == "otter"
    assert "damaged" in old_class.setting(RECOVERY)


def test_resets_and_removals_are_remembered_and_a_reset_name_is_locked(roster):
    roster.remove("cleo")
    roster.reset_pin("ada")
    roster.reset_pin("ben")
    roster.claim("ben", "new hash")
    roster.path.unlink()
    again = Roster()
    assert again.claim("ada", "stolen") is None
    assert (again.find("ben").pin_hash, again.find("cleo")) == ("new hash", None)
    assert again.claim("cleo", "hash").id == 4


def test_an_old_backup_gives_away_no_later_name_or_work(roster, tmp_path):
    shutil.copy(roster.path, tmp_path / "backup")
    dee = roster.claim("dee", "hash")
    shutil.copy(tmp_path / "backup", roster.path)
    assert Roster().claim("dee", "stolen") is None
    assert (Roster().claim("eve", "hash").id, Roster().find("dee")) == (5, dee)


def test_a_running_server_reuses_no_number_even_if_the_whole_folder_goes(roster):
    roster.students()
    shutil.rmtree(roster.folder)
    assert roster.claim("dee", "hash").id == 4


def test_a_student_whose_own_file_was_damaged_is_still_named(roster):
    path = roster.store_of(roster.find("ada"))
    run_sql(path, "DROP TABLE places")
    assert "damaged" in Progress(path).warning
    roster.path.unlink()
    assert roster.store_of(roster.find("ada")) == path


def test_the_report_goes_on_where_nothing_can_be_written(predprey, roster, monkeypatch):
    connect = sqlite3.connect

    def read_only(name, **options):
        database = connect(name, **options)
        database.execute(f"PRAGMA query_only = {name != ':memory:'}")
        return database

    LOSSES["garbage"](roster.path)
    monkeypatch.setattr(sqlite3, "connect", read_only)
    assert "no new one can be written" in predprey("report").err
    assert solved(predprey) == {"Ada": 1, "ben": 2, "cleo": 0}


def test_a_report_leaves_an_old_class_as_it_is(predprey, old_class):
    def files():
        return {path: path.read_bytes() for path in old_class.folder.rglob("*.*")}

    before = files()
    assert solved(predprey) == {"student1": 1}
    assert files() == before


def test_serving_an_old_class_once_makes_it_recoverable(old_class):
    before = old_class.students()
    old_class.prepare()
    old_class.path.unlink()
    assert Roster().students() == before


@pytest.mark.parametrize("has_joined_again", [False, True])
def test_work_that_names_nobody_is_kept_until_the_teacher_says_whose_it_is(
    predprey, old_class, has_joined_again
):
    old_class.path.unlink()
    told = predprey("report").err
    assert "unnamed-1 was last at lv-center/cycles/break-the-period" in told
    assert "--reunite unnamed-1 --name NAME" in told
    assert old_class.claim("unnamed-1", "stolen") is None
    assert predprey("report", "--reset-pin", "unnamed-1").status == 2
    if has_joined_again:
        Progress(old_class.store_of(old_class.claim("ada", "hash"))).finish(STEPS[0], Status.SOLVED)
        assert solved(predprey) == {"ada": 1, "unnamed-1": 1}
    done = predprey("report", "--reunite", "unnamed-1", "--name", "ada")
    assert ("--reset-pin ada" in done.out) != has_joined_again
    for _ in range(2):
        assert solved(predprey) == {"ada": 1 + has_joined_again}
        assert old_class.claim("ada", "stolen") is None
        old_class.path.unlink()


@pytest.mark.parametrize(
    ("words", "problem"),
    [(["ada", "--name", "ben"], "has a name already"), (["ada"], "needs --name")],
)
def test_named_work_is_not_given_away(predprey, roster, words, problem):
    assert problem in predprey("report", "--reunite", *words).err
    assert solved(predprey) == {"Ada": 1, "ben": 2, "cleo": 0}
