"""The equilibrium at which all coexist.

Where the equations can be solved one unknown at a time, there is at most one, and it has a formula.
Otherwise it is left as unknowns at which the rates are zero. A proof then covers every such point,
whichever of them the engine would pick.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from predprey_tui.symbolic.proving import formulas, powers
from predprey_tui.symbolic.proving.conditions import (
    ANY_SIGN,
    NOT_POSITIVE,
    NOT_ZERO,
    POSITIVE,
    ZERO,
    Condition,
    all_of,
    any_of,
    negated,
)
from predprey_tui.symbolic.proving.problem import OutOfReach
from predprey_tui.symbolic.proving.rational import Rational
from predprey_tui.symbolic.proving.reals import Reals, Unknown
from predprey_tui.symbolic.proving.system import State, System


@dataclass(frozen=True)
class Rest:
    state: State
    valid: Condition
    none: Condition
    is_solved: bool = True


@dataclass(frozen=True)
class _Step:
    """An equation that reads slope · u + offset = 0, where u is a state or a power of it."""

    unknown: Rational
    slope: Rational
    offset: Rational
    exponent: Rational | None


def any_state(system: System, follows: Iterable[int] = ()) -> list[Unknown]:
    """A population that is only inferred to be one may be signed at other settings."""
    follows = tuple(follows)
    return [
        system.reals.fresh(ANY_SIGN if x.signed or x.inferred else POSITIVE, follows)
        for x in system.model.states
    ]


def equilibrium(system: System, anywhere: State) -> Rest:
    formulas.corners(system.model)
    reals, rates = system.reals, system.mean_rates(anywhere)
    defined = all_of(system.has_period, *(rate.valid for rate in rates))
    if not reals.depends(defined, *anywhere):
        with suppress(OutOfReach):
            if solved := _solved(system, [rate.value for rate in rates], anywhere):
                return Rest(
                    solved.state, all_of(defined, solved.valid), all_of(defined, solved.none)
                )
    own = {index for x in anywhere for index in x.unknowns}
    follows = reals.followed(index for rate in rates for index in rate.value.unknowns) - own
    return _unsolved(system, follows)


def _unsolved(system: System, follows: Iterable[int]) -> Rest:
    reals, unknowns = system.reals, any_state(system, follows)
    state, marker = [x.value for x in unknowns], reals.fresh(follows=follows)
    rates, exists = system.mean_rates(state), reals.has(marker.value, POSITIVE)
    defined = all_of(system.has_period, *(rate.valid for rate in rates))
    still = all_of(*(reals.has(rate.value, ZERO) for rate in rates))
    marker.fact = any_of(negated(exists), negated(defined), still)
    return Rest(state, all_of(exists, defined), negated(exists), is_solved=False)


def _solved(system: System, rates: list[Rational], anywhere: State) -> Rest | None:
    reals, left = system.reals, list(anywhere)
    state = list(anywhere)
    powered: list[Rational] = []
    pivots: list[Condition] = []
    on_a_line: list[Condition] = []
    while left:
        rates = [_as_equation(reals, rate) for rate in rates]
        options = [(x, rate) for rate in rates for x in _steps(reals, rate, left)]
        if not options:
            return None
        step, used = min(options, key=lambda option: _difficulty(reals, option[1], left))
        rates = [rate for rate in rates if rate is not used]
        left = [x for x in left if x is not step.unknown]
        pivots.append(reals.has(step.slope, NOT_ZERO))
        vanishes = reals.has(step.offset, ZERO)
        on_a_line.append(all_of(negated(pivots[-1]), reals.depends(vanishes, *left) or vanishes))
        value = -step.offset / step.slope
        if step.exponent:
            if reals.has(value, POSITIVE) is False:
                return None
            powered.append(value)
            value = powers.power(reals, value, step.exponent**-1)
        rates, state, powered = (
            [reals.substituted(x, step.unknown, value) for x in values]
            for values in (rates, state, powered)
        )
    kinds = list(zip(system.model.states, state, strict=True))
    sure = [*powered, *(x for kind, x in kinds if not kind.signed and not kind.inferred)]
    exists = all_of(*pivots, *(reals.has(x, POSITIVE) for x in sure))
    unsure = any_of(*(reals.has(x, NOT_POSITIVE) for kind, x in kinds if kind.inferred))
    return Rest(state, all_of(exists, negated(unsure)), negated(any_of(exists, *on_a_line)))


def _difficulty(reals: Reals, equation: Rational, left: State) -> tuple[int, int]:
    """Few states and few terms first, which keeps what is left linear for longest."""
    return sum(reals.depends(equation, x) for x in left), sum(map(len, equation.factors))


def _as_equation(reals: Reals, rate: Rational) -> Rational:
    """Only the factors that can make it zero."""
    kept = {x: 1 for x, power in rate.factors.items() if power > 0 and not reals.sign(x)}
    return Rational(reals.numbers, rate.coefficient, kept)


def _steps(reals: Reals, equation: Rational, left: State) -> Iterator[_Step]:
    """Each way to solve this equation for one state, without a divisor that a state could zero."""
    for unknown in left:
        uses = [reals.unknowns[x] for x in sorted(equation.unknowns)]
        uses = [x for x in uses if reals.depends(x.value, unknown)]
        if len(uses) != 1:
            continue
        exponent, function = None, uses[0].function
        if function and function.name == powers.POWER:
            base, exponent = function.arguments
            is_plain = (base - unknown).is_zero and not reals.depends(exponent, *left)
            if not is_plain or any(reals.has(x, POSITIVE) is not True for x in (base, exponent)):
                continue
        elif uses[0].value.unknowns != unknown.unknowns:
            continue
        parts = reals.numbers.by_powers(equation, min(uses[0].value.unknowns))
        if max(parts) == 1 and not reals.depends(reals.has(parts[1], ZERO), *left):
            yield _Step(unknown, parts[1], parts.get(0, reals.number(0)), exponent)
