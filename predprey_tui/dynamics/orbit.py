"""A periodic orbit."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from predprey_tui.dynamics.extremes import mean
from predprey_tui.dynamics.field import Field
from predprey_tui.dynamics.flow import Array, StateFormula
from predprey_tui.dynamics.integrate import follow
from predprey_tui.dynamics.run import Run, Solver
from predprey_tui.expressions.algebra import derivative, total


@dataclass(frozen=True)
class Orbit:
    field: Field
    point: Array
    """Its coordinates at t = 0."""
    period: float
    multipliers: tuple[complex, ...] | None = None
    """The nontrivial Floquet multipliers. A planar cycle's follows from its divergence."""

    @cached_property
    def run(self) -> Run:
        """Once round."""
        run = follow(Solver(self.field), self.point, self.period)
        run.require_complete()
        return run

    @property
    def floquet(self) -> float:
        if self.multipliers is not None:
            return float(np.abs(self.multipliers).max())
        flow = self.field.flow
        present = [(flow.equations[index], flow.names[index]) for index in self.field.present]
        divergence = StateFormula(total(derivative(rate, name) for rate, name in present))
        return math.exp(min(self.period * mean(self.run, divergence), 700))
