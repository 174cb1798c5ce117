"""Follows a curve of solutions as a setting changes, round folds too: pseudo-arclength steps.

A solution is a vector whose last entry is the setting's position along its course.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np

from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.vector_field import Mode, VectorField
from predprey_tui.expressions import NoValue
from predprey_tui.support.work import checkpoint

# A little beyond each end, so that a point exactly on the end is crossed.
_MARGIN = 1e-3
_LEAST_STEPS = 24
_MOST_STEPS = 400
_SHORTEST_STEP, _LONGEST_STEP = 1e-7, 3.0
_SHARPEST_TURN = 0.3
_STANDSTILL = 1e-8
_NUDGE = 1e-7


class ParameterPath:
    """A family's flows along an interval. Positions run from 0 to 1 on a nearly logarithmic scale,
    whatever the interval's own, so that what happens near the small end is not stepped over."""

    def __init__(self, family: Family, interval: Interval) -> None:
        self.family, self.low, self.high = family, interval.low, interval.high
        least = min(abs(self.low), abs(self.high))
        self._unit = least / 10 if self.low * self.high > 0 else (self.high - self.low) / 1000
        self._ends = math.asinh(self.low / self._unit), math.asinh(self.high / self._unit)
        self.flow = lru_cache(maxsize=8)(self._flow)
        self.limits = self._limit(0, -_MARGIN), self._limit(1, _MARGIN)

    def value(self, position: float) -> float:
        first, last = self._ends
        if position in (0, 1):
            return self.high if position else self.low
        return self._unit * math.sinh(min(max(first + position * (last - first), -700), 700))

    def position(self, value: float) -> float:
        first, last = self._ends
        return (math.asinh(value / self._unit) - first) / (last - first)

    def is_at_limit(self, position: float) -> bool:
        return not self.limits[0] + 1e-5 < position < self.limits[1] - 1e-5

    def longest_stride(self, position: float) -> float:
        """In position: short on the linear scale as well as on the course's own."""
        speed = (self.value(position + 1e-3) - self.value(position)) / 1e-3
        return min(1, 1.5 * (self.high - self.low) / speed) / _LEAST_STEPS

    def field(self, like: VectorField, position: float) -> VectorField:
        return VectorField(self.flow(position), like.modes, like.sizes)

    def nudge(self, position: float) -> float:
        """A step for differencing, away from the ends, beyond which nothing may be allowed."""
        first, last = self._ends
        return math.copysign(min(_NUDGE / (last - first), 1e-3), 0.5 - position)

    def _flow(self, position: float) -> Flow:
        return self.family.study(self.value(position)).flow

    def _limit(self, end: float, margin: float) -> float:
        try:
            self.flow(end + margin)
        except NoValue:
            return end
        return end + margin


@dataclass(frozen=True)
class Spectrum:
    stable: bool
    tests: dict[str, float]
    """Each changes sign at one kind of bifurcation, and is 0 where its sign is only noise."""
    spectrum: np.ndarray
    """The eigenvalues or nontrivial multipliers, among the populations that are present."""
    invasion: Array
    """How the absent populations grow when rare: their block of the (mean) Jacobian."""


class System(Protocol):
    @property
    def field(self) -> VectorField:
        """Only its coordinates count. The flow is the course's."""

    @property
    def course(self) -> ParameterPath: ...

    def weights(self, vector: Array) -> Array:
        """What each entry is multiplied by, to measure a step."""

    def newton(self, vector: Array, row: Array) -> tuple[Array, Array]:
        """Newton's step at right angles to `row`, and the tangent whose product with it is 1."""

    def read(self, vector: Array) -> Spectrum: ...

    def signature(self, vector: Array) -> Array:
        """A few numbers that tell solutions at one position apart."""

    def samples(self, vector: Array) -> tuple[Array, Array]:
        """Times and coordinates, all round the solution."""

    def onward(self, spot: "BranchPoint", before: "BranchPoint") -> "BranchPoint | None":
        """The spot made ready for the next step, or None where the branch ends."""

    def overshoots(self, vector: Array, before: Array) -> bool:
        """Whether a step has gone through the end of the branch."""


@dataclass(frozen=True, eq=False)
class BranchPoint:
    system: System
    vector: Array
    tangent: Array

    @property
    def position(self) -> float:
        return float(self.vector[-1])

    @property
    def value(self) -> float:
        return self.system.course.value(self.position)

    @cached_property
    def field(self) -> VectorField:
        return self.system.course.field(self.system.field, self.position)

    @cached_property
    def reading(self) -> Spectrum:
        with np.errstate(all="ignore"):
            return self.system.read(self.vector)

    @cached_property
    def signature(self) -> Array:
        return self.system.signature(self.vector)

    def moved(self, step: float, tolerance: float = 1e-6) -> "BranchPoint | None":
        return corrected(self.system, self.vector + step * self.tangent, self.tangent, tolerance)


def corrected(
    system: System, guess: Array, direction: Array, tolerance: float = 1e-6, tries: int = 7
) -> BranchPoint | None:
    """The solution across `direction` from the guess. Convergence is quadratic, so its error is
    about the square of `tolerance`."""
    checkpoint()
    vector, weights = guess, system.weights(guess)
    row = direction * weights**2
    with np.errstate(all="ignore"):
        for _ in range(tries):
            try:
                step, tangent = system.newton(vector, row)
            except (NoValue, np.linalg.LinAlgError):
                return None
            size = float(np.linalg.norm(step * weights))
            if not size < 1e3 or not np.isfinite(tangent).all():
                return None
            vector = vector + step / max(size, 1)
            if not direction[:-1].any():
                vector[-1] = guess[-1]
            if size < tolerance and _is_allowed(system.course, vector[-1]):
                return BranchPoint(system, vector, tangent / np.linalg.norm(tangent * weights))
    return None


def along_setting(vector: Array) -> Array:
    """The direction that holds the setting still while `corrected` works."""
    return np.append(np.zeros(len(vector) - 1), 1.0)


def _is_allowed(course: ParameterPath, position: float) -> bool:
    try:
        course.flow(float(position))
    except NoValue:
        return False
    return True


def steps_from(seed: BranchPoint, sense: int) -> Iterator[tuple[float, BranchPoint]]:
    """Each signed step and the spot that it reaches, along the tangent (sense 1) or against it.

    It ends at the course's limits, where no step succeeds, or where the setting stands still while
    the solution runs off: to an axis, to infinity or to an endless period.
    """
    course, spot, step = seed.system.course, seed, 0.03
    for _ in range(_MOST_STEPS):
        pace = sense * float(spot.tangent[-1])
        room = abs(course.limits[pace > 0] - spot.position)
        if room < 1e-6 or not course.limits[0] - 1e-6 < spot.position < course.limits[1] + 1e-6:
            return
        stride = min(course.longest_stride(spot.position), room * (1 - 1e-7))
        step = min(step, stride / max(abs(pace), 1e-12))
        while (taken := _step(spot, sense * step)) is None:
            step /= 3
            if step < _SHORTEST_STEP:
                return
        ahead, turn = taken
        if (ready := ahead.system.onward(ahead, spot)) is None:
            return
        yield sense * step, ready
        is_gaining = sense * ready.tangent[-1] * math.copysign(1, pace) > abs(pace)
        if abs(pace) < _STANDSTILL and not is_gaining:
            return
        spot = ready
        step = min(step * min(2, 0.6 * _SHARPEST_TURN / max(turn, 1e-9)), _LONGEST_STEP)


def _step(spot: BranchPoint, step: float) -> tuple[BranchPoint, float] | None:
    """Also the angle through which the curve turned. Too sharp a turn may be another curve."""
    ahead = spot.moved(step, 1e-5)
    if ahead is None or spot.system.overshoots(ahead.vector, spot.vector):
        return None
    weights = spot.system.weights(spot.vector)
    aside = np.linalg.norm((ahead.vector - spot.vector - step * spot.tangent) * weights)
    turn = max(np.linalg.norm((ahead.tangent - spot.tangent) * weights), 2 * aside / abs(step))
    return (ahead, float(turn)) if turn < _SHARPEST_TURN else None


def invasion_matrix(field: VectorField, times: Array, points: Array, shares: Array) -> Array:
    absent = [index for index, mode in enumerate(field.modes) if mode is Mode.ABSENT]
    if not absent:
        return np.zeros((0, 0))
    jacobians = field.flow.jacobian(times, field.states(points))[:, absent][:, :, absent]
    return np.asarray(np.tensordot(shares, jacobians, 1))


def reading_of(
    stable: bool, tests: dict[str, float], spectrum: np.ndarray, invasion: Array
) -> Spectrum:
    """Adds a test for each absent population. Where its growth has no value, nor has stability."""
    if not np.isfinite(invasion).all():
        return Spectrum(False, tests, spectrum, invasion)
    growths = np.sort(np.linalg.eigvals(invasion).real) if invasion.size else np.zeros(0)
    invasions = {f"invasion {order}": float(growth) for order, growth in enumerate(growths)}
    return Spectrum(stable and bool((growths < 0).all()), tests | invasions, spectrum, invasion)


def unless_noise(value: float, noise: float) -> float:
    return value if abs(value) > noise else 0.0
