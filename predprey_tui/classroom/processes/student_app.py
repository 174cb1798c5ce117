"""The app as a student in a class has it: the same lab, and the teacher's invitations."""

from collections.abc import Callable

from textual import events, messages
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message as TextualMessage

from predprey_tui.classroom.notice import Notice
from predprey_tui.classroom.processes.invitation import lab_in
from predprey_tui.classroom.processes.link import Message
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import StepKey
from predprey_tui.lab.state import LabState
from predprey_tui.plots.look import Look
from predprey_tui.ui.app import PredpreyApp
from predprey_tui.ui.dialogs import Confirm
from predprey_tui.ui.keys import Key, KeyedScreen

_NOTICE_SECONDS = 30


class Told(TextualMessage):
    """Something from the server."""

    def __init__(self, news: Message) -> None:
        super().__init__()
        self.news = news


class _ServerSizedDriver(LinuxDriver):
    """Some terminals report their size among the keys, which would get round its limit."""

    def process_message(self, message: TextualMessage) -> None:
        if not isinstance(message, events.Resize | messages.InBandWindowResize):
            super().process_message(message)


class StudentApp(PredpreyApp):
    def __init__(
        self,
        course: Course,
        progress: Progress,
        look: Look,
        on_crash: Callable[[Exception], object],
    ) -> None:
        super().__init__(course, progress, look, hosted=True)
        self.driver_class = _ServerSizedDriver
        self._on_crash = on_crash
        self._invitation: Message | None = None
        self.whereabouts: tuple[StepKey | None, str] | None = None
        """The step, or else words for the place, for another thread to read."""

    def place_changed(self) -> None:
        super().place_changed()
        if step := self.place.step:
            self.whereabouts = step.key, ""

    def open_lab_state(self, state: LabState, note: str = "") -> None:
        super().open_lab_state(state, note)
        self.whereabouts = None, f"the lab: {state.model.title}"

    def open_tour(self) -> None:
        super().open_tour()
        self.whereabouts = None, "the tour"

    def constant_keys(self) -> list[Key]:
        if not self._invitation:
            return super().constant_keys()
        opens = {"ctrl+o": self._open_invitation}
        invitation = Key("^O", "your teacher's invitation", opens, "invitation", pinned=True)
        return [invitation, *super().constant_keys()]

    def on_told(self, told: Told) -> None:
        """An invitation waits for a key of its own: the student may be typing just now."""
        screen = self.workspace or self.screen
        if invitation := told.news.get("invitation"):
            if self.place.step and invitation.get("step") == list(self.place.step.key):
                self._withdraw_invitation()
                return
            self._invitation = invitation
            text = f"Your teacher invites you to {invitation['title']}."
            Notice.show(screen, text, "Ctrl+O opens it", _NOTICE_SECONDS)
            self._redraw_bars()
        elif warning := told.news.get("warning"):
            Notice.show(screen, warning)

    def _open_invitation(self) -> None:
        if not (invitation := self._invitation):
            return
        self._withdraw_invitation()
        question = f"Your teacher invites you to {invitation['title']}. Your progress is kept."
        box = Confirm("An invitation", question, "go there", "carry on")

        def answered(yes: bool | None) -> None:
            if yes:
                self.call_later(self._go, invitation)

        self.push_screen(box, answered)

    def _withdraw_invitation(self) -> None:
        self._invitation = None
        for screen in self.screen_stack:
            screen.query(Notice).remove()
        self._redraw_bars()

    def _go(self, invitation: Message) -> None:
        if "lab" in invitation:
            self.open_lab_state(lab_in(invitation), "These are your teacher's settings.")
        elif step := self.course.step(StepKey(*invitation["step"])):
            self.open_step(step)

    def _redraw_bars(self) -> None:
        for screen in self.screen_stack:
            if isinstance(screen, KeyedScreen):
                screen.redraw_bars()

    def _handle_exception(self, error: Exception) -> None:
        """Textual would show the student a traceback, with paths and local variables."""
        self._on_crash(error)
