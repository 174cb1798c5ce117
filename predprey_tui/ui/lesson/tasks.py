"""What each kind of step adds below its text, and the keys that go with it."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, cast

from textual.binding import Binding
from textual.dom import DOMNode

from predprey_tui.course.format import prose
from predprey_tui.course.format.lesson import Predict
from predprey_tui.course.marking.attempt import Attempt, GoalState
from predprey_tui.course.marking.typed.echo import LiveLine
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.keys import PINNED, STEP
from predprey_tui.ui.base.pen import BAD, GOOD, KEY, QUIET, Pen, TextRow
from predprey_tui.ui.lesson.pane import StepPane

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study


class TaskView(DOMNode):
    """A step with nothing to do, and the base of the others. Keys rest once it is finished."""

    takes_typing = False
    """Whether the answer's field is on show. What is entered there goes to `submit`."""
    idle_hint = "press enter"
    """What that field says while the keys are elsewhere."""
    cover_note = "The outcome appears when you have answered."

    def __init__(self, pane: StepPane, attempt: Attempt) -> None:
        super().__init__()
        self.pane, self.workspace, self.attempt = pane, pane.workspace, attempt
        pane.answer.hint_when_idle(self.idle_hint)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not self.attempt.finished

    def texts(self) -> list[str]:
        """Those that may have numbers to fill in."""
        return []

    def rows(self, pen: Pen, width: int) -> list[TextRow]:
        return []

    def begin(self) -> None:
        pass

    def clicked(self, row: int, share: float) -> None:
        """One of its rows, this far across."""

    def picked(self, point: tuple[float, float]) -> bool:
        """A click in the plot. Whether the task has used it."""
        return False

    def reading(self, typed: str) -> LiveLine:
        return self.attempt.reading(typed)

    def submit(self, typed: str) -> None:
        pass

    def judge(self) -> "Callable[[Study], object] | None":
        return None

    def judged(self, verdict: object) -> None:
        pass


class Predicting(TaskView):
    BINDINGS = [
        *(
            STEP.key(str(n + 1), f"choose({n})", "choose", "choose", "1-{self.count}", PINNED)
            for n in range(9)
        ),
        STEP.key("up", "move(-1)", "point at a choice", "", "↑↓"),
        Binding("down", "move(1)"),
        STEP.key("enter", "choose_highlighted", "choose that one"),
    ]
    cover_note = "Predict first. Then the outcome appears."

    def __init__(self, pane: StepPane, attempt: Attempt) -> None:
        super().__init__(pane, attempt)
        self.choices = cast(Predict, attempt.task).choices
        self.count = len(self.choices)
        self.highlighted: int | None = None
        self._choice_of_row: list[int] = []

    def texts(self) -> list[str]:
        return [choice.text for choice in self.choices]

    def rows(self, pen: Pen, width: int) -> list[TextRow]:
        rows: list[TextRow] = []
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
            text = pen.spans(prose.spans(self.pane.filled(choice.text)), KEY if here else ink)
            rows += pen.wrap(text, width, prefix)
            self._choice_of_row += [index] * (len(rows) - len(self._choice_of_row))
        return rows

    def clicked(self, row: int, share: float) -> None:
        if row < len(self._choice_of_row) and not self.attempt.finished:
            self.action_choose(self._choice_of_row[row])

    def action_move(self, by: int) -> None:
        start = -(by > 0) if self.highlighted is None else self.highlighted
        self.highlighted = (start + by) % len(self.choices)
        self.pane.show_task()

    def action_choose_highlighted(self) -> None:
        if self.highlighted is None:
            self.action_move(1)
        else:
            self.action_choose(self.highlighted)

    def action_choose(self, index: int) -> None:
        if index < self.count:
            self.pane.mark(partial(self.attempt.choose, index))


class Exploring(TaskView):
    def __init__(self, pane: StepPane, attempt: Attempt) -> None:
        super().__init__(pane, attempt)
        self.goals = attempt.goals()

    def rows(self, pen: Pen, width: int) -> list[TextRow]:
        rows: list[TextRow] = []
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
    BINDINGS = [STEP.key("enter", "answer", "type your answer", "answer", keep=PINNED)]
    takes_typing = True

    def rows(self, pen: Pen, width: int) -> list[TextRow]:
        attempt = self.attempt
        given = attempt.accepted or attempt.last_answer * attempt.finished
        mark, ink = ("✓ ", GOOD) if attempt.accepted else ("✗ ", BAD)
        answer = pen(f"{attempt.prompt} › {given}", ink)
        return pen.wrap(answer, width, pen(mark, ink, bold=True)) if given else []

    def begin(self) -> None:
        self.pane.answer.begin()

    action_answer = begin

    def submit(self, typed: str) -> None:
        self.pane.mark(partial(self.attempt.answer, typed))
