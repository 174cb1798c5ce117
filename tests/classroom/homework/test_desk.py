"""Homework as a student has it, and what the teacher then reads."""

import io
import re

import pytest

from predprey_tui.classroom.homework.assignment import read_items
from predprey_tui.course.format.lesson import Read
from predprey_tui.course.format.library import load_course
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.marking.credit import credits_in
from predprey_tui.course.progress.log import attempts
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status
from predprey_tui.lab.saved import LabWork, pack
from predprey_tui.lab.state import free_lab
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings


def first_step(desk):
    (result,) = desk.results()
    return desk.first_step(result, result.assignment.items[0])


def tasks(desk, step):
    return [each.key for each in desk.own_part(step).steps[1:-1]]


def test_each_student_has_their_own_problem_the_same_on_every_visit(predprey, desk_of):
    predprey("class", "assign", "Drill", "practice/equilibria:2")
    ada, again, vito = (first_step(desk_of(x)) for x in ("alovelace", "alovelace", "vito"))
    assert ada.key == again.key != vito.key and ada.text == again.text != vito.text


def test_problems_are_marked_and_a_revealed_one_may_be_replaced(predprey, desk_of):
    predprey("class", "assign", "Drill", "practice/equilibria:1")
    desk = desk_of("vito")
    count, places = tasks(desk, first_step(desk))
    desk.progress.note_answer(count, "17", right=False)
    desk.progress.finish(count, Status.REVEALED)
    assert first_step(desk).key == places
    desk.progress.finish(places, Status.REVEALED)
    (mark,) = desk.results()[0].marks
    assert (mark.earned, mark.is_done, mark.slot.offers_another) == (0, True, True)
    for key in tasks(desk, desk.problem(mark, another=True)):
        assert key.part != count.part
        desk.progress.note_answer(key, "3", right=True)
    (mark,) = desk.results()[0].marks
    assert (mark.earned, mark.slot.offers_another) == (0.5, False)
    told = predprey("report", "--questions", "--assignment", "drill").out
    assert "[equilibria]\n  missed at first: 2 of 4" in told and "1 × 17" in told
    steps = predprey("report", "--csv").out
    assert "practice" not in steps and "vito,0,0,0" in steps


def test_practice_alone_is_in_the_skills_that_the_homework_teaches():
    items = read_items(load_course(), ["lv-center/words", "practice:3"], ())
    assert [*map(str, items[1:])] == ["practice/equations:2", "practice/terms:1"]


def test_a_student_hears_of_changes_while_they_are_there(predprey, desk_of, clock):
    desk = desk_of("vito")
    assert not desk.has_something_to_say()
    predprey("class", "assign", "One", "pond", "--due", "friday")
    assert (desk.news(), desk.news()) == ("New homework: One.", "")
    predprey("class", "extend", "One", "lotka", "--due", "sunday")
    assert desk.news() == "" and desk.has_something_to_say()
    clock.wait(days=30)
    assert not desk.has_something_to_say()


@pytest.fixture
def handed_in(predprey, desk_of):
    predprey("class", "assign", "Essay", "--write", "Why {n}?", "--lab", "Show it.", "--marks", "3")
    desk = desk_of("vito")
    attempt = Attempt(first_step(desk), desk.progress)
    assert attempt.fill(attempt.step.text) == "Why {n}?"
    attempt.hand_in("They \x1b[2Jeat.")
    lab = pack(LabWork(free_lab(Settings(load_model("holling"), {"K": "7"}))))
    desk.hand_in(*desk.lab_requests(), "See K.", lab)
    return attempt


def test_the_teacher_marks_and_the_student_sees_it(predprey, desk_of, handed_in):
    read = predprey("class", "read").out
    assert "See K." in read and "K=7" in read and "\x1b" not in read
    _, words = re.findall(r"^(\S+)  Volterra", read, re.MULTILINE)
    assert "from 0 to 3" in predprey("class", "mark", words, "4").err
    predprey("class", "mark", words, "2,5", "--comment", "Say who eats whom.")
    assert words not in predprey("class", "read").out
    desk = desk_of("vito")
    (result,) = desk.results()
    assert (result.earned, result.possible, result.labels) == (2.5, 6, ["1 to mark"])
    assert desk.pieces()[0].verdict == "2.5 of 3. Say who eats whom."
    assert desk.unseen_comments() and not desk_of("lotka").unseen_comments()
    desk.see_comments()
    assert not desk.has_something_to_say()

    handed_in.hand_in("Lynx eat hares.")
    assert "changed since it was marked" in predprey("class", "read").out
    assert desk_of("vito").results()[0].earned == 2.5


def test_marks_and_labs_follow_a_merge(predprey, desk_of, handed_in):
    piece = re.findall(r"^(\S+)  Volterra", predprey("class", "read").out, re.MULTILINE)[0]
    predprey("class", "mark", piece, "3")
    predprey("class", "merge", "vito", "lotka")
    desk = desk_of("lotka")
    assert desk.results()[0].earned == 3 and "K=7" in desk.pieces()[0].lab.title


def test_a_lesson_can_ask_for_writing(predprey, tmp_path, monkeypatch):
    (tmp_path / "lesson.toml").write_text('version = 2\nid = "mine"\ntitle = "Mine"\nmodel = "lv"')
    (tmp_path / "1-why.toml").write_text(
        'version = 2\nid = "why"\ntitle = "Why"\n[[step]]\nid = "say"\nkind = "write"\n'
        'title = "Say"\ntext = "Why?"\nmarks = 5\nlook_for = "A lag."\nafter = "Thank you."'
    )
    lessons, file = ("--add-lessons", tmp_path), tmp_path / "vito.json"
    assert predprey("check", tmp_path).status == 0
    monkeypatch.setattr("sys.stdin", io.StringIO("solution\nwrite\nThey lag.\n\n"))
    said = predprey("lesson", "mine", "--plain", *lessons).out
    assert "no solution" in said and "Thank you." in said and "A lag." not in said
    predprey("progress", "export", file)
    predprey("report", "--import", file)
    assert "5 marks" in predprey("class", "assign", "One", "mine", *lessons).out
    read = predprey("class", "read", "One", *lessons).out
    assert all(words in read for words in ("out of 5", "imported", "They lag.", "A lag."))


def test_new_numbers_after_a_reveal_earn_half(predprey):
    course, progress = load_course(), Progress()
    part = course.lesson("lv-center").parts[-1]
    step = next(x for x in part.steps if x.exercise and not isinstance(x.task, Read))
    attempt = Attempt(step, progress)
    attempt.reveal()
    attempt.reset()
    progress.note_answer(step.key, "right", right=True)
    assert credits_in(part, attempts(progress.history()))[step.key].earned == 0.5


def test_a_step_in_two_homeworks_belongs_to_the_one_taken_up(predprey, desk_of):
    for name, item in (("One", "pond/all/answer"), ("Two", "pond")):
        predprey("class", "assign", name, item)
    desk = desk_of("vito")
    one, _ = desk.results()
    assert desk.place_of(one.marks[0].step.key)[0].name == "Two"
    assert desk.place_of(desk.first_step(one, one.assignment.items[0]).key)[0].name == "One"
