"""Times at which a solver must look at a drive. At rest it would stride over a short pulse."""

import math
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.integration.lsoda import MOST_EVALUATIONS
from predprey_tui.dynamics.system.drive import drive_period, is_sinusoidal, rates_over_time
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.switches import GRID_POINTS, switch_times
from predprey_tui.expressions import NoValue
from predprey_tui.models.model import HORIZON

_FLAT = 1e-12  # A relative change of the drive that is only rounding.
_OVERSHOOT = 1.001  # A solve that ends this near t_end shares its landmarks.


def critical_times_between(flow: Flow, start: float, end: float) -> Array | None:
    """Rising times that cover this span, and perhaps more."""
    if not flow.is_driven or is_sinusoidal(flow):
        return None
    try:
        period = drive_period(flow)
    except NoValue:
        horizon = flow.settings.value(HORIZON)
        return _landmarks(flow, horizon if end < _OVERSHOOT * horizon else end)
    marks = _landmarks(flow, period)
    # A solve reaches its cap on work before it passes this many.
    count = min((end - start) / period + 2, MOST_EVALUATIONS / (len(marks) + 1))
    turns = math.floor(start / period) + np.arange(int(count), dtype=float)
    return (period * turns[:, None] + marks).ravel()


@lru_cache(maxsize=16)
def _landmarks(flow: Flow, duration: float) -> Array:
    """The middle of each stretch between switches, and each top and bottom of the drive."""
    edges = np.concatenate([[0], switch_times(flow, duration), [duration]])
    marks = [(edges[1:] + edges[:-1]) / 2]
    grid = np.linspace(0, duration, GRID_POINTS)
    for rate in rates_over_time(flow, grid).T:
        changes = np.diff(rate)
        moving = np.flatnonzero(np.abs(changes) > _FLAT * np.abs(rate).max())
        turns = np.flatnonzero(np.diff(np.sign(changes[moving])))
        marks.append((grid[moving[turns] + 1] + grid[moving[turns + 1]]) / 2)
    if len(edges) == 2:
        return np.unique(np.concatenate(marks))
    # A step that has to end on a jump, or just beside it, gains nothing.
    times = np.concatenate([np.empty(0), *marks[1:]])
    after = np.searchsorted(edges, times).clip(1)
    clear = np.minimum(edges[after] - times, times - edges[after - 1]) > 2 * grid[1]
    return np.union1d(marks[0], times[clear])
