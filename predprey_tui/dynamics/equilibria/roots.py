"""The roots of a vector field, by damped Newton steps (Deuflhard, Newton Methods for Nonlinear
Problems, 2004) from many starts at once, which SciPy's solvers cannot do.

The starts are a fixed cloud over 24 decades. Each root adds more around itself, to split pairs.
"""

from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.expressions import Apply, Node
from predprey_tui.support.work import checkpoint

MOST_ROOTS = 50
ROUNDING = 2e-16  # Of one operation on floats.

_STARTS_PER_STATE = 48
_MOST_ITERATIONS = 90  # At a triple root each takes off only a third of the error.
_MOST_STRIDES = 16  # Steps as long as the state itself. After so many, a start is lost.
_EXACT = 1e-12  # One relative step this short ends the search,
_CONVERGED = 1e-7  # and so do two this short: rounding allows no better at a double root.
_DISTINCT = 1e-6  # Roots that differ by less than this share are one.
_REGULAR = 1e-13  # A smaller determinant, with rows scaled to one, is rounding.
_SOLVABLE = 1e-200  # With a smaller one, the step could overflow.
_RESIDUAL = 1e-5  # Rates that a move of this share could not cancel are those of a jump.
_NEAR_ZERO = 1e-3  # Below this share of its scale, a signed state's errors count absolutely.
_MOST_BLUR = 0.02  # A root that rounding could move by a larger share is none.
_WIDEST_SWARM = 1e-3  # Roots are merged over at most a few times this share.


def find_roots(field: VectorField, anchor: Array) -> tuple[Array, Array]:
    """The roots nearest to `anchor`, a point of typical size, and their relative errors."""
    spread, signs = _cloud(len(anchor))
    starts = np.where(field.is_log, anchor + spread, signs * anchor * np.exp(spread / 2))
    with np.errstate(all="ignore"):
        roots, errors = _beyond_rounding(field, *_newton(field, starts))
        if not field.is_log.any() and not field.linearised(0, 0 * anchor)[0].any():
            # Newton's method only creeps towards a multiple root, and the origin often is one.
            roots, errors = _with_new(field, 0 * starts[:1], np.zeros(1), roots, errors)
        if not field.is_log.all() and len(roots):
            is_zero = np.abs(roots) <= (errors[:, None] + 10 * _EXACT) * _sizes(field, roots)
            roots = np.where(is_zero & ~field.is_log, 0, roots)
            roots, errors = _with_new(field, roots[:0], errors[:0], roots, errors)
            # Newton's method also homes in on a jump, as of sign(v), where the rates do not vanish.
            rates, jacobians = field.linearised(0, roots)
            slack = _RESIDUAL * (np.abs(jacobians) * _sizes(field, roots)[:, None]).sum(axis=2)
            real = ~(np.abs(rates) > slack).any(axis=1)
            roots, errors = roots[real], errors[real]
    nearest = np.argsort(np.abs(roots - anchor).max(axis=1, initial=0))[:MOST_ROOTS]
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


def _sizes(field: VectorField, points: Array) -> Array:
    return np.where(field.is_log, 1.0, np.abs(points) + _NEAR_ZERO * field.scales)


def _newton(field: VectorField, points: Array) -> tuple[Array, Array]:
    """A step in the population itself is exact for linear rates, and one in its logarithm suits
    power laws, so every fourth start takes the second kind."""
    in_population = field.is_log & (np.arange(len(points)) % 4 != 3)[:, None]
    strides, previous = np.zeros(len(points)), np.full(len(points), np.inf)
    roots, errors = points[:0], strides[:0]
    for _ in range(_MOST_ITERATIONS):
        checkpoint()
        sizes = _sizes(field, points)
        steps, is_regular = _relative_steps(field, points, sizes)
        lengths = np.abs(steps).max(axis=1)
        longest = np.where(field.is_log, 2 + 2 * strides[:, None], np.inf)
        moves = np.where(in_population, np.log1p(np.maximum(steps, -1)), steps)
        points = points + np.minimum(np.maximum(moves, -longest), longest) * sizes
        done = (lengths < _EXACT) | (np.maximum(lengths, previous) < _CONVERGED)
        strides = strides + (lengths > 0.9)
        going = ~done & np.isfinite(lengths) & (strides < _MOST_STRIDES)
        known = len(roots)
        if (done := done & is_regular).any():
            roots, errors = _with_new(field, roots, errors, points[done], 4 * lengths[done])
        points, strides, previous = points[going], strides[going], lengths[going]
        in_population = in_population[going]
        if known < len(roots) and known < MOST_ROOTS:
            more = _around(field, roots[known:])
            points = np.vstack([points, more])
            strides = np.append(strides, np.zeros(len(more)))
            previous = np.append(previous, np.full(len(more), np.inf))
            in_population = np.vstack([in_population, np.tile(field.is_log, (len(more), 1))])
        if not len(points):
            break
    return roots, errors


def _beyond_rounding(field: VectorField, roots: Array, errors: Array) -> tuple[Array, Array]:
    """At a multiple root the terms of a rate cancel over a whole stretch, and rounding makes a
    swarm of roots there. It counts as one, or as none if it runs on to an axis."""
    if not len(roots):
        return roots, errors
    sizes = _sizes(field, roots)
    terms = field.flow.on_arrays(tuple(map(_term_sizes, field.equations)), field.names, 0, roots)
    jacobians = field.linearised(0, roots)[1] * sizes[:, None, :]
    # A root at the edge of where the rates exist has no Jacobian to judge it by.
    is_judged = np.abs(np.linalg.slogdet(jacobians)[1]) < np.inf
    blurs = np.zeros(len(roots))
    spreads = np.abs(np.linalg.inv(jacobians[is_judged])) @ terms[is_judged, :, None]
    blurs[is_judged] = ROUNDING * spreads.max(axis=(1, 2))
    left = blurs < _MOST_BLUR
    if not (blurs > _DISTINCT / 100).any():
        return roots[left], errors[left]
    reach = 4 * np.minimum(blurs, _WIDEST_SWARM)
    merged, merged_errors = [], []
    while left.any():
        first = int(np.where(left, blurs, np.inf).argmin())
        gaps = np.abs((roots - roots[first]) / sizes[first]).max(axis=1)
        swarm = left & (gaps <= reach + reach[first])
        merged.append(np.median(roots[swarm], axis=0))
        merged_errors.append(max(errors[first], gaps[swarm].max(), reach[first]))
        left &= ~swarm
    return np.reshape(merged, (-1, roots.shape[1])), np.array(merged_errors)


@lru_cache(maxsize=512)
def _term_sizes(rate: Node) -> Node:
    """The size against which the rate is rounded: as if the terms of its sums did not cancel."""
    match rate:
        case Apply("+" | "-", (x, y)):
            return Apply("+", (_term_sizes(x), _term_sizes(y)))
        case Apply("*", (x, y)):
            ways = (Apply("*", (_term_sizes(a), Apply("abs", (b,)))) for a, b in ((x, y), (y, x)))
            return Apply("max", tuple(ways))
        case Apply("/", (x, y)):
            return Apply("/", (_term_sizes(x), Apply("abs", (y,))))
        case Apply("neg", (x,)):
            return _term_sizes(x)
    return Apply("abs", (rate,))


def _around(field: VectorField, roots: Array) -> Array:
    size = roots.shape[1]
    offsets = np.vstack([step * np.eye(size) for step in (-1, -0.1, 0.1, 1)])
    return (roots[:, None] + offsets * _sizes(field, roots)[:, None]).reshape(-1, size)


def _relative_steps(field: VectorField, points: Array, sizes: Array) -> tuple[Array, np.ndarray]:
    """Also whether each Jacobian is far enough from singular for a root there to be trusted."""
    rates, jacobians = field.linearised(0, points)
    jacobians = jacobians * sizes[:, None, :]
    norms = np.einsum("ijk->ij", np.abs(jacobians))
    jacobians /= norms[:, :, None]
    rates = rates / norms
    dets = np.abs(np.linalg.det(jacobians))
    singular = ~(dets > _SOLVABLE)
    jacobians[singular] = np.eye(points.shape[1])
    steps = -np.linalg.solve(jacobians, rates[:, :, None])[:, :, 0]
    steps[singular] = np.nan
    return steps, dets > _REGULAR


def _with_new(
    field: VectorField, roots: Array, errors: Array, found: Array, found_errors: Array
) -> tuple[Array, Array]:
    """The known roots, and after them those of `found` that differ, each at its most exact."""
    while len(found):
        near = np.abs(found[:, None] - roots) <= _DISTINCT * _sizes(field, roots)
        fresh = ~np.any(near.all(axis=2), axis=1)
        found, found_errors = found[fresh], found_errors[fresh]
        if len(found):
            best = found_errors.argmin()
            roots, errors = np.vstack([roots, found[best]]), np.append(errors, found_errors[best])
    return roots, errors
