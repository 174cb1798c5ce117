"""Equilibria as a system to continue. The vector is (*coordinates, position)."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from predprey_tui.dynamics.continuation.continuation import (
    BranchPoint,
    ParameterPath,
    Spectrum,
    invasion_matrix,
    reading_of,
    unless_noise,
)
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField

# A factor of e in a population counts as this share of the setting's whole course.
LOG_WEIGHT = 0.3

_NOISE = 1e-9
_FARTHEST_LOG = 150


@dataclass(frozen=True)
class Rest:
    course: ParameterPath
    field: VectorField

    def weights(self, vector: Array) -> Array:
        return np.append(coordinate_weights(self.field, vector[None, :-1]), 1.0)

    def newton(self, vector: Array, row: Array) -> tuple[Array, Array]:
        point, position = vector[:-1], float(vector[-1])
        rates, jacobian = self.course.field(self.field, position).linearised(0, point)
        nudge = self.course.nudge(position)
        nudged = self.course.field(self.field, position + nudge).linearised(0, point)[0]
        matrix = np.vstack([np.column_stack([jacobian, (nudged - rates) / nudge]), row])
        sides = np.zeros((len(vector), 2))
        sides[:-1, 0], sides[-1, 1] = -rates, 1
        norms = np.abs(matrix / self.weights(vector)).max(axis=1, keepdims=True)
        step, tangent = np.linalg.solve(matrix / norms, sides / norms).T
        return step, tangent

    def read(self, vector: Array) -> Spectrum:
        field = self.course.field(self.field, float(vector[-1]))
        invasion = invasion_matrix(field, *self.samples(vector), np.ones(1))
        jacobian = field.linearised(0, vector[:-1])[1]
        if not jacobian.size or not np.isfinite(jacobian).all():
            return reading_of(not jacobian.size, {}, np.zeros(0), invasion)
        values = np.linalg.eigvals(jacobian)
        # The product of the sums of pairs: the trace, in the plane. It is zero for ±iω.
        sums = [unless_noise_in(x + y, abs(x) + abs(y)) for x, y in combinations(values, 2)]
        tests = {"hopf": float(np.prod(sums).real), "singular": float(np.linalg.det(jacobian))}
        stable = all(unless_noise(x.real, _NOISE * abs(x)) < 0 for x in values)
        return reading_of(stable, tests, values, invasion)

    def signature(self, vector: Array) -> Array:
        return signature_of(self.field, vector[None, :-1], np.ones(1))

    def samples(self, vector: Array) -> tuple[Array, Array]:
        return np.zeros(1), vector[None, :-1]

    def onward(self, spot: BranchPoint, before: BranchPoint) -> BranchPoint | None:
        return spot if np.abs(spot.signature).max(initial=0) < _FARTHEST_LOG else None

    def overshoots(self, vector: Array, before: Array) -> bool:
        return False


def unless_noise_in(value: complex, size: float) -> complex:
    return value if abs(value) > _NOISE * size else 0


def coordinate_weights(field: VectorField, points: Array) -> Array:
    """A signed state is measured against its own size, or its usual one if that is larger."""
    sizes = np.hypot(np.abs(points).max(axis=0), field.scales)
    return np.asarray(LOG_WEIGHT / np.where(field.is_log, 1.0, sizes))


def signature_of(field: VectorField, points: Array, shares: Array) -> Array:
    return np.asarray(shares @ np.where(field.is_log, points, np.arcsinh(points / field.scales)))
