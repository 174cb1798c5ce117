"""From one guess down to the nearest least sum of squares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from predprey_tui.dynamics.integration.lsoda import TOLERANCE, Budget
from predprey_tui.dynamics.misfit import SMALLEST, ObservedStates, Shot, shoot
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import NoValue
from predprey_tui.fitting.sensitivities import sensitivities
from predprey_tui.fitting.space import Coordinates, SettingSpace
from predprey_tui.support.errors import InputError
from predprey_tui.support.work import checkpoint

Linearised = tuple[Array, Callable[[], Array]]
"""Errors, and what gives their Jacobian if it is wanted."""

ROUGH = 1e-6  # The solver's tolerance while searching: ample to rank the minima.
_LARGEST_ERROR = 1e30  # Squares of errors, and of their slopes, must stay within floats.
_DIFFERENCE = 1e-4  # Of a setting: far above the solver's error, and far below any curvature.
_LEAST_MOVE = 1e-12  # A shorter step is lost in the solver's error.
# Keeps the Jacobian's rank full. Otherwise SciPy takes no Gauss-Newton step, and only creeps.
_LEAST_TETHER = 1e-10
_SOLVER_SHARE = 1e-4  # Its tolerance, as a share of a close fit's relative error.
_LEAST_VARIATION = 1e-8  # Of the squared level, so that constant data have a scale too.
_WORK_PER_SHOT = 600  # What setting up a run and its slopes costs, in evaluations.


class Shooter:
    """Runs the model for a fit, and counts the work in evaluations of the equations, so that a fit
    is the same on any machine."""

    def __init__(self, rows: int, on_work: Callable[[int], None]) -> None:
        self.work, self.on_work = 0, on_work
        # A trial that needs far more steps than there are observations is not worth finishing.
        self.allowance = min(4000 + 30 * rows, 100_000)

    def shoot(self, flow: Flow, start: Sequence[float], times: Array, tolerance: float) -> Shot:
        checkpoint()
        allowance = self.allowance * (1 + round(np.log10(max(ROUGH / tolerance, 1))) * 2)
        budget = Budget(allowance)
        try:
            return shoot(flow, start, times, tolerance, budget)
        finally:
            self.work += allowance - budget.left + _WORK_PER_SHOT
            self.on_work(self.work)

    def linearised(
        self, space: SettingSpace, row: Array, observed: ObservedStates, tolerance: float
    ) -> Linearised:
        """Of one replicate, with a column for each free setting."""
        row = space.without_absent(row, observed)
        flow = space.flow_at(row)
        shot = self.shoot(flow, flow.settings.start, observed.times, tolerance)
        errors = observed.errors(shot.states)

        def by_differences(move: Array) -> Array:
            if not move.any():
                return errors
            try:
                moved = space.flow_at(row + move * units)
                return observed.errors(
                    self.shoot(moved, moved.settings.start, observed.times, tolerance).states
                )
            except (InputError, NoValue):
                return errors * np.nan

        units = np.where(space.is_signed | (row == 0), np.maximum(np.abs(row), space.sizes), row)

        def slopes() -> Array:
            if (exact := sensitivities(shot, observed.times, space.names)) is not None:
                return on_scale(observed, shot.states, through_start(space, flow, exact))
            # One-sided at the edge of what is allowed, and while searching.
            sides = [approx_fprime(0 * row, by_differences, _DIFFERENCE)]
            if tolerance < ROUGH or np.isnan(sides).any():
                sides.append(approx_fprime(0 * row, by_differences, -_DIFFERENCE))
            mean = np.ma.masked_invalid(sides).mean(axis=0).filled(0)
            return np.asarray(np.reshape(mean, (len(errors), len(row))) / units)

        is_absent = (row == 0) & np.isin(space.names, observed.absent_starts)
        return errors, lambda: np.where(is_absent, 0, slopes())


def through_start(space: SettingSpace, flow: Flow, slopes: Array) -> Array:
    """Sensitivities by the free settings alone, for a run that begins at the settings' start."""
    count = len(space.names)
    of_start = flow.on_arrays(space.start_slopes, (), 0, ()).reshape(-1, count)
    return slopes[..., :count] + slopes[..., count:] @ of_start


def on_scale(observed: ObservedStates, states: Array, slopes: Array) -> Array:
    """The slopes of the errors, from those of the states."""
    if observed.logarithms:
        slopes = slopes / np.where(states > SMALLEST, states, np.inf)[..., None]
    return np.asarray(slopes[observed.used])


@dataclass(frozen=True, eq=False)
class LocalMinimum:
    values: Array
    squares: float
    settled: bool


@dataclass(frozen=True, eq=False)
class Objective:
    """The errors of all the replicates, each run from its start in one shot."""

    shooter: Shooter
    replicates: Sequence[ObservedStates]
    tolerance: float = ROUGH

    @property
    def variation(self) -> float:
        variation = sum(each.variation() for each in self.replicates)
        return max(variation, _LEAST_VARIATION * self.level**2)

    @property
    def level(self) -> float:
        """The norm of the errors of a model that is wrong by the observations' whole size."""
        levels = np.concatenate([each.levels[each.used] for each in self.replicates])
        return float(
            np.linalg.norm(np.ones_like(levels) if self.replicates[0].logarithms else levels)
        )

    def for_squares(self, squares: float) -> "Objective":
        """With a solver fine enough to rank fits that leave so little."""
        wanted = _SOLVER_SHARE * np.sqrt(squares / (self.variation or 1.0))
        return replace(self, tolerance=float(np.clip(wanted, TOLERANCE, ROUGH)))

    def parts(self, space: SettingSpace, values: Array) -> list[Linearised]:
        return [
            self.shooter.linearised(space, row, observed, self.tolerance)
            for row, observed in zip(values, self.replicates, strict=True)
        ]

    def squares(self, space: SettingSpace, values: Array) -> float:
        """Infinite where the settings are not allowed, or the model cannot be solved."""
        try:
            total = sum(float(errors @ errors) for errors, _ in self.parts(space, values))
        except (InputError, NoValue):
            return np.inf
        return total if np.isfinite(total) else np.inf

    def descend(
        self, space: SettingSpace, guess: Array, steps: int, settled: float, tether: float = 0.0
    ) -> LocalMinimum | None:
        coordinates, unit = Coordinates(space, guess), np.sqrt(self.variation) or 1.0

        def linearised(move: Array) -> Linearised:
            values = coordinates.values(move)
            parts = self.parts(space, values)
            errors = np.concatenate([errors for errors, _ in parts]) / unit
            return errors, lambda: coordinates.jacobian(values, [x() for _, x in parts]) / unit

        end = minimise(linearised, coordinates.bounds, steps, settled, tether)
        return end and LocalMinimum(
            coordinates.values(end.values), float(end.squares * unit**2), end.settled
        )


def minimise(
    linearised: Callable[[Array], Linearised],
    bounds: tuple[Array, Array],
    steps: int,
    settled: float,
    tether: float = 0.0,
) -> LocalMinimum | None:
    """SciPy's trust-region reflective method (Branch, Coleman and Li 1999), from a move of zero.
    It ends once a step changes the squares by less than the share `settled`. A tether, which is
    Tikhonov's regularisation, holds near zero what the errors leave free."""
    tether = max(tether, _LEAST_TETHER)
    latest: dict[bytes, Linearised | None] = {}

    def at(move: Array) -> Linearised | None:
        if (key := move.tobytes()) not in latest:
            latest.clear()
            try:
                found = linearised(move)
                latest[key] = found if (np.abs(found[0]) < _LARGEST_ERROR).all() else None
            except (InputError, NoValue):
                latest[key] = None
        return latest[key]

    zero = np.zeros(len(bounds[0]))
    if (first := at(zero)) is None:
        return None
    count = len(first[0])
    if not len(zero):
        return LocalMinimum(zero, float(first[0] @ first[0]), True)

    def errors(move: Array) -> Array:
        found = at(move)
        return np.append(found[0] if found else np.full(count, np.inf), tether * move)

    def slopes(move: Array) -> Array:
        found = at(move)
        assert found  # SciPy asks for slopes only where the errors were finite.
        finite = np.nan_to_num(found[1]()).clip(-_LARGEST_ERROR, _LARGEST_ERROR)
        return np.vstack([finite, tether * np.eye(len(move))])

    # From a move of zero, the first trust region has a radius of 1: a factor of e.
    end = least_squares(
        errors, zero, slopes, bounds, ftol=settled, xtol=_LEAST_MOVE, gtol=None, max_nfev=steps
    )
    return LocalMinimum(end.x, float(end.fun[:count] @ end.fun[:count]), end.status > 0)
