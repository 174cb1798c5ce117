"""The deep check of one step: it is set up, drawn and played with its stored solution."""

from itertools import islice

from predprey_tui.course.check.task_check import TaskCheck
from predprey_tui.course.format import prose, step_setup
from predprey_tui.course.format.lesson import (
    Answer,
    Fields,
    Predict,
    Read,
    Write,
)
from predprey_tui.course.format.setup_reader import SETUP_KEYS
from predprey_tui.course.marking.answers import Marker
from predprey_tui.course.marking.equations import HIDDEN
from predprey_tui.course.marking.question import POINTS
from predprey_tui.dynamics.vocabulary import checked
from predprey_tui.expressions import evaluate, names_in, parse
from predprey_tui.models.settings import setting_name
from predprey_tui.models.validation import check_formula
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.toml import FileError


class StepCheck(TaskCheck):
    def run(self) -> "StepCheck":
        self._help()
        if self.setup.drawn_if and not self.setup.drawn:
            self.faults.append(
                self.setup.origins["drawn_if"].error("drawn_if needs drawn.", "drawn_if")
            )
        if not self._lab():
            return self
        step = self.step
        text = self._prose(step.text, self.start, "text")
        self._prose(step.solution, self.start, "solution")
        for index, hint in enumerate(step.hints):
            self._prose(hint, self.start, "hints", index)
        self._draw(self.start)
        self._written_equations()
        rows_below = self._task()
        self._follow_through()
        self._views_show_something()
        self._fit(text, rows_below)
        return self

    def _help(self) -> None:
        if isinstance(self.step.task, Read | Predict | Write):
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
                if key in setup.origins and key not in ("model", "drawn", "drawn_if"):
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

    def _follow_through(self) -> None:
        """With the true earlier answers put in, each `follows` must give the true answer."""
        task, known = self.step.task, set(self.earlier.names)
        fields = task.fields if isinstance(task, Fields) else ()
        origins = [each.origin for each in fields] or [self.step.origin]
        for question, origin in zip(self.step.questions, origins, strict=False):
            if question.follows and not self.faults:
                with self._at("follows", origin=origin):
                    self._follows(question, known)
            if isinstance(question, Answer) and question.name:
                with self._at("name", origin=origin):
                    self._new_name(question.name, known)
                known.add(question.name)

    def _follows(self, question: Answer | Predict, known: set[str]) -> None:
        if known.isdisjoint(names_in(parse(question.follows))):
            raise InputError("This uses the name of no earlier answer in its part.")
        target = self.earlier.put_in(question.follows)
        if isinstance(question, Predict):
            value = evaluate(target, Marker(Answer("0"), self.start, data=self.data).here)
            agrees = any(choice.right and choice.text == value for choice in question.choices)
        else:
            marker = Marker(question, self.start, self.setup.knobs, self.data)
            agrees = marker.matches(target, marker.expected)
        if not agrees:
            raise InputError("With the true earlier answers put in, this is not the right answer.")

    def _new_name(self, name: str, known: set[str]) -> None:
        model = self.start and self.start.model
        taken = {*known, *model.constants, *model.varying} if model else known
        if not name.isidentifier() or name in taken:
            raise InputError("Give a name of letters and digits that nothing else here has.")

    def _views_show_something(self) -> None:
        """A view may be empty at first, if the task is to make something appear in it."""
        for index, figures in self.figures.items():
            if all(figure.empty for figure in figures):
                problem = f"This view is empty in step '{self.step.key.step}'. {figures[0].note}"
                self.faults.append(self.setup.origins["views"].error(problem, "views", index))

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
