"""How far a model is from observations: what a fit makes least, and what the lab reads out."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.integration.integrate import integrate, longest_safe_step
from predprey_tui.dynamics.integration.lsoda import TOLERANCE, Budget, Halt
from predprey_tui.dynamics.integration.run import Solver
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.vector_field import field_at
from predprey_tui.expressions import NoValue, Undecided
from predprey_tui.models.model import Model
from predprey_tui.observations.series import Observations
from predprey_tui.support.text import number

_SMALLEST = 1e-300  # Stands for zero: an extinction is a large error, not an infinite one.


@dataclass(frozen=True, eq=False)
class ObservedStates:
    """Observations laid out like a run: a row for each time and a column for each state."""

    times: Array
    values: Array
    """NaN wherever there is nothing to compare with."""
    logarithms: bool

    @property
    def used(self) -> np.ndarray:
        return np.asarray(~np.isnan(self.values))

    def rows(self, chosen: slice | np.ndarray) -> "ObservedStates":
        return replace(self, times=self.times[chosen], values=self.values[chosen])

    def scaled(self, states: Array) -> Array:
        """On the scale on which errors are measured."""
        return np.log(np.maximum(states, _SMALLEST)) if self.logarithms else states

    def errors(self, states: Array) -> Array:
        used = self.used
        return self.scaled(states[used]) - self.scaled(self.values[used])

    def variation(self) -> float:
        """The sum of squared errors of a model in which each series stays at its mean."""
        series = (self.scaled(x[~np.isnan(x)]) for x in self.values.T)
        return sum(float(len(x) * x.var()) for x in series if len(x))


@lru_cache(maxsize=4)
def observed_states(model: Model, observations: Observations, logarithms: bool) -> ObservedStates:
    values = np.full((len(observations.times), len(model.states)), np.nan)
    for state, series in observations.by_state(model.state_names).items():
        values[:, model.state_names.index(state)] = np.array(series.values, dtype=float)
    if logarithms:
        values[values <= 0] = np.nan
    return ObservedStates(np.array(observations.elapsed), values, logarithms)


def states_at(flow: Flow, times: Array, tolerance: float, budget: Budget) -> Array:
    """The model at times that rise from zero, whatever t_end is."""
    start = flow.settings.start
    field = field_at(flow, start)
    solver = Solver(field, tolerance=tolerance, longest_step=longest_safe_step(flow))
    solution = solver.solve(field.coordinates(start), times, budget)
    if solution.halt is Halt.CAPPED:
        raise Undecided("the solver reached its limit of work before the last observation")
    if not solution.halt:
        return field.states(solution.outputs)
    run = integrate(flow, start, float(times[-1]), tolerance=tolerance, budget=budget)
    run.require_complete()
    return run.at(times)


def root_mean_square(flow: Flow, observed: ObservedStates) -> float:
    if not observed.used.any():
        raise NoValue("no observation is above zero, so none has a logarithm")
    states = states_at(flow, observed.times, TOLERANCE, Budget())
    if observed.logarithms and len(gone := np.argwhere(observed.used & (states <= 0))):
        row, column = gone[0]
        raise NoValue(
            f"the model has no {flow.model.states[column].label} at t ="
            f" {number(observed.times[row])}, where some were observed"
        )
    error = math.hypot(*observed.errors(states).tolist()) / math.sqrt(observed.used.sum())
    if not math.isfinite(error):
        raise NoValue("the model grows beyond all bounds before the last observation")
    return error


def misfit(flow: Flow, observations: Observations | None) -> float:
    """The root-mean-square error in natural logarithms. 0.2 means about 20% at a typical point."""
    if observations is None:
        raise NoValue("no observations are loaded")
    if (observed_states(flow.model, observations, False).values < 0).any():
        raise NoValue("some observations are negative, and have no logarithm")
    return root_mean_square(flow, observed_states(flow.model, observations, True))
