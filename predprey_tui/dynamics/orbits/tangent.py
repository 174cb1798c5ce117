"""A path with a small disturbance carried along it, and the logarithm of how much that has grown.

The disturbance is kept at unit length by the equations themselves (Christiansen and Rugh,
Nonlinearity 10, 1997), so one solve can be as long as need be.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.integration.critical_times import critical_times_between
from predprey_tui.dynamics.integration.integrate import longest_safe_step
from predprey_tui.dynamics.integration.lsoda import Budget, Problem, solve
from predprey_tui.dynamics.integration.run import Leg, Solver
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import Name, Node, Number
from predprey_tui.expressions.algebra import build, derivative, total

_SAMPLES = 1024
# An error in the disturbance's direction is soon forgotten, and one in its growth only adds up.
_DISTURBANCE_TOLERANCE = 1e-6
_ROUNDING = 1e-13  # A logarithm is rounded in proportion to its size.


@dataclass(frozen=True)
class Disturbed:
    leg: Leg
    """At even times."""
    growth: Array
    """At those times, from 0."""
    direction: Array
    """Of the disturbance at the end."""


def disturbed(
    solver: Solver,
    point: Array,
    columns: tuple[int, ...],
    direction: Array,
    duration: float,
    budget: Budget,
) -> Disturbed | None:
    """Only these columns of the point are disturbed. None if the solver halts."""
    field, size, clock = solver.field, len(point), solver.clock
    # Powers of two, so that like settings share their compiled equations.
    scales = tuple(np.exp2(np.round(np.log2(field.scales))).tolist())
    rough = np.full(len(columns) + 1, _DISTURBANCE_TOLERANCE)
    problem = Problem(
        field.flow.bind(*_tangent_system(field.equations, field.names, columns, scales)),
        None,
        relative=np.full(size + len(rough), _ROUNDING),
        absolute=np.append(solver.tolerance * field.scales, rough),
        clock=clock,
        longest_step=min(duration, longest_safe_step(field.flow)),
        critical_times=critical_times_between(field.flow, clock, clock + duration),
    )
    times = np.linspace(0, duration, _SAMPLES + 1)
    start = np.concatenate([point, direction / np.linalg.norm(direction), [0]])
    if (solution := solve(problem, start, times, budget)).halt:
        return None
    rows = solution.outputs
    return Disturbed(Leg(solver, times, rows[:, :size]), rows[:, -1], rows[-1, size:-1])


@lru_cache(maxsize=32)
def _tangent_system(
    equations: tuple[Node, ...],
    names: tuple[str, ...],
    columns: tuple[int, ...],
    scales: tuple[float, ...],
) -> tuple[tuple[Node, ...], tuple[str, ...]]:
    """y′ = f(y), v′ = J v − g v and s′ = g, where g = v·J v / v·v, with v in units of `scales`."""
    parts = {column: Name(f"#{column}") for column in columns}

    def slope(row: int, column: int) -> Node:
        entry = derivative(equations[row], names[column])
        return build("*", Number(scales[column] / scales[row]), entry)

    pushed = {row: total(build("*", slope(row, x), parts[x]) for x in columns) for row in columns}
    along = total(build("*", parts[x], pushed[x]) for x in columns)
    growth = build("/", along, total(build("*", part, part) for part in parts.values()))
    turning = [build("-", pushed[x], build("*", growth, parts[x])) for x in columns]
    return (*equations, *turning, growth), (*names, *(x.name for x in parts.values()), "#growth")
