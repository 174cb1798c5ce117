"""Where there may be cycles round an equilibrium in the plane, stable or not, whatever the start.

The return map's drift is sampled along a ray. A cycle lies wherever it changes sign, and may lie
where paths cease to return. A dip in the drift is searched for a pair of cycles between samples.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.optimize import minimize_scalar

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.integration.lsoda import Budget
from predprey_tui.dynamics.integration.run import Leg, Solver
from predprey_tui.dynamics.orbits.planar_cycles import Ray
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.switches import jumps_with_the_state
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.expressions import NoValue

# The furthest and nearest sample: of a population in its logarithm, of a signed state in its scale.
_IN_LOGARITHMS, _IN_SCALES = (8.0, 0.03), (1e3, 1e-3)
_RATIO = 1.5
# A dip is searched to this share of its distance, if it falls below that share of a neighbour.
_DIP_WIDTH, _DIP_DEPTH = 0.01, 0.7
# Only the sign of a drift is wanted. It has one if it stands a hundred times above the tolerance.
_TOLERANCE, _NOISE = 1e-7, 1e-5
# One above this share of its distance also stands clear of the corners that rough steps cut.
_ROUGH_TOLERANCE, _PLAIN = 3e-5, 0.03
# A turn is followed in these stretches of the linear period. A path that takes longer, or more
# work, counts as not returning.
_STRETCHES, _MOST_EVALUATIONS = (1.2, 1.5, 4, 100), 4000


@dataclass(frozen=True, eq=False)
class Bracket:
    """A path from `start` heads for `goal`: forwards in time if the cycle between them is stable,
    and backwards if it is not."""

    start: Array
    goal: Array
    is_stable: bool


def cycle_brackets(field: VectorField, center: Equilibrium) -> Iterator[Bracket]:
    ray = Ray(field, center, 1)
    if not _divergence_changes_sign(ray):
        return
    eigenvalues = np.linalg.eigvals(np.nan_to_num(field.linearised(0, ray.origin)[1]))
    if (determinant := np.prod(eigenvalues).real) < 0:
        return
    period = 2 * math.pi / math.sqrt(determinant or 1)
    drifts = _drifts(ray, period)
    drifts |= _dips(ray, period, drifts)
    furthest = max(drifts, default=0)
    if (drifts.get(furthest) or 0) > 0:
        drifts[2 * furthest] = None
    # At the equilibrium itself, the trace gives the drift's sign.
    drifts[0] = eigenvalues.sum().real or None
    for (inner, within), (outer, beyond) in pairwise(sorted(drifts.items())):
        if within and beyond and within * beyond > 0:
            continue
        if within and inner:
            yield Bracket(ray.point(inner), ray.point(outer), within > 0)
        elif beyond and (inner or within):
            yield Bracket(ray.point(outer), ray.point(inner), beyond < 0)


def _divergence_changes_sign(ray: Ray) -> bool:
    """Otherwise there is no isolated cycle, by Dulac's criterion. It is sampled on a grid."""
    reaches = [np.geomspace(*(_IN_LOGARITHMS if x else _IN_SCALES), 30) for x in ray.field.is_log]
    offsets = np.stack(np.meshgrid(*(np.concatenate([x, [0], -x]) for x in reaches)), axis=-1)
    jacobians = ray.field.linearised(0, ray.origin + offsets * ray.field.scales)[1]
    divergences = np.trace(jacobians, axis1=2, axis2=3)
    changes = (divergences > 0).any() and (divergences < 0).any()
    return bool(changes) or jumps_with_the_state(ray.field.flow)


def _drift(ray: Ray, distance: float, period: float) -> float | None:
    """A rough turn serves where the drift is plain to see."""
    ray = replace(
        ray, direction=1 if ray.field.linearised(0, ray.point(distance))[0][1] > 0 else -1
    )
    if not (turn := _turn(ray, distance, period, _ROUGH_TOLERANCE)):
        return None
    leg, step = turn
    along, across = ((leg.points[step : step + 2] - ray.origin) / ray.field.scales).T
    drift = float(np.interp(0, across * ray.direction, along)) - distance
    if abs(drift) > _PLAIN * distance + _NOISE / _TOLERANCE * _ROUGH_TOLERANCE:
        return drift
    if turn := _turn(ray, distance, period, _TOLERANCE):
        with suppress(NoValue):
            return ray.crossing(*turn, turn[0])[1] - distance
    return None


def _turn(ray: Ray, distance: float, period: float, tolerance: float) -> tuple[Leg, int] | None:
    """The leg, and the step of it, in which the path comes back to the ray."""
    point, budget = ray.point(distance), Budget(_MOST_EVALUATIONS)
    solver = Solver(ray.field, tolerance=tolerance)
    for stretch in _STRETCHES:
        path = solver.solve(point, (0, stretch * period), budget)
        leg, point = Leg(solver, path.times, path.points), path.points[-1]
        if len(steps := ray.crossings(leg)):
            return leg, steps[0]
        if path.halt:
            break
    return None


def _drifts(ray: Ray, period: float) -> dict[float, float | None]:
    """By distance, from the outside in. None where the path does not return."""
    drifts: dict[float, float | None] = {}
    distance, nearest = _IN_LOGARITHMS if ray.field.is_log[0] else _IN_SCALES
    while distance > nearest:
        drift = _drift(ray, distance, period)
        if drift is None or abs(drift) > _NOISE * (1 + distance):
            drifts[distance] = drift
        # Paths cannot cross, so no cycle lies between a point and its return.
        distance = min(distance / _RATIO, distance + (drift or 0))
    return drifts


def _dips(ray: Ray, period: float, drifts: dict[float, float | None]) -> dict[float, float | None]:
    found: dict[float, float | None] = {}
    shares = [(x, (drift or math.nan) / x) for x, drift in sorted(drifts.items())]
    for (inner, within), (_, share), (outer, beyond) in zip(
        shares, shares[1:], shares[2:], strict=False
    ):
        rises = within / share, beyond / share
        if all(rise > 1 for rise in rises) and _DIP_DEPTH * max(rises) > 1:
            lowest = minimize_scalar(
                lambda x, share=share: (_drift(ray, x, period) or x * share) / (x * share),
                bounds=(inner, outer),
                options={"xatol": _DIP_WIDTH * inner},
            )
            if lowest.fun * abs(share) < -_NOISE:
                found[lowest.x] = lowest.fun * lowest.x * share
    return found
