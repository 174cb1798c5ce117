"""A periodic orbit by Newton's method on the return map, with its Floquet multipliers.

The monodromy matrix comes from the variational equations, so unstable orbits are found too. See
Parker and Chua (1989), Practical Numerical Algorithms for Chaotic Systems, chapter 5.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.integration.critical_times import critical_times_between
from predprey_tui.dynamics.integration.integrate import longest_safe_step
from predprey_tui.dynamics.integration.lsoda import (
    TOLERANCE,
    Budget,
    Problem,
    solve,
    solve_from_origin,
)
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.expressions import Name, Node
from predprey_tui.expressions.algebra import build, derivative, total

_MOST_ITERATIONS = 14
# The orbit closes when its ends differ by a hundred times the integrator's tolerance. A multiplier
# near 1 makes that easy, so Newton's step and the change in the period must be small too.
_CLOSED, _LAST_STEP, _LAST_DELAY = 1e-9, 1e-4, 1e-6
# A path that would move less than this across the section in a period only grazes it.
_GRAZING = 1e-6
# The variations only steer Newton's method and give the multipliers, so they may be rougher.
_VARIATIONS_RELATIVE, _VARIATIONS_ABSOLUTE = 1e-9, 1e-10
# A singular value below this share of the swing is taken for zero.
_NEUTRAL = 1e-7
# A period in which no disturbance changes by this share is solved to the limit of rounding.
_BRIEF, _ROUNDING = 1e-4, 1e-16


@dataclass(frozen=True)
class Shot:
    orbit: Orbit
    return_matrix: Array
    """The derivative of the return map at the orbit."""


def shoot(
    field: VectorField, guess: Array, period: float, budget: Budget, section: int | None = None
) -> Shot | None:
    """The orbit near a guess, or None. A driven orbit keeps the period. Otherwise give `section`,
    a coordinate that is held at the guess's value while the period is solved for."""
    point, size, first_period = guess, len(guess), period
    for _ in range(_MOST_ITERATIONS):
        ended = with_variations(field, point, period, budget)
        if ended is None:
            return None
        end, monodromy, swing = ended
        matrix, delay = monodromy, 0.0
        if section is not None:
            velocity = field.linearised(0, end)[0]
            if not abs(velocity[section]) * period > _GRAZING * field.scales[section]:
                return None
            matrix = monodromy - np.outer(velocity, monodromy[section]) / velocity[section]
            matrix[:, section] = 0
            delay = (point[section] - end[section]) / velocity[section]
            end = end + velocity * delay
        gap = (end - point) / field.scales
        scaled = (np.eye(size) - matrix) * field.scales / field.scales[:, None]
        if not np.isfinite(scaled).all():
            return None
        step = _newton_step(scaled, gap, swing)
        longest = np.abs(step).max()
        step = step * field.scales / max(longest, 1)
        if section is not None:
            period += delay - monodromy[section] @ step / velocity[section]
            if not first_period / 2 < period < 2 * first_period:
                return None
        point = point + step
        if np.abs(gap).max() < _CLOSED * (1 + np.abs(point / field.scales).max()) and (
            longest < _LAST_STEP and abs(delay) < _LAST_DELAY * period
        ):
            multipliers = tuple(map(complex, np.linalg.eigvals(matrix)))
            return Shot(Orbit(field, point, float(period), multipliers), matrix)
    return None


def _newton_step(matrix: Array, gap: Array, swing: float) -> Array:
    """Along a family of closed orbits, as without friction, there is no better point to find."""
    left, gains, right = np.linalg.svd(matrix)
    parts = gap @ left
    is_neutral = (gains < _NEUTRAL * swing) & (np.abs(parts) < _CLOSED)
    is_usable = ~is_neutral & (gains > _VARIATIONS_RELATIVE * gains[0])
    return np.asarray((parts[is_usable] / gains[is_usable]) @ right[is_usable])


def with_variations(
    field: VectorField, point: Array, period: float, budget: Budget, clock: float = 0.0
) -> tuple[Array, Array, float] | None:
    """The end after this time, its derivative by the start, and how far the path swings."""
    size = len(point)
    rates = field.flow.bind(*_variational_system(field.equations, field.names))
    ratios = (field.scales[:, None] / field.scales).ravel()
    # When little happens in a period, errors must be small against that little.
    slopes = np.abs(field.linearised(clock, point)[1]).ravel() / ratios
    is_brief = period * slopes.max() < _BRIEF
    relative = np.where(field.is_log, TOLERANCE / 100, TOLERANCE)
    absolute = (_ROUNDING if is_brief else TOLERANCE) * field.scales
    problem = Problem(
        rates,
        None,
        relative=np.append(relative, np.full(size * size, _VARIATIONS_RELATIVE)),
        absolute=np.append(absolute, _VARIATIONS_ABSOLUTE * ratios),
        clock=clock,
        longest_step=min(period / 8, longest_safe_step(field.flow)),
        critical_times=critical_times_between(field.flow, clock, clock + period),
    )
    method = solve_from_origin if is_brief else solve
    solution = method(problem, np.append(point, np.eye(size)), np.array([0, period]), budget)
    if solution.halt:
        return None
    swing = float(np.ptp(solution.points[:, :size] / field.scales, axis=0).max())
    return solution.outputs[-1, :size], solution.outputs[-1, size:].reshape(size, size), swing


@lru_cache(maxsize=64)
def _variational_system(
    equations: tuple[Node, ...], names: tuple[str, ...]
) -> tuple[tuple[Node, ...], tuple[str, ...]]:
    """y′ = f(y) and Φ′ = f′(y) Φ as one system."""
    entries = [f"#{row}:{column}" for row in names for column in names]
    variations = [
        total(build("*", derivative(rate, name), Name(f"#{name}:{column}")) for name in names)
        for rate in equations
        for column in names
    ]
    return (*equations, *variations), (*names, *entries)
