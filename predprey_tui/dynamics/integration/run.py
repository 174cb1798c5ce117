"""The result of following a flow for a while."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from predprey_tui.dynamics.integration.critical_times import critical_times_between
from predprey_tui.dynamics.integration.lsoda import (
    FINEST_RELATIVE,
    TOLERANCE,
    Budget,
    Problem,
    Solution,
    solve,
    solve_from_origin,
)
from predprey_tui.dynamics.system.flow import Array, StateFormula
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.expressions import NoValue, Undecided

_ROUNDING = 1e-13  # Relative: a few hundred roundings, which is as fine as LSODA resolves.
_RETRACED = 1e-6  # A second solve of a leg may halt this share short of a singularity at its end.


class Outcome(StrEnum):
    """How a run ended. The values are public, as `Trajectory.outcome`."""

    FINISHED = "finished"
    EXTINCT = "extinct"
    UNBOUNDED = "unbounded"
    UNDEFINED = "undefined"
    TOO_MUCH_WORK = "too much work"


@dataclass(frozen=True)
class Solver:
    field: VectorField
    clock: float = 0.0
    tolerance: float = TOLERANCE
    longest_step: float = 0.0

    def solve(self, start: Array, times: ArrayLike, budget: Budget | None = None) -> Solution:
        """Times count from `clock`."""
        field, wanted = self.field, np.asarray(times, dtype=float)
        # A logarithm needs a relative part only because it is rounded in proportion to its size.
        relative = np.where(field.is_log, min(self.tolerance / 100, _ROUNDING), self.tolerance)
        problem = Problem(
            field.rates,
            field.jacobian,
            relative=np.maximum(relative, FINEST_RELATIVE),
            absolute=self.tolerance * np.where(field.is_log, 1, field.scales / 100),
            clock=self.clock,
            longest_step=self.longest_step,
            critical_times=critical_times_between(
                field.flow, self.clock + wanted[0], self.clock + wanted[-1]
            ),
        )
        method = solve if self.tolerance > 2 * FINEST_RELATIVE else solve_from_origin
        return method(problem, start, wanted, budget or Budget())


@dataclass(frozen=True)
class Leg:
    """A stretch of a run in one set of coordinates, on a clock of its own that starts at zero."""

    solver: Solver
    times: Array
    points: Array

    @property
    def field(self) -> VectorField:
        return self.solver.field

    def at(self, times: Array, *, from_start: bool = False) -> Array:
        """The coordinates at rising times, solved again from the step before the first of them."""
        times = np.clip(times, 0, self.times[-1])
        first = 0 if from_start else max(int(np.searchsorted(self.times, times[0])) - 1, 0)
        columns = [np.interp(times, self.times, x) for x in self.points.T]
        points = np.reshape(columns, (len(columns), len(times))).T
        # LSODA cannot take a step within rounding of its start; there the steps themselves serve.
        apart = times - self.times[first] > _ROUNDING * times
        while apart.any():
            wanted = np.append(self.times[first], times[apart])
            solution = self.solver.solve(self.points[first], wanted, Budget(2 * Budget().left))
            if not solution.halt:
                points[apart] = solution.outputs[1:]
                break
            if solution.times[-1] < wanted[-1] * (1 - _RETRACED):
                raise Undecided("the solver could not retrace its own run")
            apart &= times < min(solution.times[-1], wanted[-1]) * (1 - _RETRACED / 10)
        return points


@dataclass(frozen=True)
class Extinction:
    state: str
    time: float


@dataclass(frozen=True)
class Run:
    legs: tuple[Leg, ...]
    outcome: Outcome
    message: str
    """The outcome in a student's words."""
    extinctions: tuple[Extinction, ...] = ()

    @property
    def is_complete(self) -> bool:
        """Whether it reached its end, with or without an extinction on the way."""
        return self.outcome in (Outcome.FINISHED, Outcome.EXTINCT)

    def require_complete(self) -> None:
        if not self.is_complete:
            error = Undecided if self.outcome is Outcome.TOO_MUCH_WORK else NoValue
            raise error(self.message)

    @cached_property
    def times(self) -> Array:
        """The solver's own steps: at least 200, and dense wherever something happens."""
        return np.concatenate([leg.solver.clock + leg.times for leg in self.legs])

    @cached_property
    def states(self) -> Array:
        """One row for each of `times`."""
        return np.concatenate([leg.field.states(leg.points) for leg in self.legs])

    def values(self, formula: StateFormula) -> Array:
        """One for each of `times`; NaN where the formula has none."""
        return np.concatenate(
            [
                leg.field.values(formula, leg.solver.clock + leg.times, leg.points)
                for leg in self.legs
            ]
        )

    def at(self, times: ArrayLike) -> Array:
        """The states at rising times, to the solver's accuracy; NaN outside the run."""
        wanted = np.asarray(times, dtype=float)
        states = np.full((len(wanted), self.states.shape[1]), np.nan)
        for leg in self.legs:
            local = wanted - leg.solver.clock
            inside = (local >= 0) & (local <= leg.times[-1] + 10 * _ROUNDING * np.abs(wanted))
            if inside.any():
                states[inside] = leg.field.states(leg.at(local[inside]))
        return states
