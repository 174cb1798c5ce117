"""One curve of equilibria or orbits, and the special points on it, where a test changes sign."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from predprey_tui.dynamics.continuation.continuation import BranchPoint, steps_from
from predprey_tui.dynamics.continuation.stability import TestFunction

# Newton's last step at a special point, and how closely its arclength is located, as a share of
# the step. Where Newton's method fails on the point itself, it is taken this share aside.
_EXACT, _LOCATED, _ASIDE = 1e-8, 1e-9, 1e-6
# A test function that keeps this share of its size has a pole or a jump, not a zero.
_NO_ZERO = 1e-4
# A dip is searched for zeros if it is at most so many times as high as it is deep.
_SHALLOWEST_DIP = 4
# The setting stands still within this share of its value, or beside zero of its range.
_STILL, _STILL_AT_ZERO = 1e-7, 1e-12
# A branch strays from a chord by at most this share of its length, given the sharpest turn.
_SAG, _SAME_POINT = 0.08, 1e-5


class _Lost(Exception):
    pass


@dataclass(frozen=True)
class SpecialPoint:
    test: TestFunction
    arclength: float
    point: BranchPoint
    turns_back: bool
    """Whether the setting reverses there."""


class Branch:
    """`arclengths` rise along it, and are 0 at the point from which it was traced."""

    def __init__(self, start: BranchPoint) -> None:
        self.start, self.points, self.arclengths = start, [start], [0.0]

    def trace(self, senses: tuple[int, ...]) -> Iterator[None]:
        for sense in senses:
            arclength, before, has_closed = 0.0, self.start, False
            for count, (step, point) in enumerate(steps_from(self.start, sense)):
                arclength += step
                index = len(self.arclengths) if sense > 0 else 0
                self.points.insert(index, point)
                self.arclengths.insert(index, arclength)
                yield None
                # One step more, since the start may lie just beyond the step that closes a loop.
                if has_closed:
                    return
                is_returning = count > 8 and point.tangent[-1] * self.start.tangent[-1] > 0
                has_closed = is_returning and _lies_between(self.start, before, point)
                before = point

    def holds(self, point: BranchPoint) -> bool:
        return self.is_like(point) and any(
            _lies_between(point, *pair) for pair in pairwise([self.points[0], *self.points])
        )

    def is_like(self, point: BranchPoint) -> bool:
        ours, theirs = self.start.system, point.system
        return type(ours) is type(theirs) and ours.field.modes == theirs.field.modes

    def special_points(self) -> Iterator[SpecialPoint]:
        moving = list(zip(self.arclengths, self.points, strict=True))
        moving = moving[_still(self.points) : len(moving) - _still(self.points[::-1])]
        for test in dict.fromkeys(x for _, point in moving for x in point.stability.tests):
            signed = [
                (arclength, height)
                for arclength, point in moving
                if (height := point.stability.tests.get(test, 0))
            ]
            for (left, before), (right, after) in pairwise(
                sorted(signed + self._dips(test, signed))
            ):
                if (before > 0) != (after > 0):
                    with suppress(_Lost):
                        yield self._located(test, (left, before), (right, after))

    def _located(
        self, test: TestFunction, left: tuple[float, float], right: tuple[float, float]
    ) -> SpecialPoint:
        known = dict([left, right])
        width = right[0] - left[0]

        def height(arclength: float) -> float:
            try:
                return known.get(arclength) or self._height(test, arclength)
            except _Lost:
                # Newton's method fails just where two branches cross.
                return (
                    self._height(test, arclength - _ASIDE * width)
                    + self._height(test, arclength + _ASIDE * width)
                ) / 2

        arclength = brentq(height, left[0], right[0], xtol=_LOCATED * width, disp=False)
        if abs(height(arclength)) > _NO_ZERO * max(abs(left[1]), abs(right[1])):
            raise _Lost
        paces = [self._at(end).tangent[-1] for end in (left[0], right[0])]
        try:
            point = self._at(arclength)
        except _Lost:
            point = self._at(arclength + _ASIDE * width)
        return SpecialPoint(test, arclength, point, paces[0] * paces[1] < 0)

    def _dips(
        self, test: TestFunction, signed: list[tuple[float, float]]
    ) -> list[tuple[float, float]]:
        """Where a test crosses zero and comes back, all between two points."""
        dips = []
        for index in range(len(signed) if len(signed) > 2 else 0):
            first = min(max(index - 1, 0), len(signed) - 3)
            arclengths, heights = np.transpose(signed[first : first + 3])
            sign = np.sign(signed[index][1])
            heights, least = heights * sign, abs(signed[index][1])
            if heights.min() < least or least > _SHALLOWEST_DIP * (heights.max() - least):
                continue
            slopes = np.diff(heights) / np.diff(arclengths)
            bend = (slopes[1] - slopes[0]) / (arclengths[2] - arclengths[0])
            if (
                bend <= 0
                or not arclengths[0]
                < (arclengths[0] + arclengths[1] - slopes[0] / bend) / 2
                < arclengths[2]
            ):
                continue
            with suppress(_Lost):
                lowest = minimize_scalar(
                    lambda arclength, sign=sign: sign * self._height(test, arclength),
                    bounds=(arclengths[0], arclengths[2]),
                    options={"xatol": _ASIDE * (arclengths[2] - arclengths[0]), "maxiter": 25},
                )
                if lowest.fun < 0:
                    dips.append((float(lowest.x), float(sign * lowest.fun)))
        return dips

    def _height(self, test: TestFunction, arclength: float) -> float:
        return self._at(arclength).stability.tests.get(test, 0.0)

    def _at(self, arclength: float) -> BranchPoint:
        """By a part of the step that first passed this arclength."""
        index = (
            bisect_right(self.arclengths, arclength) - 1
            if arclength > 0
            else bisect_left(self.arclengths, arclength)
        )
        if arclength == self.arclengths[index]:
            return self.points[index]
        if (point := self.points[index].moved(arclength - self.arclengths[index], _EXACT)) is None:
            raise _Lost
        return point


def _still(points: list[BranchPoint]) -> int:
    """How many points to leave out at this end, where the solution runs off while the setting
    stands still, as towards an endless period. The tests are only rounding there."""
    end, path = points[0], points[0].system.path
    if path.is_at_limit(end.position):
        return 0
    slack = max(_STILL * abs(end.value), _STILL_AT_ZERO * (path.high - path.low))
    return len(list(takewhile(lambda point: abs(point.value - end.value) <= slack, points[1:])))


def _lies_between(point: BranchPoint, one: BranchPoint, other: BranchPoint) -> bool:
    """Near the chord, for the chord's length."""
    here, first, last = (np.append(x.signature, 3 * x.position) for x in (point, one, other))
    chord = last - first
    length = float(np.linalg.norm(chord))
    share = np.clip((here - first) @ chord / length**2, 0, 1) if length else 0
    return bool(np.linalg.norm(here - first - share * chord) <= _SAG * length + _SAME_POINT)
