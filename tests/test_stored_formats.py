"""What version 1 stored must open, whole, in every later release. Never edit these fixtures."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from predprey_tui.classroom.records.credentials import is_pin
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import StepKey

STORED = Path(__file__).parent / "fixtures/version1"


def restore(name, folder):
    folder.mkdir(parents=True)
    with closing(sqlite3.connect(folder / f"{name}.sqlite3")) as database:
        database.executescript((STORED / f"{name}.sql").read_text("utf-8"))


@pytest.mark.parametrize("form", ["store", "export"])
def test_progress(form, home, predprey):
    if form == "store":
        restore("progress", home)
    else:
        assert predprey("progress", "import", STORED / "export.json").status == 0
    progress = Progress()
    records = {key.step: record for key, record in progress.records().items()}
    statuses = {step: record.status for step, record in records.items()}
    assert statuses == {
        "fixed-point": "solved",
        "period": "revealed",
        "disturb-it": "skipped",
        "break-the-period": "open",
    }
    solved = records["fixed-point"]
    assert (solved.hints, solved.wrong_tries) == (1, 1)
    assert (solved.first_answer, solved.last_answer) == ("a/alpha", "b/β")
    place = progress.place()
    assert (place.key.step, place.settings) == ("break-the-period", {"n0": "80"})
    assert progress.preference("ascii") is True


def test_a_class(home):
    restore("class", home / "class")
    roster = Roster()
    student = roster.find("student1")
    assert is_pin("4711", student.pin_hash)
    assert roster.store_of(student) == home / "class/students/1.sqlite3"
    assert roster.setting("code") == "otter"


def test_every_step_that_a_record_may_name_still_exists():
    keys = {key for lesson in load_course().lessons for key in lesson.keys}
    paths = (STORED / "steps.txt").read_text("utf-8").split()
    assert paths
    assert [path for path in paths if StepKey(*path.split("/")) not in keys] == []
