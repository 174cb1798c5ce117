"""Initial guesses for a fit, taken from the observations."""

from collections.abc import Sequence
from statistics import geometric_mean

import numpy as np
from scipy.integrate import cumulative_trapezoid

from predprey_tui.dynamics.integration.integrate import integrate
from predprey_tui.dynamics.integration.lsoda import Budget
from predprey_tui.dynamics.misfit import ObservedStates
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Node
from predprey_tui.expressions.algebra import derivative
from predprey_tui.fitting.descent import ROUGH, Linearised, minimise
from predprey_tui.fitting.space import Coordinates, SettingSpace, setting_space
from predprey_tui.fitting.units import rescaled
from predprey_tui.models.knobs import slider
from predprey_tui.models.model import HORIZON
from predprey_tui.models.settings import Settings

_MOST_ROWS_MATCHED, _LEAST_ROWS_MATCHED = 2000, 4
_STRETCHES = 60
_BEYOND = 10  # How many times outside the range of the observations a guessed start may lie.
_MATCH_STEPS, _MATCH_SETTLED = 30, 1e-3
_MATCH_TETHER = 0.01  # Weak: it only holds the settings that the rates do not depend on.


class InitialGuesses:
    def __init__(
        self, settings: Settings, free: tuple[str, ...], replicates: Sequence[ObservedStates]
    ) -> None:
        self.replicates = replicates
        fullest = max(replicates, key=lambda each: each.used.sum())
        factors = np.array(
            list(rescaled(settings, free, *_change_of_units(settings, fullest)).values())
        )
        self.given = np.tile([settings.value(name) for name in free], (len(replicates), 1))
        typical = [abs(settings.value(x)) or slider(settings, x).high / 10 or 1.0 for x in free]
        seen_negative = any((each.values < 0).any() for each in replicates)
        self.space = space = setting_space(settings, free, factors * typical, seen_negative)
        self.state_sizes = np.array(
            [np.median(x) if len(x := np.abs(y[np.abs(y) > 0])) else 1.0 for y in fullest.values.T]
        )
        usual = np.where(space.is_signed, self.given * factors, space.sizes)
        self.usual = allowed(space, usual)[0]
        """The model's own values in the units of the data."""
        self.in_data_units = started(space, usual, replicates)
        """The same for each replicate, from its first observed state."""

    def varied(
        self, space: SettingSpace, guess: Array, spread: float, random: np.random.Generator
    ) -> Array:
        """Other parameters, within about a factor of exp(spread), and another observed start."""
        jolts = spread * random.normal(size=len(space.names)) * ~space.is_pinned
        # With states of size 1, another power leaves its term about as large as it was.
        plain = space.in_other_units(guess, 1 / self.state_sizes, 1)
        plain = np.where(space.is_signed, plain * (1 + 2 * jolts), plain * np.exp(jolts))
        varied = space.in_other_units(allowed(space, plain), self.state_sizes, 1)
        varied += (guess == 0) * space.is_signed * jolts * space.sizes
        return started(space, varied, self.replicates, random)

    def matched(self, space: SettingSpace, guess: Array) -> Array:
        """Gradient matching in integral form (Himmelblau, Jones and Bischoff 1967): the rates at
        the observed states should add up to the observed change. It has few false minima."""
        known = {
            index: rows
            for index, observed in enumerate(self.replicates)
            if (rows := _complete_rows(observed, space))
        }
        if not known:
            return guess
        coordinates = Coordinates(space.pinned(space.is_start), guess[list(known)])
        formulas = tuple(derivative(rate, x) for rate in space.equations for x in space.names)

        def linearised(move: Array) -> Linearised:
            values = coordinates.values(move)
            parts = [
                _mismatch(space.flow_at(row), formulas, *rows)
                for row, rows in zip(values, known.values(), strict=True)
            ]
            errors = np.concatenate([errors for errors, _ in parts])
            return errors, lambda: coordinates.jacobian(values, [x() for _, x in parts])

        end = minimise(linearised, coordinates.bounds, _MATCH_STEPS, _MATCH_SETTLED, _MATCH_TETHER)
        return np.where(space.is_start, guess, coordinates.values(end.values)[0]) if end else guess


def started(
    space: SettingSpace,
    guess: Array,
    replicates: Sequence[ObservedStates],
    random: np.random.Generator | None = None,
) -> Array:
    """With each free start at the first observed value, or at that of a random time."""
    guess, states = guess.copy(), space.settings.model.states
    for row, observed in zip(guess, replicates, strict=True):
        values = np.roll(observed.values, -random.integers(len(observed.times)) if random else 0, 0)
        for state, column, usable in zip(states, values.T, space.usable(values).T, strict=True):
            if usable.any() and state.start in space.names:
                row[space.names.index(state.start)] = column[usable][0]
    return allowed(space, guess)


def allowed(space: SettingSpace, guess: Array) -> Array:
    """Within the bounds. If a rule that ties settings together is broken, as p0 <= C may be, one
    setting is moved by the least power of ten that mends it."""
    guess = np.clip(guess, space.low, space.high)
    moves = (
        guess * np.where(np.arange(len(space.names)) == index, factor, 1)
        for factor in (1, 10, 0.1, 1e3, 1e-3)
        for index in np.flatnonzero(~space.is_pinned)[: 1 if factor == 1 else None]
    )
    return next(filter(space.allows, moves), guess)


def _mismatch(flow: Flow, slopes: tuple[Node, ...], times: Array, states: Array) -> Linearised:
    is_log = (states > 0).all(axis=0)
    per = np.where(is_log, states, 1)
    levels = np.where(is_log, np.log(per), states)
    lag = max(len(times) // _STRETCHES, 1)
    changes = levels[lag:] - levels[:-lag]
    sizes = np.linalg.norm(changes, axis=0)
    sizes[sizes == 0] = 1

    def summed(formulas: tuple[Node, ...]) -> Array:
        table = flow.on_arrays(formulas, flow.names, times, states).reshape(*states.shape, -1)
        sums = cumulative_trapezoid(table / (per * sizes)[..., None], times, axis=0, initial=0)
        return np.reshape(sums[lag:] - sums[:-lag], (changes.size, -1))

    return summed(flow.equations)[:, 0] - np.ravel(changes / sizes), lambda: summed(slopes)


def _complete_rows(observed: ObservedStates, space: SettingSpace) -> tuple[Array, Array] | None:
    """Times at which every state is known, by interpolation if they were observed apart."""
    observed = observed.rows(slice(_MOST_ROWS_MATCHED))
    known = space.usable(observed.values)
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
    run = integrate(Flow(settings), start, duration, tolerance=ROUGH, budget=Budget(50_000))
    larger: dict[int, float] = {}
    slower = []
    for index, column in enumerate(observed.values.T):
        seen = ~np.isnan(column)
        size, pace = _size_and_pace(observed.times[seen], column[seen])
        own_size, own_pace = _size_and_pace(run.times, run.states[:, index])
        if size and own_size:
            # A run that grows without end is no guide: the start must stay near what was seen.
            counts = np.abs(column[np.abs(column) > 0]) / abs(start[index])
            factor = np.clip(size / own_size, counts.min() / _BEYOND, counts.max() * _BEYOND)
            larger[index] = _within_floats(float(factor))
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
