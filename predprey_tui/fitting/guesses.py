"""Starting points for a fit, taken from the observations."""

from collections.abc import Iterator, Sequence
from itertools import count
from statistics import geometric_mean

import numpy as np
from scipy.integrate import cumulative_trapezoid

from predprey_tui.dynamics.integration.integrate import integrate
from predprey_tui.dynamics.integration.lsoda import Budget
from predprey_tui.dynamics.misfit import ObservedStates
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.fitting.space import SettingSpace, descend
from predprey_tui.fitting.units import rescaled
from predprey_tui.models.knobs import slider
from predprey_tui.models.model import HORIZON
from predprey_tui.models.settings import Settings

_MOST_ROWS_MATCHED = 2000
_STRETCHES = 60
_LEAST_ROWS_MATCHED = 4


class InitialGuesses:
    def __init__(self, settings: Settings, free: Sequence[str], observed: ObservedStates) -> None:
        self.settings = settings
        model = settings.model
        factors = rescaled(settings, free, *_change_of_units(settings, observed))
        typical = {x: abs(settings.value(x)) or slider(settings, x).high / 10 or 1.0 for x in free}
        sizes = np.array([typical[name] * factors[name] for name in free])
        self.space = SettingSpace(settings, tuple(free), sizes)
        self.starts = {
            state.start: float(seen[0])
            for state, column in zip(model.states, observed.values.T, strict=True)
            if len(seen := column[~np.isnan(column) & (state.signed | (column > 0))])
        }
        self.in_data_units = self.space.point(
            {name: settings.value(name) * factors[name] for name in free} | self.starts
        )
        self.matched_rows = _complete_rows(observed, settings)

    def __iter__(self) -> Iterator[Array]:
        """The likeliest first, and then seeded variations without end."""
        space = self.space
        matched = self._matched(self.in_data_units)
        yield matched
        yield space.point(self.settings.values)
        yield self.in_data_units
        random = np.random.default_rng(0)
        varies = np.array([name not in self.starts for name in space.names])
        for turn in count():
            jolt = varies * random.normal(size=len(varies))
            if turn % 2:
                yield self._matched(self.in_data_units + 1.5 * jolt)
            else:
                yield matched + 0.7 * jolt

    def _matched(self, start: Array) -> Array:
        """Gradient matching in integral form (Himmelblau, Jones and Bischoff 1967): the rates at
        the observed states should add up to the observed change. It has few false minima."""
        if self.matched_rows is None:
            return start
        times, states = self.matched_rows
        is_log = (states > 0).all(axis=0)
        per = np.where(is_log, states, 1)
        levels = np.where(is_log, np.log(per), states)
        lag = max(len(times) // _STRETCHES, 1)
        changes = levels[lag:] - levels[:-lag]
        weights = 1 / np.maximum(np.linalg.norm(changes, axis=0), 1e-9)

        def errors(flow: Flow) -> Array:
            sums = cumulative_trapezoid(flow.rates(times, states) / per, times, axis=0, initial=0)
            return np.ravel((sums[lag:] - sums[:-lag] - changes) * weights)

        found = descend(self.space, errors, start, most_steps=40, tolerance=1e-4, tether=0.01)
        return start if found is None else found.point


def _complete_rows(observed: ObservedStates, settings: Settings) -> tuple[Array, Array] | None:
    """Times at which every state is known, by interpolation if they were observed apart."""
    observed = observed.rows(slice(_MOST_ROWS_MATCHED))
    signed = np.array([state.signed for state in settings.model.states])
    known = observed.used & (signed | (observed.values > 0))
    if known.sum(axis=0).min() < _LEAST_ROWS_MATCHED:
        return None
    complete = known.all(axis=1)
    times = observed.times[complete] if complete.mean() > 0.5 else observed.times
    columns = zip(known.T, observed.values.T, strict=True)
    return times, np.column_stack([np.interp(times, observed.times[k], x[k]) for k, x in columns])


def _change_of_units(settings: Settings, observed: ObservedStates) -> tuple[list[float], float]:
    """How many times larger and slower the observations are than the model's own run."""
    duration = settings.value(HORIZON)
    start = [value or 1.0 for value in settings.start]
    run = integrate(Flow(settings), start, duration, tolerance=1e-6, budget=Budget(50_000))
    larger: dict[int, float] = {}
    slower = []
    for index, column in enumerate(observed.values.T):
        seen = ~np.isnan(column)
        size, pace = _size_and_pace(observed.times[seen], column[seen])
        own_size, own_pace = _size_and_pace(run.times, run.states[:, index])
        if size and own_size:
            larger[index] = _within_floats(size / own_size)
        if pace and own_pace:
            slower.append(_within_floats(own_pace / pace))
    usual = geometric_mean(list(larger.values()) or [1.0])
    factors = [larger.get(index, usual) for index in range(len(settings.start))]
    return factors, geometric_mean(slower or [float(observed.times[-1]) / duration])


def _size_and_pace(times: Array, values: Array) -> tuple[float, float]:
    """The typical size, and the share of its range that a series travels in unit time."""
    if len(times) < 2 or not np.isfinite(values).all() or times[-1] == times[0]:
        return 0.0, 0.0
    span = times[-1] - times[0]
    size = float(np.trapezoid(np.abs(values), times) / span)
    # A moving average keeps noise in dense data from counting as motion.
    width = len(values) // 200 + 1
    travel = np.abs(values[width:] - values[:-width]).sum() / width
    return size, float(travel / np.ptp(values) / span) if travel else 0.0


def _within_floats(factor: float) -> float:
    return min(max(1e-150, factor), 1e150)
