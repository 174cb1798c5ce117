"""What each kind of step adds below its text, and the keys that go with it."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, cast

from predprey_tui.course.format import prose
from predprey_tui.course.format.lesson import Predict
from predprey_tui.course.marking.attempt import Attempt, GoalState
from predprey_tui.plots.palette import Role
from predprey_tui.ui.keys import Key, key
from predprey_tui.ui.pen import BAD, GOOD, KEY, QUIET, Pen, Row

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study
    from predprey_tui.ui.lesson.screen import LessonScreen


class TaskView:
    """Also the base of the other kinds."""

    def __init__(self, screen: "LessonScreen", attempt: Attempt) -> None:
        self.screen, self.attempt = screen, attempt

    @property
    def takes_typing(self) -> bool:
        return False

    def texts(self) -> list[str]:
        """Those that may have numbers to fill in."""
        return []

    def rows(self, pen: Pen, width: int) -> list[Row]:
        return []

    def keys(self) -> list[Key]:
        return []

    def begin(self) -> None:
        pass

    def clicked(self, row: int) -> None:
        pass

    def submit(self, typed: str) -> None:
        pass

    def judge(self) -> "Callable[[Study], object] | None":
        return None

    def judged(self, verdict: object) -> None:
        pass


class Predicting(TaskView):
    def __init__(self, screen: "LessonScreen", attempt: Attempt) -> None:
        super().__init__(screen, attempt)
        self.choices = cast(Predict, attempt.task).choices
        self.highlighted: int | None = None
        self._choice_of_row: list[int] = []

    def texts(self) -> list[str]:
        return [choice.text for choice in self.choices]

    def rows(self, pen: Pen, width: int) -> list[Row]:
        rows: list[Row] = []
        self._choice_of_row = []
        for index, choice in enumerate(self.choices):
            mark, ink = f"{index + 1}", Role.TEXT
            if choice.right and self.attempt.finished:
                mark, ink = "✓", GOOD
            elif index in self.attempt.tried:
                mark, ink = "✗", BAD
            elif self.attempt.finished:
                ink = QUIET
            here = index == self.highlighted and not self.attempt.finished
            prefix = pen(mark, KEY if ink == Role.TEXT else ink, bold=True, reverse=here) + pen(" ")
            text = pen.spans(prose.spans(self.screen.filled(choice.text)), KEY if here else ink)
            rows += pen.wrap(text, width, prefix)
            self._choice_of_row += [index] * (len(rows) - len(self._choice_of_row))
        return rows

    def keys(self) -> list[Key]:
        if self.attempt.finished:
            return []
        count = len(self.choices)
        digits = {str(index + 1): partial(self._choose, index) for index in range(min(count, 9))}
        moves = {"up": partial(self._move, -1), "down": partial(self._move, 1)}
        return [
            Key(f"1-{count}", "choose", digits, "choose", pinned=True),
            Key("↑↓", "point at a choice", moves),
            key("enter", "choose that one", self._choose_highlighted),
        ]

    def clicked(self, row: int) -> None:
        if 0 <= row < len(self._choice_of_row) and not self.attempt.finished:
            self._choose(self._choice_of_row[row])

    def _move(self, by: int) -> None:
        start = -(by > 0) if self.highlighted is None else self.highlighted
        self.highlighted = (start + by) % len(self.choices)
        self.screen.pane.redraw()
        self.screen.pane.show_task()

    def _choose_highlighted(self) -> None:
        if self.highlighted is None:
            self._move(1)
        else:
            self._choose(self.highlighted)

    def _choose(self, index: int) -> None:
        self.screen.mark(partial(self.attempt.choose, index))


class Exploring(TaskView):
    def __init__(self, screen: "LessonScreen", attempt: Attempt) -> None:
        super().__init__(screen, attempt)
        self.goals = attempt.goals()

    def rows(self, pen: Pen, width: int) -> list[Row]:
        rows: list[Row] = []
        told = {""}
        for goal in self.goals:
            prefix = pen("✓ ", GOOD, bold=True) if goal.met else pen("○ ", Role.ACCENT)
            label = pen.spans(prose.spans(goal.label), GOOD if goal.met else Role.ACCENT)
            reason = pen(f" ({goal.reason})" * (goal.reason not in told), QUIET)
            told.add(goal.reason)
            rows += pen.wrap(label + reason, width, prefix)
        return rows

    def judge(self) -> "Callable[[Study], object]":
        return self.attempt.test_goals

    def judged(self, verdict: object) -> None:
        self.goals = cast(list[GoalState], verdict)


class Answering(TaskView):
    @property
    def takes_typing(self) -> bool:
        return True

    def rows(self, pen: Pen, width: int) -> list[Row]:
        if not self.attempt.accepted:
            return []
        answer = pen(f"{self.attempt.prompt} › {self.attempt.accepted}", GOOD)
        return pen.wrap(answer, width, pen("✓ ", GOOD, bold=True))

    def keys(self) -> list[Key]:
        if self.attempt.finished:
            return []
        return [key("enter", "type your answer", self.begin, "answer", pinned=True)]

    def begin(self) -> None:
        self.screen.answer.begin()

    def submit(self, typed: str) -> None:
        self.screen.mark(partial(self.attempt.answer, typed))
