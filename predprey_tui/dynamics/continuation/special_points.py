"""The points of a branch at which a test function changes sign, located by Brent's method."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from predprey_tui.dynamics.continuation.branch import Branch, Lost
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.stability import Condition, TestFunction

# How closely an arclength is located, as a share of the step. Where Newton's method fails on the
# point itself, it is the mean of two that lie a share aside, whose error is the square of that.
_LOCATED, _ASIDE = 1e-9, 1e-3
# A test function that keeps this share of its size has a pole or a jump, not a zero.
_NO_ZERO = 1e-4
# A dip is searched for zeros if it is at most so many times as high as it is deep, and down to this
# share of its width.
_SHALLOWEST_DIP, _DIP_WIDTH = 4, 1e-4
# In radians. Each halving of the distance to a point quarters the error of the guess at it.
_SHARP_TURN, _MOST_HALVINGS = 0.1, 10
_STABILITY = TestFunction(Condition.STABILITY)

_Height = tuple[float, float]
"""An arclength, and a test function's value there."""


@dataclass(frozen=True)
class SpecialPoint:
    condition: Condition
    arclength: float
    point: BranchPoint
    turns_back: bool
    """Whether the setting reverses there."""
    sides: tuple[BranchPoint, ...]
    """Just either side of it, by rising value."""
    is_zero: bool
    """Otherwise the test function jumps, or the branch was lost on the way to its zero."""


def special_points(branch: Branch) -> Iterator[SpecialPoint]:
    """Those of the test functions that name a bifurcation."""
    for test in dict.fromkeys(x for _, point in branch.moving() for x in point.stability.tests):
        if test != _STABILITY:
            yield from zeros_of(branch, test)


def zeros_of(branch: Branch, test: TestFunction) -> Iterator[SpecialPoint]:
    return (_located(branch, test, *ends) for ends in _sign_changes(branch, test))


def other_changes(branch: Branch, named: Sequence[SpecialPoint]) -> Iterator[SpecialPoint]:
    """Where stability is gained or lost, and none of the named points accounts for it."""
    for left, right in _sign_changes(branch, _STABILITY):
        if not any(left[0] <= each.arclength <= right[0] for each in named):
            yield _located(branch, _STABILITY, left, right)


def _sign_changes(branch: Branch, test: TestFunction) -> list[tuple[_Height, _Height]]:
    heights = [(x, y) for x, point in branch.moving() if (y := point.stability.tests.get(test, 0))]
    # That of stability dips wherever another mode takes the lead, and the others cover its zeros.
    dips = () if test == _STABILITY else _dips(branch, test, heights)
    pairs = pairwise(sorted([*heights, *dips]))
    return [(left, right) for left, right in pairs if (left[1] > 0) != (right[1] > 0)]


def _located(branch: Branch, test: TestFunction, left: _Height, right: _Height) -> SpecialPoint:
    width, points = right[0] - left[0], {x: branch.at(x) for x in (left[0], right[0])}
    heights = dict([left, right])

    def height(arclength: float) -> float:
        if arclength not in heights:
            try:
                points[arclength] = _approached(branch, arclength, points)
            except Lost:
                # Newton's method fails just where two branches cross.
                points[arclength] = _between(branch, arclength, _ASIDE * width)
            heights[arclength] = points[arclength].stability.tests.get(test, 0.0)
        return heights[arclength]

    try:
        root = brentq(height, left[0], right[0], xtol=_LOCATED * width, disp=False)
    except Lost:
        # As at a corner, which the steps from the branch's start have crept right up to.
        pairs = (x for x in pairwise(sorted(heights)) if heights[x[0]] * heights[x[1]] <= 0)
        root = min(next(pairs), key=abs)
    is_zero = abs(height(root)) <= _NO_ZERO * max(abs(left[1]), abs(right[1]))
    turns_back = points[left[0]].tangent[-1] * points[right[0]].tangent[-1] < 0
    sides = [points[left[0]], points[right[0]]]
    for index, sign in enumerate((-1, 1)):
        with suppress(Lost):
            sides[index] = branch.at(root + sign * _ASIDE * width, points[root])
    sides.sort(key=lambda each: each.position)
    return SpecialPoint(test.condition, root, points[root], turns_back, tuple(sides), is_zero)


def _approached(branch: Branch, arclength: float, known: dict[float, BranchPoint]) -> BranchPoint:
    """From the nearest known point. A sharp turn may be a jump on to a branch that crosses this
    one, so the point is then approached again from halfway."""
    nearest = min(known, key=lambda x: abs(x - arclength))
    near = known[nearest]
    point = branch.at(arclength, near)
    for _ in range(_MOST_HALVINGS):
        if _turn(near, point) < _SHARP_TURN:
            break
        nearest = (nearest + arclength) / 2
        near = branch.at(nearest, near)
        point = branch.at(arclength, near)
    return point


def _turn(one: BranchPoint, other: BranchPoint) -> float:
    """Zero between orbits on different meshes, whose tangents cannot be compared."""
    if one.system is not other.system:
        return 0.0
    return float(np.linalg.norm((one.tangent - other.tangent) * one.system.weights(one.vector)))


def _between(branch: Branch, arclength: float, aside: float) -> BranchPoint:
    one, other = (branch.at(arclength + x) for x in (-aside, aside))
    if one.system is not other.system:
        raise Lost
    return replace(one, vector=(one.vector + other.vector) / 2)


def _dips(branch: Branch, test: TestFunction, known: list[_Height]) -> Iterator[_Height]:
    """Where a test crosses zero and comes back, all between two points."""
    for index in range(len(known) if len(known) > 2 else 0):
        first = min(max(index - 1, 0), len(known) - 3)
        # Where a branch ends within the range, a test that dwindles only follows its population.
        is_end = first != index - 1
        if is_end and not branch.start.system.path.is_at_limit(branch.at(known[index][0]).position):
            continue
        along, heights = np.transpose(known[first : first + 3])
        sign = np.sign(known[index][1])
        heights, least = heights * sign, abs(known[index][1])
        if heights.min() < least or least > _SHALLOWEST_DIP * (heights.max() - least):
            continue
        slopes = np.diff(heights) / np.diff(along)
        bend = (slopes[1] - slopes[0]) / (along[2] - along[0])
        if bend <= 0 or not along[0] < (along[0] + along[1] - slopes[0] / bend) / 2 < along[2]:
            continue
        with suppress(Lost):
            lowest = minimize_scalar(
                lambda x, sign=sign: sign * branch.at(x).stability.tests.get(test, 0.0),
                bounds=(along[0], along[2]),
                options={"xatol": _DIP_WIDTH * (along[2] - along[0]), "maxiter": 25},
            )
            if lowest.fun < 0:
                yield float(lowest.x), float(sign * lowest.fun)
