"""What every check of a step needs: its numbers, its plots, and a place to note faults."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from predprey_tui.course.format import prose, step_setup
from predprey_tui.course.format.lesson import (
    Origin,
    Step,
)
from predprey_tui.course.format.panels import settings_shown
from predprey_tui.course.marking.follow_through import EarlierAnswers
from predprey_tui.course.progress.records import Record
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.vocabulary import is_statement
from predprey_tui.expressions import NoValue, Value, canonical, parse
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.plots.figure.figure import Figure
from predprey_tui.plots.look import Look
from predprey_tui.plots.terminal.render import render
from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.scene import Scene
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import FileError, KeyPath

# Columns and rows for a step's text at 80×24.
_PANE_BESIDE_A_LAB, _PANE_ALONE = (32, 17), (71, 21)
_PLOT_SIZE = (44, 12)


class Probe:
    """`variant` gives an earlier step the same draw of numbers as this one."""

    def __init__(
        self,
        step: Step,
        variant: Callable[[Step], Step] = lambda step: step,
        *,
        draws_plots: bool = True,
    ) -> None:
        self.earlier = EarlierAnswers(step, lambda key: Record(), variant)
        self._draws_plots = draws_plots
        self.step, self.setup = step, step.setup
        self.width, self.height = _PANE_BESIDE_A_LAB if step.setup.model else _PANE_ALONE
        self.faults: list[FileError] = []
        self.warnings: list[FileError] = []
        self.start: Settings | None = None
        self.data: Observations | None = None
        self.figures: dict[int, list[Figure]] = {}
        self.study = cache(lambda settings: Study(settings, self.data))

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
                    name = canonical(expression.strip())
                    is_named = name in self.earlier.names
                    values[expression] = (
                        self.earlier.shown(name) if is_named else self._value(expression, settings)
                    )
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
        if not (settings and self._draws_plots):
            return
        for index in range(len(self.setup.views)):
            with self._at("views", index, origin=self.setup.origins["views"]):
                view = step_setup.view_of(self.setup, index)
                figure = finished(view, Scene(self.study(settings_shown(view, settings))))
                render(figure, *_PLOT_SIZE, Look())
                self.figures.setdefault(index, []).append(figure)
