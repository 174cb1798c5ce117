"""Nothing beside a question answers it."""

import io
from pathlib import Path

from predprey_tui.course.format.library import load_course
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.marking.disclosure import WITHHELD, readouts_of, without_answers
from predprey_tui.course.practice.problems import draw_problem
from predprey_tui.course.practice.templates import load_templates
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import StepKey
from tests.ui.student import in_step

POND = Path(__file__).parents[1] / "pond"


def test_the_tools_open_only_once_the_question_is_answered():
    with in_step("pond/all/answer", course=load_course(POND)) as pupil:
        pupil.press("escape", "i")
        assert "prey birth rate" in pupil.screen and "center" not in pupil.screen
        pupil.press("escape")
        for key in "Leo":
            pupil.press(key)
            assert pupil.app.screen.step.key.step == "answer" and "away" in pupil.screen
        pupil.press("enter")
        pupil.type("b/beta")
        pupil.press("enter", "i")
        assert "center" in pupil.screen


def test_nor_does_plain_text_list_the_equilibria(predprey, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("equilibria\nb/beta\nequilibria\n"))
    said = predprey("lesson", "pond/all/answer", "--plain", "--lessons", POND).out
    before, _, after = said.partition("Solved.")
    assert "eigenvalues" not in before and "eigenvalues" in after


def test_the_glossary_holds_back_the_formula_that_is_asked_for():
    course = load_course()
    attempt = Attempt(course.step(StepKey("lv-center", "growth", "doubling-time")), Progress())

    def withheld():
        return {
            x.term for x in without_answers(course.glossary, attempt) if x.definition == WITHHELD
        }

    assert withheld() == {"doubling time", "exponential growth"}
    attempt.reveal()
    assert not withheld()


def test_skipping_to_the_end_of_a_problem_shows_no_readouts():
    part, progress = draw_problem(load_templates(), "equilibria", 1).part, Progress()
    lab = Attempt(part.steps[-1], progress)
    assert not readouts_of(lab, part)
    for step in part.steps[1:-1]:
        progress.note_answer(step.key, "1", right=True)
    assert readouts_of(lab, part)
