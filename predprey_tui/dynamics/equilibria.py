"""The isolated equilibria of a flow, one set of absent populations at a time.

Where the per-capita rates are linear, one linear solve is exact. Otherwise Newton's method runs
from a fixed cloud of starts that spans 24 decades, then from around each root to split close pairs.
"""

from functools import lru_cache
from itertools import combinations

import numpy as np

from predprey_tui.dynamics.field import Field, Mode, stays_absent
from predprey_tui.dynamics.flow import Array, Flow
from predprey_tui.dynamics.stability import Equilibrium, classify
from predprey_tui.expressions import Node, Number
from predprey_tui.expressions.algebra import ZERO, build, derivative
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings
from predprey_tui.models.structure import degree, with_zeros
from predprey_tui.support.work import checkpoint

# With more populations than this, the 2^N sets of absent ones are too many to search.
MOST_POPULATIONS_FOR_AXES = 8
MOST_LISTED = 50

_STARTS_PER_STATE = 48
_MOST_ITERATIONS = 70
_CONVERGED = 1e-7
_DISTINCT = 1e-6


def coexistence_equilibria(flow: Flow) -> list[Equilibrium]:
    return _equilibria_without(flow, frozenset())


def boundary_equilibria(flow: Flow) -> list[Equilibrium]:
    populations = [index for index, state in enumerate(flow.model.states) if not state.signed]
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
    ]


def _equilibria_without(flow: Flow, absent: frozenset[int]) -> list[Equilibrium]:
    checkpoint()
    modes: tuple[Mode, ...] = tuple(
        "absent" if index in absent else "plain" if state.signed else "log"
        for index, state in enumerate(flow.model.states)
    )
    if len(absent) == len(modes):
        return [classify(flow, np.zeros(len(modes)))]
    anchor = _anchor(flow.model)
    sizes = np.where([mode == "log" for mode in modes], 1.0, anchor)
    field = Field(flow, modes, tuple(sizes))
    if coefficients := _linear_coefficients(flow.equations, flow.names, modes):
        return _solve_linear(field, coefficients)
    roots, errors = _search(field, field.coordinates(anchor))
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
    present = [name for name, mode in zip(names, modes, strict=True) if mode != "absent"]
    rows: list[Node] = []
    for rate, name, mode in zip(equations, names, modes, strict=True):
        if mode == "absent":
            continue
        rate = with_zeros(rate, set(names) - set(present))
        per_capita = mode == "log" and with_zeros(rate, {name}) == ZERO
        if degree(rate, names) > 1 + per_capita:
            return None
        line = derivative(rate, name) if per_capita else rate
        rows.append(with_zeros(line, names))
        for other in present:
            repeats = 2 if per_capita and other == name else 1
            rows.append(build("/", derivative(line, other), Number(repeats)))
    return tuple(rows)


def _solve_linear(field: Field, coefficients: tuple[Node, ...]) -> list[Equilibrium]:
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
        noise = 4e-16 * np.abs(inverse) @ (np.abs(matrix) @ np.abs(root) + np.abs(constant))
    # A population within rounding of zero belongs to the equilibrium on the axis.
    if not np.isfinite([root, noise]).all() or (field.is_log & (root <= 10 * noise)).any():
        return []
    state = np.zeros(len(field.modes))
    state[field.present] = np.where(np.abs(root) <= noise, 0, root)
    return [classify(field.flow, state)]


def _search(field: Field, anchor: Array) -> tuple[Array, Array]:
    spread, signs = _cloud(len(anchor))
    starts = np.where(field.is_log, anchor + spread, signs * anchor * np.exp(spread / 2))
    roots, errors = _distinct(field, *_newton(field, starts))
    if len(roots):
        offsets = np.vstack([step * np.eye(len(anchor)) for step in (-1, -0.1, 0.1, 1)])
        around = roots[:, None] + offsets * _sizes(field, roots)[:, None]
        more, more_errors = _newton(field, around.reshape(-1, len(anchor)))
        roots, errors = _distinct(field, np.vstack([roots, more]), np.append(errors, more_errors))
    nearest = np.argsort(np.abs(roots - anchor).max(axis=1, initial=0))[:MOST_LISTED]
    return roots[nearest], errors[nearest]


@lru_cache
def _cloud(size: int) -> tuple[Array, Array]:
    """Offsets in the logarithm, dense near zero, and a sign for each."""
    random = np.random.default_rng(size)
    count = _STARTS_PER_STATE * size
    reach = np.geomspace(1, 28, count)[:, None]
    together = random.uniform(-1, 1, (count, 1)) * (np.arange(count) % 3 == 0)[:, None]
    apart = random.uniform(-1, 1, (count, size))
    spread = np.where(together != 0, reach * together + 2 * apart, reach * apart)
    return spread, random.choice([-1.0, 1.0], (count, size))


def _sizes(field: Field, points: Array) -> Array:
    return np.where(field.is_log, 1.0, np.abs(points) + 1e-3 * field.scales)


def _newton(field: Field, points: Array) -> tuple[Array, Array]:
    """The roots reached, and the size of the last step to each.

    A step in the population itself is exact for linear rates, and one in its logarithm suits
    power laws, so every fourth start takes the second kind.
    """
    in_population = field.is_log & (np.arange(len(points)) % 4 != 3)[:, None]
    strides = np.zeros(len(points))
    previous = np.full(len(points), np.inf)
    roots, errors = [points[:0]], [strides[:0]]
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ITERATIONS):
            steps, is_regular = _newton_steps(field, points)
            sizes = np.abs(steps / _sizes(field, points)).max(axis=1)
            longest = 2.0 + strides[:, None] * 2
            moves = np.where(in_population, np.log1p(np.maximum(steps, -1)), steps)
            points = points + np.where(field.is_log, np.clip(moves, -longest, longest), steps)
            done = (sizes < 1e-12) | ((sizes < _CONVERGED) & (previous < _CONVERGED))
            roots.append(points[done & is_regular])
            errors.append(4 * sizes[done & is_regular])
            strides = strides + (sizes > 0.9)
            going = ~done & np.isfinite(sizes) & (strides < 16)
            if not going.any():
                break
            points, strides, previous = points[going], strides[going], sizes[going]
            in_population = in_population[going]
    return np.vstack(roots), np.concatenate(errors)


def _newton_steps(field: Field, points: Array) -> tuple[Array, np.ndarray]:
    """Also whether each Jacobian is far enough from singular for a root there to be trusted."""
    rates, jacobians = field.linearised(0, points)
    sizes = _sizes(field, points)
    jacobians = jacobians * sizes[:, None, :]
    norms = np.abs(jacobians).max(axis=2)
    jacobians /= norms[:, :, None]
    dets = np.abs(np.linalg.det(jacobians))
    singular = ~(dets > 1e-200)
    jacobians[singular] = np.eye(points.shape[1])
    steps = -np.linalg.solve(jacobians, (rates / norms)[:, :, None])[:, :, 0] * sizes
    steps[singular] = np.nan
    return steps, dets > 1e-13


def _distinct(field: Field, roots: Array, errors: Array) -> tuple[Array, Array]:
    order = np.argsort(errors)
    roots, errors = roots[order], errors[order]
    roots = np.where(~field.is_log & (np.abs(roots) < 1e-14 * field.scales), 0, roots)
    apart = (np.abs(roots[:, None] - roots) > _DISTINCT * _sizes(field, roots)).any(axis=2)
    first = ~np.tril(~apart, -1).any(axis=1)
    return roots[first], errors[first]
