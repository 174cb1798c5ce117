"""Equilibria as a system to continue. The vector is (*coordinates, position)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, takewhile
from typing import Protocol

import numpy as np

from predprey_tui.dynamics.continuation.branch_ends import BranchEnded, Ending
from predprey_tui.dynamics.continuation.continuation import BranchPoint, OneSetting, along_setting
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.continuation.stability import (
    Condition,
    Stability,
    invasion_matrix,
    periodic_invasion,
    unless_noise,
    with_invasions,
)
from predprey_tui.dynamics.orbits.collocation import STAGES, Mesh
from predprey_tui.dynamics.system.drive import drive_period
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField

# A factor of e in a population counts as this share of the setting's whole path.
LOG_WEIGHT = 0.3

# A real part below this share of its eigenvalue is the error of the position.
_NOISE = 1e-9
# A branch is given up at e^±150, well before products of populations overflow.
_FARTHEST_LOG = 150
# A state runs off if its logarithm changes by this much within this share of the range.
_RUNS_OFF, _AT_THE_END = 1.5, 1e-3


class HasRates(Protocol):
    @property
    def path(self) -> ParameterPath: ...

    def rates(self, vector: Array) -> tuple[Array, Array]: ...


Nudged = tuple[HasRates, float]
"""The same system with another setting nudged, and by how much."""


def pulls_on(
    system: HasRates, vector: Array, rates: Array, others: Sequence[Nudged]
) -> list[Array]:
    """The derivatives of the rates by the position of its own setting, and of the others."""
    nudge = system.path.nudge(float(vector[-1]))
    own = (system.rates(vector + nudge * along_setting(vector))[0] - rates) / nudge
    return [own, *((other.rates(vector)[0] - rates) / by for other, by in others)]


@dataclass(frozen=True)
class EquilibriumSystem(OneSetting):
    path: ParameterPath
    field: VectorField

    def weights(self, vector: Array) -> Array:
        return np.append(coordinate_weights(self.field, vector[None, :-1]), 1.0)

    def newton(self, vector: Array, row: Array) -> tuple[Array, Array]:
        step, tangent = self.steps(vector, [row])
        return step, tangent

    def rates(self, vector: Array) -> tuple[Array, Array]:
        """And their Jacobian."""
        return self.path.field(self.field, float(vector[-1])).linearised(0, vector[:-1])

    def steps(self, vector: Array, rows: Sequence[Array], *others: Nudged) -> Array:
        """Newton's step at right angles to the rows, and for each row the tangent whose product
        with it alone is 1. For each of the other settings, they have one more entry."""
        rates, jacobian = self.rates(vector)
        pulls = pulls_on(self, vector, rates, others)
        matrix = np.vstack([np.column_stack([jacobian, *pulls]), *rows])
        sides = np.zeros((len(matrix), 1 + len(rows)))
        sides[: len(rates), 0], sides[len(rates) :, 1:] = -rates, np.eye(len(rows))
        weights = np.append(self.weights(vector), np.ones(len(others)))
        norms = np.abs(matrix / weights).max(axis=1, keepdims=True)
        return np.asarray(np.linalg.solve(matrix / norms, sides / norms).T, dtype=float)

    def stability(self, vector: Array) -> Stability:
        field = self.path.field(self.field, float(vector[-1]))
        if field.flow.is_driven:
            # No coordinate is left, so the state is at rest in spite of the drive.
            nothing, period = (
                np.zeros((1, 1 + STAGES, 0)),
                drive_period(field.flow, self.field.flow),
            )
            invasion = periodic_invasion(field, Mesh.even(1), nothing, period)
        else:
            invasion = invasion_matrix(field, 0, vector[:-1])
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
        # An exact center is not stable, so it counts as above zero.
        growths = [unless_noise(x.real, _NOISE * abs(x)) if x.real else abs(x) for x in values]
        tests[Condition.STABILITY] = max(x.real for x in growths)
        stable = all(x.real < -_NOISE * abs(x) for x in values)
        return with_invasions(stable, tests, values, invasion)

    def signature(self, vector: Array) -> Array:
        return signature_of(self.field, vector[None, :-1], np.ones(1))

    def samples(self, vector: Array) -> tuple[Array, Array]:
        return np.zeros(1), vector[None, :-1]

    def onward(self, point: BranchPoint, before: BranchPoint) -> BranchPoint:
        self.require_more(point, before)
        return point

    def require_more(self, point: BranchPoint, before: BranchPoint) -> None:
        if np.abs(point.signature).max(initial=0) >= _FARTHEST_LOG:
            is_low = (self.field.is_log & (point.signature <= -_FARTHEST_LOG)).any()
            raise BranchEnded(Ending.AXIS if is_low else Ending.UNBOUNDED)
        require_living(point)

    def polished(self, point: BranchPoint) -> BranchPoint:
        return point

    def fate(self, points: Sequence[BranchPoint], ending: Ending) -> Ending:
        return running_off(points) or ending

    def overshoots(self, vector: Array, before: Array) -> bool:
        return False


def require_living(point: BranchPoint) -> None:
    """A population that follows from a conserved total has no logarithm to keep it above zero."""
    field = point.field
    if field.dependents:
        states = field.states(point.system.samples(point.vector)[1])
        if ((states < -_NOISE * np.abs(states).max()) & ~np.array(field.flow.signed)).any():
            raise BranchEnded(Ending.AXIS)


def running_off(points: Sequence[BranchPoint]) -> Ending | None:
    """Whether a state, or its mean, heads for zero or for infinity at the end of these points."""
    field, last = points[-1].field, points[-1].signature
    # Before a fold, the branch may have passed the same value with quite other states.
    end = points[-1].position
    *_, first = takewhile(lambda x: abs(x.position - end) < _AT_THE_END, reversed(points))
    before = first.signature[: len(field.names)]
    last = last[: len(before)]
    changes = np.where(field.is_log, last - before, np.abs(last) - np.abs(before))
    if (changes > _RUNS_OFF).any():
        return Ending.UNBOUNDED
    return Ending.AXIS if (field.is_log & (changes < -_RUNS_OFF)).any() else None


def coordinate_weights(field: VectorField, samples: Array) -> Array:
    """A signed state is measured against its own size, or its usual one if that is larger."""
    sizes = np.hypot(np.abs(samples).max(axis=0), field.scales)
    return np.asarray(LOG_WEIGHT / np.where(field.is_log, 1.0, sizes))


def signature_of(field: VectorField, samples: Array, shares: Array) -> Array:
    return np.asarray(shares @ np.where(field.is_log, samples, np.arcsinh(samples / field.scales)))
