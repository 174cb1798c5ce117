"""From setting homework to the file for the grade book."""

import csv
import io

import pytest

from predprey_tui.classroom.records.roster import Roster
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import StepKey
from tests.stored import restore, run_sql


def answer(desk, *typed):
    attempt = Attempt(desk.course.step(StepKey("pond", "all", "answer")), desk.progress)
    for text in typed:
        attempt.answer(text)


def rows(finished):
    assert finished.status == 0, finished.err
    return list(csv.reader(io.StringIO(finished.out.removeprefix("\ufeff"))))


def marks(predprey, *more):
    _, *found = rows(predprey("report", "--assignment", "week 1", "--csv", *more))
    return {row[0]: (row[4], row[-1]) for row in found}


@pytest.fixture
def week(predprey, desk_of, clock):
    """Ada is in time. Émilie is late, and needs two tries. Vito has an extension."""
    told = predprey("class", "assign", "Week 1", "pond", "--due", "friday 17:00 Europe/Paris").out
    assert "Week 1: 4 marks, due Fri 15 Jan 2027, 17:00 (Europe/Paris)" in told
    assert predprey("class", "extend", "week 1", "Vito Volterra", "--due", "2027-01-22").status == 0
    answer(desk_of("alovelace"), "b/beta")
    clock.wait(days=5)
    answer(desk_of("edc7"), "a/alpha", "b/beta")


def test_late_work_is_labelled_by_each_students_own_date(predprey, desk_of, week):
    assert marks(predprey)["vito"] == ("", "not started, extension")
    answer(desk_of("vito"), "b/beta")
    assert marks(predprey) == {
        "alovelace": ("1", ""),
        "edc7": ("0.5", "late (0.5 marks)"),
        "lotka": ("0", "not started"),
        "vito": ("1", "extension"),
    }
    assert marks(predprey, "--on-time")["edc7"][0] == "0"
    predprey("class", "assign", "Week 1", "--due", "2027-01-20")
    assert marks(predprey)["edc7"] == ("0.5", "")


def test_the_file_for_canvas(predprey, week):
    done = predprey("report", "--assignment", "Week 1", "--format", "canvas")
    header, points, *students = rows(done)
    assert header == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Week 1"]
    assert points == ["Points Possible", "", "", "", "", "4"]
    assert ["Émilie du Châtelet", "5102", "0041002", "edc7", "Ecology A", "0.5"] in students
    assert done.out.startswith("\ufeff") and "edc7: late" in done.err


def test_the_file_for_moodle_has_no_row_that_would_abort_the_import(predprey, week):
    Roster().claim("guest", "hash")
    done = predprey("report", "--assignment", "Week 1", "--format", "moodle")
    header, *students = rows(done)
    grades = {row[header.index("Email address")]: row[header.index("Week 1")] for row in students}
    assert grades == {
        "ada.l@example.edu": "1",
        "emilie@example.edu": "0.5",
        "lotka@example.edu": "0",
        "vito@example.edu": "-",
    }
    assert "refuse the whole file: guest." in done.err


def test_an_import_asks_first_and_its_work_is_labelled(
    predprey, desk_of, week, tmp_path, monkeypatch
):
    key, file = StepKey("pond", "all", "answer"), tmp_path / "mine.json"
    Progress().note_answer(key, "b/beta", right=True)
    predprey("progress", "export", file, "--name", "Alfred Lotka")
    refused = predprey("report", "--import", file)
    assert refused.status == 2 and "record of lotka" in refused.err and "--yes" in refused.err
    for reply, mark in (("n", ("0", "not started")), ("y", ("1", "late (1 mark), imported"))):
        monkeypatch.setattr("sys.stdin", keyboard := io.StringIO(f"{reply}\n"))
        keyboard.isatty = lambda: True
        predprey("report", "--import", file)
        assert marks(predprey)["lotka"] == mark
    assert predprey("report", "--import", file).status == 0


def test_an_unreadable_store_gets_no_grade(predprey, week):
    Roster().store_of(Roster().known("alovelace")).write_bytes(b"rubbish" * 1000)
    assert marks(predprey)["alovelace"] == ("", "cannot be read")


def test_the_worst_questions_of_a_period(predprey, desk_of, week):
    answer(desk_of("vito"), "a / alpha", "2b")
    told = predprey("report", "--questions").out
    assert "Answer  [pond/all/answer]\n  missed at first: 2 of 3" in told
    assert "2 × a/alpha  (told: Those are the predators.)\n    1 × 2b" in told
    assert "2 of 2" in predprey("report", "--questions", "--since", "2027-01-12").out
    _, row = rows(predprey("report", "--questions", "--until", "2027-01-11", "--csv"))
    assert row[:7] == ["task", "pond/all/answer", "Answer", "1", "1", "0", "0"]


def test_a_class_of_version_1_has_marks(predprey, home):
    restore("class", home / "class")
    restore("progress", home / "class/students", called="1")
    predprey("class", "assign", "Week 1", "lv-center/cycles")
    assert marks(predprey) == {"student1": ("0.38", "")}
    assert "1 × a/alpha" in predprey("report", "--questions").out


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        (["assign", "x"], "Name a lesson"),
        (["assign", "x", "pnd"], "Did you mean pond?"),
        (["assign", "x", "pond/al"], "Did you mean all?"),
        (["assign", "x", "practice/jacobean"], "Did you mean jacobian?"),
        (["assign", "x", "practice:0"], "from 1 to 20"),
        (["assign", "=x", "pond"], "starts with a letter"),
        (["assign", "Week 1", "pond/all", "--due", "soon"], "is no date"),
        (["assign", "x", "--write", "Why?", "--marks", "0"], "out of 1 to"),
        (["extend", "Week 1", "vito", "--due", "2027-01-02"], "no later than"),
        (["extend", "Week 2", "vito", "--due", "2027-02-02"], "Did you mean Week 1?"),
        (["asign"], "Did you mean assign?"),
    ],
)
def test_bad_input_changes_nothing(predprey, week, words, problem):
    before = predprey("class").out
    done = predprey("class", *words)
    assert done.status == 2 and problem in done.err and done.err.count("\n") == 1
    assert predprey("class").out == before


def test_homework_outlives_the_roster_and_what_can_be_read_outlives_damage(predprey, week, home):
    before = marks(predprey)
    lessons = Roster().setting("lessons")
    Roster().path.unlink()
    run_sql(home / "class/homework.sqlite3", "DROP TABLE feedback")
    assert "homework file was damaged" in predprey("class", "--lessons", lessons).err
    assert marks(predprey, "--lessons", lessons) == before
