"""The teacher's screen and log, for a class that is made up on disk."""

import logging
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from predprey_tui.classroom.board import Board
from predprey_tui.classroom.records.journal import LOG_NAME, Narrator, log, logging_to
from predprey_tui.classroom.records.overview import Overview, Presence, poll
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.teacher.app import ClassSeen, TeacherApp
from predprey_tui.classroom.teacher.view import ClassView
from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import StepKey
from predprey_tui.plots.look import Look
from tests.ui.student import Student

BOARD = Board("ssh -p 2222 NAME@127.0.0.1", "lynx-42", "SHA256:" + "x" * 43)
NASTY = "=[b]x[/b]\x1b[2J\n12:00:00 y"


class Class:
    def __init__(self):
        self.course = load_course(Path(__file__).parents[2] / "ui" / "pond")
        self.roster = Roster()
        self.overview = Overview(self.roster, self.course)
        self.present = {}

    def step(self, name):
        return self.course.step(StepKey("pond", "all", name))

    def seat(self, name, step, wrong=(), right="", hints=0, minutes=0):
        student, key = self.roster.enrol(name), self.step(step).key
        progress = Progress(self.roster.store_of(student))
        progress.note_hints(key, hints)
        for answer in (*wrong, *[right] * bool(right)):
            progress.note_answer(key, answer, right=answer == right)
        self.present[student.id] = Presence(str(key), "", time.time() - 60 * minutes, time.time())

    @property
    def standings(self):
        return self.overview.standings(self.present)

    @contextmanager
    def on_screen(self, size=(80, 24), look=None):
        parts = (BOARD, self.roster, self.overview, lambda **message: None)
        teacher = Student(TeacherApp(self.course, Progress(), look or Look(), *parts), size)
        try:
            teacher.app.post_message(ClassSeen(self.standings))
            teacher.settle()
            yield teacher
        finally:
            teacher.leave()


@pytest.fixture
def room():
    return Class()


@pytest.mark.parametrize(
    ("step", "history", "why"),
    [
        ("answer", {"wrong": "12"}, ""),
        ("answer", {"wrong": "123"}, "3 wrong"),
        ("answer", {"wrong": "123", "right": "b/beta", "minutes": 9}, ""),
        ("explore", {"minutes": 4}, ""),
        ("explore", {"minutes": 6}, "6 min"),
        ("explore", {"hints": 2}, "all hints"),
        ("read", {"minutes": 30}, ""),
    ],
)
def test_who_is_stuck(room, step, history, why):
    room.seat("ada", step, **history)
    assert room.standings[0].stuck == why


def test_a_poll_counts_first_answers_whatever_their_spacing(room):
    room.seat("ada", "answer", wrong=["a / alpha"], right="b/beta")
    room.seat("ben", "answer", wrong=["a/alpha"])
    room.seat("cleo", "answer", right="b/beta")
    room.seat("dee", "answer")
    answers = poll(room.step("answer"), room.standings)
    bars = [(bar.answer, bar.students, bar.right) for bar in answers.bars]
    assert bars == [("a / alpha", 2, False), ("b/beta", 1, True)]
    assert answers.outcomes == "2 solved, 0 revealed, 0 skipped"


def test_the_question_follows_the_class_again_once_it_has_come_to_an_invitation(room):
    view, shown = ClassView(BOARD, room.overview), []
    view.hold(room.step("explore"), until_reached=True)
    for step in ("predict", "explore", "answer"):
        room.seat("ada", step)
        view.update(room.standings)
        shown.append(view.question.key.step)
    assert shown == ["explore", "explore", "answer"]


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
def test_thirty_students_and_their_answers_fit_and_projecting_hides_the_names(room, size):
    names = [f"student{number:02}" for number in range(30)]
    for name in names:
        room.seat(
            name, "predict", wrong=["More prey"] * (name < "student12"), right="More predators"
        )
    with room.on_screen(size) as teacher:
        assert all(name in teacher.screen for name in names)
        assert "More prey 12" in " ".join(teacher.screen.split())
        assert "✓ More predators 18" in " ".join(teacher.screen.split())
        teacher.press("p")
        assert "More prey 12" in " ".join(teacher.screen.split())
        assert not any(word in teacher.screen for word in ("student", "✓", "solved"))


def test_a_large_class_scrolls_in_the_smallest_window_in_ascii(room):
    for number in range(50):
        room.roster.enrol(f"s{number:02}")
    with room.on_screen((60, 16), Look(ascii=True)) as teacher:
        teacher.press(*["pagedown"] * 4)
        assert teacher.screen.count("s49") == 2
        assert teacher.screen.isascii()


def test_names_and_answers_stay_plain_text(room, capfd):
    room.seat("[red]ada\x1b[5m", "answer", wrong=[NASTY])
    with room.on_screen((160, 48)) as teacher:
        assert "[red]ada" in teacher.screen
        assert "=[b]x[/b]" in teacher.screen
        assert "\x1b" not in teacher.screen
    with logging_to(room.roster.folder):
        for line in Narrator(room.overview).news(room.standings):
            log.info("%s", line)
        logging.getLogger("library").error("%s", NASTY)
    written = (room.roster.folder / LOG_NAME).read_text()
    assert written.count("=[b]x[/b]") == 2
    assert "\x1b" not in written
    assert "\n12:00:00" not in written


def test_the_log_tells_each_thing_once(room):
    narrator = Narrator(room.overview)
    room.seat("ada", "answer", wrong="123")
    assert narrator.news(room.standings) == [
        "ada is at 1.1.4 Answer",
        "ada is stuck at 1.1.4 Answer (3 wrong)",
        "first answers to 1.1.4 Answer: 1: 1",
    ]
    assert narrator.news(room.standings) == []
