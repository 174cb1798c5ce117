"""Which states the flow cannot take below zero: juveniles, nutrients, the infected.

A region is never left if the flow points inwards on each of its walls (Nagumo's theorem; Blanchini,
Automatica 35, 1999). The walls are the states, and any room such as 1 − S − I that the equations
mention. Those that cannot be shown to hold are taken away, until the rest hold each other up.
"""

import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from predprey_tui.expressions import Apply, Name, Node, NoValue, Values, names_in, walk
from predprey_tui.expressions.algebra import ZERO, build, derivative, substitute, total
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.tree import replace as with_branches
from predprey_tui.models.bounds import NOT_NEGATIVE, Bounds, bounds, product
from predprey_tui.models.model import TIME, Model
from predprey_tui.models.settings import Settings
from predprey_tui.models.structure import degree, with_zeros, written_out
from predprey_tui.models.terms import CANCELLED, collected, formula_of


def with_fed_populations(model: Model, undeclared: Collection[str]) -> Model:
    """Those of these signed states that stay above zero at the defaults become populations.

    A linear system without inputs is left as it is. Its subject is the flow all round the origin.
    """
    names, rates = model.state_names, _rates(model).values()
    candidates = {x.name for x in model.states if x.signed and x.name in undeclared}
    is_linear = all(degree(x, names) <= 1 and with_zeros(x, names) == ZERO for x in rates)
    if not candidates or is_linear:
        return model
    kept = _kept_from_crossing(Settings(model), candidates)
    states = [
        replace(x, signed=False, inferred=True) if x.name in kept else x for x in model.states
    ]
    return replace(model, states=tuple(states))


def is_harvested(name: str, settings: Settings) -> bool:
    """Whether it has crowded growth, and at zero meets only a harvest, however that is written:
    as in r (x (1 − x) − h), or by season. The x of x' = k (a − x) or of x' = a − x² has not."""
    model = settings.model
    rate = _rates(model)[name]
    at_zero = with_zeros(rate, {name})
    if not set(model.state_names).isdisjoint(names_in(at_zero)):
        return False
    known: dict[Node, Bounds] = {Name(key): (x, x) for key, x in settings.values.items()}
    grows = with_zeros(derivative(rate, name), {name}) != ZERO
    is_crowded = degree(rate, model.state_names) > 1
    low, high = bounds(at_zero, known | {Name(TIME): NOT_NEGATIVE})
    return grows and is_crowded and -math.inf < low <= high <= 0


def signed_states(settings: Settings) -> tuple[bool, ...]:
    """For each state, whether it may be negative. An inferred population may be, with a negative
    start or with a setting that turns its inflow round."""
    states = settings.model.states
    candidates = {state.name for state in states if state.inferred}
    lost = candidates and candidates - _kept_from_crossing(settings, candidates)
    return tuple(state.signed or state.name in lost for state in states)


def _kept_from_crossing(settings: Settings, candidates: set[str]) -> set[str]:
    model = settings.model
    at_start = Values(
        {**settings.values, **dict(zip(model.state_names, settings.start, strict=True))}
    )
    states: set[Node] = {Name(x) for x in candidates if at_start.values[x] >= 0}
    walls = _holding(settings, states)
    if walls != states:
        rooms = {room for room, whole in _rooms(model).items() if _is_inside(room, whole, at_start)}
        walls = _holding(settings, states | rooms)
    return {name for name in candidates if Name(name) in walls}


def _holding(settings: Settings, walls: set[Node]) -> set[Node]:
    model = settings.model
    given = [TIME, *(x.name for x in model.states if not x.signed and not x.inferred)]
    known: dict[Node, Bounds] = {Name(name): (x, x) for name, x in settings.values.items()}
    known |= {Name(name): NOT_NEGATIVE for name in given}
    while True:
        inside = known | dict.fromkeys(walls, NOT_NEGATIVE)
        held = {
            wall
            for wall in walls
            if any(
                _is_not_negative(x, inside | {wall: (0, 0)}, settings)
                for x in _rates_on(model, wall)
            )
        }
        if held == walls:
            return held
        walls = held


def _is_not_negative(rate: Node, known: dict[Node, Bounds], settings: Settings) -> bool:
    """As it is written, or else with its like terms collected."""
    if bounds(rate, known)[0] >= 0:
        return True
    try:
        parts = collected(rate, settings.model.varying, settings.values).items()
    except NoValue:
        return False
    return sum(product((x, x), bounds(formula_of(key), known))[0] for key, (x, _) in parts) >= 0


def _is_inside(room: Node, whole: Node, start: Values) -> bool:
    with suppress(NoValue):
        size = evaluate_number(whole, start)
        return size > 0 and evaluate_number(room, start) >= -CANCELLED * size
    return False


@lru_cache(maxsize=64)
def _rates(model: Model) -> dict[str, Node]:
    return {state.name: written_out(model, state.equation) for state in model.states}


@lru_cache(maxsize=64)
def _rooms(model: Model) -> dict[Node, Node]:
    """Each difference that is linear in the states, and what it is when they are all zero."""
    names = model.state_names
    return {
        part: with_zeros(part, names)
        for rate in _rates(model).values()
        for part in walk(rate)
        if isinstance(part, Apply) and part.op == "-" and degree(part, names) == 1
        if TIME not in names_in(part)
    }


@lru_cache(maxsize=512)
def _rates_on(model: Model, wall: Node) -> tuple[Node, ...]:
    """The rate of change of the wall's formula where that is zero, written in several ways."""
    rates = _rates(model)
    if isinstance(wall, Name):
        return with_zeros(rates[wall.name], {wall.name}), rates[wall.name]
    slopes = {name: derivative(wall, name) for name in rates if name in names_in(wall)}
    rate = total(build("*", slope, rates[name]) for name, slope in slopes.items())
    rate = with_branches(rate, {wall: ZERO})
    solved = {
        name: build("neg", build("/", with_zeros(wall, {name}), slope))
        for name, slope in slopes.items()
    }
    return rate, *(substitute(rate, {name: formula}) for name, formula in solved.items())
