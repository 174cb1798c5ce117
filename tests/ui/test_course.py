"""The whole course, finished by key presses at 80x24."""

import pytest

from predprey_tui.course.format.lesson import Answer, Break, Explore, Predict
from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status
from predprey_tui.dynamics.study import Study
from tests.ui.student import student

COURSE = load_course()
PARTS = [(lesson, part) for lesson in COURSE.lessons for part in lesson.parts]


def turn_knobs(pupil, changes):
    for name, text in changes.items():
        pupil.set(name, text)


def solve(pupil, step):
    match step.task:
        case Predict(choices):
            pupil.press(str(1 + [choice.right for choice in choices].index(True)))
        case Explore(goals, one_at_a_time, solved_by):
            for changes in [goal.solved_by for goal in goals] if one_at_a_time else [solved_by]:
                pupil.press("r")
                turn_knobs(pupil, changes)
        case Answer(expected, is_formula):
            attempt = pupil.app.workspace.attempt
            if not is_formula and attempt.start:
                expected = f"{Study(attempt.start, attempt.observations).number(expected):.7g}"
            pupil.type(expected)
            pupil.press("enter")
        case Break(counterexample=counterexample, repair=repair):
            turn_knobs(pupil, counterexample)
            assert "✓ Break it" in pupil.words(pupil.app.workspace.pane)
            pupil.press("enter")
            pupil.type(repair)
            pupil.press("enter")


@pytest.mark.parametrize(("lesson", "part"), PARTS, ids=[f"{x.id}/{y.id}" for x, y in PARTS])
def test_a_part_is_finished_by_key_presses(lesson, part):
    with student(lambda app: app.open_step(part.steps[0]), course=COURSE) as pupil:
        for step in part.steps:
            assert pupil.app.current_step is step
            solve(pupil, step)
            assert "quit" in pupil.lines[-1] and "help" in pupil.lines[-1]
            pupil.press("n")
            assert pupil.app.progress.record(step.key).status == Status.SOLVED, step.key
        assert pupil.app.current_step is (COURSE.after(part.steps[-1]) or part.steps[-1])
    assert {Progress().record(key).status for key in part.keys} == {Status.SOLVED}


def test_the_six_lessons_come_in_order():
    assert [lesson.id for lesson in COURSE.lessons][:6] == [
        "lv-center",
        "logistic-damping",
        "solar-sink",
        "periodic-forcing",
        "holling-cycles",
        "nakajima-extinction",
    ]
