"""Whether a Hopf point is gentle or abrupt, from the sign of its first Lyapunov coefficient.

The formula is the invariant one of Kuznetsov, Elements of Applied Bifurcation Theory, chapter 5,
for any number of states. The derivatives in it are exact.
"""

from enum import StrEnum
from functools import lru_cache
from itertools import product

import numpy as np

from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.expressions import Name, Node
from predprey_tui.expressions.algebra import build, derivative, total

# The coefficient's terms have cancelled if they leave this share, which a Hopf point's own error
# could leave too.
_CANCELLED = 1e-7


class Criticality(StrEnum):
    SUPERCRITICAL = "supercritical"
    SUBCRITICAL = "subcritical"
    DEGENERATE = "degenerate"
    """The coefficient is zero, as at a center, or has no value."""


def criticality(field: VectorField, point: Array) -> Criticality:
    coefficient = first_lyapunov_coefficient(field, point)
    if coefficient < 0:
        return Criticality.SUPERCRITICAL
    return Criticality.SUBCRITICAL if coefficient > 0 else Criticality.DEGENERATE


def first_lyapunov_coefficient(field: VectorField, point: Array) -> float:
    """For a unit eigenvector in the field's coordinates. Only its sign is the same in all."""
    jacobian = field.linearised(0, point)[1]
    frequency, right, left = critical_pair(jacobian)
    second, third = (_derivatives(field, point, order) for order in (2, 3))
    try:
        shift = np.linalg.solve(jacobian, second @ right @ right.conj())
        harmonic = 2j * frequency * np.eye(len(point)) - jacobian
        overtone = np.linalg.solve(harmonic, second @ right @ right)
    except np.linalg.LinAlgError:
        return np.nan
    terms = left * [
        third @ right @ right @ right.conj(),
        -2 * second @ right @ shift,
        second @ right.conj() @ overtone,
    ]
    has_cancelled = abs(terms.sum().real) < _CANCELLED * np.abs(terms).sum()
    return 0.0 if has_cancelled else float(terms.sum().real / (2 * frequency))


def critical_pair(jacobian: Array) -> tuple[float, np.ndarray, np.ndarray]:
    """Of the eigenvalues nearest to ±iω: ω, the unit eigenvector of iω, and the left eigenvector
    whose product with that is 1."""
    values, vectors = np.linalg.eig(jacobian)
    pair = np.where(values.imag > 0, np.abs(np.cos(np.angle(values))), np.inf).argmin()
    own, lefts = np.linalg.eig(jacobian.T)
    right, left = vectors[:, pair], lefts[:, np.abs(own - values[pair]).argmin()]
    return float(values[pair].imag), right, left / (left @ right)


def _derivatives(field: VectorField, point: Array, order: int) -> Array:
    """Of each rate, by every choice of so many coordinates."""
    size = len(point)
    choices = np.array(list(product(np.eye(size), repeat=order))).reshape(size**order, -1)
    arguments = np.hstack([np.tile(point, (len(choices), 1)), choices])
    table = field.flow.on_arrays(*_along(field.equations, field.names, order), 0, arguments)
    return table.T.reshape((size,) * (order + 1))


@lru_cache(maxsize=64)
def _along(
    rates: tuple[Node, ...], names: tuple[str, ...], order: int
) -> tuple[tuple[Node, ...], tuple[str, ...]]:
    """The derivatives along so many directions, and their variables: the coordinates, and then
    each direction's parts. That is one formula for each rate, however many states there are."""
    if not order:
        return rates, names
    rates, variables = _along(rates, names, order - 1)
    parts = {name: f"#{order}:{name}" for name in names}
    along = (total(build("*", derivative(x, y), Name(parts[y])) for y in names) for x in rates)
    return tuple(along), (*variables, *parts.values())
