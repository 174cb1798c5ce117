"""How far a model is from observations: what a fit makes least, and what the lab reads out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import compress

import numpy as np
from scipy.optimize import least_squares

from predprey_tui.dynamics.integration.integrate import integrate, longest_safe_step
from predprey_tui.dynamics.integration.lsoda import TOLERANCE, Budget, Halt, Solution
from predprey_tui.dynamics.integration.run import Solver
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.vector_field import VectorField, field_at
from predprey_tui.expressions import NoValue, Undecided
from predprey_tui.models.model import Model
from predprey_tui.observations.series import Observations
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number

SMALLEST = 1e-300  # Stands for zero: an extinction is a large error, not an infinite one.
_START_TOLERANCE = 1e-9  # The solver's, while a replicate's start is sought by differences.
_START_DIFFERENCE = 1e-4  # About its square root, which is the best step.
_START_SETTLED = 1e-5  # The change in the squares that ends that search: past the digits shown.


@dataclass(frozen=True, eq=False)
class ObservedStates:
    """One replicate laid out like a run: a row for each time and a column for each state."""

    times: Array
    values: Array
    """NaN wherever there is nothing to compare with."""
    logarithms: bool
    absent_starts: tuple[str, ...] = ()
    """Those of the states that were counted and never found, as predators in a control."""

    @cached_property
    def used(self) -> np.ndarray:
        return np.asarray(~np.isnan(self.values))

    @cached_property
    def levels(self) -> Array:
        return self.scaled(self.values)

    def rows(self, chosen: slice | np.ndarray) -> "ObservedStates":
        return replace(self, times=self.times[chosen], values=self.values[chosen])

    def scaled(self, states: Array) -> Array:
        """On the scale on which errors are measured."""
        return np.log(np.maximum(states, SMALLEST)) if self.logarithms else states

    def errors(self, states: Array) -> Array:
        return np.asarray(self.scaled(states[self.used]) - self.levels[self.used])

    def variation(self) -> float:
        """The sum of squared errors of a model in which each series stays at its mean."""
        series = (x[~np.isnan(x)] for x in self.levels.T)
        return sum(float(len(x) * x.var()) for x in series if len(x))


@lru_cache(maxsize=4)
def observed_states(
    model: Model, observations: Observations, logarithms: bool
) -> tuple[ObservedStates, ...]:
    """One for each replicate."""
    replicates = []
    for replicate in observations.replicates:
        values = np.full((len(replicate.times), len(model.states)), np.nan)
        for state, series in replicate.by_state(model.state_names).items():
            values[:, model.state_names.index(state)] = np.array(series.values, dtype=float)
        is_absent = (values == 0).any(axis=0) & ~(np.abs(values) > 0).any(axis=0)
        absent = tuple(state.start for state in compress(model.states, is_absent))
        if logarithms:
            values[values <= 0] = np.nan
        replicates.append(ObservedStates(np.array(replicate.elapsed), values, logarithms, absent))
    return tuple(replicates)


@dataclass(frozen=True)
class Shot:
    """The model, followed through the times of some observations."""

    states: Array
    field: VectorField
    solution: Solution | None
    """None if it took more than one stretch of the solver, as an extinction does."""


def shoot(
    flow: Flow, start: Sequence[float], times: Array, tolerance: float, budget: Budget
) -> Shot:
    """From this state at times[0], whatever t_end is."""
    field = field_at(flow, start)
    solver = Solver(field, float(times[0]), tolerance, longest_safe_step(flow))
    solution = solver.solve(field.coordinates(start), times - times[0], budget)
    if solution.halt is Halt.CAPPED:
        raise Undecided("the solver reached its limit of work before the last observation")
    if not solution.halt:
        return Shot(field.states(solution.outputs), field, solution)
    if times[0]:
        raise Undecided("the solver stopped between two observations")
    run = integrate(flow, start, float(times[-1]), tolerance=tolerance, budget=budget)
    run.require_complete()
    return Shot(run.at(times), field, None)


def root_mean_square(flows: Sequence[Flow], replicates: Sequence[ObservedStates]) -> float:
    """Over all the replicates, each against the run of its own flow."""
    errors: list[float] = []
    for flow, observed in zip(flows, replicates, strict=True):
        states = shoot(flow, flow.settings.start, observed.times, TOLERANCE, Budget()).states
        if observed.logarithms and len(gone := np.argwhere(observed.used & (states <= 0))):
            row, column = gone[0]
            raise NoValue(
                f"the model has no {flow.model.states[column].label} at t ="
                f" {number(observed.times[row])}, where some were observed"
            )
        errors += observed.errors(states).tolist()
    if not errors:
        raise NoValue("no observation is above zero, so none has a logarithm")
    error = math.hypot(*errors) / math.sqrt(len(errors))
    if not math.isfinite(error):
        raise NoValue("the model grows beyond all bounds before the last observation")
    return error


def misfit(flow: Flow, observations: Observations | None) -> float:
    """The root-mean-square error in natural logarithms. 0.2 means about 20% at a typical point.

    The settings hold the first replicate's start. Each other runs from the start that suits it
    best, as in a fit, so that only the shared parameters are judged by it."""
    if observations is None:
        raise NoValue("no observations are loaded")
    if any((each.values < 0).any() for each in observed_states(flow.model, observations, False)):
        raise NoValue("some observations are negative, and have no logarithm")
    replicates = observed_states(flow.model, observations, True)
    return root_mean_square([flow, *(_best_started(flow, x) for x in replicates[1:])], replicates)


def _best_started(flow: Flow, observed: ObservedStates) -> Flow:
    """The nearest least squares to the first counts, over the early rows and then over all."""
    if not observed.used.any():
        return flow
    first = {
        state.start: column[used][0] if used.any() else own
        for state, own, column, used in zip(
            flow.model.states, flow.settings.start, observed.values.T, observed.used.T, strict=True
        )
    } | dict.fromkeys(observed.absent_starts, 0.0)

    def started(logs: Array) -> Flow:
        starts = zip(first.items(), np.exp(logs - 1).tolist(), strict=True)
        return Flow(flow.settings.changed({name: x * factor for (name, x), factor in starts}))

    def errors(logs: Array, rows: ObservedStates) -> Array:
        try:
            moved = started(logs)
            shot = shoot(moved, moved.settings.start, rows.times, _START_TOLERANCE, Budget())
        except (InputError, NoValue):
            return rows.errors(np.zeros(rows.values.shape))
        return rows.errors(shot.states)

    logs = np.ones(len(first))  # Counted from 1, because SciPy's differences are relative.
    for rows in (observed.rows(slice(len(observed.times) // 4 + 1)), observed):
        if rows.used.sum() > len(first) or rows is observed:
            logs = least_squares(
                errors, logs, args=(rows,), diff_step=_START_DIFFERENCE, ftol=_START_SETTLED
            ).x
    try:
        return started(logs)
    except InputError:
        return flow
