"""One question: the names that an answer may use, and the points at which formulas are compared."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import islice
from random import Random
from typing import TYPE_CHECKING

from predprey_tui.course.format.lesson import Answer
from predprey_tui.course.format.step_setup import study_of
from predprey_tui.course.marking.sampling import draw
from predprey_tui.expressions import (
    Apply,
    Name,
    Node,
    NoValue,
    Number,
    Value,
    Values,
    evaluate,
    names_in,
    parse,
    walk,
)
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.functions import CONSTANTS, FORMS
from predprey_tui.expressions.tree import replace
from predprey_tui.models.knobs import follows, slider
from predprey_tui.models.model import HORIZON, TIME
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.support.errors import InputError
from predprey_tui.support.work import checkpoint

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study

POINTS = 24
_MOST_DRAWS = 600
_ON_THE_EDGE = 1e-12  # Relative: so that an answer exactly 1% off is not lost to rounding.
_SIZE_OF_ZERO = 1e-3  # What a relative tolerance is taken of, where the right value is zero.
_MOST_ROUNDING = 0.01  # The share by which rounded constants may put a formula off.
_EXACT, _SOLVED = 1e-8, 1e-5


class SamplePoint:
    """A scope in which the engine is called only for a name that needs it."""

    def __init__(
        self, settings: Settings, states: Mapping[str, float], data: Observations | None = None
    ) -> None:
        self.settings, self.data = settings, data
        self.values = {**settings.values, **states}

    @cached_property
    def study(self) -> "Study":
        return study_of(self.settings, self.data)

    def lookup(self, name: str) -> Value:
        if name in self.values:
            return self.values[name]
        if formula := self.settings.model.formulas.get(name):
            return evaluate(formula.value, self)
        return CONSTANTS[name] if name in CONSTANTS else self.study.value(name)

    def form(self, node: Apply) -> Value:
        return self.study.value(node)


Scope = SamplePoint | Values


class Question:
    """`shown` is the step's own words, which tell what symbols and units the student has met."""

    def __init__(
        self,
        task: Answer,
        settings: Settings | None,
        knobs: Iterable[str] = (),
        data: Observations | None = None,
        shown: str = "",
    ) -> None:
        self.shown = shown
        self.task, self.settings, self.knobs = task, settings, set(knobs)
        self.expected = parse(task.expected)
        self.here: Scope = Values({})
        if settings:
            states = dict(zip(settings.model.state_names, settings.start, strict=True))
            self.here = SamplePoint(settings, {TIME: 0.0, **states}, data)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What an answer may use."""
        if not self.settings:
            return ()
        model = self.settings.model
        names = [name for name in model.constants if name not in self._starts_at_point]
        if self.task.is_formula:
            if self.mentioned & model.varying:
                names += sorted(model.varying)
            at_rest = [f"{state}_eq" for state in model.state_names]
            if not isinstance(self.expected, Name) and self.mentioned.intersection(at_rest):
                names += at_rest
            names += names_in(self.expected)
        return tuple(name for name in dict.fromkeys(names) if name not in self.withheld)

    @cached_property
    def withheld(self) -> set[str]:
        """What is asked for, and whatever is defined by way of it."""
        settings, asked = self.settings, parse(self.task.asks or self.task.expected)
        if not settings:
            return set()
        names = set(self.task.without)
        if isinstance(asked, Name):
            # To say that the prey rest at K is an answer. To say that D is D is none.
            is_setting = asked.name in settings.values and not self.task.asks
            is_a_line = self.task.is_formula and asked.name in settings.model.state_names
            if not (is_a_line and not self.task.asks) and not (
                is_setting and (self.task.is_formula or self.uses([asked.name]) == {asked.name})
            ):
                names.add(asked.name)
        derived = {name for name in settings.values if names & self.uses([name])}
        return names | (derived - set(names_in(self.expected)))

    def uses(self, names: Iterable[str], *, through_settings: bool = True) -> set[str]:
        assert self.settings
        model, found, waiting = self.settings.model, set(), list(names)
        while waiting:
            name = waiting.pop()
            if name not in found and name in model.formulas:
                waiting += names_in(model.formulas[name].value)
            elif name not in found and name in model.settings and through_settings:
                waiting += names_in(self.settings.formula(name))
            found.add(name)
        return found

    @cached_property
    def mentioned(self) -> set[str]:
        return self.uses(names_in(self.expected), through_settings=False)

    @cached_property
    def _starts_at_point(self) -> dict[str, str]:
        """The engine knows the states only as a start, so a formula of the states starts there."""
        assert self.settings
        starts = {state.start: state.name for state in self.settings.model.states}
        of_states = self.task.is_formula and self.mentioned.intersection(starts.values())
        return starts if of_states and not self.mentioned.intersection(starts) else {}

    @cached_property
    def needs_engine(self) -> bool:
        assert self.settings
        model = self.settings.model
        forms = any(isinstance(part, Apply) and part.op in FORMS for part in walk(self.expected))
        return forms or bool(self.mentioned - {*model.constants, *model.varying, *CONSTANTS})

    @cached_property
    def varied(self) -> list[str]:
        """Where the answer does not use them, a setting that is a formula keeps following it, and
        one that is switched off (zero, and not a knob) stays off."""
        settings = self.settings
        assert settings

        def varies(name: str) -> bool:
            if name in self.mentioned:
                return True
            if follows(settings, name):
                return self.needs_engine and name in settings.model.names_in_equations
            return settings.value(name) != 0 or name in self.knobs

        return [n for n in settings.model.settings if n not in self.task.keep and varies(n)]

    @cached_property
    def points(self) -> list[SamplePoint]:
        points = list(islice(self.draws(self.varied), POINTS))
        if len(points) < POINTS:
            raise InputError("The stored formula seldom has a value over the settings' ranges.")
        return points

    def draws(self, varied: list[str]) -> Iterator[SamplePoint]:
        settings, random = self.settings, Random(1926)
        assert settings

        def any_value(name: str) -> float:
            track = slider(settings, name)
            return draw(random, track.low, track.high)

        for _ in range(_MOST_DRAWS):
            checkpoint()
            states = {state.name: any_value(state.start) for state in settings.model.states}
            states[TIME] = settings.value(HORIZON) * draw(random, 1e-4, 1)
            changes = {name: any_value(name) for name in varied}
            changes |= {start: states[name] for start, name in self._starts_at_point.items()}
            with suppress(InputError):
                point = SamplePoint(settings.changed(changes), states)
                if value_in(self.expected, point) is not None:
                    yield point

    def is_near(self, value: float, wanted: float) -> bool:
        """Within the tolerance of a number."""
        allowed = max(self.task.tolerance * abs(wanted), self.task.within)
        return abs(value - wanted) <= allowed + _ON_THE_EDGE * (allowed + abs(wanted))

    def agree(
        self, node: Node, target: Node, points: Iterable[Scope], *, solved: bool = False
    ) -> bool:
        """Equal wherever both have a value, which must be at most points.

        `solved` says that the node's value comes from the engine, and so is less exact.
        """
        tolerance = _SOLVED if solved or self.needs_engine else _EXACT
        compared = total = 0
        for point in points:
            value, wanted = value_in(node, point), value_in(target, point)
            total += 1
            if value is not None and wanted is not None:
                compared += 1
                allowed = tolerance * (abs(wanted) or _SIZE_OF_ZERO) + _rounding(node, point, value)
                if abs(value - wanted) > allowed:
                    return False
        return 2 * compared > total


def value_in(node: Node, scope: Scope) -> float | None:
    try:
        return evaluate_number(node, scope)
    except NoValue:
        return None


def _rounding(node: Node, scope: Scope, value: float) -> float:
    """How far off a formula may be because it has 6.283, say, for 2π."""
    slack = 0.0
    for literal in {part for part in walk(node) if isinstance(part, Number)}:
        mantissa, _, power = f"{literal.value:.14e}".partition("e")
        digits = len(mantissa.rstrip("0")) - 1
        if digits >= 3 and not literal.value.is_integer():
            half_a_place = 0.5 * 10.0 ** (int(power) + 1 - digits)
            nudged = value_in(replace(node, {literal: Number(literal.value + half_a_place)}), scope)
            slack += abs(nudged - value) if nudged is not None else 0.0
    # Rounding errors that a formula blows up are no excuse.
    return min(slack, _MOST_ROUNDING * abs(value))
