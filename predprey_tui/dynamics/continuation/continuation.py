"""Follows a curve of solutions as a setting changes, round folds too: pseudo-arclength steps.

A solution is a vector whose last entry is the setting's position along its path or, where two
settings move, whose last two are. The method is Keller's (1977); see Allgower and Georg (1990),
Numerical Continuation Methods, for step control.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from predprey_tui.dynamics.continuation.branch_ends import BranchEnded, Ending
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.continuation.stability import Stability
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.switches import branches_in
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.expressions import NoValue
from predprey_tui.support.work import checkpoint

# Lengths are in the system's weights, in which the whole range of the setting is 1.
_FIRST_STEP, _SHORTEST_STEP, _LONGEST_STEP = 0.03, 1e-7, 3.0
_MOST_STEPS = 400
# In radians. After a sharper turn, the corrector may have landed on another branch.
_SHARPEST_TURN = 0.3
# Newton's last step: at a branch's start, and along it. One above `_DIVERGED` ends the attempt.
_AT_A_START, ALONG_A_BRANCH, _DIVERGED = 1e-6, 1e-5, 1e3
# A short step is on a tight bend, so there Newton's last must be within this share of it.
_OF_A_STEP = 0.01
# Across a kink, Newton's method can swing to and fro by small steps where there is no solution.
_WITH_KINKS = 1e-10
# The setting stands still if it moves by less than this in a unit of arclength.
_STANDSTILL = 1e-8
# A step aims a tenth of this short of a limit, and has arrived within it.
_ARRIVED = 1e-6
# When no step succeeds, a corner may be within the first of these. The second goes round it.
_PAST_THE_CORNER, _ROUND_THE_CORNER = 1e-6, 1e-5


class DefiningSystem(Protocol):
    @property
    def field(self) -> VectorField:
        """Only its coordinates count. The flow is the path's."""

    @property
    def path(self) -> ParameterPath:
        """That of the last entry."""

    def longest_step(self, vector: Array, heading: Array) -> float:
        """That the settings allow. Raises BranchEnded if they are at their limits."""

    def weights(self, vector: Array) -> Array:
        """What each entry is multiplied by, to measure a step."""

    def newton(self, vector: Array, row: Array) -> tuple[Array, Array]:
        """Newton's step at right angles to `row`, and the tangent whose product with it is 1."""

    def stability(self, vector: Array) -> Stability: ...

    def signature(self, vector: Array) -> Array:
        """A few numbers that tell solutions at one position apart."""

    def samples(self, vector: Array) -> tuple[Array, Array]:
        """Times and coordinates, all round the solution."""

    def onward(self, point: "BranchPoint", before: "BranchPoint") -> "BranchPoint":
        """The point made ready for the next step. Raises BranchEnded if there is to be none."""

    def stands_still(self, point: "BranchPoint", before: "BranchPoint") -> bool:
        """Whether the solution runs off, with no more change in the settings."""

    def polished(self, point: "BranchPoint") -> "BranchPoint":
        """A point between two steps, made as exact as they are."""

    def fate(self, points: Sequence["BranchPoint"], ending: Ending) -> Ending:
        """What becomes of the solution after the last of these, if that shows. Else `ending`."""

    def overshoots(self, vector: Array, before: Array) -> bool:
        """Whether a step has gone through the end of the branch."""


@dataclass(frozen=True, eq=False)
class BranchPoint:
    system: DefiningSystem
    vector: Array
    tangent: Array

    @property
    def position(self) -> float:
        return float(self.vector[-1])

    @property
    def value(self) -> float:
        return self.system.path.value(self.position)

    @cached_property
    def field(self) -> VectorField:
        return self.system.path.field(self.system.field, self.position)

    @cached_property
    def stability(self) -> Stability:
        with np.errstate(all="ignore"):
            return self.system.stability(self.vector)

    @cached_property
    def signature(self) -> Array:
        return self.system.signature(self.vector)

    def moved(self, step: float, tolerance: float) -> "BranchPoint | None":
        return corrected(self.system, self.vector + step * self.tangent, self.tangent, tolerance)


def corrected(
    system: DefiningSystem,
    guess: Array,
    direction: Array,
    tolerance: float = _AT_A_START,
    tries: int = 7,
) -> BranchPoint | None:
    """The solution across `direction` from the guess. Convergence is quadratic, so its error is
    about the square of `tolerance`."""
    checkpoint()
    vector, weights = guess, system.weights(guess)
    row = direction * weights**2
    if branches_in(system.field.flow.equations):
        tolerance, tries = _WITH_KINKS, tries + 2
    with np.errstate(all="ignore"):
        for _ in range(tries):
            try:
                step, tangent = system.newton(vector, row)
            except (NoValue, np.linalg.LinAlgError):
                return None
            size = float(np.linalg.norm(step * weights))
            if not size < _DIVERGED or not np.isfinite(tangent).all():
                return None
            vector = vector + step / max(size, 1)
            if not direction[:-1].any():
                vector[-1] = guess[-1]
            if size < tolerance and system.path.allows(vector[-1]):
                return BranchPoint(system, vector, tangent / np.linalg.norm(tangent * weights))
    return None


def along_setting(vector: Array) -> Array:
    """The direction that holds the setting still while `corrected` works."""
    return np.append(np.zeros(len(vector) - 1), 1.0)


def step_within(path: ParameterPath, position: float, pace: float) -> float:
    """The longest that a setting allows, if it moves so far in each unit of arclength."""
    low, high = path.limits
    room = abs((high if pace > 0 else low) - position)
    if room < _ARRIVED or not low - _ARRIVED < position < high + _ARRIVED:
        raise BranchEnded(Ending.RANGE)
    stride = min(path.longest_stride(position), room * (1 - _ARRIVED / 10))
    return stride / abs(pace) if pace else math.inf


class OneSetting:
    """What the defining systems with one moving setting share."""

    path: ParameterPath

    def longest_step(self, vector: Array, heading: Array) -> float:
        return step_within(self.path, float(vector[-1]), float(heading[-1]))

    def stands_still(self, point: BranchPoint, before: BranchPoint) -> bool:
        pace = float(before.tangent[-1])
        is_gaining = point.tangent[-1] * math.copysign(1, pace) > abs(pace)
        return abs(pace) < _STANDSTILL and not is_gaining


def steps_from(start: BranchPoint, sense: int) -> Iterator[tuple[float, BranchPoint]]:
    """Each signed step and the point that it reaches, along the tangent (sense 1) or against it.

    It raises BranchEnded at the path's limits, where no step succeeds, or where the setting stands
    still while the solution runs off: to an axis, to infinity or to an endless period.
    """
    point, step = start, _FIRST_STEP
    for _ in range(_MOST_STEPS):
        step = min(step, point.system.longest_step(point.vector, sense * point.tangent))
        while (taken := _step(point, sense * step)) is None:
            step /= 3
            if step < _SHORTEST_STEP:
                step, taken = _ROUND_THE_CORNER, (_round_corner(point, sense), 0.0)
                break
        ahead, turn = taken
        ready = ahead.system.onward(ahead, point)
        yield sense * step, ready
        if ready.system.stands_still(ready, point):
            raise BranchEnded(Ending.STANDSTILL)
        point = ready
        step = min(step * 0.6 * _SHARPEST_TURN / max(turn, 0.3 * _SHARPEST_TURN), _LONGEST_STEP)
    raise BranchEnded(Ending.TOO_MANY_STEPS)


def _round_corner(point: BranchPoint, sense: int) -> BranchPoint:
    """Where the equations have a kink, so has the branch. It goes on along the tangent of the far
    side, in whichever sense stays on that side: it may even turn back."""
    system, weights = point.system, point.system.weights(point.vector)
    beyond = point.vector + sense * _PAST_THE_CORNER * point.tangent
    with suppress(NoValue, np.linalg.LinAlgError), np.errstate(all="ignore"):
        tangent = system.newton(beyond, point.tangent * weights**2)[1]
        tangent /= np.linalg.norm(tangent * weights)
        bend = np.linalg.norm((tangent - point.tangent) * weights)
        for way in (tangent, -tangent):
            ahead = corrected(system, beyond + sense * _ROUND_THE_CORNER * way, way)
            if ahead and np.linalg.norm((ahead.tangent - way) * weights) < bend / 4:
                return ahead
    raise BranchEnded(Ending.NO_STEP)


def _step(point: BranchPoint, step: float) -> tuple[BranchPoint, float] | None:
    """Also the angle through which the curve turned. Too sharp a turn may be another curve."""
    ahead = point.moved(step, min(ALONG_A_BRANCH, max(_OF_A_STEP * abs(step), _WITH_KINKS)))
    if ahead is None or point.system.overshoots(ahead.vector, point.vector):
        return None
    weights = point.system.weights(point.vector)
    aside = np.linalg.norm((ahead.vector - point.vector - step * point.tangent) * weights)
    turn = max(np.linalg.norm((ahead.tangent - point.tangent) * weights), 2 * aside / abs(step))
    return (ahead, float(turn)) if turn < _SHARPEST_TURN else None
