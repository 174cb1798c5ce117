"""The app as a student in a class has it: the same lab, and the teacher's invitations."""

import asyncio
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager

from textual import events, messages
from textual.message import Message as TextualMessage

from predprey_tui.classroom.homework.desk import Desk
from predprey_tui.classroom.notice import Notice
from predprey_tui.classroom.processes import usage
from predprey_tui.classroom.processes.homework_front import HomeworkWay, ScreenFront
from predprey_tui.classroom.processes.invitation import lab_in
from predprey_tui.classroom.processes.link import Message
from predprey_tui.course.format.lesson import Step
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import PRACTICE, StepKey
from predprey_tui.lab.saved import LabWork
from predprey_tui.plots.look import Look
from predprey_tui.support.work import stop_when
from predprey_tui.ui.app import PredpreyApp
from predprey_tui.ui.base.driver import PatientDriver
from predprey_tui.ui.base.keys import LAST, MORE_TOOLS, PINNED
from predprey_tui.ui.dialogs.dialog import Confirm
from predprey_tui.ui.lesson.way import Way
from predprey_tui.ui.screens.free_lab import FreeLabScreen
from predprey_tui.ui.widgets.menu_list import Item

_NOTICE_SECONDS = 30
# Work that takes more of the processor than this gives way to the class's key presses.
_LONG_WORK_SECONDS = 0.15


class Told(TextualMessage):
    """Something from the server."""

    def __init__(self, news: Message) -> None:
        super().__init__()
        self.news = news


class _ServerSizedDriver(PatientDriver):
    """Some terminals report their size among the keys, which would get round its limit."""

    def process_message(self, message: TextualMessage) -> None:
        if not isinstance(message, events.Resize | messages.InBandWindowResize):
            super().process_message(message)


class StudentApp(PredpreyApp):
    """Textual reports a crash on standard error, which in a class is the teacher's log."""

    BINDINGS = [
        LAST.key("ctrl+o", "invitation", "your teacher's invitation", "invitation", keep=PINNED),
        MORE_TOOLS.key("H", "hand_in", "hand this lab in", "hand in"),
    ]

    def __init__(
        self,
        course: Course,
        progress: Progress,
        look: Look,
        on_crash: Callable[[Exception], object],
        desk: Desk,
    ) -> None:
        super().__init__(course, progress, look, hosted=True, opening=lambda _: self._arrive())
        self.desk, self._homework = desk, ScreenFront(self, desk)
        self.driver_class = _ServerSizedDriver
        self._on_crash = on_crash
        self._invitation: Message | None = None
        self.whereabouts: tuple[StepKey | None, str] | None = None
        """The step, or else words for the place, for another thread to read."""

    def _arrive(self) -> None:
        self.carry_on()
        if self.desk.has_something_to_say():
            self._homework.menus.home()

    def open_course(self, lesson: str | None = None) -> None:
        step = None if lesson else self.desk.left_at()
        self.open_step(step) if step else super().open_course(lesson)

    def resume_practice(self) -> None:
        step = self.desk.left_at(PRACTICE)
        self.open_step(step) if step else super().resume_practice()

    def way_through(self, step: Step) -> Way:
        is_free_practice = step.key.lesson == PRACTICE and not self.desk.own_part(step)
        return super().way_through(step) if is_free_practice else HomeworkWay(self._homework)

    def first_in_menu(self) -> list[Item]:
        menus, about = self._homework.menus, "What is due, your marks, and your teacher's comments."
        return [Item("Homework", menus.home, menus.summary(), about)] * self.desk.is_in_use

    def action_hand_in(self) -> None:
        self._homework.hand_in()

    def step_opened(self, step: Step) -> None:
        super().step_opened(step)
        self.whereabouts = step.key, ""

    def show_lab(self, work: LabWork, note: str) -> None:
        super().show_lab(work, note)
        self.whereabouts = None, f"the lab: {work.state.model.title}"

    def open_tour(self) -> None:
        super().open_tour()
        self.whereabouts = None, "the tour"

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "invitation":
            return bool(self._invitation)
        if action == "hand_in":
            return isinstance(self.screen, FreeLabScreen) and not self.is_typing
        return super().check_action(action, parameters)

    def tell(self, news: Message) -> None:
        """From another thread."""
        self.post_message(Told(news))

    def on_told(self, told: Told) -> None:
        """An invitation waits for a key of its own: the student may be typing just now."""
        screen = self.workspace or self.screen
        if invitation := told.news.get("invitation"):
            if self.current_step and invitation.get("step") == list(self.current_step.key):
                self._withdraw_invitation()
                return
            self._invitation = invitation
            text = f"Your teacher invites you to {invitation['title']}."
            Notice.show(screen, text, "Ctrl+O opens it", _NOTICE_SECONDS)
            self.refresh_bindings()
        elif warning := told.news.get("warning"):
            Notice.show(screen, warning)
        elif homework := told.news.get("homework"):
            Notice.show(screen, homework, "It is in the menu, m", _NOTICE_SECONDS)

    def action_invitation(self) -> None:
        if not (invitation := self._invitation):
            return
        self._withdraw_invitation()
        question = f"Your teacher invites you to {invitation['title']}. You can come back here."
        box = Confirm("An invitation", question, "go there", "carry on")
        self.push_screen(box, lambda yes: self._go(invitation) if yes else None)

    def _withdraw_invitation(self) -> None:
        self._invitation = None
        for screen in self.screen_stack:
            screen.query(Notice).remove()
            screen.refresh_bindings()

    def _go(self, invitation: Message) -> None:
        if "lab" in invitation:
            self.open_lab_state(lab_in(invitation), "These are your teacher's settings.")
        elif step := self.course.step(StepKey(*invitation["step"])):
            self.open_step(step)

    def work_crashed(self, error: Exception) -> None:
        self._on_crash(error)

    def while_working(self) -> AbstractContextManager[None]:
        long_at = time.thread_time() + _LONG_WORK_SECONDS

        def give_way_if_long() -> bool:
            nonlocal long_at
            if time.thread_time() > long_at:
                long_at = math.inf
                self.call_later(_retire_threads)
                usage.give_way()
            return False

        return stop_when(give_way_if_long)


def _retire_threads() -> None:
    """A thread's priority cannot be raised again, so later workers get new threads."""
    asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor())
