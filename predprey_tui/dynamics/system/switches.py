"""The moments at which equations change their form: a season opens, a pulse ends."""

from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Apply, Node, names_in, walk
from predprey_tui.expressions.tree import COMPARISONS
from predprey_tui.models.model import TIME

GRID_POINTS = 2**14 + 1

_STEPPED = (*COMPARISONS, "heav", "sign", "floor", "ceil", "round")
_BISECTIONS = 40  # With the grid's 14, as many as a float has bits.
_APART = 1e-11  # Switches closer than this share of the duration are one.


def switch_times(flow: Flow, duration: float) -> Array:
    """The jumps and corners in time between 0 and `duration`, to rounding."""
    branches = _branches(flow.equations, flow.names)
    if not branches:
        return np.empty(0)

    def branch_at(times: Array) -> Array:
        return np.nan_to_num(flow.on_arrays(branches, (), times, ()))

    grid, found = np.linspace(0, duration, GRID_POINTS), np.empty(0)
    # A second look beside each switch finds the far edge of a pulse that is finer than the grid.
    for _ in range(2):
        values = branch_at(grid)
        cells = np.flatnonzero((values[1:] != values[:-1]).any(axis=1))
        before, after = grid[cells], grid[cells + 1]
        for _ in range(_BISECTIONS):
            middle = (before + after) / 2
            same = (branch_at(middle) == values[cells]).all(axis=1)
            before, after = np.where(same, middle, before), np.where(same, after, middle)
        found = after
        beside = np.minimum(after + _APART / 10 * duration, duration)
        grid = np.union1d(grid, [before, after, beside])
    apart = np.diff(found, prepend=0) > _APART * duration
    return found[apart & (found < duration * (1 - _APART))]


def switches_in_time(flow: Flow) -> bool:
    return bool(_branches(flow.equations, flow.names))


def jumps_with_the_state(flow: Flow) -> bool:
    return _jumps_with(flow.equations, flow.names)


@lru_cache(maxsize=64)
def _jumps_with(equations: tuple[Node, ...], states: tuple[str, ...]) -> bool:
    return any(
        isinstance(part, Apply) and part.op in _STEPPED and set(names_in(part)) & set(states)
        for rate in equations
        for part in walk(rate)
    )


@lru_cache(maxsize=64)
def _branches(equations: tuple[Node, ...], states: tuple[str, ...]) -> tuple[Node, ...]:
    """Formulas of t alone that are constant between switches."""
    return tuple(
        branch
        for branch in branches_in(equations)
        if TIME in names_in(branch) and set(states).isdisjoint(names_in(branch))
    )


@lru_cache(maxsize=256)
def branches_in(formulas: tuple[Node, ...]) -> tuple[Node, ...]:
    """Formulas that change their value just where these have a jump or a corner."""
    branches: list[Node] = []
    for part in dict.fromkeys(part for formula in formulas for part in walk(formula)):
        match part:
            case Apply(op, _) if op in _STEPPED:
                branches.append(part)
            case Apply("abs", args):
                branches.append(Apply("heav", args))
            case Apply("mod", args):
                branches.append(Apply("floor", (Apply("/", args),)))
            case Apply("min" | "max" as op, args):
                branches += [Apply("<=" if op == "min" else ">=", (x, part)) for x in args]
    return tuple(branches)
