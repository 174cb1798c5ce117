"""The deep check of one step: it is set up, drawn and played with its stored solution."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from itertools import islice

from predprey_tui.claims.conjecture import read_statement
from predprey_tui.course.check.hidden_slips import hidden_slips
from predprey_tui.course.check.praise import Praise
from predprey_tui.course.format import prose, step_setup
from predprey_tui.course.format.lesson import (
    Answer,
    Break,
    Changes,
    Explore,
    Fields,
    Origin,
    Predict,
    Read,
    Sketch,
    Step,
)
from predprey_tui.course.format.panels import settings_shown
from predprey_tui.course.format.reader import SETUP_KEYS
from predprey_tui.course.marking.answers import Marker
from predprey_tui.course.marking.equations import HIDDEN
from predprey_tui.course.marking.question import POINTS
from predprey_tui.course.marking.sketches import SketchMarker
from predprey_tui.course.marking.sketchpad import Sketchpad
from predprey_tui.course.marking.typed.repair_text import RepairText
from predprey_tui.course.marking.typed.units import read_unit
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.vocabulary import checked, is_statement
from predprey_tui.expressions import NoValue, Value, parse
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.models.settings import Settings, setting_name
from predprey_tui.models.validation import check_formula
from predprey_tui.observations.series import Observations
from predprey_tui.plots.figure.figure import Figure
from predprey_tui.plots.look import Look
from predprey_tui.plots.terminal.render import render
from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.scene import Scene
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.toml import FileError, KeyPath

# Columns and rows for a step's text at 80×24.
_PANE_BESIDE_A_LAB, _PANE_ALONE = (32, 17), (71, 21)
_PLOT_SIZE = (44, 12)
_CHOICE_MARGIN, _GOAL_MARGIN = 3, 2


class StepCheck:
    def __init__(self, step: Step) -> None:
        self.step, self.setup = step, step.setup
        self.width, self.height = _PANE_BESIDE_A_LAB if step.setup.model else _PANE_ALONE
        self.faults: list[FileError] = []
        self.warnings: list[FileError] = []
        self.start: Settings | None = None
        self.data: Observations | None = None
        self.figures: dict[int, list[Figure]] = {}
        self.study = cache(lambda settings: Study(settings, self.data))

    def run(self) -> "StepCheck":
        self._help()
        if not self._lab():
            return self
        step, task = self.step, self.step.task
        text = self._prose(step.text, self.start, "text")
        self._prose(step.solution, self.start, "solution")
        for index, hint in enumerate(step.hints):
            self._prose(hint, self.start, "hints", index)
        self._draw(self.start)
        self._written_equations()
        rows_below = 0
        if isinstance(task, Predict):
            rows_below = self._predict(task)
        elif isinstance(task, Explore):
            rows_below = self._explore(task)
        elif isinstance(task, Fields):
            rows_below = self._fields(task)
        elif isinstance(task, Sketch):
            rows_below = self._sketch(task)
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
        self._views_show_something()
        self._fit(text, rows_below)
        return self

    @contextmanager
    def _at(self, *keys: str | int, origin: Origin | None = None) -> Iterator[None]:
        """Notes a fault in the block at this key, and carries on after the block."""
        try:
            with step_setup.blamed_on(origin or self.step.origin, *keys):
                yield
        except FileError as fault:
            self.faults.append(fault)

    def _fault(self, problem: str, *keys: str | int) -> None:
        self.faults.append(self.step.origin.error(problem, *keys))

    def _warn(self, problem: str, *keys: str | int) -> None:
        if problem:
            self.warnings.append(self.step.origin.error(problem, *keys))

    def _help(self) -> None:
        if isinstance(self.step.task, Read | Predict):
            return
        if not any(self.step.hints):
            self._fault('This task has no hints. Add hints = ["…"].')
        if not self.step.solution:
            self._fault('This task has no worked solution. Add solution = "…".')

    def _lab(self) -> bool:
        """Whether the step's settings can be made, without which little else can be checked."""
        setup = self.setup
        if not setup.model:
            for key in SETUP_KEYS:
                if key in setup.origins and key != "model":
                    self.faults.append(setup.origins[key].error(f"{key} needs a model.", key))
            return True
        try:
            model = step_setup.model_of(setup)
        except FileError as fault:
            self.faults.append(fault)
            return False
        for name in setup.settings:
            with self._at("set", name, origin=setup.origins[f"set.{name}"]):
                setting_name(model, name)
        for index, name in enumerate(setup.knobs):
            with self._at("knobs", index, origin=setup.origins.get("knobs")):
                setting_name(model, name)
        for index, readout in enumerate(setup.readouts):
            with self._at("readouts", index, origin=setup.origins["readouts"]):
                checked(model, readout.expression or "0")
        for index in range(len(setup.views)):
            with self._at():
                step_setup.view_of(setup, index)
        with self._at():
            self.data = step_setup.observations_of(setup)
        with self._at():
            self.start = step_setup.settings_of(setup)
        return self.start is not None

    def _value(self, text: str, settings: Settings | None) -> Value:
        return self.study(settings).value(text) if settings else step_setup.plain_value(text, None)

    def _holds(self, statement: str, settings: Settings | None) -> bool:
        if not is_statement(parse(statement)):
            raise InputError("This must be true or false. Compare it with <, > or close(x, y).")
        return bool(self._value(statement, settings))

    def _prose(self, text: str, settings: Settings | None, *keys: str | int) -> str:
        """The text with its numbers. A fault in one is reported on the number's own line."""
        values: dict[str, Value] = {}
        with self._at(*keys):
            for expression in prose.placeholders(text):
                try:
                    values[expression] = self._value(expression, settings)
                except (InputError, NoValue) as error:
                    cause = f"No value: {error}." if isinstance(error, NoValue) else error
                    problem = f"In {{{expression[:60]}}}: {cause}"
                    self.faults.append(self._error_at_words(f"{{{expression}", problem, keys))
        return prose.fill(text, lambda expression: values.get(expression, "?"))

    def _error_at_words(self, words: str, problem: str, keys: KeyPath) -> FileError:
        error = self.step.origin.error(problem, *keys)
        rest = self.step.origin.document.text.split("\n", error.line - 1)[-1]
        lines_down = rest.count("\n", 0, max(rest.find(words), 0))
        return FileError(error.name, error.line + lines_down, problem)

    def _draw(self, settings: Settings | None) -> None:
        if not settings:
            return
        for index in range(len(self.setup.views)):
            with self._at("views", index, origin=self.setup.origins["views"]):
                view = step_setup.view_of(self.setup, index)
                figure = finished(view, Scene(self.study(settings_shown(view, settings))))
                render(figure, *_PLOT_SIZE, Look())
                self.figures.setdefault(index, []).append(figure)

    def _views_show_something(self) -> None:
        """A view may be empty at first, if the task is to make something appear in it."""
        for index, figures in self.figures.items():
            if all(figure.empty for figure in figures):
                problem = f"This view is empty in step '{self.step.key.step}'. {figures[0].note}"
                self.faults.append(self.setup.origins["views"].error(problem, "views", index))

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

    def _written_equations(self) -> None:
        """Each must be the model's own for all values of the knobs and of the names in it."""
        for state, text in self.setup.written_as.items() if self.start else ():
            assert self.start
            model = self.start.model
            with self._at("written_as", state, origin=self.setup.origins["written_as"]):
                if state not in model.state_names:
                    raise unknown("state", state, model.state_names)
                if text == HIDDEN:
                    continue
                check_formula(state, parse(text), (*model.constants, *model.varying))
                own = model.states[model.state_names.index(state)].equation
                marker = Marker(Answer(text, is_formula=True), self.start)
                free = [x for x in model.parameters if x in (*marker.mentioned, *self.setup.knobs)]
                if not marker.agree(marker.expected, own, islice(marker.draws(free), POINTS)):
                    raise InputError(f"This is not the model's equation for {state}.")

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

    def _stored_answer(self, task: Answer, marker: Marker) -> None:
        if task.is_formula:
            marker.matches(marker.expected, marker.expected)
            if not marker.needs_engine:
                marker.read(task.expected)
            return
        value = evaluate_number(marker.expected, marker.here)
        if not marker.judge(f"{value:.6g}").right or (0 < abs(value) < 1e-12 and not task.within):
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
            if not (ruling := referee.ruling_on(referee.stored)).right:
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

    def _fit(self, text: str, rows_below: int) -> None:
        rows = len(prose.wrapped(text, self.width)) + (rows_below and rows_below + 1)
        problems = [
            f"The equation '{block.text}' is wider than {self.width - 2} columns, and will wrap."
            for block in prose.blocks(text)
            if block.kind == "equation" and len(block.prefix + block.text) > self.width
        ]
        if rows > self.height:
            problems.append(f"This step takes {rows} rows at 80×24, where {self.height} fit.")
        self.warnings += [self.step.origin.error(problem, "text") for problem in problems]
