"""What a class adds to the student's app: invitations, and failing in private."""

import asyncio
import os
import sys
import time

import pytest

from predprey_tui.classroom.homework.desk import Desk
from predprey_tui.classroom.processes import invitation
from predprey_tui.classroom.processes.student_app import StudentApp, Told
from predprey_tui.course.format import step_setup
from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.lab.frames import study_of
from predprey_tui.lab.state import LabState, free_lab
from predprey_tui.models.editing import edited
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.look import Look
from predprey_tui.support.work import checkpoint
from tests.classroom.terminal import until
from tests.ui.student import Student


@pytest.fixture
def student(lessons, home):
    crashes, course, progress = [], load_course(lessons), Progress()
    app = StudentApp(course, progress, Look(), crashes.append, Desk(home, 1, course, progress))
    app.progress.save_place(app.course.lessons[0].steps[3].key)
    student = Student(app, (80, 24))
    student.crashes = crashes
    yield student
    student.leave()


def invite(student, number):
    step = student.app.course.lessons[0].steps[number]
    student.app.post_message(Told({"invitation": invitation.to_step(step)}))
    student.settle()


def test_an_invitation_takes_no_key_from_a_student_who_is_typing(student):
    student.type("b/")
    invite(student, 1)
    student.type("y")
    assert "invites you to “Predict”" in student.screen
    assert "b/y" in student.screen
    student.press("ctrl+o", "y")
    assert student.app.current_step.title == "Predict"
    assert "invit" not in student.screen


def test_an_invitation_to_the_present_step_only_withdraws_the_last(student):
    invite(student, 1)
    invite(student, 3)
    assert "invit" not in student.screen


def test_an_error_goes_to_the_server_and_not_to_the_screen(student):
    async def fail():
        student.app.workspace.worker.call(lambda: 1 / 0, print)

    student.run(fail(), settle=False)
    until(lambda: student.run(asyncio.sleep(0), settle=False) or student.crashes)
    assert isinstance(student.crashes[0], ZeroDivisionError)
    assert student.app.is_running and student.app.return_code is None


def test_the_lab_of_any_step_can_be_sent_to_the_class(lessons):
    courses = (load_course(), load_course(lessons))
    steps = [step for course in courses for each in course.lessons for step in each.steps]
    solved = set()
    for setup in (step.setup for step in steps if step.setup.model):
        settings, views = step_setup.settings_of(setup), step_setup.views_of(setup)
        state = LabState(settings, views, setup.readouts, step_setup.observations_of(setup))
        # A model that has been solved carries compiled code.
        for shown in (state.seen_in(view).settings for view in views):
            if shown.model not in solved:
                solved.add(shown.model)
                study_of(shown).result(f"{shown.model.state_names[0]}_end")
        sent = invitation.lab_in(invitation.to_lab(state))
        assert sent.settings.values == settings.values
        assert str(lessons) not in sent.model.id + repr(sent.observations)


def test_edited_equations_are_sent_whole():
    lines = ["n' = k n - n p", "p' = n p - p"]
    settings = Settings(edited(Settings(load_model("lv")), lines), {"k": "2/3"})
    at_rest = study_of(settings).result("p_eq")
    sent = invitation.lab_in(invitation.to_lab(free_lab(settings)))
    assert study_of(sent.settings).result("p_eq") == at_rest == pytest.approx(2 / 3)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a priority is not a thread's own")
def test_long_work_gives_way_and_the_next_key_does_not(student):
    priorities = []

    def long_work():
        began = time.thread_time()
        while time.thread_time() < began + 0.2:
            checkpoint()
        return os.nice(0)

    async def start(work):
        student.app.workspace.worker.call(work, priorities.append)

    student.run(start(long_work))
    student.run(start(lambda: os.nice(0)))
    assert priorities == [min(os.nice(0) + 10, 19), os.nice(0)]
