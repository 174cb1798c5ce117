"""True extremes and means of a formula over a run, found between the solver's steps."""

import numpy as np

from predprey_tui.dynamics.flow import Array, StateFormula
from predprey_tui.dynamics.run import Leg, Run
from predprey_tui.expressions import NoValue

_MOST_REFINED = 6
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)


def extreme(run: Run, formula: StateFormula, sign: int) -> tuple[float, float]:
    """The time and value of the highest point (sign 1) or the lowest (sign −1)."""
    time, height = max((_highest(leg, formula, sign) for leg in run.legs), key=lambda x: x[1])
    return time, sign * height


def mean(run: Run, formula: StateFormula) -> float:
    """By Gauss quadrature on each of the solver's steps."""
    area = 0.0
    for leg in run.legs:
        widths = np.diff(leg.times)[:, None]
        if widths.size:
            nodes = (leg.times[:-1, None] + widths * (_GAUSS_NODES + 1) / 2).ravel()
            values = _values(leg, formula, nodes, leg.at(nodes))
            area += float(values @ (widths * _GAUSS_WEIGHTS / 2).ravel())
    return area / sum(float(leg.times[-1]) for leg in run.legs)


def _values(leg: Leg, formula: StateFormula, times: Array, points: Array) -> Array:
    values = leg.field.values(formula, leg.solver.clock + times, points)
    if not np.isfinite(values).all():
        raise NoValue("the formula is not a finite number all along the run")
    return values


def _highest(leg: Leg, formula: StateFormula, sign: int) -> tuple[float, float]:
    times, heights = leg.times, sign * _values(leg, formula, leg.times, leg.points)
    best = float(times[heights.argmax()]), float(heights.max())
    if len(times) > 2:
        for step in _candidates(times, heights):
            window = np.linspace(times[max(step - 1, 0)], times[min(step + 1, len(times) - 1)], 33)
            fine = sign * _values(leg, formula, window, leg.at(window))
            top = int(np.clip(fine.argmax(), 1, len(fine) - 2))
            places, tops = _vertices(window[top - 1 : top + 2], fine[top - 1 : top + 2])
            best = max(best, (float(places[0]), float(tops[0])), key=lambda x: x[1])
    return leg.solver.clock + best[0], best[1]


def _candidates(times: Array, heights: Array) -> set[int]:
    """The local tops that could be the highest. Of many near-equal ones, the first and the last
    are always kept, since a slowly damped or growing swing has its extreme there."""
    padded = np.pad(heights, 1, constant_values=-np.inf)
    tops = np.flatnonzero((heights >= padded[:-2]) & (heights >= padded[2:]))
    estimates = np.pad(_vertices(times, heights)[1], 1, mode="edge")[tops]
    close = estimates >= estimates.max() - 1e-3 * np.ptp(heights)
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
