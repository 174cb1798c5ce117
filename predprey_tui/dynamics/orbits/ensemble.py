"""One driven model at many settings, stepped all at once, so that they share NumPy's overhead.

Each setting is a lane. Time is counted in periods of the lane's own drive.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from predprey_tui.dynamics.system.drive import drive_period
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.expressions import Node
from predprey_tui.expressions.compiler import compile_formulas
from predprey_tui.models.model import TIME
from predprey_tui.support.work import checkpoint

_TOLERANCE = 1e-5
_REPEATS = 1e-3
_MOST_STEPS = 600
_LONGEST_STEP = 1 / 6

# Dormand and Prince's pair of orders 5 and 4.
_NODES = (1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1)
_STAGES = [
    np.array(row)
    for row in (
        [1 / 5],
        [3 / 40, 9 / 40],
        [44 / 45, -56 / 15, 32 / 9],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    )
]
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])


@dataclass(frozen=True, eq=False)
class Lap:
    """The steps of one period: times from 0 to 1, and the coordinates and their rates there."""

    times: Array
    points: Array
    rates: Array

    def at(self, times: Array) -> Array:
        """By Hermite's cubics."""
        step = np.searchsorted(self.times[1:-1], times, "right")
        width = np.diff(self.times)[step][..., None]
        gone = (times - self.times[step])[..., None] / width
        first, rise = self.points[step], self.points[step + 1] - self.points[step]
        early, late = width * self.rates[step] - rise, width * self.rates[step + 1] - rise
        return np.asarray(first + gone * (rise + (1 - gone) * ((1 - gone) * early - gone * late)))


class Ensemble:
    """The fields must have the same equations and coordinates."""

    def __init__(self, fields: Sequence[VectorField]) -> None:
        self.fields, self.like = fields, fields[0]
        self.periods = np.array([drive_period(field.flow) for field in fields])
        self._constants = np.array([[*field.flow.settings.values.values()] for field in fields]).T

    def rates(self, formulas: tuple[Node, ...], lanes: np.ndarray) -> Callable[..., Array]:
        """A function of times shaped like `lanes` and of the coordinates, which are the first axis.
        It gives the formulas, also along the first axis, multiplied by the period."""
        variables, periods = (TIME, *self.like.names), self.periods[lanes]
        bind = compile_formulas(formulas, self.like.flow.model.constants, variables, arrays=True)
        compute = bind(*self._constants[:, lanes])

        def per_period(times: Array, points: Array) -> Array:
            table = np.empty((len(formulas), *times.shape))
            for row, values in zip(table, compute(times * periods, *points), strict=True):
                np.multiply(values, periods, out=row)
            return table

        return per_period

    def last_laps(self, starts: Array) -> dict[int, Lap]:
        """Follows each lane roughly from its start, and gives those that have come to repeat."""
        count, is_log = len(starts), self.like.is_log[:, None]
        rates = self.rates(self.like.equations, np.arange(count))
        floors = 1e-3 * np.array([field.scales for field in self.fields]).T
        times, points, steps = np.zeros(count), starts.T, np.full(count, 1e-3)
        slopes, dawns, repeats = rates(times, points), points, np.zeros(count, dtype=bool)
        history = [(times, points, slopes)]
        while len(history) <= _MOST_STEPS and not (repeats | (steps < 1e-12)).all():
            checkpoint()
            dawn = np.floor(times) + 1
            ends = np.where(times + 1.1 * steps < dawn, times + steps, dawn)
            reached, last_slopes, errors = _step(rates, times, ends - times, points, slopes)
            sizes = np.where(is_log, 1, np.abs(points) + floors)
            excess = np.fmin(np.abs(errors / sizes).max(axis=0) / _TOLERANCE, 1e4)
            steps = np.minimum((ends - times) * np.minimum(0.85 * excess**-0.2, 5), _LONGEST_STEP)
            good = excess <= 1
            times = np.where(good, ends, times)
            points, slopes = np.where(good, reached, points), np.where(good, last_slopes, slopes)
            history.append((times, points, slopes))
            is_dawn = times == dawn
            gaps = np.abs((points - dawns) / sizes).max(axis=0)
            repeats = np.where(is_dawn, gaps < _REPEATS, repeats)
            dawns = np.where(is_dawn, points, dawns)
        columns = [np.array(column) for column in zip(*history, strict=True)]
        return {
            lane: _last_lap(*(column[..., lane] for column in columns))
            for lane in np.flatnonzero(repeats).tolist()
        }


def _step(
    rates: Callable[..., Array], times: Array, steps: Array, points: Array, first: Array
) -> tuple[Array, Array, Array]:
    """The points reached, the rates there, and the estimated errors."""
    slopes = np.empty((len(_ERROR), *points.shape))
    flat, reached = slopes.reshape(len(slopes), -1), points
    slopes[0] = first
    for stage, (node, weights) in enumerate(zip(_NODES, _STAGES, strict=True), 1):
        reached = points + steps * (weights @ flat[:stage]).reshape(points.shape)
        slopes[stage] = rates(times + node * steps, reached)
    return reached, slopes[-1], steps * (_ERROR @ flat).reshape(points.shape)


def _last_lap(times: Array, points: Array, rates: Array) -> Lap:
    times = times - (np.floor(times[-1]) - 1)
    kept = (times >= 0) & (times <= 1) & np.append(True, times[1:] > times[:-1])
    return Lap(times[kept], points[kept], rates[kept])
