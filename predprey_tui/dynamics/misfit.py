"""How far a model is from observations: what a fit makes least, and what the lab reads out."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from predprey_tui.dynamics.integration.integrate import integrate, longest_safe_step
from predprey_tui.dynamics.integration.lsoda import TOLERANCE, Budget
from predprey_tui.dynamics.integration.run import Solver
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.vector_field import field_at
from predprey_tui.expressions import NoValue, Undecided
from predprey_tui.models.model import Model
from predprey_tui.observations.series import Observations
from predprey_tui.support.text import number

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study

_SMALLEST = 1e-300


@dataclass(frozen=True, eq=False)
class Target:
    """Observations laid out like a run: a row for each time and a column for each state."""

    times: Array
    values: Array
    """NaN wherever there is nothing to compare with."""
    logarithms: bool

    @property
    def used(self) -> np.ndarray:
        return np.asarray(~np.isnan(self.values))

    def rows(self, chosen: slice | np.ndarray) -> "Target":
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
def target_of(model: Model, observations: Observations, logarithms: bool) -> Target:
    values = np.full((len(observations.times), len(model.states)), np.nan)
    for state, series in observations.by_state(model.state_names).items():
        values[:, model.state_names.index(state)] = np.array(series.values, dtype=float)
    if logarithms:
        values[values <= 0] = np.nan
    return Target(np.array(observations.elapsed), values, logarithms)


def states_at(flow: Flow, times: Array, tolerance: float, budget: Budget) -> Array:
    """The model at times that rise from zero, whatever t_end is."""
    start = flow.settings.start
    field = field_at(flow, start)
    solver = Solver(field, tolerance=tolerance, longest_step=longest_safe_step(flow))
    solution = solver.solve(field.coordinates(start), times, budget)
    if solution.halt == "capped":
        raise Undecided("the solver reached its limit of work before the last observation")
    if not solution.halt:
        return field.states(solution.outputs)
    run = integrate(flow, start, float(times[-1]), tolerance=tolerance, budget=budget)
    run.require_complete()
    return run.at(times)


def root_mean_square(flow: Flow, target: Target) -> float:
    if not target.used.any():
        raise NoValue("no observation is above zero, so none has a logarithm")
    states = states_at(flow, target.times, TOLERANCE, Budget())
    if target.logarithms and len(gone := np.argwhere(target.used & (states <= 0))):
        row, column = gone[0]
        raise NoValue(
            f"the model has no {flow.model.states[column].label} at t ="
            f" {number(target.times[row])}, where some were observed"
        )
    error = math.hypot(*target.errors(states).tolist()) / math.sqrt(target.used.sum())
    if not math.isfinite(error):
        raise NoValue("the model grows beyond all bounds before the last observation")
    return error


def misfit(study: "Study") -> float:
    """The root-mean-square error in natural logarithms. 0.2 means about 20% at a typical point."""
    if study.observations is None:
        raise NoValue("no observations are loaded")
    target = target_of(study.model, study.observations, False)
    if (target.values < 0).any():
        raise NoValue("some observations are negative, and have no logarithm")
    return root_mean_square(study.flow, target_of(study.model, study.observations, True))
