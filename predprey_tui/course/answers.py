"""Judging a typed number or formula, by its values and never by its form."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from random import Random
from typing import TYPE_CHECKING

from predprey_tui.course.bench import study_of
from predprey_tui.course.lesson import Answer
from predprey_tui.course.sampling import draw
from predprey_tui.dynamics.vocabulary import known_names
from predprey_tui.expressions import (
    Apply,
    Name,
    Node,
    NoValue,
    Number,
    Text,
    Value,
    Values,
    evaluate,
    names_in,
    parse,
    pretty,
    symbol,
    walk,
)
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.functions import CONSTANTS, FORMS
from predprey_tui.expressions.tree import COMPARISONS, CONNECTIVES, replace
from predprey_tui.models.knobs import follows, slider
from predprey_tui.models.model import HORIZON, TIME
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.support.errors import InputError, did_you_mean
from predprey_tui.support.work import checkpoint

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study

POINTS = 24
_MOST_DRAWS = 600
_EXACT, _SOLVED = 1e-8, 1e-5
_NAMED_RESULT = re.compile(r"\s*(?:[^\W\d][\w′'*̃]*(?:\(\w*\))?)?\s*[=≈](?!=)")
_A_TIMES_T = re.compile(r"(?<![^\W\d])at\b(?!\s*\()")
_FACTORS = {2: "2", 4: "4", 10: "10", 100: "100", 1000: "1000", math.pi: "π", math.tau: "2π"}


@dataclass(frozen=True)
class Judgement:
    """`feedback` is the lesson's own text, numbers not yet filled in, or a general remark."""

    right: bool
    feedback: str = ""


class _Point:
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


_Scope = _Point | Values


class Marker:
    """Marks answers to one question. Text that is no answer at all raises InputError."""

    def __init__(
        self,
        task: Answer,
        settings: Settings | None,
        knobs: Iterable[str] = (),
        data: Observations | None = None,
    ) -> None:
        self.task, self.settings, self.knobs = task, settings, set(knobs)
        self.expected = parse(task.expected)
        self.here: _Scope = Values({})
        if settings:
            states = dict(zip(settings.model.state_names, settings.start, strict=True))
            self.here = _Point(settings, {TIME: 0.0, **states}, data)

    def judge(self, typed: str) -> Judgement:
        node = self.read(typed)
        if self.matches(node, self.expected):
            return Judgement(True)
        for wrong in self.task.wrong:
            if self.matches(node, parse(wrong.answer)):
                return Judgement(False, wrong.feedback)
        return Judgement(False, self._remark(node))

    def read(self, typed: str) -> Node:
        """A leading "T =" is dropped, and `ab` is a·b."""
        named = _NAMED_RESULT.match(typed)
        text = typed[named.end() :] if named else typed
        # The parser would take these for the form at(…) and for one long name.
        text = _A_TIMES_T.sub("a t", text) if TIME in self.names else text
        node = parse(text, {*self.names, *self._withheld, *["e"] * ("e^" in text)})
        for part in walk(node):
            op = part.op if isinstance(part, Apply) else ""
            if isinstance(part, Text) or op in (*COMPARISONS, *CONNECTIVES, "close", "exists"):
                raise InputError("That is a statement. Give a number or a formula.")
            if op in FORMS:
                raise InputError(f"{op}(…) would have the lab work it out. Do that part yourself.")
            if isinstance(part, Name) and part.name not in (*self.names, *CONSTANTS):
                raise InputError(self._refusal(part.name))
        return node

    def matches(self, node: Node, target: Node) -> bool:
        if self.task.is_formula:
            return self._agree(node, target, self._points)
        value, wanted = _value(node, self.here), _value(target, self.here)
        if value is None or wanted is None:
            return False
        allowed = max(self.task.tolerance * abs(wanted), self.task.within)
        return abs(value - wanted) <= allowed * (1 + 1e-9) + 1e-12 * abs(wanted)

    def disagreement_with_asked(self) -> Settings | None:
        """Settings at which the stored answer is not the quantity that it is said to be."""
        assert self.settings
        asked = parse(self.task.asks)
        evaluate_number(asked, self.here)
        if not self.task.is_formula:
            return None if self.matches(self.expected, asked) else self.settings
        for point in (self.here, *self._points[:5]):
            assert isinstance(point, _Point)
            ours, theirs = _value(self.expected, point), _value(asked, point)
            if ours is None or theirs is None:
                continue
            if not math.isclose(ours, theirs, rel_tol=1e-4, abs_tol=1e-7 * (ours == 0)):
                return point.settings
        return None

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What an answer may use."""
        if not self.settings:
            return ()
        model = self.settings.model
        names = [name for name in model.constants if name not in self._starts_at_point]
        if self.task.is_formula:
            if self._mentioned & model.varying:
                names += sorted(model.varying)
            at_rest = [f"{state}_eq" for state in model.state_names]
            if not isinstance(self.expected, Name) and self._mentioned.intersection(at_rest):
                names += at_rest
            names += names_in(self.expected)
        return tuple(name for name in dict.fromkeys(names) if name not in self._withheld)

    @cached_property
    def _withheld(self) -> set[str]:
        """What is asked for, and whatever is defined by way of it."""
        settings, asked = self.settings, parse(self.task.asks or self.task.expected)
        if not settings:
            return set()
        names = set(self.task.without)
        may_be_a_setting = self.task.is_formula and not self.task.asks
        if isinstance(asked, Name) and not (may_be_a_setting and asked.name in settings.values):
            names.add(asked.name)
        derived = {name for name in settings.values if names & self._uses([name])}
        return names | (derived - set(names_in(self.expected)))

    def _uses(self, names: Iterable[str], *, through_settings: bool = True) -> set[str]:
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
    def _mentioned(self) -> set[str]:
        return self._uses(names_in(self.expected), through_settings=False)

    @cached_property
    def _starts_at_point(self) -> dict[str, str]:
        """The engine knows the states only as a start, so a formula of the states starts there."""
        assert self.settings
        starts = {state.start: state.name for state in self.settings.model.states}
        of_states = self.task.is_formula and self._mentioned.intersection(starts.values())
        return starts if of_states and not self._mentioned.intersection(starts) else {}

    @cached_property
    def needs_engine(self) -> bool:
        assert self.settings
        model = self.settings.model
        forms = any(isinstance(part, Apply) and part.op in FORMS for part in walk(self.expected))
        return forms or bool(self._mentioned - {*model.constants, *model.varying, *CONSTANTS})

    @cached_property
    def _varied(self) -> list[str]:
        """Where the answer does not use them, a setting that is a formula keeps following it, and
        one that is switched off (zero, and not a knob) stays off."""
        settings = self.settings
        assert settings

        def varies(name: str) -> bool:
            if name in self._mentioned:
                return True
            if follows(settings, name):
                return self.needs_engine and name in settings.model.names_in_equations
            return settings.value(name) != 0 or name in self.knobs

        return [n for n in settings.model.settings if n not in self.task.keep and varies(n)]

    @cached_property
    def _points(self) -> list[_Point]:
        points = list(islice(self._draws(self._varied), POINTS))
        if len(points) < POINTS:
            raise InputError("The stored formula seldom has a value over the settings' ranges.")
        return points

    def _draws(self, varied: list[str]) -> Iterator[_Point]:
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
                point = _Point(settings.changed(changes), states)
                if _value(self.expected, point) is not None:
                    yield point

    def _agree(self, node: Node, target: Node, points: Iterable[_Scope]) -> bool:
        """Equal wherever both have a value, which must be at most points."""
        tolerance = _SOLVED if self.needs_engine else _EXACT
        compared = total = 0
        for point in points:
            value, wanted = _value(node, point), _value(target, point)
            total += 1
            if value is not None and wanted is not None:
                compared += 1
                allowed = tolerance * (abs(wanted) or 1e-3) + _rounding(node, point, value)
                if abs(value - wanted) > allowed:
                    return False
        return 2 * compared > total

    def _remark(self, node: Node) -> str:
        scopes: list[_Scope] = [*self._points] if self.task.is_formula else [self.here]
        pairs = [(_value(node, scope), _value(self.expected, scope)) for scope in scopes]
        known = [(got, wanted) for got, wanted in pairs if got is not None and wanted is not None]
        if 2 * len(known) <= len(pairs):
            return f"{pretty(node)[:60]} has no value here. Look for a root or a division."

        def always(test: Callable[[float, float], float], target: float) -> bool:
            return all(
                got and wanted and math.isclose(test(got, wanted), target, rel_tol=0.01)
                for got, wanted in known
            )

        if always(lambda got, wanted: got / wanted, -1):
            return "Nearly: check the sign."
        if self.task.is_formula and (remark := self._formula_remark(node)):
            return remark
        if always(lambda got, wanted: got * wanted, 1):
            return "That is upside down: it is 1 over the answer."
        got, wanted = known[0]
        if self.task.is_formula:
            if wanted and always(lambda got, wanted: got / wanted, got / wanted):
                return "The form is right, but it is off by a constant factor."
            return self._dependence_remark(node)
        for factor, name in _FACTORS.items():
            if always(lambda got, wanted: max(got / wanted, wanted / got), factor):
                return f"That is off by a factor of {name}."
        if abs(got - wanted) <= 4 * max(self.task.tolerance * abs(wanted), self.task.within):
            return "Close, but not close enough. Keep another digit."
        return "That is too high." if got > wanted else "That is too low."

    def _formula_remark(self, node: Node) -> str:
        settings = self.settings
        assert settings
        tied = [name for name in self._varied if follows(settings, name)]
        free = [name for name in self._varied if name not in tied]
        if tied and self._agree(node, self.expected, islice(self._draws(free), POINTS)):
            names = " and ".join(symbol(name) for name in tied)
            return f"That holds only with the present formula for {names}. Keep it general."
        if self._agree(node, self.expected, [self.here]):
            return "That is right only at the current numbers. Give a formula that always holds."
        if not set(names_in(node)) - CONSTANTS.keys():
            return "Give a formula in the symbols, not a number."
        return ""

    def _dependence_remark(self, node: Node) -> str:
        if self.needs_engine:
            return "That is not it."
        used = self._uses(names_in(node))
        if spare := sorted(set(names_in(node)) - self._uses(self._mentioned) - CONSTANTS.keys()):
            return f"That is not it. Should {symbol(spare[0])} matter here?"
        if self._mentioned.intersection(self._varied) - used:
            return "That is not it. The answer depends on something that you left out."
        return "The right symbols are there, but not yet in the right places."

    def _refusal(self, name: str) -> str:
        if name in self._withheld:
            return f"Work it out without using {symbol(name)}."
        usable = ", ".join(symbol(each) for each in self.names if each != HORIZON)
        mend = f"Use numbers and {usable}." if usable else "Use numbers."
        if self.settings and name in known_names(self.settings.model):
            return f"Work it out without using {symbol(name)}. {mend}"
        guess = did_you_mean(name, self.names)
        return f"Unknown name '{name[:40]}'. {guess if guess.startswith('Did') else mend}"


def _value(node: Node, scope: _Scope) -> float | None:
    try:
        return evaluate_number(node, scope)
    except NoValue:
        return None


def _rounding(node: Node, scope: _Scope, value: float) -> float:
    """How far off a formula may be because it has 6.283, say, for 2π."""
    slack = 0.0
    for literal in {part for part in walk(node) if isinstance(part, Number)}:
        mantissa, _, power = f"{literal.value:.14e}".partition("e")
        digits = len(mantissa.rstrip("0")) - 1
        if digits >= 3 and not literal.value.is_integer():
            half_a_place = 0.5 * 10.0 ** (int(power) + 1 - digits)
            nudged = _value(replace(node, {literal: Number(literal.value + half_a_place)}), scope)
            slack += abs(nudged - value) if nudged is not None else 0.0
    # Rounding errors that a formula blows up are no excuse.
    return min(slack, 0.01 * abs(value))
