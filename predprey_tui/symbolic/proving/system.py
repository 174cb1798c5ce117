"""A model's equations at one set of settings, averaged if they are driven.

The mean is exact for rates that are linear in sines and cosines of one frequency, which is where
the engine's mean is exact too. Any other drive is out of reach.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from predprey_tui.expressions import Apply, Node, names_in, walk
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
from predprey_tui.symbolic.proving.rational import Rational
from predprey_tui.symbolic.proving.reals import Reals
from predprey_tui.symbolic.proving.scope import Meaning, Scope

State = Sequence[Rational]

_NO_MEAN = "the prover can average only what is linear in sines and cosines of one frequency"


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
        steady = found.value
        for index in sorted(found.value.unknowns):
            wave = reals.unknowns[index]
            if not reals.depends(wave.value, self.time):
                continue
            if not wave.function or wave.function.name not in (powers.SINE, powers.COSINE):
                raise OutOfReach(_NO_MEAN)
            speed = reals.derivative(wave.function.arguments[0], self.time)
            is_in_step = (speed**2 - self._frequency.value**2).is_zero
            if not is_in_step or reals.depends(steady.denominator, self.time):
                raise OutOfReach(_NO_MEAN)
            parts = reals.numbers.by_powers(steady, index)
            if max(parts, default=0) > 1 or (1 in parts and reals.depends(parts[1], self.time)):
                raise OutOfReach(_NO_MEAN)
            steady = parts.get(0, reals.number(0))
        return Amount(steady, found.valid, found.none).provided(self.has_period)

    def at_rest(self, tree: Node, state: State, extras: Mapping[str, Meaning]) -> Amount:
        """The mean, unless a zero switches the drive off: the engine then takes the time as 0."""
        mean = self.mean(tree, state, extras)
        if not self.model.is_driven or TIME not in names_in(tree):
            return mean
        reals = self.reals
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
            if isinstance(part, Apply) and part.op in ("sin", "cos") and TIME in names_in(part):
                phase = part.args[0]
                if degree(phase, {TIME}) != 1 or degree(phase, self.model.state_names):
                    raise OutOfReach(_NO_MEAN)
                scope = self.constants.with_names({TIME: Amount(self.time)})
                speeds.append(scope.amount(formulas.slope(phase, TIME)))
        if not speeds or any(not (x.value**2 - speeds[0].value ** 2).is_zero for x in speeds):
            raise OutOfReach(_NO_MEAN)
        return speeds[0]
