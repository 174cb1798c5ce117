"""From the search's rough best to the optimum itself, and the settings that are stuck there."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from predprey_tui.dynamics.integration.lsoda import TOLERANCE
from predprey_tui.dynamics.misfit import ObservedStates
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import NoValue
from predprey_tui.fitting.descent import LocalMinimum, Objective, Shooter
from predprey_tui.fitting.guesses import InitialGuesses, started
from predprey_tui.fitting.limits import limits_of, towards
from predprey_tui.fitting.search import EXACT_SHARE, SEARCH_WORK, Agreement, Multistart
from predprey_tui.fitting.shooting import by_windows
from predprey_tui.fitting.space import SettingSpace
from predprey_tui.models.settings import Settings

_MOST_REPLICATES_SEARCHED = 5
_STEPS = 200
_SETTLED = 1e-8  # A step that gains a smaller share of the squares ends the fit.
_ROUGH = (30, 1e-4)  # The same two, for a start that the whole fit will refine.
_NEAR_AN_EDGE = 1.05  # If the squares rise less on the way to an edge, the rest is fitted there.
_AS_GOOD = 1 + 1e-6  # Squares within this factor differ by nothing that the data could show.
_SOLVER_SHARE = 1e-18  # Of the variation: what the solver's own error leaves of an exact fit.
_AT_A_BOUND = 1e-4  # Relative. SciPy's method nears a bound, but stays inside it.
_SEARCH_PART = 0.85  # Of the progress.


class Edge(StrEnum):
    """Where a setting is stuck. The values are public, in the JSON of a fit."""

    ZERO = "zero"
    BOUND = "bound"
    INFINITY = "infinity"


@dataclass(frozen=True, eq=False)
class Optimum:
    space: SettingSpace
    values: Array
    edges: dict[int, Edge]
    """By the index of the free setting."""
    converged: bool
    agreement: Agreement


def optimum(
    settings: Settings,
    free: tuple[str, ...],
    replicates: Sequence[ObservedStates],
    progress: Callable[[float], None],
) -> tuple[Optimum, Objective]:
    """With the objective that it makes least."""

    def on_work(work: int) -> None:
        share = work / SEARCH_WORK
        beyond = 1 - 1 / max(share, 1)
        progress(_SEARCH_PART * min(share, 1) + (1 - _SEARCH_PART) * beyond)

    shooter = Shooter(max(len(each.times) for each in replicates), on_work)
    fullest = np.argsort([-each.used.sum() for each in replicates], kind="stable")
    searched = np.sort(fullest[:_MOST_REPLICATES_SEARCHED])
    guesses = InitialGuesses(settings, free, [replicates[index] for index in searched])
    search = Multistart(guesses, shooter)
    leader = search.run()
    if not leader.ends:
        raise NoValue("the model could not be solved as far as the last observation")
    space = replace(leader.space, is_pinned=guesses.space.is_pinned)
    values = np.tile(leader.best[0], (len(replicates), 1))
    values[searched] = leader.best
    if len(replicates) > 1:
        for row, observed in zip(values, replicates, strict=True):
            row[:] = _best_start(Objective(shooter, [observed]), space, row)
    objective = Objective(shooter, replicates, TOLERANCE)
    end = objective.descend(space, values, _STEPS, _SETTLED)
    end = end or LocalMinimum(values, objective.squares(space, values), False)
    end, edges = _at_edges(objective, space, end, guesses.usual)
    values = np.array(list(map(space.without_absent, end.values, replicates)))
    return Optimum(space, values, edges, end.settled, search.agreement()), objective


def _best_start(objective: Objective, space: SettingSpace, row: Array) -> Array:
    """For one replicate, with the parameters held: from this start, or from its first counts."""
    space = space.pinned(~space.is_start)
    counted = started(space, row[None], objective.replicates)
    guesses = (row[None], by_windows(objective, space, counted))
    ends = [x for guess in guesses if (x := objective.descend(space, guess, *_ROUGH))]
    return np.asarray(min(ends, key=lambda end: end.squares).values[0]) if ends else row


def _at_edges(
    objective: Objective, space: SettingSpace, end: LocalMinimum, usual: Array
) -> tuple[LocalMinimum, dict[int, Edge]]:
    """Takes each limit that fits as well. In logarithms, a descent could only creep towards it."""
    edges: dict[int, Edge] = {}
    noise = _SOLVER_SHARE * objective.variation

    def is_as_good(squares: float) -> bool:
        return squares <= _AS_GOOD * end.squares + noise

    for limit in limits_of(space, usual):
        index = int(np.argmax(limit.pins))
        there = towards([limit], end.values)
        is_zero = there[0, index] < end.values[0, index]
        squares = objective.squares(space, there)
        if (
            index in edges
            or squares > _NEAR_AN_EDGE * end.squares + EXACT_SHARE * objective.variation
        ):
            continue
        inside = objective.squares(space, np.where(limit.pins, usual, end.values))
        if is_as_good(inside):
            continue  # It has no effect anywhere.
        if is_zero and space.allows(there * ~limit.pins):
            there = there * ~limit.pins
        elif is_as_good(squares) and squares * _AS_GOOD + noise >= end.squares:
            there = end.values  # It is far enough already.
        pinned = space.pinned(limit.pins)
        moved = objective.descend(pinned, there, _STEPS // 4, _SETTLED)
        if moved and is_as_good(moved.squares):
            space, end = pinned, replace(moved, settled=moved.settled or end.settled)
            edges[index] = Edge.ZERO if is_zero else Edge.INFINITY
    for bound in (space.low, space.high):
        is_near = np.isclose(end.values, bound, rtol=_AT_A_BOUND, atol=0).all(axis=0)
        edges |= {int(index): Edge.BOUND for index in np.flatnonzero(is_near & (bound != 0))}
    return end, edges
