"""A step's text, its task, and what has been said about it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from textual import events
from textual.binding import Binding
from textual.message import Message

from predprey_tui.course.format.lesson import Read, Step, Write
from predprey_tui.course.marking.attempt import Attempt, Verdict
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status
from predprey_tui.plots.palette import Role
from predprey_tui.support.errors import InputError
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.keys import STEP, TYPING
from predprey_tui.ui.base.pen import BAD, GOOD, KEY, QUIET, MakeRows, Pen, TextRow
from predprey_tui.ui.base.work import WorkerGroup
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.widgets.field import InputLine
from predprey_tui.ui.widgets.lines import Lines

_same_prose = lru_cache(1)(Pen.prose)


class _AnswerField(InputLine):
    BINDINGS = [
        TYPING.key("enter", "submit", "check your answer", "check"),
        TYPING.key("escape", "leave", "leave it, for the other keys", "other keys (hint, next…)"),
    ]


class StepPane(Lines):
    """It repaints on every key, since a task's goals follow the knobs."""

    DEFAULT_CSS = "StepPane { height: 1fr; }"
    BINDINGS = [
        STEP.key("pagedown,J", "page(1)", "scroll the text (or J, K)", "", "PgDn"),
        Binding("pageup,K", "page(-1)"),
    ]

    @dataclass
    class TaskClicked(Message):
        row: int
        share: float

    def __init__(self, workspace: Workspace, step: Step, task_rows: MakeRows) -> None:
        super().__init__()
        self.workspace, self.task_rows = workspace, task_rows
        self.answer = _AnswerField()
        self.marker = WorkerGroup(workspace, "marking", self._tell_off)
        self._writer = WorkerGroup(workspace, "numbers", self._tell_off)
        self._task_span, self._newest = range(0), 0
        self._clear(step)

    def _clear(self, step: Step) -> None:
        self.marker.cancel()
        self._writer.cancel()
        self.step, self.top = step, 0
        self.attempt: Attempt | None = None
        self.hints: list[str] = []
        self.feedback, self._feedback_after, self._is_praise = "", 0, False
        self._filled: dict[str, str] = {}

    def open(self, step: Step, progress: Progress) -> Attempt | None:
        self._clear(step)
        try:
            self.attempt = Attempt(step, progress)
            self.answer.relabel(f"{self.attempt.prompt} › ")
        except InputError as error:
            self.feedback = "This step cannot be set up. " + str(error) * (not app_of(self).hosted)
        self.answer.action_leave()
        self.answer.input.clear()
        return self.attempt

    @property
    def asked(self) -> Step:
        """The step with this student's own numbers."""
        return self.attempt.step if self.attempt else self.step

    def filled(self, text: str) -> str:
        """With its numbers, or with dots for those that are still being computed."""
        if text not in self._filled:
            self._filled[text] = self.attempt.fill(text, quick=True) if self.attempt else text
        return self._filled[text]

    def fill_in_numbers(self, attempt: Attempt, texts: Sequence[str]) -> None:
        def show(found: tuple[dict[str, str], list[str]]) -> None:
            self._filled |= found[0]
            self.hints = max(self.hints, found[1], key=len)
            self.redraw()

        if attempt is self.attempt:
            self._writer.call(lambda: ({x: attempt.fill(x) for x in texts}, attempt.hints()), show)

    def mark(self, judge: Callable[[], Verdict]) -> None:
        """Judges off the UI thread, and shows the verdict."""
        if not self.marker.busy:
            self.marker.call(judge, self.show_verdict)

    def show_verdict(self, verdict: Verdict) -> None:
        workspace = self.workspace
        self.feedback = "" if self.attempt and self.attempt.finished else verdict.message
        self._is_praise = verdict.right
        self._feedback_after = len(self.hints)
        was_covered = workspace.has_lab and workspace.is_covered
        workspace.is_covered = bool(self.attempt and self.attempt.plot_hidden)
        if verdict.settings:
            workspace.lab.change(settings=verdict.settings)
        if was_covered and not workspace.is_covered:
            workspace.plot_tabs.restart(workspace.lab.state.views)
        if workspace.has_lab:
            if was_covered or workspace.lab.first.model is not workspace.lab.state.model:
                workspace.lab.first = workspace.lab.state
            workspace.show_state()
        if was_covered or verdict.settings:
            workspace.solve()
        workspace.redraw()
        self.show_newest()
        self.call_after_refresh(self.show_newest)

    def _tell_off(self, problem: str) -> None:
        self.show_verdict(Verdict(False, problem))

    def make_rows(self, pen: Pen, width: int) -> list[TextRow]:
        step, attempt = self.asked, self.attempt
        rows = [*_same_prose(pen, self.filled(step.text), width)]
        if attempt is None:
            return [*rows, [], *pen.paragraph(self.feedback, width, BAD)]
        task = self.task_rows(pen, width)
        rows += [[]] * bool(task)
        self._task_span = range(len(rows), len(rows) + len(task))
        rows += task
        self._newest = len(rows)
        for heading, ink, text in self._remarks(attempt):
            self._newest = len(rows)
            rows += [pen.rule(width, pen(heading, ink, bold=True)), *pen.prose(text, width)]
        is_over = attempt.finished or isinstance(step.task, Read)
        cited = [*rows, [], *pen.paragraph(step.source, width, QUIET)]
        has_room = self.app.size.height > 30 or len(cited) <= self.size.height
        return cited if step.source and is_over and has_room else rows

    def on_resize(self) -> None:
        self.redraw()

    def _remarks(self, attempt: Attempt) -> list[tuple[str, Role, str]]:
        if attempt.finished and attempt.status is Status.REVEALED:
            return [("Solution", Role.ACCENT, attempt.success)]
        if attempt.finished:
            heading = "✓ Handed in" if isinstance(attempt.task, Write) else "✓ Solved"
            return [(heading, GOOD, attempt.success or "Press n to go on.")]
        total = len(attempt.step.hints)
        remarks = [(f"Hint {i} of {total}", KEY, hint) for i, hint in enumerate(self.hints, 1)]
        if self.feedback:
            heading, ink = ("✓ So far", GOOD) if self._is_praise else ("✗ Not yet", BAD)
            remarks.insert(self._feedback_after, (heading, ink, self.feedback))
        return remarks

    def show_newest(self) -> None:
        self.redraw()
        last = len(self.rows()) - 1
        self.bring_into_view(min(self._newest, last), last)

    def show_task(self) -> None:
        self.redraw()
        self.bring_into_view(self._task_span.start, self._task_span.stop - 1)

    def on_click(self, event: events.Click) -> None:
        if event.y == self.size.height - 1 and self.top + self.size.height < len(self.rows()):
            self.action_page(1)
        elif event.y + self.top in self._task_span:
            row = event.y + self.top - self._task_span.start
            self.post_message(self.TaskClicked(row, event.x / self.size.width))
