"""The numbers of one step, at its start or at its stored solution. Each is solved for once."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from predprey_tui.course.format import prose, step_setup
from predprey_tui.course.format.lesson import (
    Answer,
    Break,
    Changes,
    Explore,
    Field,
    Predict,
    Task,
)
from predprey_tui.course.marking.follow_through import EarlierAnswers, is_a_fraction
from predprey_tui.expressions import Value, canonical, parse, pretty
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.support.errors import InputError

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study


class StepNumbers:
    def __init__(
        self, task: Task, start: Settings | None, data: Observations | None, earlier: EarlierAnswers
    ) -> None:
        self.task, self.start, self.observations = task, start, data
        self._earlier = earlier
        self._studies: dict[Settings, Study] = {}

    def study(self, settings: Settings) -> "Study":
        if settings not in self._studies:
            self._studies[settings] = step_setup.study_of(settings, self.observations)
        return self._studies[settings]

    def changed(self, changes: Changes) -> Settings | None:
        return self.start and self.start.changed(changes)

    def stored_solution(self) -> Changes:
        match self.task:
            case Predict(then_set=changes) | Break(counterexample=changes):
                return changes
            case Explore(goals, one_at_a_time, solved_by):
                return goals[-1].solved_by if one_at_a_time else solved_by
        return {}

    def values(self, settings: Settings | None, *, quick: bool = False) -> Callable[[str], Value]:
        def value_of(text: str) -> Value:
            if (name := canonical(text.strip())) in self._earlier.names:
                return "…" if quick else self._earlier.shown(name)
            with suppress(InputError):
                return step_setup.plain_value(text, settings)
            if quick or not settings:
                return "…"
            return self.study(settings).value(text)

        return value_of

    def stored_entry(self, field: Field) -> str:
        return self.stored_answer(field.question)

    def stored_answer(self, question: Answer | Predict) -> str:
        if isinstance(question, Predict):
            return next(choice.text for choice in question.choices if choice.right)
        if question.is_formula or is_a_fraction(parse(question.expected)):
            return pretty(parse(question.expected))
        return prose.shown(self.values(self.start)(question.expected))

    def that_met_the_goals(self, turned: str) -> Settings | None:
        """The student's own settings, if the record has them and they are still allowed."""
        with suppress(InputError, ValueError):
            return self.changed(dict(each.split(" = ", 1) for each in turned.split("; ")))
        return self.changed(self.stored_solution())
