"""Homework on the student's screen, in plain text over SSH, and on the teacher's screen."""

from contextlib import contextmanager
from pathlib import Path

from predprey_tui.classroom.board import Board
from predprey_tui.classroom.processes.student_app import StudentApp
from predprey_tui.classroom.records.overview import Overview
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.teacher.app import TeacherApp
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import StepKey
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.look import Look
from tests.classroom.school import CODE, ENTER, PIN, School
from tests.ui.student import Student


@contextmanager
def driving(app):
    driver = Student(app, (80, 24))
    try:
        yield driver
    finally:
        driver.leave()


def visit(desk):
    return driving(StudentApp(desk.course, desk.progress, Look(), print, desk))


def teach(course, home):
    roster, progress = Roster(), Progress(home / "teacher.sqlite3")
    board, overview = Board("ssh", "code", "key"), Overview(roster, course)
    return driving(TeacherApp(course, progress, Look(), board, roster, overview, print))


def fill_in(driver, *texts):
    for text in texts:
        driver.paste(text)
        driver.press("tab")
    driver.press("enter")


def test_from_setting_it_to_the_comment(desk_of, home, clock, tmp_path):
    course = desk_of("vito").course
    with teach(course, home) as teacher:
        teacher.press("c")
        teacher.choose("Set homework")
        fill_in(teacher, "One", "pond/all/answer", "friday", "Why?", "Show a cycle.")
        assert "Set One: 5 marks, due Fri 15 Jan 2027" in teacher.screen

    with visit(desk_of("vito")) as vito:
        assert "due Fri 15 Jan 23:59" in vito.screen
        vito.press("enter", "enter")
        vito.type("b/beta")
        vito.press("enter", "n")
        assert "Tasks done: 1 of 3" in vito.screen and "Carry on in the course" in vito.screen
        vito.choose("Explain: Why?")
        vito.press("enter")
        vito.type("Food?")
        vito.press("escape")
    with visit(desk_of("vito")) as vito:
        vito.press("escape", "enter")
        vito.paste(" Yes,\nfood.")
        vito.press("enter")
        assert "Handed in" in vito.screen and "Food? Yes, food." in vito.screen
        vito.app.call_later(vito.app.open_lab, Settings(load_model("lv"), {"a": "0.375"}))
        vito.settle()
        vito.press("H", "enter", "enter")
        assert "Write something first" in vito.screen
        vito.paste("Slow.")
        vito.press("enter")
        vito.set("a", "2")

    with teach(course, home) as teacher:
        teacher.press("c")
        teacher.choose("Handed in")
        teacher.press("enter", "o")
        assert teacher.settings.value("a") == 0.375
        teacher.press("ctrl+t", "enter")
        fill_in(teacher, "2", "Well [b]found[/b].")
        assert "Food? Yes, food." in teacher.screen
        teacher.press("escape", "c")
        teacher.choose("Save the marks")
        teacher.choose("Canvas")
        teacher.press("ctrl+u")
        fill_in(teacher, str(tmp_path / "marks.csv"))
        assert "Ecology B,3\n" in Path(tmp_path / "marks.csv").read_text("utf-8-sig")

    with visit(desk_of("vito")) as vito:
        assert "1 new comment" in vito.screen
        vito.press("enter")
        assert "2 of 2. Well [b]found[/b]." in vito.screen


def test_all_of_it_can_be_done_in_plain_text(tmp_path, predprey):
    with School(tmp_path) as school:
        asked = ("pond/all/answer", "--write", "Why?", "--lab", "Show it.", "--due", "2100-01-15")
        predprey("class", "assign", "One", *asked)
        ada = school.log_in("ada", CODE, "-t", command=["plain"])
        ada.sees("New PIN:")
        for typed, then in [
            (f"{PIN}{ENTER}{PIN}", "One (due Fri 15 Jan 23:59)"),
            ("1", "Tasks done: 0 of 3"),
            ("1", "Give the prey's level."),
            ("b/beta", "Solved."),
            ("next", "Tasks done: 1 of 3"),
            ("1", "Type write"),
            (f"write{ENTER}Equilibria attract.{ENTER}Mostly.{ENTER}", "Handed in."),
            ("next", "Tasks done: 2 of 3"),
            ("1", "Choose a model"),
            (str(1 + built_in_ids().index("lv")), "Setting"),
            ("set a 0.375", "0.375"),
            (f"write{ENTER}Slow.{ENTER}{ENTER}next", "Tasks done: 3 of 3"),
        ]:
            ada.type(typed + ENTER)
            ada.until(lambda then=then: then in ada.everything)
    read = predprey("class", "read").out
    assert "Equilibria attract. Mostly." in read and "a=0.375" in read


def test_the_other_errands_on_the_teachers_screen(desk_of, home, clock, predprey, tmp_path):
    predprey("class", "assign", "One", "pond", "--write", "Why?", "--due", "friday")
    Progress().note_answer(StepKey("pond", "all", "answer"), "b/beta", right=True)
    predprey("progress", "export", tmp_path / "mine.json", "--name", "vito")
    roster = Roster()
    with teach(desk_of("vito").course, home) as teacher:

        def errand(*labels, typed=(), keys=()):
            teacher.press("c")
            for label in labels:
                teacher.choose(label)
            if typed:
                fill_in(teacher, *typed)
            teacher.press(*keys)
            shown = teacher.screen
            teacher.press("escape")
            return shown

        assert roster.known("edc7").first_code in errand("class list", "First-time codes")
        errand("class list", "Close the class")
        files = [str(tmp_path / "*.json")]
        assert "record of vito" in errand("class list", "students' progress", typed=files)
        assert not desk_of("vito").results()[0].earned
        errand("class list", "students' progress", typed=files, keys="y")
        errand("class list", "Merge", typed=["vito", "lotka"])
        errand("class list", "Remove", typed=["edc7"], keys="y")
        errand("One", "extension", typed=["lotka", "sunday"])
        assert "Changed One: 7 marks, due Fri" in errand("One", "Change", typed=[", practice:1"])
        assert "imported, extension" in errand("One", "Marks")
        errand("One", "Withdraw", keys="y")
    assert [each.name for each in roster.students()] == ["alovelace", "lotka"]
    assert roster.bars("anyone") and not desk_of("lotka").results()
