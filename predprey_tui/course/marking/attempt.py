"""One visit to one step: all that a screen needs, with every outcome recorded.

Making an Attempt is quick. A method that gives text or a verdict may have to solve the model,
so a screen calls it off its own thread; `fill(text, quick=True)` never solves.
`review` brings back a step that was finished before, and `reset` forgets it.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from predprey_tui.course.format import prose, step_setup
from predprey_tui.course.format.lesson import (
    LANDMARKS,
    Answer,
    Break,
    Equation,
    Explore,
    Fields,
    Layer,
    Predict,
    Read,
    Sketch,
    Step,
)
from predprey_tui.course.marking import equations
from predprey_tui.course.marking.answers import Judgement, Marker
from predprey_tui.course.marking.fields import FieldSheet
from predprey_tui.course.marking.follow_through import USES_YOUR_OWN, EarlierAnswers, followed
from predprey_tui.course.marking.reach import in_words
from predprey_tui.course.marking.sketchpad import Sketchpad
from predprey_tui.course.marking.step_numbers import StepNumbers
from predprey_tui.course.marking.typed.echo import LiveLine
from predprey_tui.course.marking.typed.repair_text import RepairText
from predprey_tui.course.practice import variants
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import SavedLab, Status, StepKey
from predprey_tui.expressions import Node, NoValue, parse, pretty, source
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.plots.views.spec import View
from predprey_tui.support.errors import InputError

if TYPE_CHECKING:
    from predprey_tui.claims.findings import Findings
    from predprey_tui.course.marking.repairs import Referee, Watcher
    from predprey_tui.course.marking.sketches import SketchMarker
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
    """Raises InputError, by file and line, if the step's lab cannot be set up.

    `step` is the student's own variant of the one that was given.
    """

    def __init__(self, step: Step, progress: Progress) -> None:
        step = variants.variant_of(step, progress)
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
        """The answer or the repair that finished it: as typed, or as read if that was in doubt."""
        self.tried: set[int] = set()
        """The choices picked so far."""
        self.hints_shown = 0 if self.status.final else progress.record(step.key).hints
        self._earlier = EarlierAnswers(
            step, progress.record, lambda x: variants.variant_of(x, progress)
        )
        self.sheet = None
        if isinstance(step.task, Fields):
            self.sheet = FieldSheet(step.task, self._marker_for, self._earlier)
        self.pad = None
        if isinstance(step.task, Sketch) and self.start:
            with step_setup.blamed_on(step.origin, "draw"):
                self.pad = Sketchpad(step.task, self.views, self.start)
            self.views = (self.pad.view, *self.views[1:])
        self._searched = False
        self._written = ""
        """The equation of the student's own that the lab is running."""
        self._ticked: dict[int, GoalState] = {}
        self._numbers = StepNumbers(step.task, self.start, self.observations, self._earlier)

    @property
    def status(self) -> Status:
        return self.progress.record(self.step.key).status

    @property
    def last_answer(self) -> str:
        return self.progress.record(self.step.key).last_answer

    @property
    def uncovered(self) -> frozenset[Layer] | None:
        """All that the plots may show until the student commits. None once they may show all."""
        if self.finished or self.tried or self._written:
            return None
        match self.task:
            case Predict(show_plot=False) | Fields(show_plot=False) | Sketch():
                return self.task.uncovered
            case Equation():
                return LANDMARKS
        return None

    @property
    def plot_hidden(self) -> bool:
        """The outcome, the readouts and the knobs are covered."""
        return self.uncovered is not None

    def equation_lines(self) -> list[str]:
        """As the step writes them. One that is asked for is hidden, and then the student's own."""
        assert self.start
        if not self.step.setup.shows_equations:
            return []
        written = dict(self.step.setup.written_as)
        # Beside an equation to write, a hidden one is still to come, and may be the next task.
        if self.finished and not isinstance(self.task, Equation):
            written = {name: text for name, text in written.items() if text != equations.HIDDEN}
        if isinstance(self.task, Equation):
            stored = self.task.expected if self.finished else equations.HIDDEN
            written[self.task.state] = self._written or stored
        return equations.equation_lines(self.start.model, written)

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
        if text == self.step.text and not quick and self._earlier.uses_own():
            text = _paragraphs(text, USES_YOUR_OWN)
        return prose.fill(text, self._numbers.values(self.start, quick=quick))

    def hints(self) -> list[str]:
        return [self.fill(hint) for hint in self.step.hints[: self.hints_shown]]

    def next_hint(self) -> str | None:
        """None when only the worked solution is left."""
        if self.hints_shown >= len(self.step.hints):
            return None
        hint = self.fill(self.step.hints[self.hints_shown])
        self.hints_shown += 1
        self.progress.note_hints(self.step.key, self.hints_shown + self._searched)
        return hint

    def reveal(self) -> Verdict:
        """The worked solution, with the settings that show it."""
        variants.note_reveal(self.step, self.progress)
        settings, self._written = self._numbers.changed(self._numbers.stored_solution()), ""
        if self.sheet:
            self.sheet.fill_in(self._numbers.stored_entry)
        if self.pad and self.pad.has_arrows:
            self.pad.pins = self._sketch_marker.solution()
        parts = [
            self.fill(self.step.solution),
            prose.fill(self.step.after, self._numbers.values(settings)),
        ]
        if isinstance(self.task, Predict):
            right = next(choice for choice in self.task.choices if choice.right)
            why = prose.fill(right.feedback, self._numbers.values(settings))
            parts[:0] = [f"The answer: {self.fill(right.text)}", why]
        elif isinstance(self.task, Break):
            parts[1] = self.fill(self.step.after)
        if isinstance(self.task, Explore) and self.task.one_at_a_time:
            self._tick_all(settings)
        self.finished, self.success = True, _paragraphs(*parts)
        is_moved = settings != self.start or isinstance(self.task, Equation)
        return Verdict(True, self.success, settings if is_moved else None)

    def review(self) -> Verdict:
        """For a step whose status is final: the student's answer, with its explanation."""
        record, task = self.progress.record(self.step.key), self.task
        if isinstance(task, Predict):
            given = (record.first_answer, record.last_answer)
            self.tried = {i for i, choice in enumerate(task.choices) if choice.text in given}
        if self.pad:
            self.pad.restore(record.last_answer)
        if record.status is Status.REVEALED:
            return self.reveal()
        settings, texts = self.start, [self.step.after]
        if isinstance(task, Predict):
            settings = self._numbers.changed(task.then_set)
            texts[:0] = [choice.feedback for choice in task.choices if choice.right]
        elif isinstance(task, Explore):
            settings = self._numbers.that_met_the_goals(record.last_answer)
            self._tick_all(settings)
        elif self.sheet:
            self.sheet.restore(record.last_answer)
            self.sheet.fill_in(self._numbers.stored_entry)
        elif isinstance(task, Answer | Break):
            self.accepted = record.last_answer
        message = prose.fill(_paragraphs(*texts), self._numbers.values(settings))
        return self._verdict(True, message, settings if settings != self.start else None)

    @property
    def reset_warning(self) -> str:
        return variants.reset_warning(self.step, self.progress)

    def reset(self) -> StepKey:
        """Gives the step to begin again from, for which to make a new Attempt."""
        return variants.reset(self.step, self.progress)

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
        choice, settings = self.task.choices[index], self._numbers.changed(self.task.then_set)
        texts = [choice.feedback, self.step.after if choice.right else ""]
        message = prose.fill(_paragraphs(*texts), self._numbers.values(settings))
        if index not in self.tried:
            self.progress.note_answer(
                self.step.key, choice.text, right=choice.right, choices=len(self.task.choices)
            )
        uncovering = not self.tried and self.task.then_set
        self.tried.add(index)
        return self._verdict(choice.right, message, settings if uncovering else None)

    def reading(self, typed: str, field: int = 0) -> LiveLine:
        """How the text so far is being read. It never solves, and never tells right from wrong."""
        if isinstance(self.task, Break):
            return self._repair_text.live_line(typed)
        if not self.sheet:
            return self._marker.reading(typed)
        return self.sheet.reading(field, typed)

    def answer(self, typed: str) -> Verdict:
        """Text that cannot be read, or is right so far, gets a message, and is not a try."""
        try:
            judgement = self._marker.judge(typed)
        except InputError as error:
            return Verdict(False, str(error))
        message = self.fill(self.step.after if judgement.right else judgement.feedback)
        given, marker = judgement.value, self._marker
        if given and not judgement.right and self._earlier.follows(marker.task, given, marker):
            judgement, message = (
                replace(judgement, right=True),
                followed(self._numbers.stored_answer(marker.task)),
            )
        self._note_typed(typed, judgement.reading, right=judgement.right)
        return self._verdict(judgement.right, message, self._running(judgement.value))

    def enter(self, index: int, typed: str) -> Verdict:
        """One of several fields. The step is finished when all are right."""
        sheet = self.sheet
        assert sheet
        try:
            judgement = sheet.enter(index, typed)
        except InputError as error:
            return Verdict(False, str(error))
        if sheet.is_complete:
            return self._recorded(
                sheet.text, Judgement(True, sheet.truth(self._numbers.stored_entry))
            )
        verdict = Verdict(True, judgement.feedback)
        if not judgement.right:
            label = sheet.task.fields[index].label
            verdict = self._recorded(f"{label}: {sheet.entered[index]}", judgement)
        if self.step.named:
            self.progress.note_entries(self.step.key, sheet.text)
        return verdict

    def check_sketch(self) -> Verdict:
        """A sketch that is not finished gets a message, and is not counted as a try."""
        assert self.pad
        try:
            judgement = self._sketch_marker.judge()
        except InputError as error:
            return Verdict(False, str(error))
        return self._recorded(self.pad.text, judgement)

    def hand_in(self, text: str, lab: SavedLab | None = None) -> None:
        """An explanation. `review` then gives what to say. Raises InputError."""
        self.progress.hand_in(self.step.key, text, lab)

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
            turned = [f"{name} = {study.settings.text(name)}" for name in self.knobs]
            self.progress.note_answer(self.step.key, "; ".join(turned), right=True)
            self._verdict(True, message)
        return states

    @cached_property
    def referee(self) -> "Referee":
        """For a break-it step: judges the lab's settings by hand, and runs the search."""
        from predprey_tui.course.marking.repairs import Referee

        assert isinstance(self.task, Break) and self.start
        return Referee(self.task, self.start, self._repair_text)

    @property
    def claim_range(self) -> str:
        """For a claim that is limited to a range, the sentence that the screen must show."""
        task = self.task
        return f"For {in_words(task.vary)}." if isinstance(task, Break) and task.limited else ""

    def search(self, on_progress: "Watcher | None" = None) -> "Findings":
        """Lets the search look for a counterexample, which counts as one hint unless it is free."""
        if not self.referee.task.free_search:
            self._searched = True
            self.progress.note_hints(self.step.key, self.hints_shown + 1)
        return self.referee.search(on_progress)

    def repair(self, typed: str, on_progress: "Watcher | None" = None) -> Verdict:
        """Runs a search. A repair that fails comes with the settings that still break it."""
        try:
            ruling = self.referee.judge(typed, on_progress)
        except InputError as error:
            return Verdict(False, str(error))
        texts = [ruling.feedback, self.step.after if ruling.right else ""]
        message = self.fill(_paragraphs(*texts))
        self._note_typed(typed, ruling.reading, right=ruling.right)
        return self._verdict(ruling.right, message, ruling.counterexample)

    def _note_typed(self, typed: str, reading: str, *, right: bool) -> None:
        self.accepted = (reading or typed.strip()) * right
        self.progress.note_answer(self.step.key, self.accepted or typed.strip(), right=right)

    @cached_property
    def _repair_text(self) -> RepairText:
        assert self.start
        return RepairText(self.start, self.knobs, self.step.setup.readouts, self.step.text)

    @cached_property
    def _marker(self) -> Marker:
        assert isinstance(self.task, Answer)
        return self._marker_for(self.task)

    @cached_property
    def _sketch_marker(self) -> "SketchMarker":
        from predprey_tui.course.marking.sketches import SketchMarker

        assert self.pad and self.start
        return SketchMarker(self.pad, self._numbers.study(self.start))

    def _marker_for(self, question: Answer) -> Marker:
        return Marker(question, self.start, self.knobs, self.observations, self.step.text)

    def _recorded(self, answer: str, judgement: Judgement) -> Verdict:
        message = self.fill(judgement.feedback or self.step.after * judgement.right)
        fields = len(self.step.questions) or 1
        self.progress.note_answer(self.step.key, answer, right=judgement.right, fields=fields)
        return self._verdict(judgement.right, message)

    def _running(self, rate: Node | None) -> Settings | None:
        """A written equation goes into the lab, whether it is right or not."""
        if isinstance(self.task, Equation) and self.start and rate:
            with suppress(InputError):
                settings = equations.running(self.start, self.task.state, rate)
                self._written = source(rate)
                return settings
        return None

    def _tick_all(self, settings: Settings | None) -> None:
        assert isinstance(self.task, Explore)
        for index, goal in enumerate(self.task.goals):
            met_at = self._numbers.changed(goal.solved_by) if self.task.one_at_a_time else settings
            self._ticked[index] = GoalState(
                prose.fill(goal.label, self._numbers.values(met_at)), True
            )

    def _verdict(self, right: bool, message: str, settings: Settings | None = None) -> Verdict:
        if right:
            self.finished, self.success = True, message
        return Verdict(right, message, settings)


def _goal_state(label: str, when: str, study: "Study") -> GoalState:
    label = prose.fill(label, study.value)
    try:
        return GoalState(label, bool(study.value(when)))
    except NoValue as error:
        return GoalState(label, False, error.reason)


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(text.strip("\n") for text in texts if text)
