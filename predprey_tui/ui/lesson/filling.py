"""Several fields at once. One line takes the typing for whichever is in hand."""

from collections import deque
from functools import partial
from itertools import zip_longest

from textual.binding import Binding

from predprey_tui.course.format import prose
from predprey_tui.course.format.lesson import Predict
from predprey_tui.course.marking.attempt import Attempt, Verdict
from predprey_tui.course.marking.typed.echo import LiveLine
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.keys import PINNED, STEP, TYPING
from predprey_tui.ui.base.pen import BAD, GOOD, KEY, QUIET, Pen, TextRow
from predprey_tui.ui.lesson.pane import StepPane
from predprey_tui.ui.lesson.tasks import TaskView

_LONGEST_PROMPT = 10


class Filling(TaskView):
    BINDINGS = [
        STEP.key("enter", "answer", "type your answer", "answer", keep=PINNED),
        TYPING.key("down,tab", "move(1)", "another field", "field", "↑↓", PINNED),
        Binding("up,shift+tab", "move(-1)"),
    ]
    takes_typing = True

    def __init__(self, pane: StepPane, attempt: Attempt) -> None:
        super().__init__(pane, attempt)
        assert attempt.sheet
        self.sheet, self.fields = attempt.sheet, attempt.sheet.task.fields
        self.index = 0
        self._drafts = [""] * len(self.fields)
        self._waiting: deque[tuple[int, str]] = deque()
        """Entries that are still to be marked: a quick typist is ahead of the marking."""
        self._targets: list[list[tuple[int, int | None]]] = []
        """For each row on screen and each column in it, its field and its choice."""

    def texts(self) -> list[str]:
        return [
            text
            for index, each in enumerate(self.fields)
            for text in (each.label, *self._choices(index))
        ]

    def rows(self, pen: Pen, width: int) -> list[TextRow]:
        columns = self.sheet.task.columns
        rows: list[TextRow] = []
        self._targets = []
        for first in range(0, len(self.fields), columns):
            indices = range(first, first + columns)
            cells = [self._cell(pen, width // columns - (columns > 1), index) for index in indices]
            for pieces in zip_longest(*cells, fillvalue=[]):
                rows.append([x for piece in pieces for x in pen.fit(piece, width // columns)])
                self._targets.append([(index, None) for index in indices])
            is_open = self.index in indices and not self.attempt.finished
            for number, text in enumerate(self._choices(self.index) * is_open, 1):
                words = pen.spans(prose.spans(self.pane.filled(text)))
                lines = pen.wrap(words, width, pen(f"  {number} ", KEY, bold=True))
                rows += lines
                self._targets += [[(self.index, number)]] * len(lines)
        return rows

    def reading(self, typed: str) -> LiveLine:
        return self.attempt.reading(typed, self.index)

    def begin(self) -> None:
        self._take(self.index)
        self.pane.answer.begin()

    def action_answer(self) -> None:
        self.pane.answer.begin()

    def action_move(self, by: int) -> None:
        self._drafts[self.index] = self.pane.answer.text
        self._take(self._next_open(by))
        self.pane.show_task()

    def clicked(self, row: int, share: float) -> None:
        targets = self._targets[row]
        index, choice = targets[int(share * len(targets))]
        if not (self.attempt.finished or self.sheet.right[index]):
            self._drafts[self.index] = self.pane.answer.text
            self.index = index
            self.begin()
            if choice:
                self.submit(self._choices(index)[choice - 1])

    def submit(self, typed: str) -> None:
        if typed.strip() and not self.sheet.right[self.index]:
            self._waiting.append((self.index, typed))
            self._drafts[self.index] = ""
            self._take(self._next_open(1))
            if len(self._waiting) == 1:
                self._mark()

    def _mark(self) -> None:
        self.pane.marker.call(partial(self.attempt.enter, *self._waiting[0]), self._marked)

    def _marked(self, verdict: Verdict) -> None:
        index, typed = self._waiting.popleft()
        if not verdict.right:
            self._drafts[index] = "" if self._choices(index) else typed
        if not (self._waiting or self.pane.answer.text):
            self._take(index if not verdict.right else self._next_open(0))
        # A right entry that follows at once must not wipe out what was said of a wrong one.
        if (
            verdict.message
            or not verdict.right
            or self.attempt.finished
            or False not in self.sheet.right
        ):
            self.pane.show_verdict(verdict)
        self.pane.redraw()
        if self._waiting:
            self._mark()

    def _next_open(self, by: int) -> int:
        count, waiting = len(self.fields), dict(self._waiting)
        ahead = [(self.index + by + step * (by or 1)) % count for step in range(count)]
        return next((i for i in ahead if not (self.sheet.right[i] or i in waiting)), self.index)

    def _take(self, index: int) -> None:
        self.index, label = index, self.fields[index].label
        prompt = "choice" if self._choices(index) else label * (len(label) <= _LONGEST_PROMPT)
        self.pane.answer.relabel(f"{prompt} › ".lstrip())
        self.pane.answer.fill(self._drafts[index])
        self.pane.redraw()

    def _choices(self, index: int) -> list[str]:
        question = self.fields[index].question
        return [each.text for each in question.choices] if isinstance(question, Predict) else []

    def _cell(self, pen: Pen, width: int, index: int) -> list[TextRow]:
        is_right, is_here = self.sheet.right[index], index == self.index
        mark, ink = {True: ("✓", GOOD), False: ("✗", BAD), None: ("○", Role.ACCENT)}[is_right]
        is_here &= not self.attempt.finished
        label = pen.spans(
            prose.spans(self.pane.filled(self.fields[index].label)), KEY if is_here else Role.TEXT
        )
        entered = (
            self.pane.filled(self.sheet.entered[index])
            if self._choices(index)
            else self.sheet.entered[index]
        )
        entry = pen(entered, ink) if entered else pen(self._drafts[index] or "?", QUIET)
        prefix = pen("▸" if is_here else mark, KEY if is_here else ink, bold=True) + pen(" ")
        return pen.wrap(label + pen(": " if width > 20 else " ") + entry, width, prefix)
