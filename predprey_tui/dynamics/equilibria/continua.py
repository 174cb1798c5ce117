"""Lines of equilibria, as where an epidemic has died out, or two competitors are exactly alike.

Points on one are found by Gauss-Newton steps of least length, and it is traced by predicting along
the null space and correcting (Allgower and Georg, Numerical Continuation Methods, 1990, chapter 3).
Rates also round to zero where they only tend to it. But a true line cannot simply stop, unless the
equations have a corner, and that tells the two apart.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from predprey_tui.dynamics.equilibria.roots import term_sizes
from predprey_tui.dynamics.system.conservation import conserved_totals
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.switches import branches_in
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.support.work import checkpoint

State = tuple[float, ...]

_MOST_TRACED = 4
_SEARCH_STEPS, _CORRECTIONS, _MOST_POINTS = 40, 8, 80
_AT_REST = 1e-13  # Rates that are this share of their terms are rounding.
_SINGULAR = 1e-8  # A direction that changes the rates by a smaller share is free.
_SAME = 1e-6  # States that differ by a smaller share are the same.
# Lengths are relative changes, or changes of a logarithm.
_STEP, _STEP_GROWTH = 0.3, 0.35
_SHORTEST_STEP = 0.05  # Rounding blurs a multiple root over less than this.
_FAR = 25.0  # A line that is followed so far is within 1e-10 of its end, if it has one.
_NEAR = 7.0  # A corner is believed within a thousandfold of the typical sizes.
_STILL_MOVING = 0.01  # A state with this share of the motion at the far end has no other limit.


class Attraction(StrEnum):
    """How much of a line draws in the paths beside it."""

    ALL = "all"
    PART = "part"
    NONE = "none"


@dataclass(frozen=True, eq=False)
class Continuum:
    dimension: int
    """One for a line, which may be curved."""
    fixed: dict[int, float]
    """The states that are the same all over it."""
    through: State
    ends: tuple[State, ...]
    """Two, one or none, as the line is bounded. A surface has none."""
    path: Array
    """States along it, or along one line in it."""
    attraction: Attraction | None
    """None for a surface, and where no eigenvalue tells."""

    def may_hold(self, state: ArrayLike) -> bool:
        """Whether the state has its fixed values, and is within a chord's length of a line."""
        at = np.asarray(state)
        if self.dimension > 1:
            return all(abs(at[index] - x) <= _SAME * abs(x) for index, x in self.fixed.items())
        first, second = self.path[:-1], self.path[1:]
        reach = np.abs(second - first) + _SAME * np.abs(first)
        return bool((np.abs(at - (first + second) / 2) <= reach).all(axis=1).any())


def continua(flow: Flow, field: VectorField, starts: Array, anchor: Array) -> list[Continuum]:
    """Those among the roots of `field` that are reached from these starts."""
    points, at_rest, free = _corrected(field, starts, _SEARCH_STEPS)
    dimensions = np.rint(np.trace(free, axis1=1, axis2=2))
    distances = _distances(field, points, anchor)
    waiting = [x for x in np.lexsort((distances, dimensions)) if at_rest[x] and dimensions[x]]
    found: list[Continuum] = []
    for _ in range(_MOST_TRACED):
        if not waiting:
            break
        first, *waiting = waiting
        if each := _traced(flow, field, points[first], free[first], anchor):
            found.append(each)
            waiting = [x for x in waiting if not each.may_hold(field.states(points[x]))]
        else:
            waiting = [x for x in waiting if distances[x] < distances[first]]
    return found


def _traced(
    flow: Flow, field: VectorField, point: Array, free: Array, anchor: Array
) -> Continuum | None:
    direction = free[np.diagonal(free).argmax()]
    halves = [_half(field, point, sign * direction, anchor) for sign in (-1, 1)]
    (back, first), (forth, last) = halves
    if not back or not forth or len(back) + len(forth) == 2:
        return None
    path = field.states(np.array(back[:0:-1] + forth))
    path[np.abs(path) <= _AT_REST * np.where(flow.signed, field.sizes, 0)] = 0
    through, dimension = tuple(path[len(back) - 1].tolist()), round(np.trace(free))
    moving = np.ptp(path, axis=0) > _SAME * np.abs(through)
    moving[field.present] |= np.diagonal(free) > _SAME
    fixed = {int(index): through[index] for index in np.flatnonzero(~moving)}
    if dimension > 1:
        return Continuum(dimension, fixed, through, (), path, None)
    ends = tuple(sorted(end for end in (first, last) if end))
    drawn = np.vstack([first or path[0], path, last or path[-1]])
    return Continuum(1, fixed, through, ends, drawn, _attraction(flow, path))


def _half(
    field: VectorField, point: Array, direction: Array, anchor: Array
) -> tuple[list[Array], State | None]:
    """The points from this one on, and the end that they reach. No points, if it is no line."""
    has_corners = bool(branches_in(field.equations))
    points, travelled, step = [point], 0.0, _STEP
    while travelled < _FAR and len(points) < _MOST_POINTS:
        direction, sizes = direction / np.abs(direction).max(), _sizes(field, point)
        guess = point + step * direction * sizes
        (there,), (at_rest,), (free,) = _corrected(field, guess[None], _CORRECTIONS)
        onward = free @ direction
        if at_rest and onward.any() and (there - point) / sizes @ direction > step / 2:
            points.append(there)
            point, direction, travelled = there, onward, travelled + step
            step = min(2 * step, _STEP + _STEP_GROWTH * travelled)
        elif step > (_SAME / 10 if has_corners else _SHORTEST_STEP):
            step /= 2
        else:
            offsets = (point - anchor) / sizes * np.abs(direction)
            if has_corners and np.abs(offsets).max() < _NEAR:
                return points, tuple(field.states(point).tolist())
            # Heading away from the typical sizes, it has only outrun the floats.
            return points if offsets @ direction > _NEAR else [], None
    moving = np.abs(direction) > _STILL_MOVING * np.abs(direction).max()
    if (moving & ~(field.is_log & (direction < 0))).any():
        return points, None
    end = field.states(point)
    end[np.array(field.present)[moving]] = 0
    return points, tuple(end.tolist())


def _corrected(field: VectorField, points: Array, steps: int) -> tuple[Array, np.ndarray, Array]:
    """The points moved on to the roots, whether each got there, and the projection on the
    directions that are free there."""
    for left in range(steps, -1, -1):
        checkpoint()
        sizes = _sizes(field, points)
        rates, jacobians = field.linearised(0, points)
        jacobians = jacobians * sizes[:, None, :]
        norms = np.abs(jacobians).sum(axis=2) + term_sizes(field, points)
        exists = np.isfinite(norms + rates).all(axis=1)
        norms = np.where(norms > 0, norms, 1)
        rates, jacobians = rates / norms, jacobians / norms[..., None]
        rates[~exists] = jacobians[~exists] = 0
        at_rest = np.abs(rates).max(axis=1) <= _AT_REST
        outputs, gains, inputs = np.linalg.svd(jacobians)
        is_free = gains <= _SINGULAR
        if at_rest.all() or not left:
            break
        amounts = np.einsum("kij,ki->kj", outputs, rates) / np.where(is_free, np.inf, gains)
        moves = -np.einsum("kji,kj->ki", inputs, amounts)
        points = points + moves / np.abs(moves / 2).max(axis=1, keepdims=True).clip(1) * sizes
    return points, at_rest & exists, np.einsum("kji,kj,kjl->kil", inputs, is_free, inputs)


def _sizes(field: VectorField, points: Array) -> Array:
    return np.where(field.is_log, 1.0, np.abs(points) + field.scales)


def _distances(field: VectorField, points: Array, anchor: Array) -> Array:
    return np.asarray(np.abs((points - anchor) / field.scales).max(axis=1))


def _attraction(flow: Flow, states: Array) -> Attraction | None:
    """By the eigenvalues across the line, wherever they stand clear of its own zero."""
    jacobians = flow.jacobian(0, states)
    if not np.isfinite(jacobians).all():
        return None
    values = np.linalg.eigvals(jacobians)
    order = np.abs(values).argsort()[:, 1 + len(conserved_totals(flow)) :]
    across = np.take_along_axis(values, order, axis=1)
    if not across.size:
        return None
    least = _SINGULAR * np.abs(across[:, -1:])
    attracts = (across.real < -least).all(axis=1)[np.abs(across[:, 0]) > least[:, 0]]
    if not attracts.any():
        return Attraction.NONE
    return Attraction.ALL if attracts.all() else Attraction.PART
