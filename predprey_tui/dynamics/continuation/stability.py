"""Whether a solution is stable, and the test functions whose zeros are its bifurcations.

They are those of Kuznetsov, Elements of Applied Bifurcation Theory, chapter 10.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import Mode, VectorField


class Condition(Enum):
    SINGULAR = auto()
    """An eigenvalue is 0, or a multiplier is 1."""
    HOPF = auto()
    """Two eigenvalues add up to 0."""
    PERIOD_DOUBLING = auto()
    """A multiplier is −1."""
    INVASION = auto()
    """Absent populations neither grow nor decline when rare."""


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
    """How the absent populations grow when rare: their block of the (mean) Jacobian."""


def invasion_matrix(field: VectorField, times: Array, samples: Array, shares: Array) -> Array:
    absent = [index for index, mode in enumerate(field.modes) if mode is Mode.ABSENT]
    if not absent:
        return np.zeros((0, 0))
    jacobians = field.flow.jacobian(times, field.states(samples))[:, absent][:, :, absent]
    return np.asarray(np.tensordot(shares, jacobians, 1))


def with_invasions(
    stable: bool, values: dict[Condition, float], eigenvalues: np.ndarray, invasion: Array
) -> Stability:
    """Adds a test for each absent population. Where its growth has no value, nor has stability."""
    tests = {TestFunction(condition): value for condition, value in values.items()}
    if not np.isfinite(invasion).all():
        return Stability(False, tests, eigenvalues, invasion)
    growths = np.sort(np.linalg.eigvals(invasion).real)
    tests |= {TestFunction(Condition.INVASION, rank): float(x) for rank, x in enumerate(growths)}
    return Stability(stable and bool((growths < 0).all()), tests, eigenvalues, invasion)


def unless_noise(value: complex, noise: float) -> complex:
    return value if abs(value) > noise else 0.0
