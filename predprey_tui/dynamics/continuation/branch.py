"""One curve of equilibria or orbits: its steps, any point between them, and how it ends."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np

from predprey_tui.dynamics.continuation.branch_ends import BranchEnded, Ending
from predprey_tui.dynamics.continuation.continuation import (
    BranchPoint,
    along_setting,
    corrected,
    steps_from,
)

# Newton's last step at a point between the steps.
_EXACT = 1e-8
# The setting stands still within this share of its value, or beside zero of its range.
_STILL, _STILL_AT_ZERO = 1e-7, 1e-12
# Towards an endless period both are this many times wider, for the error of the mesh.
_ON_A_MESH = 100
# As shares of a chord's length: a point this near it is on the branch, and one further off may be.
ON_THE_CHORD, _NEAR_THE_CHORD = 0.08, 1.0
# Signatures of one solution agree this well, on different meshes too.
_SAME_SOLUTION = 1e-4
# A branch that spans less than this share of the range is at one value.
_VERTICAL = 1e-7


class Lost(Exception):
    """Newton's method did not find the branch."""


@dataclass(frozen=True)
class BranchEnd:
    ending: Ending
    point: BranchPoint
    approach: BranchPoint
    """The last point before it at which the setting still moved."""

    @property
    def was_stable(self) -> bool:
        return self.approach.stability.stable

    @property
    def lies_below(self) -> bool:
        """Whether the branch comes to its end from lower values."""
        return self.approach.position < self.point.position

    @property
    def at(self) -> float:
        return self.point.system.path.rounded(self.point.value)

    @property
    def error(self) -> float:
        """Roughly how much further the setting goes: as far as in the next unit of arclength."""
        point = self.point
        return abs(point.system.path.value(point.position + point.tangent[-1]) - point.value)


class Branch:
    """`arclengths` rise along it, and are 0 at the point from which it was traced."""

    def __init__(self, start: BranchPoint) -> None:
        self.start, self.points, self.arclengths = start, [start], [0.0]
        self.ends: list[BranchEnd] = []
        """Of the senses in which it was traced."""

    @property
    def is_vertical(self) -> bool:
        return bool(np.ptp([point.position for point in self.points]) < _VERTICAL)

    def is_enough(self, points: list[BranchPoint]) -> bool:
        """Whether to stop after the last of these, although it could be followed further."""
        return False

    def trace(self, senses: tuple[int, ...]) -> Iterator[None]:
        """In one sense only, it is taken to begin beside its parent."""
        endings = {-1: Ending.PARENT} if senses == (1,) else {}
        for sense in senses:
            try:
                yield from self._trace(sense)
            except BranchEnded as ended:
                if ended.ending is Ending.CLOSED:
                    return
                endings[sense] = ended.ending
        for sense, ending in endings.items():
            points = self.points[::sense]
            if self.is_vertical and ending is Ending.STANDSTILL:
                ending = Ending.FAMILY
            elif ending not in (Ending.RANGE, Ending.PARENT):
                ending = points[-1].system.fate(points, ending)
            approach = points[max(len(points) - 2 - _still(points[::-1], ending), 0)]
            self.ends.append(BranchEnd(ending, points[-1], approach))

    def _trace(self, sense: int) -> Iterator[None]:
        arclength, before, has_closed = 0.0, self.start, False
        for count, (step, point) in enumerate(steps_from(self.start, sense)):
            arclength += step
            index = len(self.arclengths) if sense > 0 else 0
            self.points.insert(index, point)
            self.arclengths.insert(index, arclength)
            yield None
            # One step more, since the start may lie just beyond the step that closes a loop.
            if has_closed:
                raise BranchEnded(Ending.CLOSED)
            if self.is_enough(self.points[::sense]):
                raise BranchEnded(Ending.TOO_MANY_STEPS)
            is_returning = count > 8 and point.tangent[-1] * self.start.tangent[-1] > 0
            has_closed = is_returning and is_near(self.start, before, point, ON_THE_CHORD)
            before = point

    def holds(self, point: BranchPoint) -> bool:
        if not self.is_like(point):
            return False
        steps = list(pairwise([self.points[0], *self.points]))
        return any(is_near(point, *step, ON_THE_CHORD) for step in steps) or any(
            np.abs(ours.signature - point.signature).max() < _SAME_SOLUTION
            for index, step in enumerate(steps[1:])
            if is_near(point, *step, _NEAR_THE_CHORD)
            and (ours := self._in_step(index, point.position))
        )

    def passing(self, position: float) -> list[BranchPoint]:
        """Its points at this position."""
        found = (self._in_step(index, position) for index in range(len(self.points) - 1))
        return [point for point in found if point]

    def _in_step(self, index: int, position: float) -> BranchPoint | None:
        """Within the step after this index."""
        first, last = (each.position for each in self.points[index : index + 2])
        if not min(first, last) < position < max(first, last):
            return None
        begin, end = self.arclengths[index : index + 2]
        with suppress(Lost):
            near = self.at(begin + (end - begin) * (position - first) / (last - first))
            guess = np.append(near.vector[:-1], position)
            return corrected(near.system, guess, along_setting(guess))
        return None

    def is_like(self, point: BranchPoint) -> bool:
        ours, theirs = self.start.system, point.system
        return type(ours) is type(theirs) and ours.field.modes == theirs.field.modes

    def moving(self) -> list[tuple[float, BranchPoint]]:
        """The arclengths and points, but for the ends at which the solution runs off while the
        setting stands still, as towards an endless period. The tests are only rounding there."""
        pairs = list(zip(self.arclengths, self.points, strict=True))
        endings = {end.point: end.ending for end in self.ends}
        first, last = (_still(x, endings.get(x[0])) for x in (self.points, self.points[::-1]))
        return pairs[first : len(pairs) - last]

    def at(self, arclength: float, near: BranchPoint | None = None) -> BranchPoint:
        """By a part of the step that first passed this arclength. Where another branch crosses,
        only a guess from a point `near` it stays on this one."""
        known = self.arclengths
        index = (
            bisect_right(known, arclength) - 1 if arclength > 0 else bisect_left(known, arclength)
        )
        if not 0 <= index < len(known):
            raise Lost
        if arclength == known[index]:
            return self.points[index]
        base = self.points[index]
        near = near if near and near.system is base.system else base
        row = base.tangent * base.system.weights(base.vector) ** 2
        left = (arclength - known[index]) * (row @ base.tangent) - row @ (near.vector - base.vector)
        guess = near.vector + left / (row @ near.tangent) * near.tangent
        if (point := corrected(base.system, guess, base.tangent, _EXACT)) is None:
            raise Lost
        try:
            return point.system.polished(point)
        except BranchEnded:
            raise Lost from None


def _still(points: list[BranchPoint], ending: Ending | None) -> int:
    """How many points after the first are at its value."""
    end, path = points[0], points[0].system.path
    if path.is_at_limit(end.position):
        return 0
    slack = max(_STILL * abs(end.value), _STILL_AT_ZERO * (path.high - path.low))
    slack *= _ON_A_MESH if ending is Ending.ENDLESS_PERIOD else 1
    return len(list(takewhile(lambda point: abs(point.value - end.value) <= slack, points[1:])))


def is_near(point: BranchPoint, one: BranchPoint, other: BranchPoint, share: float) -> bool:
    """Whether it is within this share of the chord's length from the chord."""
    here, first, last = (np.append(x.signature, 3 * x.position) for x in (point, one, other))
    chord = last - first
    length = float(np.linalg.norm(chord))
    along = np.clip((here - first) @ chord / length**2, 0, 1) if length else 0
    return bool(
        np.linalg.norm(here - first - along * chord) <= share * length + _SAME_SOLUTION / 10
    )
