"""One visit to one step: all that a screen needs, with every outcome recorded.

Making an Attempt is quick. A method that gives text or a verdict may have to solve the model,
so a screen calls it off its own thread; `fill(text, quick=True)` never solves.
A step that was finished before can be done again, which leaves its record alone.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from predprey_tui.course.format import prose, step_setup
from predprey_tui.course.format.lesson import Answer, Break, Changes, Explore, Predict, Read, Step
from predprey_tui.course.marking.answers import Marker
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status
from predprey_tui.expressions import NoValue, Value, parse, pretty
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.plots.views.spec import View
from predprey_tui.support.errors import InputError

if TYPE_CHECKING:
    from predprey_tui.course.marking.repairs import Referee, Watcher
    from predprey_tui.dynamics.study import Study


@dataclass(frozen=True)
class Verdict:
    """`message` is prose with its numbers filled in. `settings`, if any, go into the lab."""

    right: bool
    message: str
    settings: Settings | None = None


@dataclass(frozen=True)
class GoalState:
    """`reason` says why a goal's quantity has no value, when it has none."""

    label: str
    met: bool
    reason: str = ""


class Attempt:
    """Raises InputError, by file and line, if the step's lab cannot be set up."""

    def __init__(self, step: Step, progress: Progress) -> None:
        self.step, self.task, self.progress = step, step.task, progress
        setup = step.setup
        self.start = step_setup.settings_of(setup) if setup.model else None
        self.knobs = step_setup.knobs_of(setup) if setup.model else ()
        self.views: tuple[View, ...] = step_setup.views_of(setup) if setup.model else ()
        self.observations: Observations | None = (
            step_setup.observations_of(setup) if self.start else None
        )
        self.finished = False
        """Whether the task was completed or revealed on this visit."""
        self.success = ""
        """What to say once it is finished, with the numbers of that moment."""
        self.accepted = ""
        """The answer or the repair that finished it, as it was typed."""
        self.tried: set[int] = set()
        """The choices picked so far."""
        self.hints_shown = 0 if self.status.final else progress.record(step.key).hints
        self._ticked: dict[int, GoalState] = {}
        self._studies: dict[Settings, Study] = {}

    @property
    def status(self) -> Status:
        return self.progress.record(self.step.key).status

    @property
    def plot_hidden(self) -> bool:
        """The plots and readouts stay covered until the student commits to a prediction."""
        covered = isinstance(self.task, Predict) and not self.task.show_plot
        return covered and not self.tried and not self.finished

    @property
    def prompt(self) -> str:
        """What to put before the field in which an answer or a repair is typed."""
        if not isinstance(self.task, Answer):
            return "assume"
        return self.task.label or (pretty(parse(self.task.asks)) if self.task.asks else "answer")

    def resume(self) -> Settings | None:
        """The settings that were left in this step if it was the last one open, or its start."""
        settings, place = self.start, self.progress.place(self.step.key.lesson)
        if settings and place and place.key == self.step.key and not self.plot_hidden:
            with suppress(InputError):
                settings = settings.changed(place.settings)
        self.remember(settings)
        return settings

    def remember(self, settings: Settings | None) -> None:
        """Saves the student's place. Cheap enough to call after every nudge."""
        start, changes = self.start, {}
        if settings and start:
            shared = [name for name in start.model.settings if name in settings.model.settings]
            changes = {
                n: settings.text(n) for n in shared if settings.formula(n) != start.formula(n)
            }
        self.progress.save_place(self.step.key, changes)

    def fill(self, text: str, *, quick: bool = False) -> str:
        """With the step's own numbers. If `quick`, those that need solving are left as "…"."""
        return prose.fill(text, self._values(self.start, quick=quick))

    def hints(self) -> list[str]:
        return [self.fill(hint) for hint in self.step.hints[: self.hints_shown]]

    def next_hint(self) -> str | None:
        """None when only the worked solution is left."""
        if self.hints_shown >= len(self.step.hints):
            return None
        hint = self.fill(self.step.hints[self.hints_shown])
        self.hints_shown += 1
        self.progress.note_hints(self.step.key, self.hints_shown)
        return hint

    def reveal(self) -> Verdict:
        """The worked solution, with the settings that show it."""
        settings = self._with(self._stored_solution())
        parts = [self.fill(self.step.solution), prose.fill(self.step.after, self._values(settings))]
        if isinstance(self.task, Predict):
            right = next(choice for choice in self.task.choices if choice.right)
            why = prose.fill(right.feedback, self._values(settings))
            parts[:0] = [f"The answer: {self.fill(right.text)}", why]
        elif isinstance(self.task, Break):
            parts[1] = self.fill(self.step.after)
        self.progress.finish(self.step.key, Status.REVEALED)
        if isinstance(self.task, Explore) and self.task.one_at_a_time:
            for index, goal in enumerate(self.task.goals):
                label = prose.fill(goal.label, self._values(self._with(goal.solved_by)))
                self._ticked[index] = GoalState(label, True)
        self.finished, self.success = True, _paragraphs(*parts)
        return Verdict(True, self.success, settings if settings != self.start else None)

    def move_on(self) -> None:
        """Going to the next step completes a reading, and skips a task that is not finished."""
        if isinstance(self.task, Read):
            self.progress.finish(self.step.key, Status.SOLVED)
        elif not self.finished:
            self.skip()

    def skip(self) -> None:
        self.progress.finish(self.step.key, Status.SKIPPED)

    def choose(self, index: int) -> Verdict:
        assert isinstance(self.task, Predict)
        choice, settings = self.task.choices[index], self._with(self.task.then_set)
        texts = [choice.feedback, self.step.after if choice.right else ""]
        message = prose.fill(_paragraphs(*texts), self._values(settings))
        if index not in self.tried:
            self.progress.note_answer(self.step.key, choice.text, right=choice.right)
        uncovering = not self.tried and self.task.then_set
        self.tried.add(index)
        return self._verdict(choice.right, message, settings if uncovering else None)

    def answer(self, typed: str) -> Verdict:
        """Text that cannot be read as an answer gets a message, and is not counted as a try."""
        try:
            judgement = self._marker.judge(typed)
        except InputError as error:
            return Verdict(False, str(error))
        message = self.fill(self.step.after if judgement.right else judgement.feedback)
        self.progress.note_answer(self.step.key, typed.strip(), right=judgement.right)
        self.accepted = typed.strip() * judgement.right
        return self._verdict(judgement.right, message)

    def goals(self) -> list[GoalState]:
        """The goals before anything has been solved, for the first paint."""
        assert isinstance(self.task, Explore)
        return [GoalState(self.fill(goal.label, quick=True), False) for goal in self.task.goals]

    def test_goals(self, study: "Study") -> list[GoalState]:
        """Ticks off the goals at the lab's settings, and finishes the step when all are met."""
        assert isinstance(self.task, Explore)
        states = []
        for index, goal in enumerate(self.task.goals):
            state = self._ticked.get(index) or _goal_state(goal.label, goal.when, study)
            if state.met and self.task.one_at_a_time:
                self._ticked[index] = state
            states.append(state)
        if not self.finished and all(state.met for state in states):
            message = prose.fill(self.step.after, study.value)
            self.progress.finish(self.step.key, Status.SOLVED)
            self._verdict(True, message)
        return states

    @cached_property
    def referee(self) -> "Referee":
        """For a break-it step: judges the lab's settings by hand, and runs the search."""
        from predprey_tui.course.marking.repairs import Referee

        assert isinstance(self.task, Break) and self.start
        return Referee(self.task, self.start)

    def repair(self, typed: str, on_progress: "Watcher | None" = None) -> Verdict:
        """Runs a search. A repair that fails comes with the settings that still break it."""
        try:
            ruling = self.referee.judge(typed, on_progress)
        except InputError as error:
            return Verdict(False, str(error))
        texts = [ruling.feedback, self.step.after if ruling.right else ""]
        message = self.fill(_paragraphs(*texts))
        self.progress.note_answer(self.step.key, typed.strip(), right=ruling.right)
        self.accepted = typed.strip() * ruling.right
        return self._verdict(ruling.right, message, ruling.counterexample)

    @cached_property
    def _marker(self) -> Marker:
        assert isinstance(self.task, Answer)
        return Marker(self.task, self.start, self.knobs, self.observations)

    def _verdict(self, right: bool, message: str, settings: Settings | None = None) -> Verdict:
        if right:
            self.finished, self.success = True, message
        return Verdict(right, message, settings)

    def _with(self, changes: Changes) -> Settings | None:
        return self.start and self.start.changed(changes)

    def _stored_solution(self) -> Changes:
        match self.task:
            case Predict(then_set=changes) | Break(counterexample=changes):
                return changes
            case Explore(goals, one_at_a_time, solved_by):
                return goals[-1].solved_by if one_at_a_time else solved_by
        return {}

    def _values(self, settings: Settings | None, *, quick: bool = False) -> Callable[[str], Value]:
        def value_of(text: str) -> Value:
            with suppress(InputError):
                return step_setup.plain_value(text, settings)
            if quick or not settings:
                return "…"
            if settings not in self._studies:
                self._studies[settings] = step_setup.study_of(settings, self.observations)
            return self._studies[settings].value(text)

        return value_of


def _goal_state(label: str, when: str, study: "Study") -> GoalState:
    label = prose.fill(label, study.value)
    try:
        return GoalState(label, bool(study.value(when)))
    except NoValue as error:
        return GoalState(label, False, error.reason)


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(text.strip("\n") for text in texts if text)
