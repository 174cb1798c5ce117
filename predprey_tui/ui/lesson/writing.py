"""A step that asks for an explanation, which a teacher reads."""

from functools import partial

from predprey_tui.course.format.lesson import Write
from predprey_tui.lab.saved import LabWork, pack
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.keys import PINNED, STEP
from predprey_tui.ui.base.pen import QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.writer import Writer
from predprey_tui.ui.lesson.tasks import TaskView


class Writing(TaskView):
    BINDINGS = [STEP.key("enter", "write", "write your answer", "{self.verb}", keep=PINNED)]

    @property
    def verb(self) -> str:
        return "change it" if self.attempt.finished else "write"

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return True

    def rows(self, pen: Pen, width: int) -> list[TextRow]:
        progress, key = self.attempt.progress, self.attempt.step.key
        if self.attempt.finished:
            return pen.paragraph(progress.handed_in(key), width, QUIET)
        words = "Your draft is kept. Enter goes on with it." if progress.draft(key) else ""
        return pen.paragraph(words or "Press Enter to write your answer.", width, QUIET)

    def clicked(self, row: int, share: float) -> None:
        self.action_write()

    def action_write(self) -> None:
        step, progress = self.attempt.step, self.attempt.progress
        draft = progress.draft(step.key) or progress.handed_in(step.key)
        keep = partial(progress.keep_draft, step.key)
        box = Writer(step.title, self.pane.filled(step.text), draft, self._hand_in, keep)
        app_of(self.pane).push_screen(box, lambda _: self.pane.redraw())

    def _hand_in(self, text: str) -> None:
        task, workspace = self.attempt.task, self.workspace
        assert isinstance(task, Write)
        lab = (
            pack(LabWork(workspace.lab.state, workspace.plot_tabs.active))
            if task.with_lab
            else None
        )
        self.attempt.hand_in(text, lab)
        self.pane.marker.call(self.attempt.review, self.pane.show_verdict)
