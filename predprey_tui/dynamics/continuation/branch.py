"""One curve of equilibria or orbits, and the exact places on it where a test changes sign."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from predprey_tui.dynamics.continuation.continuation import BranchPoint, steps_from

_EXACT = 1e-8


class _Lost(Exception):
    pass


@dataclass(frozen=True)
class Crossing:
    test: str
    arc: float
    spot: BranchPoint
    turns_back: bool
    """Whether the setting reverses there."""


class Branch:
    """`arcs` rise along it, and are 0 at the spot from which it was traced."""

    def __init__(self, seed: BranchPoint) -> None:
        self.seed, self.spots, self.arcs = seed, [seed], [0.0]

    def trace(self, senses: tuple[int, ...]) -> Iterator[None]:
        for sense in senses:
            arc, before = 0.0, self.seed
            for count, (step, spot) in enumerate(steps_from(self.seed, sense)):
                arc += step
                place = len(self.arcs) if sense > 0 else 0
                self.spots.insert(place, spot)
                self.arcs.insert(place, arc)
                yield None
                is_returning = count > 8 and spot.tangent[-1] * self.seed.tangent[-1] > 0
                if is_returning and _lies_between(self.seed, before, spot):
                    return
                before = spot

    def holds(self, spot: BranchPoint) -> bool:
        return self.is_like(spot) and any(
            _lies_between(spot, *pair) for pair in pairwise([self.spots[0], *self.spots])
        )

    def is_like(self, spot: BranchPoint) -> bool:
        ours, theirs = self.seed.system, spot.system
        return type(ours) is type(theirs) and ours.field.modes == theirs.field.modes

    def crossings(self) -> Iterator[Crossing]:
        moving = list(zip(self.arcs, self.spots, strict=True))
        moving = moving[_still(self.spots) : len(moving) - _still(self.spots[::-1])]
        for test in dict.fromkeys(name for _, spot in moving for name in spot.reading.tests):
            signed = [
                (arc, height) for arc, spot in moving if (height := spot.reading.tests.get(test, 0))
            ]
            for (left, before), (right, after) in pairwise(
                sorted(signed + self._dips(test, signed))
            ):
                if (before > 0) != (after > 0):
                    with suppress(_Lost):
                        yield self._crossing(test, (left, before), (right, after))

    def _crossing(
        self, test: str, left: tuple[float, float], right: tuple[float, float]
    ) -> Crossing:
        known = dict([left, right])
        width = right[0] - left[0]

        def height(arc: float) -> float:
            try:
                return known.get(arc) or self._height(test, arc)
            except _Lost:
                # Newton's method fails just where two branches cross.
                return (
                    self._height(test, arc - 1e-6 * width) + self._height(test, arc + 1e-6 * width)
                ) / 2

        arc = brentq(height, left[0], right[0], xtol=1e-9 * width, disp=False)
        if abs(height(arc)) > 1e-4 * max(abs(left[1]), abs(right[1])):
            # A pole or a jump, not a zero.
            raise _Lost
        paces = [self._at(end).tangent[-1] for end in (left[0], right[0])]
        try:
            spot = self._at(arc)
        except _Lost:
            spot = self._at(arc + 1e-6 * width)
        return Crossing(test, arc, spot, paces[0] * paces[1] < 0)

    def _dips(self, test: str, signed: list[tuple[float, float]]) -> list[tuple[float, float]]:
        """Where a test crosses zero and comes back, all between two spots."""
        dips = []
        for index in range(len(signed) if len(signed) > 2 else 0):
            first = min(max(index - 1, 0), len(signed) - 3)
            arcs, heights = np.transpose(signed[first : first + 3])
            sign = np.sign(signed[index][1])
            heights, least = heights * sign, abs(signed[index][1])
            if heights.min() < least or least > 4 * (heights.max() - least):
                continue
            slopes = np.diff(heights) / np.diff(arcs)
            bend = (slopes[1] - slopes[0]) / (arcs[2] - arcs[0])
            if bend <= 0 or not arcs[0] < (arcs[0] + arcs[1] - slopes[0] / bend) / 2 < arcs[2]:
                continue
            with suppress(_Lost):
                lowest = minimize_scalar(
                    lambda arc, sign=sign: sign * self._height(test, arc),
                    bounds=(arcs[0], arcs[2]),
                    options={"xatol": 1e-6 * (arcs[2] - arcs[0]), "maxiter": 25},
                )
                if lowest.fun < 0:
                    dips.append((float(lowest.x), float(sign * lowest.fun)))
        return dips

    def _height(self, test: str, arc: float) -> float:
        return self._at(arc).reading.tests.get(test, 0.0)

    def _at(self, arc: float) -> BranchPoint:
        """By a part of the step that first passed this arc."""
        index = bisect_right(self.arcs, arc) - 1 if arc > 0 else bisect_left(self.arcs, arc)
        if arc == self.arcs[index]:
            return self.spots[index]
        if (spot := self.spots[index].moved(arc - self.arcs[index], _EXACT)) is None:
            raise _Lost
        return spot


def _still(spots: list[BranchPoint]) -> int:
    """How many spots to leave out at this end, where the solution runs off while the setting
    stands still, as towards an endless period. The tests are only rounding there."""
    end, course = spots[0], spots[0].system.course
    if course.is_at_limit(end.position):
        return 0
    slack = max(1e-7 * abs(end.value), 1e-12 * (course.high - course.low))
    return len(list(takewhile(lambda spot: abs(spot.value - end.value) <= slack, spots[1:])))


def _lies_between(spot: BranchPoint, one: BranchPoint, other: BranchPoint) -> bool:
    """Near the chord, for the chord's length."""
    here, first, last = (np.append(x.signature, 3 * x.position) for x in (spot, one, other))
    chord = last - first
    length = float(np.linalg.norm(chord))
    share = np.clip((here - first) @ chord / length**2, 0, 1) if length else 0
    return bool(np.linalg.norm(here - first - share * chord) <= 0.08 * length + 1e-5)
