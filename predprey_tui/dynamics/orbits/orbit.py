"""A periodic orbit."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from predprey_tui.dynamics.integration.extremes import extreme, mean_of
from predprey_tui.dynamics.integration.integrate import follow_closely
from predprey_tui.dynamics.integration.run import Leg, Run, Solver
from predprey_tui.dynamics.system.flow import Array, StateFormula
from predprey_tui.dynamics.system.vector_field import LARGEST_LOG, VectorField


@dataclass(frozen=True, eq=False)
class Orbit:
    field: VectorField
    point: Array
    """Its coordinates at t = 0."""
    period: float
    multipliers: tuple[complex, ...] | None = None
    """The nontrivial Floquet multipliers. Liouville's formula gives a planar cycle's."""

    @cached_property
    def run(self) -> Run:
        """Once round."""
        run = follow_closely(Solver(self.field), self.point, self.period)
        run.require_complete()
        return run

    @property
    def floquet(self) -> float:
        if self.multipliers is not None:
            return float(np.abs(self.multipliers).max())
        return math.exp(min(self.period * mean_of(self.run, _divergence), LARGEST_LOG))

    def amplitude(self, formula: StateFormula) -> float:
        return (extreme(self.run, formula, 1)[1] - extreme(self.run, formula, -1)[1]) / 2


def _divergence(leg: Leg, times: Array, points: Array) -> Array:
    """Its mean round a cycle is the same in any coordinates, and in logarithms little cancels."""
    return np.asarray(np.trace(leg.field.linearised(times, points)[1], axis1=1, axis2=2))
