"""The isolated equilibria of a flow, one set of absent populations at a time.

Where the per-capita rates are linear, one linear solve is exact: it is refined once, with the
error bound of Higham (Accuracy and Stability of Numerical Algorithms, 2002, chapters 7 and 12).
Otherwise they are searched for.
"""

from functools import lru_cache
from itertools import combinations

import numpy as np

from predprey_tui.dynamics.equilibria.roots import ROUNDING, find_roots
from predprey_tui.dynamics.equilibria.stability import Equilibrium, classify
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.vector_field import Mode, VectorField, stays_absent
from predprey_tui.expressions import Node, Number
from predprey_tui.expressions.algebra import ZERO, build, derivative
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings
from predprey_tui.models.structure import degree, with_zeros
from predprey_tui.support.work import checkpoint

# With more populations than this, the 2^N sets of absent ones are too many to search.
MOST_POPULATIONS_FOR_AXES = 8
_RARE = 1e-30
_VANISHING = 0.99  # A rate that tends to zero falls by this factor from _RARE to its square.


def coexistence_equilibria(flow: Flow) -> list[Equilibrium]:
    return _equilibria_without(flow, frozenset())


def boundary_equilibria(flow: Flow) -> list[Equilibrium]:
    populations = [index for index, signed in enumerate(flow.signed) if not signed]
    count = len(populations)
    sizes = range(count, 0, -1) if count <= MOST_POPULATIONS_FOR_AXES else (count, count - 1)
    faces = [
        frozenset(absent) for size in sizes for absent in combinations(populations[::-1], size)
    ]
    return [
        equilibrium
        for absent in faces
        if all(stays_absent(flow, index, absent) for index in absent)
        for equilibrium in _equilibria_without(flow, absent)
        if equilibrium.eigenvalues or _slows_to_rest(flow, np.array(equilibrium.state), absent)
    ]


def _slows_to_rest(flow: Flow, state: Array, absent: frozenset[int]) -> bool:
    """A rate such as p (n/p − 1) looks zero at p = 0, but does not tend to zero there."""
    columns = list(absent)
    approach = np.tile(state, (2, 1))
    approach[:, columns] = [[_RARE], [_RARE**2]]
    near, nearer = np.abs(flow.rates(0, approach)[:, columns])
    return bool((nearer <= _VANISHING * near).all() and np.isfinite(near).all())


def _equilibria_without(flow: Flow, absent: frozenset[int]) -> list[Equilibrium]:
    checkpoint()
    modes: tuple[Mode, ...] = tuple(
        Mode.ABSENT if index in absent else Mode.PLAIN if signed else Mode.LOG
        for index, signed in enumerate(flow.signed)
    )
    if len(absent) == len(modes):
        return [classify(flow, np.zeros(len(modes)))]
    anchor = _anchor(flow.model)
    sizes = np.where([mode is Mode.LOG for mode in modes], 1.0, anchor)
    field = VectorField(flow, modes, tuple(sizes))
    if coefficients := _linear_coefficients(flow.equations, flow.names, modes):
        return _solve_linear(field, coefficients)
    roots, errors = find_roots(field, field.coordinates(anchor))
    found = [classify(flow, field.states(x), error) for x, error in zip(roots, errors, strict=True)]
    return sorted(found, key=lambda equilibrium: equilibrium.state)


@lru_cache(maxsize=64)
def _anchor(model: Model) -> Array:
    """A size for each state that does not move with the start, so neither do the equilibria."""
    start = np.abs(Settings(model).start)
    return np.where(start > 0, start, start.max() or 1.0)


@lru_cache(maxsize=512)
def _linear_coefficients(
    equations: tuple[Node, ...], names: tuple[str, ...], modes: tuple[Mode, ...]
) -> tuple[Node, ...] | None:
    """The rows (b, *A), if each rate is b + A·x, or its population times that."""
    present = [name for name, mode in zip(names, modes, strict=True) if mode is not Mode.ABSENT]
    rows: list[Node] = []
    for rate, name, mode in zip(equations, names, modes, strict=True):
        if mode is Mode.ABSENT:
            continue
        rate = with_zeros(rate, set(names) - set(present))
        per_capita = mode is Mode.LOG and with_zeros(rate, {name}) == ZERO
        if degree(rate, names) > 1 + per_capita:
            return None
        line = derivative(rate, name) if per_capita else rate
        rows.append(with_zeros(line, names))
        for other in present:
            repeats = 2 if per_capita and other == name else 1
            rows.append(build("/", derivative(line, other), Number(repeats)))
    return tuple(rows)


def _solve_linear(field: VectorField, coefficients: tuple[Node, ...]) -> list[Equilibrium]:
    size = len(field.present)
    rows = field.flow.on_arrays(coefficients, (), 0, ()).reshape(size, size + 1)
    constant, matrix = rows[:, 0], rows[:, 1:]
    with np.errstate(all="ignore"):
        try:
            inverse = np.linalg.inv(matrix)
        except np.linalg.LinAlgError:
            return []
        root = -inverse @ constant
        root -= inverse @ (matrix @ root + constant)
        noise = 2 * ROUNDING * np.abs(inverse) @ (np.abs(matrix) @ np.abs(root) + np.abs(constant))
    # A population within rounding of zero belongs to the equilibrium on the axis.
    if not np.isfinite([root, noise]).all() or (field.is_log & (root <= 10 * noise)).any():
        return []
    state = np.zeros(len(field.modes))
    state[field.present] = np.where(np.abs(root) <= noise, 0, root)
    return [classify(field.flow, state)]
