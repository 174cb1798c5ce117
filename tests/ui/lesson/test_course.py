"""The whole course, finished by key presses at 80x24."""

import pytest

from predprey_tui.course.format import route
from predprey_tui.course.format.lesson import Answer, Break, Explore, Fields, Predict, Sketch
from predprey_tui.course.format.library import load_course
from predprey_tui.course.marking.sketches import SketchMarker
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status
from predprey_tui.dynamics.study import Study
from tests.ui.student import student

COURSE = load_course()
STRETCHES = {
    f"{lesson.id}/{part.id}{'/optional' * optional}": steps
    for lesson in COURSE.lessons
    for part in lesson.parts
    for optional in (False, True)
    if (steps := [step for step in part.steps if step.optional == optional])
}


def turn_knobs(pupil, changes):
    for name, text in changes.items():
        pupil.set(name, f"={text}")


def typed(attempt, question):
    if isinstance(question, Predict):
        return next(choice.text for choice in question.choices if choice.right)
    if question.is_formula or not attempt.start:
        return question.expected
    return f"{Study(attempt.start, attempt.observations).number(question.expected):.7g}"


def draw(pupil, pad, pins):
    for pin in pins:
        for axis, (less, more) in enumerate([("left", "right"), ("down", "up")][: len(pin.at)]):
            steps = (
                pin.signs[axis]
                if pin.signs
                else round((pin.at[axis] - pad.cursor[axis]) / pad.steps[axis])
            )
            pupil.burst(*[more if steps > 0 else less] * abs(steps), settle=False)
        pupil.press("space")
    pupil.press("enter")


def solve(pupil, step):
    attempt = pupil.app.workspace.attempt
    match step.task:
        case Predict(choices):
            pupil.press(str(1 + [choice.right for choice in choices].index(True)))
        case Explore(goals, one_at_a_time, solved_by):
            for changes in [goal.solved_by for goal in goals] if one_at_a_time else [solved_by]:
                pupil.press("r")
                turn_knobs(pupil, changes)
        case Answer() as question:
            pupil.burst(*typed(attempt, question), "enter")
        case Fields(fields):
            pupil.burst(*(key for x in fields for key in (*typed(attempt, x.question), "enter")))
        case Sketch():
            draw(pupil, attempt.pad, SketchMarker(attempt.pad, Study(attempt.start)).solution())
        case Break(counterexample=counterexample, repair=repair):
            turn_knobs(pupil, counterexample)
            assert "✓ Break it" in pupil.words(pupil.app.workspace.pane)
            pupil.press("a")
            pupil.type(repair)
            pupil.press("enter")


@pytest.mark.parametrize("steps", STRETCHES.values(), ids=STRETCHES)
def test_a_part_is_finished_by_key_presses(steps):
    with student(lambda app: app.open_step(steps[0]), course=COURSE) as pupil:
        for step in steps:
            assert pupil.app.current_step is step
            solve(pupil, step)
            assert "quit" in pupil.lines[-1] and "help" in pupil.lines[-1]
            pupil.press("n")
            assert pupil.app.progress.record(step.key).status == Status.SOLVED, step.key
        records = pupil.app.progress.records()
        if route.offered_after(COURSE, step, records):
            pupil.press("enter")
        assert pupil.app.current_step is (route.after(COURSE, step, records) or step)
    assert {Progress().record(step.key).status for step in steps} == {Status.SOLVED}


def test_the_six_lessons_come_in_order():
    assert [lesson.id for lesson in COURSE.lessons][:6] == [
        "lv-center",
        "logistic-damping",
        "solar-sink",
        "periodic-forcing",
        "holling-cycles",
        "nakajima-extinction",
    ]
