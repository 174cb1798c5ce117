"""What any version stored must open, whole, in every later release. Never edit these fixtures."""

import pytest

from predprey_tui.classroom.homework.book import Book
from predprey_tui.classroom.homework.problems import Slot
from predprey_tui.classroom.records import roster as roster_module
from predprey_tui.classroom.records.credentials import is_pin
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress import store, transfer
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import StepKey
from predprey_tui.lab.saved import unpack
from tests.stored import FIXTURES, restore

STORED = FIXTURES / "version1"


@pytest.fixture(params=["store", "export"])
def opened(request, home, predprey):
    def open_version(version):
        if request.param == "store":
            restore("progress", home, version)
        else:
            export = FIXTURES / f"version{version}/export.json"
            assert predprey("progress", "import", export).status == 0
        progress = Progress()
        assert progress.warning == ""
        return progress

    return open_version


def test_the_present_versions_are_frozen():
    assert (FIXTURES / f"version{store.SCHEMA.version}/progress.sql").exists()
    assert (FIXTURES / f"version{transfer.VERSION}/export.json").exists()
    assert (FIXTURES / f"version{roster_module.SCHEMA.version}/class.sql").exists()


@pytest.mark.parametrize("version", [1, 2])
def test_progress(opened, version):
    progress = opened(version)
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


def test_the_log_of_attempts(opened):
    logged = [(event.key.step, event.outcome, event.answer) for event in opened(2).events()]
    assert logged == [("fixed-point", "wrong", "a/alpha"), ("fixed-point", "right", "b/β")]


def test_saved_labs(opened):
    (plain, none), (busy, neither) = map(unpack, opened(2).labs().values())
    assert none == neither == []
    assert plain.state.settings.command() == "predprey lab holling --set K=7"
    state = busy.state
    assert state.model.equation_lines()[0] == "ṅ = a n (1 − n/K) − α n p"
    assert state.settings.changes == {"K": "100*a", "n0": "0.30000000000000004"}
    assert (state.views[0].title, busy.shown) == ('Mine "[b]"', 2)
    assert [each.expression for each in state.readouts] == ["n_peak / 2", "misfit"]
    assert (state.pinned[0].value("K"), state.starts) == (7, ({"n0": 3, "p0": 4},))
    assert [each.times for each in state.observations.replicates] == [(0.1, 1 / 3), (5, 7)]
    assert state.observations.series[0].values == (1e-9, None)
    assert busy.drafts["claim"] == "n_peak < K"


def test_a_students_file_names_its_owner_but_an_export_holds_no_pin(home):
    path = restore("progress", home / "class/students", version=2, called="1")
    assert is_pin("4711", Roster().find("student1").pin_hash)
    assert "scrypt" not in transfer.export_text(store.read(path))


def test_showing_or_exporting_an_old_store_does_not_change_it(home, predprey, tmp_path):
    before = restore("progress", home).read_bytes()
    assert "You are at lv-center/cycles/break-the-period" in predprey("progress").out
    assert "Wrote 3 steps" in predprey("progress", "export", tmp_path / "me.json").out
    assert [path.read_bytes() for path in home.iterdir()] == [before]


@pytest.mark.parametrize("version", [1, 2])
def test_a_class(home, version):
    restore("class", home / "class", version)
    roster = Roster()
    student = roster.find("student1")
    assert is_pin("4711", student.pin_hash)
    assert roster.store_of(student) == home / "class/students/1.sqlite3"
    assert roster.setting("code") == "otter"
    assert version == 1 or roster.find("student2@example.edu").first_code == "pk7m3-x9qd"


def test_homework(home):
    restore("homework", home, version=2)
    book = Book(home).read()
    week = book.named("Week 1")
    assert str(week.items[1]) == "practice/equilibria:2"
    assert str(book.due(week, 1)) == "Fri 22 Jan 2027, 17:00 (Europe/Paris)"
    assert book.feedback[1, week.request_key(week.items[2])].mark == 2.5
    # Problems that students have done are found again by their seeds.
    assert Slot(week, "equilibria", 1).next_seed(7) == 3531680100007


def test_every_step_that_a_record_may_name_still_exists():
    keys = {key for lesson in load_course().lessons for key in lesson.keys}
    paths = (STORED / "steps.txt").read_text("utf-8").split()
    assert paths
    assert [path for path in paths if StepKey(*path.split("/")) not in keys] == []


@pytest.mark.parametrize(("version", "steps"), [(1, 6), (2, 22)])
def test_a_course_of_any_version_still_passes_check(predprey, version, steps):
    checked = predprey("check", FIXTURES / f"version{version}-course")
    assert checked.status == 0 and f"{steps} steps" in checked.out


def test_claims_of_version_1_are_still_verified(predprey):
    verified = predprey("verify", FIXTURES / "version1-claims/growth.toml")
    assert verified.status == 0 and "growth-width-printed" in verified.out
