"""The whole course, finished by key presses at 80x24."""

import pytest

from predprey_tui.course.format import route
from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status
from tests.ui.lesson.solving import solve
from tests.ui.student import student

COURSE = load_course()
STRETCHES = {
    f"{lesson.id}/{part.id}{'/optional' * optional}": steps
    for lesson in COURSE.lessons
    for part in lesson.parts
    for optional in (False, True)
    if (steps := [step for step in part.steps if step.optional == optional])
}


@pytest.mark.parametrize("steps", STRETCHES.values(), ids=STRETCHES)
def test_a_part_is_finished_by_key_presses(steps):
    with student(lambda app: app.open_step(steps[0]), course=COURSE) as pupil:
        for step in steps:
            assert pupil.app.current_step is step
            solve(pupil)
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
