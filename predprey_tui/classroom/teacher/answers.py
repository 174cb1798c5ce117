"""How the class answered one question, and where it is. No name appears here."""

import math
from collections import Counter

from predprey_tui.classroom.records.overview import Bar, Poll, poll
from predprey_tui.classroom.teacher.view import ClassView
from predprey_tui.course.format import prose
from predprey_tui.course.format.lesson import Predict, Step
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status
from predprey_tui.plots.palette import Role
from predprey_tui.support.errors import InputError
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.pen import GOOD, KEY, QUIET, Pen, TextRow, width_of
from predprey_tui.ui.base.work import WorkerGroup
from predprey_tui.ui.widgets.lines import Lines

_WIDEST_TEXT = 100


class Answers(Lines):
    """Bars come first. The question's text and the class's whereabouts get the room left."""

    def __init__(self, view: ClassView) -> None:
        super().__init__()
        self.view = view
        self._worker = WorkerGroup(self, "numbers", lambda problem: None)
        self._filled: tuple[Step | None, dict[str, str]] = None, {}

    def on_resize(self) -> None:
        self.redraw()

    def make_rows(self, pen: Pen, width: int) -> list[TextRow]:
        view, height = self.view, self.size.height
        step = view.question
        if step is None:
            waiting = pen(" They will show here once the class reaches a question.", QUIET)
            rows = [pen.rule(width, pen("Answers", QUIET)), waiting]
            return rows + _whereabouts(pen, view, width, height - len(rows))
        answers = poll(step, view.standings)
        title = pen(view.overview.label(step.key), KEY, bold=True)
        counted = f"  first answers: {answers.answered}" if answers.bars else ""
        title += pen(counted + "  held: f follows the class" * (not view.following), QUIET)
        rows = [pen.rule(width, pen.fit(title, min(width_of(title), width - 4)))]
        inner = min(width, _WIDEST_TEXT) - 2
        bars = self._bar_rows(pen, answers, inner, height - 1)
        text = [*pen.prose(self._text(step, step.text), inner), []]
        # The number who have solved it would point to the right bar.
        has_outcomes = bool(answers.bars) and view.shows_right_answer
        extras = [[], pen(f"So far: {answers.outcomes}.", QUIET)] if has_outcomes else []
        if len(text) + len(bars) >= height:
            text = []
        rows += [pen(" ") + row for row in (text + bars + extras)[: height - 1]]
        return rows + _whereabouts(pen, view, width, height - len(rows))

    def _bar_rows(self, pen: Pen, answers: Poll, width: int, room: int) -> list[TextRow]:
        bars = list(answers.bars) or [
            Bar(str(status), answers.statuses.get(status, 0), False) for status in reversed(Status)
        ]
        room = max(min(room, 8), 2)
        if len(bars) > room:
            rest = bars[room - 1 :]
            others = Bar(f"{len(rest)} others", sum(bar.students for bar in rest), False)
            bars = [*bars[: room - 1], others]
        is_prose = isinstance(answers.step.task, Predict)
        labels = [
            pen.spans(prose.spans(self._text(answers.step, bar.answer)))
            if is_prose
            else pen(bar.answer)
            for bar in bars
        ]
        label_room = min(max(map(width_of, labels)), width * 5 // 8)
        total = max(sum(bar.students for bar in bars), 1)
        return [
            pen("✓ " if bar.right and self.view.shows_right_answer else "  ", GOOD, bold=True)
            + pen.fit(label, label_room)
            + pen(f" {bar.students:>3} ", bold=True)
            + _bar(pen, bar.students / total, width - label_room - 7)
            for bar, label in zip(bars, labels, strict=True)
        ]

    def _text(self, step: Step, text: str) -> str:
        """With dots for its numbers, until they have been computed."""
        if self._filled[0] is not step:
            self._filled = step, {}
            if self.is_attached:
                progress = app_of(self).progress
                self._worker.call(lambda: (step, _filled_texts(step, progress)), self._show)
        return self._filled[1].get(text) or prose.fill(text, lambda expression: "…")

    def _show(self, filled: tuple[Step, dict[str, str]]) -> None:
        if filled[0] is self._filled[0]:
            self._filled = filled
            self.redraw()


def _filled_texts(step: Step, progress: Progress) -> dict[str, str]:
    if step.draws:
        # No one set of numbers is the class's.
        return {}
    choices = step.task.choices if isinstance(step.task, Predict) else ()
    try:
        attempt = Attempt(step, progress)
        return {text: attempt.fill(text) for text in (step.text, *(x.text for x in choices))}
    except InputError:
        return {}


def _whereabouts(pen: Pen, view: ClassView, width: int, room: int) -> list[TextRow]:
    """The busiest places that there is room for, in the order of the course."""
    crowds = Counter(each.where for each in view.connected)
    places = sorted(crowds.most_common(max(room - 2, 0)), key=lambda crowd: _numbers(crowd[0]))
    if not places:
        return []
    inner = min(width, _WIDEST_TEXT) - 2
    label_room = min(max(width_of(pen(where)) for where, _ in places), inner * 5 // 8)
    return [[], pen.rule(width, pen("Where the class is", KEY, bold=True))] + [
        pen("   ")
        + pen.fit(pen(where), label_room)
        + pen(f" {students:>3} ", bold=True)
        + _bar(pen, students / crowds.total(), inner - label_room - 7, QUIET)
        for where, students in places
    ]


def _numbers(where: str) -> list[int]:
    return [int(each) for each in where.partition(" ")[0].split(".") if each.isdigit()]


def _bar(pen: Pen, share: float, width: int, ink: Role = KEY) -> TextRow:
    """Not quite a full block, so that neighbours stay apart. One student always shows."""
    return pen("▇" * math.ceil(share * width), ink)
