"""The rule for marks, through real attempts at the example course."""

from dataclasses import replace
from pathlib import Path

import pytest

from predprey_tui.course.format.lesson import Predict
from predprey_tui.course.format.library import load_course
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.marking.credit import credit_for, credits_in
from predprey_tui.course.progress.log import attempts
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Event, Outcome, StepKey
from tests.stored import restore

LESSON = load_course(Path(__file__).parents[3] / "docs/example-course").lessons[0]
STEPS = {step.key.step: step for step in LESSON.steps}
RIGHT = "K - K*E/r"


def earned(step, part=None):
    part = part or LESSON.part(step.key.part)
    return credits_in(part, attempts(Progress().history()))[step.key].earned


def attempt(name):
    return Attempt(STEPS[name], Progress())


def test_reading_carries_no_mark():
    part = LESSON.parts[0]
    assert part.steps[0].key not in credits_in(part, {})


@pytest.mark.parametrize(
    ("typed", "mark"),
    [
        ([RIGHT], 1),
        (["K", RIGHT], 0.5),
        (["K", "K", RIGHT], 0.5),
        (["K", "2K", RIGHT], 0.25),
        (["K(1 -", RIGHT], 1),
        (["K"], 0),
    ],
)
def test_a_first_try_counts_most(typed, mark):
    task = attempt("stock")
    for text in typed:
        task.answer(text)
    assert earned(task.step) == mark


@pytest.mark.parametrize(("before", "mark"), [("reveal", 0), ("next_hint", 0.75), ("skip", 1)])
def test_a_reset_changes_no_mark(before, mark):
    getattr(attempt("stock"), before)()
    Progress().reset("harvest")
    assert attempt("stock").answer(RIGHT).right
    assert earned(STEPS["stock"]) == mark


def test_a_mark_outlasts_a_reset_and_a_later_reveal():
    attempt("stock").answer(RIGHT)
    Progress().reset("harvest")
    attempt("stock").reveal()
    assert earned(STEPS["stock"]) == 1


@pytest.mark.parametrize(
    ("show_plot", "wrong_picks", "mark"),
    [(False, 1, 1), (False, 2, 0), (True, 1, 0.5), (True, 2, 0)],
)
def test_a_wrong_prediction_is_free_but_guessing_is_not(show_plot, wrong_picks, mark):
    step = STEPS["more-boats"]
    right = next(choice for choice in step.task.choices if choice.right)
    wrong = [replace(right, text=text, right=False) for text in "ab"]
    step = replace(step, task=Predict((*wrong, right), show_plot))
    task = Attempt(step, Progress())
    for index in (*range(wrong_picks), 2):
        task.choose(index)
    assert earned(step, replace(LESSON.parts[0], steps=(step,))) == mark


def test_a_miss_in_one_field_halves_only_its_share():
    task = attempt("equilibria")
    for index, text in [(0, "7"), *enumerate(["0", "0", "K", "0", "40", "12"])]:
        task.enter(index, text)
    assert earned(task.step) == pytest.approx(5.5 / 6)


def test_new_numbers_after_a_reveal_start_at_half():
    outcomes = (Outcome.WRONG, Outcome.REVEALED, Outcome.RIGHT)
    events = [Event(StepKey("a", "b", "c"), outcome, at) for at, outcome in enumerate(outcomes)]
    assert [credit_for(events, redraws=x).earned for x in (True, False)] == [0.5, 0]


@pytest.mark.parametrize(("typed", "marks"), [([RIGHT], [1, 0]), (["K", RIGHT], [0, 0])])
def test_passing_the_quiz_earns_what_is_left_out_but_not_what_is_revealed(typed, marks):
    steps = [replace(x, quiz=x is STEPS["stock"]) for x in LESSON.parts[0].steps]
    part = replace(LESSON.parts[0], steps=tuple(steps))
    attempt("more-boats").reveal()
    for text in typed:
        attempt("stock").answer(text)
    assert [earned(STEPS[x], part) for x in ("always-fish", "more-boats")] == marks


def test_records_of_version_1_are_marked_and_a_reset_does_not_clear_them(home):
    restore("progress", home)
    for _ in range(2):
        credits = {x.step: credit_for(y) for x, y in attempts(Progress().history()).items()}
        assert credits["fixed-point"].earned == 0.5 * 0.75
        assert credits["period"].in_words == "revealed"
        Progress().reset("lv-center")
