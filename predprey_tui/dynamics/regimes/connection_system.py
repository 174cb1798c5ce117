"""A curve of homoclinic or heteroclinic connections, as one of cycles with a long, fixed period.

That is AUTO's way: Doedel and Kernévez (1986), AUTO: Software for continuation and bifurcation
problems in ordinary differential equations. Here the period is kept just so long that a longer one
would hardly move the curve.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from predprey_tui.dynamics.continuation.branch_ends import BranchEnded, Ending
from predprey_tui.dynamics.continuation.continuation import ALONG_A_BRANCH, BranchPoint, corrected
from predprey_tui.dynamics.regimes.curve_system import CurveSystem, refitted
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import Mode

# In position: how far the curve may move as the period grows by a factor of e. The cycle must
# also come within that share of its extent of a saddle, since the settings stand still at a fold of
# cycles and in a canard explosion too.
LEFT_TO_GO, BESIDE_THE_SADDLE = 5e-4, 0.02
# Newton's method seeks the saddle in so many steps, of which the last is within that share.
_STEPS_TO_THE_SADDLE, _AT_THE_SADDLE = 5, 1e-5
# The period is shortened where both are met so many times over. Its logarithm moves in these steps.
_TO_SPARE, _STRETCH, _MOST_STRETCHES = 30, 0.15, 8
_LOG_PERIOD = -3


@dataclass(frozen=True, eq=False)
class ConnectionSystem(CurveSystem):
    log_period: float = 0.0

    def test(self, vector: Array) -> float:
        return float(vector[_LOG_PERIOD]) - self.log_period

    def onward(self, point: BranchPoint, before: BranchPoint) -> BranchPoint:
        point = super().onward(point, before)
        for count in range(_MOST_STRETCHES):
            if (shortfall := _shortfall(point)) < 1:
                is_too_long = not count and shortfall < 1 / _TO_SPARE
                return (_stretched(point, -_STRETCH) if is_too_long else None) or point
            if not (longer := _stretched(point, _STRETCH) or _stretched(point, _STRETCH / 4)):
                break
            point = longer
        raise BranchEnded(Ending.NO_STEP)


def _shortfall(point: BranchPoint) -> float:
    """Above 1 if the period is too short."""
    system = point.system
    assert isinstance(system, ConnectionSystem)
    (x, y), (dx, dy) = point.tangent[-2:], system.across[-2:]
    drift = abs(x * dy - y * dx) / (math.hypot(x, y) * abs(system.across[_LOG_PERIOD]) or 1)
    return max(drift / LEFT_TO_GO, gap_to_saddle(system.solution(point.vector)) / BESIDE_THE_SADDLE)


def gap_to_saddle(cycle: BranchPoint) -> float:
    """As a share of the cycle's extent. In plain states, since the saddle may be on an axis."""
    field = cycle.field
    states = field.states(cycle.system.samples(cycle.vector)[1])[:, field.present]
    plain = field.with_modes(dict.fromkeys(field.present, Mode.PLAIN))
    extents, places = np.ptp(states, axis=0), states
    try:
        with np.errstate(all="ignore"):
            for _ in range(_STEPS_TO_THE_SADDLE):
                rates, jacobians = plain.linearised(0, places)
                steps = np.linalg.solve(jacobians, rates[..., None])[..., 0]
                places = places - steps
            has_arrived = (np.abs(steps) <= _AT_THE_SADDLE * extents).all(axis=1)
            growths = np.linalg.eigvals(jacobians[has_arrived]).real
            gaps = np.abs((places - states) / extents).max(axis=1)[has_arrived]
    except np.linalg.LinAlgError:
        return math.inf
    return float(gaps[(growths > 0).any(axis=1) & (growths < 0).any(axis=1)].min(initial=math.inf))


def _stretched(point: BranchPoint, by: float) -> BranchPoint | None:
    system = point.system
    assert isinstance(system, ConnectionSystem)
    guess = point.vector + by / system.across[_LOG_PERIOD] * system.across
    system = replace(system, log_period=system.log_period + by)
    found = corrected(system, guess, point.tangent, ALONG_A_BRANCH)
    return found and refitted(system.turned(system.inside(found)))
