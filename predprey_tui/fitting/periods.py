"""Gives a guess the period and the phase of the observations.

Over many cycles a fit is only found from a guess that keeps step with the data. The units of time
and of the states can be changed without changing a run's shape, and so can the point on it at
which t = 0. So one run of the model stands for many guesses, and the best of them is taken.
"""

import numpy as np

from predprey_tui.dynamics.misfit import ObservedStates
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.fitting.descent import Objective
from predprey_tui.fitting.space import SettingSpace

_OVERSAMPLING = 8  # Frequencies are then known to an eighth of a cycle over the whole series.
_BINS = 2048
_MOST_PEAKS = 5
_LEAST_PEAK = 0.15  # Of the highest power. A lower peak is no rival to it.
_SAMPLES = 1000
_SPEEDS, _SHIFTS = 9, 36
_CYCLES_SHIFTED = 2
_SKETCH = 1e-4  # The solver's tolerance for a run that is only looked at.


def frequencies(observed: ObservedStates) -> list[float]:
    """The peaks of Schuster's (1898) periodogram, the highest first, in cycles for each unit of
    time. It fills no gap, and needs no even spacing."""
    times, span = observed.times, observed.times[-1]
    if not span:
        return []
    power = np.zeros(_BINS * _OVERSAMPLING // 2 + 1)
    for levels, used in zip(observed.levels.T, observed.used.T, strict=True):
        if used.any():
            bins = np.rint(times[used] / span * _BINS).astype(int)
            centred = np.bincount(bins, levels[used] - levels[used].mean())
            power += np.abs(np.fft.rfft(centred, _BINS * _OVERSAMPLING)) ** 2
    # Beyond Nyquist's frequency for the usual spacing, the peaks only repeat.
    power = power[: int(_OVERSAMPLING * span / np.median(np.diff(times)) / 2) + 1]
    inner = power[1:-1]
    peaks = 1 + np.flatnonzero((inner > power[:-2]) & (inner >= power[2:]))
    peaks = peaks[power[peaks] >= _LEAST_PEAK * power.max()]
    return [float(x) for x in peaks[np.argsort(-power[peaks])][:_MOST_PEAKS] / _OVERSAMPLING / span]


def in_step(objective: Objective, space: SettingSpace, guess: Array, frequency: float) -> Array:
    """With a frequency of 0, the guess keeps about the pace that it has."""
    replicates = objective.replicates
    span = max(each.times[-1] for each in replicates)
    size = len(space.settings.start)

    def sketch(row: Array, duration: float) -> ObservedStates:
        flow, times = space.flow_at(row), np.linspace(0, duration, _SAMPLES)
        states = objective.shooter.shoot(flow, flow.settings.start, times, _SKETCH).states
        return ObservedStates(times, states, replicates[0].logarithms)

    if frequency and (own := frequencies(sketch(guess[0], span))):
        guess = space.in_other_units(guess, np.ones(size), own[0] / frequency)
    cycles = max(frequency * span, 1)
    speeds = 1 + np.linspace(-0.5, 0.5, _SPEEDS) / cycles
    shifts = np.linspace(0, span * min(_CYCLES_SHIFTED / cycles, 0.5 + cycles / 4), _SHIFTS)
    if not space.is_start.any() or space.settings.model.is_driven:
        shifts = shifts[:1]
    runs = [sketch(row, speeds[-1] * span + shifts[-1]) for row in guess]
    scans = [_scan(*pair, speeds, shifts) for pair in zip(runs, replicates, strict=True)]
    speed = int(np.argmin(sum(squares.min(axis=1) for squares, _ in scans)))
    guess, offsets = guess.copy(), []
    for row, run, (squares, offset) in zip(guess, runs, scans, strict=True):
        shift = int(np.argmin(squares[speed]))
        offsets.append(offset[speed, shift])
        for state, column in zip(space.settings.model.states, run.values.T, strict=True):
            if state.start in space.names:
                row[space.names.index(state.start)] = np.interp(shifts[shift], run.times, column)
    return space.in_other_units(guess, np.exp(np.mean(offsets, axis=0)), 1 / speeds[speed])


def _scan(
    run: ObservedStates, observed: ObservedStates, speeds: Array, shifts: Array
) -> tuple[Array, Array]:
    """For each speed and shift: the sum of squares, and the logarithm of each state's best unit."""
    times = speeds[:, None, None] * observed.times + shifts[:, None]
    samples = np.rint(times / run.times[1]).astype(int).clip(max=_SAMPLES - 1)
    squares, offsets = np.zeros(times.shape[:2]), np.zeros((*times.shape[:2], run.values.shape[1]))
    for state, used in enumerate(observed.used.T):
        if used.any():
            errors = observed.levels[used, state] - run.levels[:, state][samples[..., used]]
            if observed.logarithms:
                offsets[..., state] = errors.mean(axis=2)
            squares += ((errors - offsets[..., state, None]) ** 2).sum(axis=2)
    return np.nan_to_num(squares, nan=np.inf), offsets
