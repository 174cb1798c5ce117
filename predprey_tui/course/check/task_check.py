"""Each kind of task, played with its stored solution."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from predprey_tui.claims.conjecture import read_statement
from predprey_tui.course.check.hidden_slips import hidden_slips
from predprey_tui.course.check.praise import Praise
from predprey_tui.course.check.probe import Probe
from predprey_tui.course.format import prose, step_setup
from predprey_tui.course.format.lesson import (
    Answer,
    Break,
    Changes,
    Explore,
    Fields,
    Predict,
    Sketch,
    Write,
)
from predprey_tui.course.marking.answers import Marker
from predprey_tui.course.marking.sketches import SketchMarker
from predprey_tui.course.marking.sketchpad import Sketchpad
from predprey_tui.course.marking.typed.repair_text import RepairText
from predprey_tui.course.marking.typed.units import read_unit
from predprey_tui.dynamics.vocabulary import checked, is_statement
from predprey_tui.expressions import NoValue, parse
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.models.settings import Settings, setting_name
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import KeyPath

_CHOICE_MARGIN, _GOAL_MARGIN = 3, 2

_NOISE = 1e-12  # An answer this small is a zero that the engine has rounded.


class TaskCheck(Probe):
    def _task(self) -> int:
        """Gives the rows that the task takes below the text."""
        step, task = self.step, self.step.task
        rows_below = 0
        if isinstance(task, Predict):
            rows_below = self._predict(task)
        elif isinstance(task, Explore):
            rows_below = self._explore(task)
        elif isinstance(task, Fields):
            rows_below = self._fields(task)
        elif isinstance(task, Sketch):
            rows_below = self._sketch(task)
        elif isinstance(task, Write):
            rows_below = 2
            self._prose(step.after, self.start, "after")
        elif isinstance(task, Answer | Break):
            # The field, and the line that shows how it is read.
            rows_below = 2
            self._prose(step.after, self.start, "after")
            for index, wrong in enumerate(task.wrong):
                self._prose(wrong.feedback, self.start, "wrong", index, "feedback")
            if isinstance(task, Break):
                self._break(task)
            elif task.expected:
                self._answer(task)
        return rows_below

    def _solved(self, changes: Changes, *keys: str | int) -> Settings | None:
        """The settings of a stored solution, which may turn only the step's knobs."""
        if not changes:
            self._fault(f"{keys[-1]} is missing. Add {keys[-1]} = {{ a = 2 }}, say.", *keys)
            return None
        for name in changes.keys() - set(self.setup.knobs):
            self._fault(f"{name} is not among this step's knobs, so no student can set it.", *keys)
        with self._at(*keys):
            return self.start and self.start.changed(changes)
        return None

    def _predict(self, task: Predict) -> int:
        shown = self.start
        if task.then_set:
            with self._at("then_set"):
                if not self.start:
                    raise InputError("then_set needs a model.")
                shown = self.start.changed(task.then_set)
                self._draw(shown)
        if task.because:
            with self._at("because"):
                if not self._holds(task.because, shown):
                    raise InputError("This is false here, so the right choice is in doubt.")
        self._prose(self.step.after, shown, "after")
        rows = 0
        for index, choice in enumerate(task.choices):
            if not choice.right and not choice.feedback:
                self._fault('This wrong choice has no feedback = "…".', "choice", index)
            self._prose(choice.feedback, shown, "choice", index, "feedback")
            text = self._prose(choice.text, self.start, "choice", index, "text")
            rows += len(prose.wrapped(text, self.width - _CHOICE_MARGIN))
        return rows

    def _explore(self, task: Explore) -> int:
        solved = None if task.one_at_a_time else self._solved(task.solved_by, "solved_by")
        met_at_start, rows = [], 0
        solutions: list[Settings] = []
        for index, goal in enumerate(task.goals):
            if task.one_at_a_time:
                solved = self._solved(goal.solved_by, "goal", index, "solved_by")
            solutions += [solved] if solved and solved not in solutions else []
            label = self._prose(goal.label, solved or self.start, "goal", index, "label")
            rows += len(prose.wrapped(label, self.width - _GOAL_MARGIN))
            met_at_start.append(False)
            with self._at("goal", index, "when"):
                met_at_start[-1] = bool(goal.when) and self._met(goal.when, self.start)
                if met_at_start[-1] and task.one_at_a_time:
                    raise InputError("This goal is already met when the step starts.")
                if goal.when and solved and not self._holds(goal.when, solved):
                    raise InputError("The settings in solved_by do not meet this goal.")
        if task.goals and all(met_at_start) and not task.one_at_a_time:
            self._fault("The goals are already met when the step starts. Change its set.", "goal")
        if solved:
            self._prose(self.step.after, solved, "after")
            self._draw(solved)
            with self._at("because"):
                if task.because and not self._holds(task.because, solved):
                    raise InputError("This is false at the settings in solved_by.")
        if solutions and not self.faults:
            with self._at("after"):
                self._warn(Praise(self.step, solutions, self.study).doubt(), "after")
        return rows

    def _fields(self, task: Fields) -> int:
        whole = self.step
        self._prose(whole.after, self.start, "after")
        rows = len(task.fields) // task.columns
        choices = 0
        for field in task.fields:
            # A field is checked as a step of its own, so that its faults are given its lines.
            self.step = replace(whole, origin=field.origin, after="")
            if isinstance(field.question, Predict):
                choices = max(choices, self._predict(field.question))
                self._warn(_misnumbered(field.question), "choices")
            elif field.question.expected:
                self._answer(field.question)
                for index, wrong in enumerate(field.question.wrong):
                    self._prose(wrong.feedback, self.start, "wrong", index, "feedback")
        self.step = whole
        # The line to type in has one below it, which shows how the text is read.
        return rows + max(choices, 2)

    def _sketch(self, task: Sketch) -> int:
        self._prose(self.step.after, self.start, "after")
        if self.start and not self.faults:
            with self._at("draw"):
                pad = Sketchpad(task, step_setup.views_of(self.setup), self.start)
                marker = SketchMarker(pad, self.study(self.start))
                pad.pins = marker.solution()
                if not pad.pins:
                    raise InputError("There is nothing of this kind to draw in the view's ranges.")
                for pin in pad.pins:
                    if not all(0 <= share <= 1 for share in pad.shares(pin.at)):
                        raise InputError(f"{pin.coordinates} is outside the view's ranges.")
                    if not all(pin.signs):
                        raise InputError(f"{pin.coordinates} is on a nullcline. Move it off.")
                if not marker.judge().right:
                    raise InputError("The true sketch would be refused. Choose other ranges.")
        return max(len(task.at), 2)

    def _met(self, statement: str, settings: Settings | None) -> bool:
        try:
            return self._holds(statement, settings)
        except NoValue:
            return False

    def _answer(self, task: Answer) -> None:
        before = len(self.faults)
        with self._at("formula" if task.is_formula else "number"):
            if is_statement(parse(task.expected)) or isinstance(
                self._value(task.expected, self.start), str
            ):
                raise InputError("The answer must be a number or a formula. Ask this as choices.")
        with self._at("asks"):
            self._value(task.asks or "0", self.start)
        self._names_exist({"keep": task.keep, "without": task.without})
        for index, unit in enumerate(task.unit):
            if read_unit(unit) is None:
                self._fault('Write a unit as "years", "1/h" or "W/m²".', "unit", index)
        if len(self.faults) > before:
            return
        marker = Marker(task, self.start, self.setup.knobs, self.data)
        with self._at("formula" if task.is_formula else "number"):
            self._stored_answer(task, marker)
        if task.asks and self.start:
            with self._at("asks"):
                if where := marker.disagreement_with_asked():
                    raise InputError(f"The answer is not {task.asks} at: {where.command()}")
        for index, wrong in enumerate(task.wrong):
            with self._at("wrong", index, "answer"):
                text = wrong.answer or "0"
                node = marker.read(text) if task.is_formula else parse(text)
                self._value(text, self.start)
                if marker.matches(node, marker.expected):
                    raise InputError("This wrong answer would be accepted as the right one.")
                if any(marker.matches(node, parse(w.answer)) for w in task.wrong[:index]):
                    raise InputError("An earlier wrong answer is the same as this one.")
        if self.start and len(self.faults) == before:
            self._warn(hidden_slips(task, self.start), "formula" if task.is_formula else "number")
            self._readouts_keep_quiet(task, marker)

    def _readouts_keep_quiet(self, task: Answer, marker: Marker) -> None:
        is_covered = isinstance(self.step.task, Fields) and not self.step.task.show_plot
        for readout in () if task.is_formula or is_covered else self.setup.readouts:
            with suppress(InputError, NoValue):
                value = self._value(readout.expression, self.start)
                if type(value) is float and marker.judge(f"{value:.4g}").right:
                    self._warn(f"The readout {readout.expression} gives the answer away.", "number")

    def _stored_answer(self, task: Answer, marker: Marker) -> None:
        if task.is_formula:
            marker.matches(marker.expected, marker.expected)
            if not marker.needs_engine:
                marker.read(task.expected)
            return
        value = evaluate_number(marker.expected, marker.here)
        if not marker.judge(f"{value:.6g}").right or (0 < abs(value) < _NOISE and not task.within):
            raise InputError(f"The answer, {value:.6g}, cannot be typed that exactly. Set within.")

    def _names_exist(self, lists: Mapping[str, tuple[str, ...]]) -> None:
        for key, names in lists.items():
            for index, name in enumerate(names):
                with self._at(key, index):
                    if self.start:
                        checked(self.start.model, name)

    def _break(self, task: Break) -> None:
        start, before = self.start, len(self.faults)
        if not (start and task.statement and task.repair and task.vary):
            return
        statements: dict[KeyPath, str] = {
            ("statement",): task.statement,
            ("repair",): task.repair,
            **{("assume", index): text for index, text in enumerate(task.assume)},
            **{("wrong", i, "answer"): wrong.answer for i, wrong in enumerate(task.wrong)},
        }
        for keys, text in statements.items():
            with self._at(*keys):
                read_statement(start.model, text)
        for name in task.vary:
            with self._at("vary", name):
                setting_name(start.model, name)
        broken = self._solved(task.counterexample, "counterexample")
        if broken and len(self.faults) == before:
            self._draw(broken)
            with self._at("statement"):
                self._play_break(task, start, broken)

    def _play_break(self, task: Break, start: Settings, broken: Settings) -> None:
        from predprey_tui.course.marking.repairs import Referee

        referee = Referee(task, start, RepairText(start, self.setup.knobs, (), ""))
        if referee.by_hand(start)[0]:
            self._fault("The statement is already false when the step starts.", "statement")
        is_broken, how = referee.by_hand(broken)
        if not is_broken:
            self._fault(f"This is no counterexample. {how}", "counterexample")
        elif not (findings := referee.search()).counterexample:
            self._fault(f"The search cannot break this. {findings.summary}", "vary")
        with self._at("repair"):
            if not (ruling := referee.ruling_on(referee.stored, proves=False)).right:
                raise InputError(f"This repair would be refused. {ruling.feedback}")
            if ruling.fails_beyond:
                self._warn(
                    f"The knobs reach {ruling.fails_beyond}, where this repair fails."
                    " Mend it, or add limited = true to show the student the range.",
                    "repair",
                )
            for index, wrong in enumerate(task.wrong):
                if referee.ruling_on(read_statement(start.model, wrong.answer)).right:
                    self._fault("This wrong repair would be accepted.", "wrong", index, "answer")


def _misnumbered(question: Predict) -> str:
    """A field's choice is typed by its text or its number, so the two must not clash."""
    numbers = [str(index + 1) for index in range(len(question.choices))]
    for number, choice in zip(numbers, question.choices, strict=True):
        if choice.text in numbers and choice.text != number:
            return f"Typing {choice.text} could mean either of two choices. Write them in words."
    return ""
