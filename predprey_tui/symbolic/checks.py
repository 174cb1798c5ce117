"""Comparing formulas with the numerical engine, which knows nothing of how they were found.

A formula is tried at the present settings and at others, since a slip can hide where a parameter
is 1. What is tried is the tree that will be shown, in the lab's own evaluator.
"""

import math
import random
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice

import numpy as np

from predprey_tui.dynamics.equilibria.stability import classify
from predprey_tui.dynamics.system.drive import averaged
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Apply, Node, NoValue, Values
from predprey_tui.expressions.algebra import ZERO
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError
from predprey_tui.symbolic.working import STAR

AGREEMENT = 1e-7
"""A formula may differ from the engine by this share, and by what moving the state by this share
would change. The second part judges values that cancel to zero."""
TRIALS = 3
"""How many probes a formula is tried at, if it has a value at so many."""

_MOST_PROBES, _MOST_FAR_PROBES = 40, 160
_WIDEST = 2.5  # The last near probes move each setting by up to e to this power.
_EXPONENT_SPREAD = 0.03  # An exponent stays close, since passing 1 changes what happens on an axis.
_TIE = 1e-11  # Two sides of an inequality that are this close are equal.
_ALMOST_ZERO = 1e-120  # Stands for an absent population where a rate is 0/0.


class Unchecked(Exception):
    """A formula disagrees with the engine, or could not be compared with it."""


class Probe:
    """The engine at one choice of settings and of state."""

    def __init__(self, flow: Flow, state: Iterable[float], blur: float = 0.0) -> None:
        self.flow, self.state, self._blur = flow, tuple(state), blur
        here = dict(zip(flow.names, self.state, strict=True))
        self.values = {**flow.settings.values, **here, **{x + STAR: y for x, y in here.items()}}

    def value(self, tree: Node) -> float:
        """NaN if it has none."""
        try:
            return evaluate_number(tree, Values(self.values))
        except NoValue:
            return math.nan

    def holds(self, inequality: Apply) -> bool:
        if self.is_tied(inequality):
            return inequality.op.endswith("=")
        return self.value(inequality) == 1

    def is_tied(self, inequality: Apply) -> bool:
        left, right = map(self.value, inequality.args)
        return math.isclose(left, right, rel_tol=_TIE)

    def moved(self, formulas: Iterable[tuple[str, Node]]) -> "Probe":
        """With each of these states in turn given the value of its formula."""
        probe = self
        for name, tree in formulas:
            state = list(probe.state)
            state[self.flow.names.index(name)] = probe.value(tree)
            probe = Probe(self.flow, state)
        return probe

    @cached_property
    def rates(self) -> Array:
        state = np.array(self.state)
        rates = self.flow.rates(0, state)
        if np.isfinite(rates).all() or state.all():
            return rates
        near, nearer = (
            self.flow.rates(0, np.where(state == 0, x, state))
            for x in (_ALMOST_ZERO, _ALMOST_ZERO**2)
        )
        vanishes = np.abs(nearer) < np.maximum(np.abs(near) / 2, _ALMOST_ZERO)
        limits = np.where((state == 0) & vanishes, 0.0, nearer)
        return np.where(np.isfinite(rates), rates, limits)

    @cached_property
    def jacobian(self) -> Array:
        jacobian = self.flow.jacobian(0, self.state)
        if not np.isfinite(jacobian).all() and np.isfinite(self.state).all():
            limit = classify(self.flow, np.array(self.state)).jacobian
            jacobian = jacobian if limit is None else limit
        uneven = np.cos(np.arange(jacobian.size)).reshape(jacobian.shape)
        return np.asarray(jacobian * (1 + self._blur * uneven))

    @property
    def unstable_count(self) -> int:
        """How many eigenvalues have a positive real part."""
        return int((np.linalg.eigvals(np.nan_to_num(self.jacobian)).real > 0).sum())

    @cached_property
    def neighbours(self) -> list["Probe"]:
        shifted = self.state * (1 + AGREEMENT * np.eye(len(self.state)))
        return [Probe(self.flow, state.tolist(), AGREEMENT) for state in shifted]


Reference = Callable[[Probe], float]
"""The engine's value of something."""


class Probes:
    """The present settings first, then others that are ever further away, each with a state that
    is nothing special. They are the same every time, and are made when first needed."""

    def __init__(self, settings: Settings, free: Collection[str], exponents: Collection[str]):
        self._settings, self._free, self._exponents = settings, free, exponents
        self.flow = averaged(Flow(settings))
        self._made: dict[int, Probe | None] = {}

    def __iter__(self) -> Iterator[Probe]:
        return self._range(0, _MOST_PROBES)

    def far(self) -> Iterator[Probe]:
        """Still further away, for an equilibrium that exists at none of the others."""
        return self._range(_MOST_PROBES, _MOST_FAR_PROBES)

    def near_and_far(self) -> Iterator[Probe]:
        return self._range(0, _MOST_FAR_PROBES)

    def _range(self, first: int, stop: int) -> Iterator[Probe]:
        for index in range(first, stop):
            if index not in self._made:
                self._made[index] = self._make(index)
            if probe := self._made[index]:
                yield probe

    def _make(self, index: int) -> Probe | None:
        draw = random.Random(index).uniform
        spread = _WIDEST * math.sqrt(index / _MOST_PROBES)
        size = max(map(abs, self._settings.start)) or 1.0
        state = [(x or size) * math.exp(draw(-2, 2) * (spread + 0.1)) for x in self._settings.start]
        if index % 2:
            signs = (draw(-1, 1) if signed else 1 for signed in self.flow.signed)
            state = [x * math.copysign(1, sign) for x, sign in zip(state, signs, strict=True)]
        if not index or not self._free:
            return Probe(self.flow, state)
        settings = self._settings
        for name in self._free:
            reach = _EXPONENT_SPREAD if name in self._exponents else spread
            value = (settings.value(name) or draw(0, 0.1)) * math.exp(draw(-reach, reach))
            with suppress(InputError):
                settings = with_setting(settings, name, value)
        with suppress(NoValue):
            return Probe(averaged(Flow(settings)), state)
        return None


def with_setting(settings: Settings, name: str, value: float) -> Settings:
    """With one setting changed, and none following it."""
    held = {x: settings.value(x) for x in settings.model.settings}
    return Settings(settings.model, {**held, name: value})


def check(trees: Sequence[Node], reference: Reference, probes: Iterable[Probe]) -> None:
    """That each tree has the engine's value."""
    with np.errstate(all="ignore"):
        usable = (x for x in probes if math.isfinite(reference(x)))
        tried = list(islice(usable, TRIALS))
        if not tried:
            raise Unchecked
        for probe in tried:
            wanted, slack = reference(probe), _slack(reference, probe)
            for tree in trees:
                rounding = _TIE * _size_of_terms(tree, probe)
                if not abs(probe.value(tree) - wanted) <= slack + rounding:
                    raise Unchecked


def check_zero(reference: Reference, probes: Iterable[Probe]) -> None:
    check([ZERO], reference, probes)


def check_conditions(
    inequalities: Sequence[Apply] | None, reference: Reference, probes: Iterable[Probe]
) -> None:
    """That they hold just where the engine's value is above zero. None stands for never."""
    with np.errstate(all="ignore"):
        for probe in probes:
            value = reference(probe)
            if abs(value) > _slack(reference, probe):
                claimed = inequalities is not None and all(map(probe.holds, inequalities))
                if claimed != (value > 0):
                    raise Unchecked


def rate(index: int) -> Reference:
    return lambda probe: float(probe.rates[index])


def rate_per_head(index: int) -> Reference:
    return lambda probe: float(probe.rates[index] / np.float64(probe.state[index]))


def entry(row: int, column: int) -> Reference:
    return lambda probe: float(probe.jacobian[row, column])


def is_zero(reference: Reference, probe: Probe) -> bool:
    with np.errstate(all="ignore"):
        return abs(reference(probe)) <= _slack(reference, probe)


def is_root(tree: Node, probe: Probe) -> bool:
    return abs(probe.value(tree)) <= AGREEMENT * _size_of_terms(tree, probe)


def is_at_rest(probe: Probe) -> bool:
    return all(is_zero(rate(index), probe) for index in range(len(probe.state)))


def _slack(reference: Reference, probe: Probe) -> float:
    here = reference(probe)
    changes = (abs(reference(neighbour) - here) for neighbour in probe.neighbours)
    return AGREEMENT * abs(here) + sum(filter(math.isfinite, changes))


def _size_of_terms(tree: Node, probe: Probe) -> float:
    """What the tree would come to if its sums did not cancel."""
    match tree:
        case Apply("+" | "-" | "neg", args):
            return sum(_size_of_terms(arg, probe) for arg in args)
        case Apply("*", args):
            return math.prod(_size_of_terms(arg, probe) for arg in args)
        case Apply("/", (top, bottom)):
            return _size_of_terms(top, probe) / (abs(probe.value(bottom)) or math.nan)
    return abs(probe.value(tree))
