"""Equilibria as a system to continue. The vector is (*coordinates, position)."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.continuation.stability import (
    Condition,
    Stability,
    invasion_matrix,
    unless_noise,
    with_invasions,
)
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField

# A factor of e in a population counts as this share of the setting's whole path.
LOG_WEIGHT = 0.3

# A real part below this share of its eigenvalue is the error of the position.
_NOISE = 1e-9
# A branch is given up at e^±150, well before products of populations overflow.
_FARTHEST_LOG = 150


@dataclass(frozen=True)
class EquilibriumSystem:
    path: ParameterPath
    field: VectorField

    def weights(self, vector: Array) -> Array:
        return np.append(coordinate_weights(self.field, vector[None, :-1]), 1.0)

    def newton(self, vector: Array, row: Array) -> tuple[Array, Array]:
        coordinates, position = vector[:-1], float(vector[-1])
        rates, jacobian = self.path.field(self.field, position).linearised(0, coordinates)
        nudge = self.path.nudge(position)
        nudged = self.path.field(self.field, position + nudge).linearised(0, coordinates)[0]
        matrix = np.vstack([np.column_stack([jacobian, (nudged - rates) / nudge]), row])
        sides = np.zeros((len(vector), 2))
        sides[:-1, 0], sides[-1, 1] = -rates, 1
        norms = np.abs(matrix / self.weights(vector)).max(axis=1, keepdims=True)
        step, tangent = np.linalg.solve(matrix / norms, sides / norms).T
        return step, tangent

    def stability(self, vector: Array) -> Stability:
        field = self.path.field(self.field, float(vector[-1]))
        invasion = invasion_matrix(field, *self.samples(vector), np.ones(1))
        jacobian = field.linearised(0, vector[:-1])[1]
        if not jacobian.size or not np.isfinite(jacobian).all():
            return with_invasions(not jacobian.size, {}, np.zeros(0), invasion)
        values = np.linalg.eigvals(jacobian)
        # The product of the sums of pairs: the trace, in the plane. It is zero for ±iω.
        sums = [unless_noise(x + y, _NOISE * (abs(x) + abs(y))) for x, y in combinations(values, 2)]
        tests = {
            Condition.HOPF: float(np.prod(sums).real),
            Condition.SINGULAR: float(np.linalg.det(jacobian)),
        }
        stable = all(x.real < -_NOISE * abs(x) for x in values)
        return with_invasions(stable, tests, values, invasion)

    def signature(self, vector: Array) -> Array:
        return signature_of(self.field, vector[None, :-1], np.ones(1))

    def samples(self, vector: Array) -> tuple[Array, Array]:
        return np.zeros(1), vector[None, :-1]

    def onward(self, point: BranchPoint, before: BranchPoint) -> BranchPoint | None:
        return point if np.abs(point.signature).max(initial=0) < _FARTHEST_LOG else None

    def overshoots(self, vector: Array, before: Array) -> bool:
        return False


def coordinate_weights(field: VectorField, samples: Array) -> Array:
    """A signed state is measured against its own size, or its usual one if that is larger."""
    sizes = np.hypot(np.abs(samples).max(axis=0), field.scales)
    return np.asarray(LOG_WEIGHT / np.where(field.is_log, 1.0, sizes))


def signature_of(field: VectorField, samples: Array, shares: Array) -> Array:
    return np.asarray(shares @ np.where(field.is_log, samples, np.arcsinh(samples / field.scales)))
