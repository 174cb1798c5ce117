"""A bound along a whole path, from the flow on the bound itself.

If a smooth flow nowhere points outwards across the level, and the formula is nowhere flat on it, a
path that starts inside stays inside (Nagumo's theorem; Blanchini, Automatica 35, 1999).
"""

from collections.abc import Mapping

from predprey_tui.expressions import Node
from predprey_tui.symbolic.proving import formulas
from predprey_tui.symbolic.proving.conditions import (
    ANY_SIGN,
    NOT_NEGATIVE,
    NOT_POSITIVE,
    POSITIVE,
    ZERO,
    Condition,
    all_of,
    any_of,
    negated,
)
from predprey_tui.symbolic.proving.operations import Amount, Truth
from predprey_tui.symbolic.proving.problem import OutOfReach
from predprey_tui.symbolic.proving.scope import Meaning
from predprey_tui.symbolic.proving.system import State, System

ALONG_A_PATH = "the flow at the bound does not settle what a whole path does"


def stays_within(
    system: System,
    start: State,
    tree: Node,
    extras: Mapping[str, Meaning],
    level: Amount,
    side: int,
) -> Truth:
    """That the formula never goes above the level, or with a side of −1 never below it."""
    reals, model, zero = system.reals, system.model, system.reals.number(0)
    smooth = _smooth_and_positive(system, tree, extras)
    state = [reals.fresh(ANY_SIGN if x.signed else POSITIVE).value for x in model.states]
    scope = system.at(state, zero, extras)
    there, rate = scope.amount(tree), scope.amount(formulas.rate_of(model, tree))
    # Each of these is positive if its event happens. The second is a run that breaks down.
    crossing, breakdown = reals.fresh(), reals.fresh()
    crosses, breaks = (reals.has(x.value, POSITIVE) for x in (crossing, breakdown))
    slopes = [scope.amount(formulas.slope(tree, name)) for name in model.state_names]
    is_flat = all_of(*(reals.has(x.value, ZERO) for x in slopes))
    way_out = all_of(
        reals.has(there.value - level.value, ZERO),
        any_of(reals.has(rate.value * side, POSITIVE), is_flat),
    )
    is_known = all_of(*(x.valid for x in (there, rate, *slopes)))
    crossing.fact = any_of(negated(all_of(crosses, is_known)), way_out)
    first = system.at(start, zero, extras).amount(tree)
    inside = reals.has((first.value - level.value) * side, NOT_POSITIVE)
    pairs = zip(model.states, start, strict=True)
    present = all_of(*(reals.has(x, POSITIVE) for kind, x in pairs if not kind.signed))
    stays = all_of(smooth, present, inside, negated(crosses))
    valid = all_of(first.valid, level.valid, negated(breaks))
    return Truth(stays, negated(inside)).provided(valid, any_of(level.none, breaks))


def _smooth_and_positive(system: System, tree: Node, extras: Mapping[str, Meaning]) -> Condition:
    """The formula and the rates must be ratios of polynomials with no pole, even on the axes, and
    each population must be a factor of its own rate. None then reaches zero in a finite time."""
    reals, model = system.reals, system.model
    state = [reals.fresh(ANY_SIGN if x.signed else NOT_NEGATIVE).value for x in model.states]
    scope, own = system.at(state, system.time, extras), {min(x.unknowns) for x in state}
    values = [scope.amount(x) for x in (*formulas.rates(model), tree)]
    for each in values:
        others = (reals.unknowns[index].value for index in each.value.unknowns - own)
        if any(reals.depends(x, *state, system.time) for x in (each.valid, *others)):
            raise OutOfReach("the prover follows a path only in a rational model with no drive")
    for kind, x, rate in zip(model.states, state, values, strict=False):
        if not kind.signed and not reals.substituted(rate.value, x, reals.number(0)).is_zero:
            raise OutOfReach(f"the prover cannot show that {kind.name} stays above zero")
    return all_of(*(x.valid for x in values))
