"""A model's equations at one set of settings, averaged if they are driven.

The mean is exact for rates that are polynomials in sines and cosines of one frequency. Any other
drive is out of reach.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeGuard

from predprey_tui.expressions import Apply, Name, Node, names_in, walk
from predprey_tui.expressions.tree import replace
from predprey_tui.models.model import TIME, Model
from predprey_tui.models.structure import degree
from predprey_tui.symbolic.proving import formulas, powers
from predprey_tui.symbolic.proving.conditions import (
    NOT_ZERO,
    POSITIVE,
    ZERO,
    Condition,
    all_of,
    any_of,
)
from predprey_tui.symbolic.proving.operations import Amount
from predprey_tui.symbolic.proving.problem import OutOfReach
from predprey_tui.symbolic.proving.rational import Rational, lone_unknown, unknowns_in
from predprey_tui.symbolic.proving.reals import Function, Reals
from predprey_tui.symbolic.proving.scope import Meaning, Scope

State = Sequence[Rational]

_NO_MEAN = "the prover can average only polynomials in sines and cosines of one frequency"


@dataclass(frozen=True)
class System:
    model: Model
    constants: Scope
    time: Rational
    """An unknown that stands for any time."""

    @property
    def reals(self) -> Reals:
        return self.constants.reals

    def at(self, state: State, time: Rational, extras: Mapping[str, Meaning] = {}) -> Scope:
        values = dict(zip(self.model.state_names, map(Amount, state), strict=True))
        return self.constants.with_names({**values, TIME: Amount(time), **extras})

    def mean_rates(self, state: State) -> list[Amount]:
        return [self.mean(rate, state) for rate in formulas.rates(self.model)]

    def mean(self, tree: Node, state: State, extras: Mapping[str, Meaning] = {}) -> Amount:
        """Of a formula over one period, with the state held still."""
        reals = self.reals
        if not self.model.is_driven or TIME not in names_in(tree):
            return self.at(state, reals.number(0), extras).amount(tree)
        found = self.at(state, self.time, extras).amount(tree)
        if reals.depends(found.valid, self.time) or reals.depends(found.none, self.time):
            raise OutOfReach(_NO_MEAN)
        steady = self._steady(found.value)
        return Amount(steady, found.valid, found.none).provided(self.has_period)

    def _steady(self, value: Rational) -> Rational:
        """The mean of a polynomial in waves, term by term."""
        reals, phases = self.reals, self._phases(value)
        means = []
        for term in reals.numbers.terms(value) if phases else [value]:
            waves = {x: k for x, k in term.factors.items() if lone_unknown(x) in phases}
            used = [(phases[min(unknowns_in(x))], k) for x, k in waves.items()]
            if any(not (x.arguments[0] - used[0][0].arguments[0]).is_zero for x, _ in used):
                raise OutOfReach(_NO_MEAN)
            share = _mean_of_powers([k for _, k in used])
            means.append(term / Rational(reals.numbers, Fraction(1), waves) * reals.number(share))
        return reals.numbers.total(means)

    def _phases(self, value: Rational) -> dict[int, Function]:
        """The waves in it, which must be all that it has of the time, and keep the drive's beat."""
        reals, found = self.reals, {}
        if reals.depends(value.denominator, self.time):
            raise OutOfReach(_NO_MEAN)
        for index in sorted(value.unknowns):
            wave = reals.unknowns[index]
            if reals.depends(wave.value, self.time):
                if not wave.function or wave.function.name not in (powers.SINE, powers.COSINE):
                    raise OutOfReach(_NO_MEAN)
                speed = reals.derivative(wave.function.arguments[0], self.time)
                if not (speed**2 - self._frequency.value**2).is_zero:
                    raise OutOfReach(_NO_MEAN)
                found[index] = wave.function
        return found

    def at_rest(self, tree: Node, state: State, extras: Mapping[str, Meaning]) -> Amount:
        """The mean, unless a zero switches the drive off: the engine then takes the time as 0."""
        mean = self.mean(tree, state, extras)
        if not self.model.is_driven or TIME not in names_in(tree):
            return mean
        reals = self.reals
        if not all(map(_is_sinusoidal, formulas.rates(self.model))):
            # As with sin², the engine's period may then be a fraction of the wave's.
            raise OutOfReach("the prover averages a formula of t only under a sinusoidal drive")
        first = self.at(state, reals.number(0), extras).amount(tree)
        same = all_of(first.valid, reals.has(first.value - mean.value, ZERO))
        return mean.provided(any_of(self._is_pushed(state), same))

    @cached_property
    def has_period(self) -> Condition:
        if not self.model.is_driven:
            return True
        reals, frequency = self.reals, self._frequency
        turns = all_of(frequency.valid, reals.has(frequency.value, NOT_ZERO))
        if not self.model.drive.period:
            return turns
        given = self.constants.amount(self.model.drive.period)
        gap = (given.value * frequency.value) ** 2 - powers.constant(reals, "pi") ** 2 * 4
        return all_of(turns, given.valid, reals.has(given.value, POSITIVE), reals.has(gap, ZERO))

    def _is_pushed(self, state: State) -> Condition:
        """Enough for the drive to be on: some rate is not at its mean at time 0, or is changing."""
        reals, pushes = self.reals, []
        first = self.at(state, reals.number(0))
        for rate in formulas.rates(self.model):
            now, change = first.amount(rate), first.amount(formulas.slope(rate, TIME))
            for gap in (now.value - self.mean(rate, state).value, change.value):
                pushes.append(all_of(now.valid, change.valid, reals.has(gap, NOT_ZERO)))
        return any_of(*pushes)

    @cached_property
    def _frequency(self) -> Amount:
        """That of every wave in the equations as written, even one that is switched off."""
        speeds = []
        for part in (part for rate in formulas.rates(self.model) for part in walk(rate)):
            if _is_wave(part):
                phase = part.args[0]
                if degree(phase, {TIME}) != 1 or degree(phase, self.model.state_names):
                    raise OutOfReach(_NO_MEAN)
                scope = self.constants.with_names({TIME: Amount(self.time)})
                speeds.append(scope.amount(formulas.slope(phase, TIME)))
        if not speeds or any(not (x.value**2 - speeds[0].value ** 2).is_zero for x in speeds):
            raise OutOfReach(_NO_MEAN)
        return speeds[0]


def _is_wave(node: Node) -> TypeGuard[Apply]:
    return isinstance(node, Apply) and node.op in ("sin", "cos") and TIME in names_in(node)


def _is_sinusoidal(rate: Node) -> bool:
    marked = replace(rate, dict.fromkeys(filter(_is_wave, walk(rate)), Name(TIME)))
    return degree(marked, {TIME}) <= 1


def _mean_of_powers(exponents: Sequence[int]) -> Fraction:
    """Of a sine and a cosine of one angle, to these powers: Wallis's integrals."""

    def double_factorial(number: int) -> int:
        return math.prod(range(number, 0, -2))

    if any(power % 2 for power in exponents):
        return Fraction(0)
    above = math.prod(double_factorial(power - 1) for power in exponents)
    return Fraction(above, double_factorial(sum(exponents)))
