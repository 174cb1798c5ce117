"""The working in the lab, by key presses. It is made in this process, which is quicker."""

import threading
from pathlib import Path

import pytest

from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status, StepKey
from predprey_tui.support.work import checkpoint
from predprey_tui.symbolic.request import ALL_TOPICS
from predprey_tui.symbolic.sections.contents import sections
from tests.ui.student import in_lab, in_step, student

POND = load_course(Path(__file__).parents[1] / "pond")
SOURCE = "predprey_tui.ui.tools.explain.working_of"


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr(SOURCE, lambda settings: sections(settings, ALL_TOPICS, 20))


def status(step):
    return Progress().record(StepKey("pond", "all", step)).status


def test_the_page_has_the_labs_numbers_moves_by_sections_and_is_saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with in_lab("lv", {"a": 3}) as pupil:
        pupil.press("W")
        assert "The working › Lotka-Volterra" in pupil.lines[0]
        pupil.press("right", "right")
        assert pupil.lines[2].strip() == "Equilibria"
        pupil.press("left")
        assert pupil.lines[2].strip() == "Nullclines" and "= 30" in pupil.screen
        pupil.press("e", "enter")
        assert "Saved lv-working.md" in pupil.lines[0]
        pupil.press("escape")
        assert "Lab ›" in pupil.lines[0]
    assert r"\frac{a - f}{\alpha} = 30" in (tmp_path / "lv-working.md").read_text("utf-8")


def test_escape_stops_work_that_has_not_ended(monkeypatch):
    begun, stopped = threading.Event(), threading.Event()

    def endless(settings):
        begun.set()
        try:
            while not stopped.wait(0.01):
                checkpoint()
        finally:
            stopped.set()
        yield

    monkeypatch.setattr(SOURCE, endless)
    with in_lab() as pupil:
        pupil.press("W", settle=False)
        while not begun.is_set():
            pupil.breathe()
        assert "esc stops" in pupil.lines[0]
        pupil.press("escape")
        assert stopped.wait(60) and "Lab ›" in pupil.lines[0]


@pytest.mark.parametrize("step", ["answer", "predict"])
def test_on_an_open_task_it_counts_as_a_reveal(step):
    with in_step(f"pond/all/{step}", course=POND) as pupil:
        pupil.press("escape", "W")
        assert "Show the working?" in pupil.screen
        pupil.press("escape")
        assert "The working" not in pupil.lines[0] and not status(step).final
        pupil.press("W", "y")
        assert "The working" in pupil.lines[0]
    assert status(step) is Status.REVEALED


def test_with_nothing_to_answer_it_is_free():
    with in_step("pond/all/read", course=POND) as pupil:
        pupil.press("W")
        assert "The working" in pupil.lines[0]
    assert status("read") is not Status.REVEALED


def on_your_own(app):
    lesson = app.course.lessons[0]
    app.open_step(next(x for x in lesson.steps if x.exercise and len(x.together) > 1))


@pytest.mark.parametrize("opening", [lambda app: app.practise("analysis"), on_your_own])
def test_in_a_problem_of_several_parts_it_is_withheld(opening):
    with student(opening) as pupil:
        while not pupil.app.workspace.has_lab:
            pupil.press("n")
        pupil.press("escape", "W")
        assert "The working opens once every part" in pupil.screen
        assert pupil.app.screen is pupil.app.workspace
