"""The equilibria of a flow, one face at a time. The start sets only the level of a conserved total.

Where the per-capita rates are linear, one linear solve is exact: it is refined once, with the
error bound of Higham (Accuracy and Stability of Numerical Algorithms, 2002, chapters 7 and 12).
Otherwise they are searched for.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.equilibria.continua import Continuum, continua
from predprey_tui.dynamics.equilibria.faces import Face, boundary_faces, rest_conditions
from predprey_tui.dynamics.equilibria.roots import ROUNDING, find_roots, starts_near, term_sizes
from predprey_tui.dynamics.equilibria.stability import Equilibrium, classify
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.sizes import typical_sizes
from predprey_tui.dynamics.system.vector_field import Mode, VectorField, stays_absent
from predprey_tui.expressions import Node, Number
from predprey_tui.expressions.algebra import ZERO, build, derivative
from predprey_tui.models.structure import degree, with_zeros
from predprey_tui.support.work import checkpoint

_RARE = 1e-30
_VANISHING = 0.99  # A rate that tends to zero falls by this factor from _RARE to its square.
_UNFED = 1e-11  # An inflow that is this share of its terms is the error of a root.
_SINGULAR = 1e14  # A matrix whose condition, in the best units, is worse has no inverse.


@dataclass(frozen=True)
class RestStates:
    points: list[Equilibrium]
    continua: list[Continuum]


def coexistence_equilibria(flow: Flow) -> RestStates:
    found = _on_face(flow, frozenset())
    isolated = [
        x
        for x in found.points
        if 0 not in x.eigenvalues or not any(line.may_hold(x.state) for line in found.continua)
    ]
    return RestStates(isolated, found.continua)


def boundary_equilibria(flow: Flow) -> RestStates:
    """The points include the ends of lines, since a corner such as S = 1 is worth knowing."""
    points, lines = [], []
    for absent in boundary_faces(flow):
        found = _on_face(flow, absent)
        points += [x for x in found.points if _rests(flow, x.state, absent, bool(x.eigenvalues))]
        lines += [x for x in found.continua if _rests(flow, x.through, absent, False)]
    return RestStates(points, lines)


def without_edges(found: list[Continuum]) -> list[Continuum]:
    """Leaves out those that only bound a larger one."""
    return [
        each
        for each in found
        if not any(x.dimension > each.dimension and x.may_hold(each.through) for x in found)
    ]


def _rests(flow: Flow, state: tuple[float, ...], absent: Face, is_smooth: bool) -> bool:
    """Whether the absent populations stay so."""
    if fed := [index for index in absent if not stays_absent(flow, index, absent)]:
        plain = VectorField(flow, (Mode.PLAIN,) * len(state), (1.0,) * len(state))
        slack = _UNFED * term_sizes(plain, np.array(state))
        return bool((np.abs(flow.rates(0, state)) <= slack)[fed].all())
    if is_smooth:
        return True
    # A rate such as p (n/p − 1) looks zero at p = 0, but does not tend to zero there.
    return bool(vanishes_on_axis(flow, 0, np.array(state), list(absent)))


def vanishes_on_axis(flow: Flow, time: float, states: Array, columns: list[int]) -> np.ndarray:
    """For each state, whether the rates of these populations tend to zero as they do."""
    near, nearer = np.array(states), np.array(states)
    near[..., columns], nearer[..., columns] = _RARE, _RARE**2
    first, second = (np.abs(flow.rates(time, x)[..., columns]) for x in (near, nearer))
    return np.asarray(((second <= _VANISHING * first) & np.isfinite(first)).all(axis=-1))


def _on_face(flow: Flow, absent: Face) -> RestStates:
    checkpoint()
    if (field := rest_conditions(flow, absent)) is None:
        return RestStates([], [])
    if not field.present:
        return RestStates([classify(flow, np.zeros(len(absent)))], [])
    coefficients = _linear_coefficients(field.flow.equations, flow.names, field.modes)
    if coefficients and (states := _solve_linear(field, coefficients)) is not None:
        return RestStates([classify(flow, state) for state in states], [])
    anchor = field.coordinates(typical_sizes(flow))
    points: list[Equilibrium] = []
    if coefficients:
        singular = starts_near(field, anchor)
    else:
        roots, errors, singular = find_roots(field, anchor)
        points = [classify(flow, field.states(x), y) for x, y in zip(roots, errors, strict=True)]
    with np.errstate(all="ignore"):
        lines = continua(flow, field, singular, anchor) if len(singular) else []
    return RestStates(sorted(points, key=lambda equilibrium: equilibrium.state), lines)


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


def _solve_linear(field: VectorField, coefficients: tuple[Node, ...]) -> list[Array] | None:
    """The one state or none. None if the matrix is singular, so that there may be a line."""
    size = len(field.present)
    rows = field.flow.on_arrays(coefficients, (), 0, ()).reshape(size, size + 1)
    constant, matrix = rows[:, 0], rows[:, 1:]
    if constant[~matrix.any(axis=1)].any():
        return []
    with np.errstate(all="ignore"):
        try:
            inverse = np.linalg.inv(matrix)
        except np.linalg.LinAlgError:
            return None
        if np.trace(np.abs(inverse) @ np.abs(matrix)) > _SINGULAR:
            return None
        root = -inverse @ constant
        root -= inverse @ (matrix @ root + constant)
        noise = 2 * ROUNDING * np.abs(inverse) @ (np.abs(matrix) @ np.abs(root) + np.abs(constant))
    # A population within rounding of zero belongs to the equilibrium on the axis.
    if not np.isfinite([root, noise]).all() or (field.is_log & (root <= 10 * noise)).any():
        return []
    state = np.zeros(len(field.modes))
    state[field.present] = np.where(np.abs(root) <= noise, 0, root)
    return [state]
