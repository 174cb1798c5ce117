"""A step's text, its task, and what has been said about it."""

from typing import TYPE_CHECKING

from textual import events

from predprey_tui.course.format.lesson import Read
from predprey_tui.course.progress.records import Status
from predprey_tui.plots.palette import Role
from predprey_tui.ui.lines import Lines
from predprey_tui.ui.pen import BAD, GOOD, KEY, QUIET, Pen, Row

if TYPE_CHECKING:
    from predprey_tui.ui.lesson.screen import LessonScreen


class StepPane(Lines):
    DEFAULT_CSS = "StepPane { height: 1fr; }"

    def __init__(self, lesson: "LessonScreen") -> None:
        super().__init__()
        self.lesson = lesson
        self._task_rows = range(0)
        self._newest = 0

    def make_rows(self, pen: Pen, width: int) -> list[Row]:
        lesson = self.lesson
        step, attempt = lesson.step, lesson.attempt
        rows = pen.prose(lesson.filled(step.text), width)
        if attempt is None:
            return [*rows, [], *pen.paragraph(lesson.feedback, width, BAD)]
        task = lesson.activity.rows(pen, width)
        rows += [[]] * bool(task)
        self._task_rows = range(len(rows), len(rows) + len(task))
        rows += task
        self._newest = len(rows)
        for heading, ink, text in self._remarks():
            self._newest = len(rows)
            rows += [pen.rule(width, pen(heading, ink, bold=True)), *pen.prose(text, width)]
        is_over = attempt.finished or isinstance(step.task, Read)
        cited = [*rows, [], *pen.paragraph(step.source, width, QUIET)]
        has_room = self.app.size.height > 30 or len(cited) <= self.size.height
        return cited if step.source and is_over and has_room else rows

    def on_resize(self) -> None:
        self.redraw()

    def _remarks(self) -> list[tuple[str, Role, str]]:
        lesson, attempt = self.lesson, self.lesson.attempt
        assert attempt
        if attempt.finished and lesson.was_revealed:
            return [("Solution", Role.ACCENT, attempt.success)]
        if attempt.finished:
            again = attempt.status == Status.REVEALED
            return [
                ("✓ Right" if again else "✓ Solved", GOOD, attempt.success or "Press n to go on.")
            ]
        total = len(lesson.step.hints)
        remarks = [(f"Hint {i} of {total}", KEY, hint) for i, hint in enumerate(lesson.hints, 1)]
        if lesson.feedback:
            remarks.insert(lesson.feedback_after, ("✗ Not yet", BAD, lesson.feedback))
        return remarks

    def show_newest(self) -> None:
        self.redraw()
        last = len(self.rows()) - 1
        self.bring_into_view(min(self._newest, last), last)

    def show_task(self) -> None:
        self.bring_into_view(self._task_rows.start, self._task_rows.stop - 1)

    def on_click(self, event: events.Click) -> None:
        rows = self.rows()
        if event.y == self.size.height - 1 and self.top + self.size.height < len(rows):
            self.scroll_pages(1)
        elif self.lesson.attempt:
            self.lesson.activity.clicked(event.y + self.top - self._task_rows.start)
