"""True extremes and means of a formula over a run, found between the solver's steps.

Tops are found by parabolic interpolation (Brent, Algorithms for Minimization without Derivatives,
1973), many points to a solve, since each solve costs far more than a point.
"""

from collections.abc import Callable, Sequence

import numpy as np

from predprey_tui.dynamics.integration.run import Leg, Run
from predprey_tui.dynamics.system.flow import Array, StateFormula
from predprey_tui.dynamics.system.switches import branches_in
from predprey_tui.expressions import NoValue, Undecided

_MOST_REFINED = 6
_MOST_ZOOMS = 7
_MOST_JUMPS = 1000
_SETTLED = 1e-9  # Of the formula's size: the error of the solver's own steps.
_RIVAL = 1e-3  # A top within this share of the swing from the highest may yet overtake it.
_POLE = 1e4  # A top that grows by this factor as the window closes in is a pole.
_NOT_FINITE = "the formula is not a finite number all along the run"
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)


def extreme(run: Run, formula: StateFormula, sign: int) -> tuple[float, float]:
    """The time and value of the highest point (sign 1) or the lowest (sign −1)."""
    time, height = max((_highest(leg, formula, sign) for leg in run.legs), key=lambda x: x[1])
    return time, sign * height


def peaks(leg: Leg, formula: StateFormula) -> Array:
    """The height of every local top, in order, from the solver's steps alone."""
    heights = _values(leg, formula, leg.times, leg.points)
    is_top = (heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:])
    return _vertices(leg.times, heights)[1][is_top]


def mean(run: Run, formula: StateFormula) -> float:
    branches = [StateFormula(each, formula.extras) for each in branches_in((formula.tree,))]
    return mean_of(run, lambda leg, times, points: _values(leg, formula, times, points), branches)


def mean_of(
    run: Run, integrand: Callable[[Leg, Array, Array], Array], branches: Sequence[StateFormula] = ()
) -> float:
    """Of a function of (leg, times, points), by Gauss quadrature on each of the solver's steps."""
    area = 0.0
    for leg in run.legs:
        edges = _cut_at_jumps(leg, branches)
        widths = np.diff(edges)[:, None]
        if widths.size:
            nodes = (edges[:-1, None] + widths * (_GAUSS_NODES + 1) / 2).ravel()
            values = integrand(leg, nodes, leg.at(nodes))
            area += float(values @ (widths * _GAUSS_WEIGHTS / 2).ravel())
    return area / sum(float(leg.times[-1]) for leg in run.legs)


def _cut_at_jumps(leg: Leg, branches: Sequence[StateFormula]) -> Array:
    """The solver's steps, cut ever finer where a branch such as n > 1 changes its value."""
    edges = leg.times
    for _ in range(5 if branches else 0):
        times, points = leg.solver.clock + edges, leg.at(edges)
        sides = np.nan_to_num([leg.field.values(branch, times, points) for branch in branches])
        cells = np.flatnonzero(np.diff(sides).any(axis=0))
        if len(cells) > _MOST_JUMPS:
            raise Undecided("the formula jumps too often to be averaged")
        edges = np.union1d(edges, np.linspace(edges[cells], edges[cells + 1], 17))
    return edges


def _values(leg: Leg, formula: StateFormula, times: Array, points: Array) -> Array:
    values = leg.field.values(formula, leg.solver.clock + times, points)
    if not np.isfinite(values).all():
        raise NoValue(_NOT_FINITE)
    return values


def _highest(leg: Leg, formula: StateFormula, sign: int) -> tuple[float, float]:
    times, heights = leg.times, sign * _values(leg, formula, leg.times, leg.points)
    best = float(times[heights.argmax()]), float(heights.max())
    if len(times) > 2:
        size = float(np.abs(heights).max())
        for step in _candidates(times, heights):
            window = times[max(step - 1, 0)], times[min(step + 1, len(times) - 1)]
            top = _top_within(lambda x: sign * _values(leg, formula, x, leg.at(x)), window, size)
            best = max(best, top, key=lambda x: x[1])
    return leg.solver.clock + best[0], best[1]


def _top_within(
    height: Callable[[Array], Array], window: tuple[float, float], size: float
) -> tuple[float, float]:
    """A parabola finds a smooth top at once. On a corner or a jump the window closes in."""
    for _ in range(_MOST_ZOOMS):
        times = np.linspace(*window, 33)
        heights = height(times)
        top = int(np.clip(heights.argmax(), 1, len(heights) - 2))
        places, tops = _vertices(times[top - 1 : top + 2], heights[top - 1 : top + 2])
        slack = _SETTLED * size
        if tops[0] - heights.max() <= slack or abs(height(places)[0] - tops[0]) <= slack:
            return float(places[0]), float(tops[0])
        window = times[top - 1], times[top + 1]
    if heights.max() > _POLE * size:
        raise NoValue(_NOT_FINITE)
    return float(times[heights.argmax()]), float(heights.max())


def _candidates(times: Array, heights: Array) -> set[int]:
    """The local tops that could be the highest. Of many near-equal ones, the first and the last
    are always kept, since a slowly damped or growing swing has its extreme there."""
    padded = np.pad(heights, 1, constant_values=-np.inf)
    tops = np.flatnonzero((heights >= padded[:-2]) & (heights >= padded[2:]))
    estimates = np.pad(_vertices(times, heights)[1], 1, mode="edge")[tops]
    close = estimates >= estimates.max() - _RIVAL * np.ptp(heights)
    tops, estimates = tops[close], estimates[close]
    return {int(step) for step in (*tops[np.argsort(-estimates)[:_MOST_REFINED]], *tops[[0, -1]])}


def _vertices(times: Array, heights: Array) -> tuple[Array, Array]:
    """The top of the parabola through each three neighbours, within their span."""
    with np.errstate(all="ignore"):
        slopes = np.diff(heights) / np.diff(times)
        bends = np.diff(slopes) / (times[2:] - times[:-2])
        middle_slopes = slopes[:-1] + bends * (times[1:-1] - times[:-2])
        shifts = np.where(bends < 0, -middle_slopes / (2 * bends), np.sign(middle_slopes) * np.inf)
        shifts = np.clip(shifts, times[:-2] - times[1:-1], times[2:] - times[1:-1])
        rises = shifts * (middle_slopes + bends * shifts)
    usable = np.isfinite(rises)
    return times[1:-1] + np.where(usable, shifts, 0), heights[1:-1] + np.where(usable, rises, 0)
