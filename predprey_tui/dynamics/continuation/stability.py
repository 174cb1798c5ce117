"""Whether a solution is stable, and the test functions whose zeros are its bifurcations.

They are those of Kuznetsov, Elements of Applied Bifurcation Theory, chapter 10.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from predprey_tui.dynamics.orbits.collocation import Linearised, Mesh, monodromy
from predprey_tui.dynamics.orbits.corners import corner_times
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import Mode, VectorField

_INVASION_INTERVALS = 32
# Beyond this growth in a period, rounding would give the slower rates either sign.
_LARGEST_GROWTH = 1e9


class Condition(Enum):
    SINGULAR = auto()
    """An eigenvalue is 0, or a multiplier is 1."""
    HOPF = auto()
    """Two eigenvalues add up to 0."""
    PERIOD_DOUBLING = auto()
    """A multiplier is −1."""
    TORUS = auto()
    """Two multipliers have the product 1."""
    INVASION = auto()
    """Absent populations neither grow nor decline when rare."""
    STABILITY = auto()
    """The fastest-growing disturbance neither grows nor decays, for whatever reason."""
    DOUBLE_ROOT = auto()
    """On a curve in two settings: the critical eigenvalue or multiplier is a double one."""
    CRITICALITY = auto()
    """On a curve of Hopf points: the first Lyapunov coefficient is 0."""


class TestFunction(NamedTuple):
    condition: Condition
    rank: int = 0
    """Which of the rates of invasion, from the lowest."""


@dataclass(frozen=True)
class Stability:
    stable: bool
    tests: dict[TestFunction, float]
    """Each changes sign where its condition holds, and is 0 where its sign is only noise."""
    eigenvalues: np.ndarray
    """Or an orbit's nontrivial multipliers, among the populations that are present."""
    invasion: Array
    """How the absent populations grow when rare: a matrix whose eigenvalues have their signs."""


def invasion_matrix(field: VectorField, times: ArrayLike, points: Array) -> Array:
    """The absent populations' block of the Jacobian."""
    absent = [index for index, mode in enumerate(field.modes) if mode is Mode.ABSENT]
    if not absent:
        return np.zeros((*points.shape[:-1], 0, 0))
    return field.flow.jacobian(times, field.states(points))[..., absent, :][..., absent]


def periodic_invasion(field: VectorField, mesh: Mesh, profile: Array, period: float) -> Array:
    """The block's mean, if each population grows by itself. Stages that feed each other, as the
    exposed and the infectious do, need their monodromy M: then it is (M − I) / period."""
    if Mode.ABSENT not in field.modes:
        return np.zeros((0, 0))
    # The orbit's own mesh need not resolve what the absent would feel.
    corners = corner_times(field, mesh, profile, period)
    fine = Mesh(np.unique([*mesh.edges, *corners, *np.linspace(0, 1, _INVASION_INTERVALS + 1)]))
    times = fine.times[:, 1:]
    blocks = invasion_matrix(field, times * period, mesh.at(profile, times))
    mean, identity = np.tensordot(fine.shares[:, 1:], blocks), np.eye(blocks.shape[-1])
    if not np.isfinite(mean).all() or not (blocks * (1 - identity)).any():
        return mean
    zeros = np.zeros((*fine.times.shape, len(mean)))
    matrix = monodromy(Linearised(fine, zeros, zeros[:, 1:], period * blocks).transfers)
    return (matrix - identity) / period if np.abs(matrix).max() < _LARGEST_GROWTH else mean


def with_invasions(
    stable: bool, values: dict[Condition, float], eigenvalues: np.ndarray, invasion: Array
) -> Stability:
    """Adds the absent populations to the tests. Where their growth has no value, nor has
    stability."""
    tests = {TestFunction(condition): value for condition, value in values.items()}
    if not np.isfinite(invasion).all():
        tests.pop(TestFunction(Condition.STABILITY), None)
        return Stability(False, tests, eigenvalues, invasion)
    growths = np.sort(np.linalg.eigvals(invasion).real)
    tests |= {TestFunction(Condition.INVASION, rank): float(x) for rank, x in enumerate(growths)}
    leading = TestFunction(Condition.STABILITY)
    if len(growths):
        tests[leading] = float(growths.max(initial=tests.get(leading, -math.inf if stable else 0)))
    return Stability(stable and bool((growths < 0).all()), tests, eigenvalues, invasion)


def unless_noise(value: complex, noise: float) -> complex:
    return value if abs(value) > noise else 0.0
