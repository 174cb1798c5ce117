"""The roots of a vector field, by damped Newton steps (Deuflhard, Newton Methods for Nonlinear
Problems, 2004) from many starts at once, which SciPy's solvers cannot do.

The starts are a fixed cloud over 24 decades. Each root adds more around itself, to split pairs.
"""

from enum import IntEnum
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.switches import branches_in
from predprey_tui.dynamics.system.vector_field import Mode, VectorField, stays_absent
from predprey_tui.expressions import Apply, Node
from predprey_tui.support.work import checkpoint

MOST_ROOTS = 50
ROUNDING = 2e-16  # Of one operation on floats.

_STARTS_PER_STATE = 48
_NEAR_STARTS = 16
_MOST_ITERATIONS = 90  # At a triple root each takes off only a third of the error.
_STRIDE, _MOST_STRIDES = 0.9, 16  # A start is lost after so many steps of this share of the state.
_EXACT = 1e-12  # One relative step this short ends the search,
_CONVERGED = 1e-7  # and so do two this short: rounding allows no better at a double root.
_DISTINCT = 1e-6  # Roots that differ by less than this share are one.
_REGULAR = 1e-13  # A smaller determinant, with rows scaled to one, is rounding.
_SUSPECT = 1e-7  # Rates and a determinant both so small may be those of a line of roots.
_SOLVABLE = 1e-200  # With a smaller one, the step could overflow.
_RESIDUAL = 1e-5  # Rates that a move of this share could not cancel are those of a jump.
_NEAR_ZERO = 1e-3  # Below this share of its scale, a signed state's errors count absolutely.
_ZERO = 10 * _EXACT  # A signed state within this share, beyond its error, of zero is zero.
_MOST_BLUR = 0.02  # A root that rounding could move by a larger share is none.
_SHARP = _DISTINCT / 100  # Roots that it moves by less cannot form a swarm.
_WIDEST_SWARM = 1e-3  # Roots are merged over at most a few times this share.


class _Way(IntEnum):
    """How a start takes its steps. Each finds roots that the others miss."""

    PER_HEAD = 0
    """In the populations themselves: exact if the rates per head are linear."""
    WHOLE_RATES = 1
    """The same, but exact if the whole rate of a fed population is linear."""
    WITH_THE_FLOW = 2
    """Drawn to sinks while far from a root (Kelley and Keyes, SIAM J. Numer. Anal. 35, 1998)."""
    LOGARITHMS = 3
    """Which suits power laws."""


_SIMPLE_WAYS = (_Way.PER_HEAD, _Way.PER_HEAD, _Way.PER_HEAD, _Way.LOGARITHMS)
_DRAG = 0.3  # Of the distance from rest. On generated models, 1 lost more roots than this.


def find_roots(field: VectorField, anchor: Array) -> tuple[Array, Array, Array]:
    """The isolated roots nearest to `anchor`, a point of typical size, and their relative errors.
    Also any points at which the Jacobian was singular in a way that suggests a line of roots."""
    starts = _starts(field, anchor)
    with np.errstate(all="ignore"):
        roots, errors, singular = _newton(field, starts)
        roots, errors = _beyond_rounding(field, roots, errors)
        if not field.is_log.any() and not field.linearised(0, 0 * anchor)[0].any():
            # Newton's method only creeps towards a multiple root, and the origin often is one.
            roots, errors = _with_new(field, 0 * starts[:1], np.zeros(1), roots, errors)
        if not field.is_log.all() and len(roots):
            is_zero = np.abs(roots) <= (errors[:, None] + _ZERO) * _sizes(field, roots)
            roots = np.where(is_zero & ~field.is_log, 0, roots)
            roots, errors = _with_new(field, roots[:0], errors[:0], roots, errors)
            # Newton's method also homes in on a jump, as of sign(v), where the rates do not vanish.
            rates, jacobians = field.linearised(0, roots)
            slack = _RESIDUAL * (np.abs(jacobians) * _sizes(field, roots)[:, None]).sum(axis=2)
            real = ~(np.abs(rates) > slack).any(axis=1)
            roots, errors = roots[real], errors[real]
    nearest = np.argsort(np.abs(roots - anchor).max(axis=1, initial=0))[:MOST_ROOTS]
    return roots[nearest], errors[nearest], singular


def starts_near(field: VectorField, anchor: Array) -> Array:
    return _starts(field, anchor)[:_NEAR_STARTS]


def term_sizes(field: VectorField, points: Array) -> Array:
    """The size against which each rate is rounded: as if the terms of its sums did not cancel."""
    return field.flow.on_arrays(tuple(map(_term_sizes, field.equations)), field.names, 0, points)


def _starts(field: VectorField, anchor: Array) -> Array:
    spread, signs = _cloud(len(anchor))
    return np.where(field.is_log, anchor + spread, signs * anchor * np.exp(spread / 2))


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


def _newton(field: VectorField, points: Array) -> tuple[Array, Array, Array]:
    fed = _fed(field)
    is_simple = len(fed) <= 2 and not fed.any()
    ways = np.resize(_SIMPLE_WAYS if is_simple else list(_Way), len(points))
    strides, previous = np.zeros(len(points)), np.full(len(points), np.inf)
    roots, errors = points[:0], strides[:0]
    singular = points[:0]
    for iteration in range(_MOST_ITERATIONS):
        checkpoint()
        sizes = _sizes(field, points)
        steps, dets, misses = _relative_steps(field, points, sizes, ways, fed)
        is_regular = dets > _REGULAR
        if not iteration:
            singular = _singular_starts(field, points, ways, dets, misses)
        if (is_suspect := ~(dets > _SUSPECT) & (misses < _SUSPECT)).any():
            singular = np.vstack([singular, points[is_suspect][:_NEAR_STARTS]])
        lengths = np.abs(steps).max(axis=1)
        longest = np.where(field.is_log, 2 + 2 * strides[:, None], np.inf)
        in_population = field.is_log & (ways <= _Way.WHOLE_RATES)[:, None]
        moves = np.where(in_population, np.log1p(np.maximum(steps, -1)), steps)
        points = points + np.minimum(np.maximum(moves, -longest), longest) * sizes
        done = (lengths < _EXACT) | (np.maximum(lengths, previous) < _CONVERGED)
        strides = strides + (lengths > _STRIDE)
        going = ~done & np.isfinite(lengths) & (strides < _MOST_STRIDES)
        known = len(roots)
        if (done := done & is_regular).any():
            roots, errors = _with_new(field, roots, errors, points[done], 4 * lengths[done])
        points, strides, previous = points[going], strides[going], lengths[going]
        ways = ways[going]
        if known < len(roots) and known < MOST_ROOTS:
            more = _around(field, roots[known:])
            points = np.vstack([points, more])
            strides = np.append(strides, np.zeros(len(more)))
            previous = np.append(previous, np.full(len(more), np.inf))
            ways = np.append(ways, np.full(len(more), _Way.PER_HEAD))
        if not len(points):
            break
    return roots, errors, singular


def _singular_starts(
    field: VectorField, starts: Array, ways: np.ndarray, dets: Array, misses: Array
) -> Array:
    """The near ones, if all are singular. Else any at which a threshold has switched a rate off."""
    is_plain = ways[:_NEAR_STARTS] == _Way.PER_HEAD
    if not (dets[:_NEAR_STARTS][is_plain] > _REGULAR).any():
        return starts[:_NEAR_STARTS]
    is_off = np.isnan(dets) & np.isfinite(misses) & bool(branches_in(field.equations))
    return starts[is_off][:_NEAR_STARTS]


def _fed(field: VectorField) -> np.ndarray:
    absent = frozenset(index for index, mode in enumerate(field.modes) if mode is Mode.ABSENT)
    is_fed = [not stays_absent(field.flow, x, absent | {x}) for x in field.present]
    return np.asarray(field.is_log & is_fed)


def _beyond_rounding(field: VectorField, roots: Array, errors: Array) -> tuple[Array, Array]:
    """At a multiple root the terms of a rate cancel over a whole stretch, and rounding makes a
    swarm of roots there. It counts as one, or as none if it runs on to an axis."""
    if not len(roots):
        return roots, errors
    sizes = _sizes(field, roots)
    terms = term_sizes(field, roots)
    jacobians = field.linearised(0, roots)[1] * sizes[:, None, :]
    # A root at the edge of where the rates exist has no Jacobian to judge it by.
    is_judged = np.abs(np.linalg.slogdet(jacobians)[1]) < np.inf
    blurs = np.zeros(len(roots))
    spreads = np.abs(np.linalg.inv(jacobians[is_judged])) @ terms[is_judged, :, None]
    blurs[is_judged] = ROUNDING * spreads.max(axis=(1, 2))
    left = blurs < _MOST_BLUR
    if not (blurs > _SHARP).any():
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


def _relative_steps(
    field: VectorField, points: Array, sizes: Array, ways: np.ndarray, fed: np.ndarray
) -> tuple[Array, Array, Array]:
    """Also the size of each determinant and of the largest rate, with the rows scaled to one."""
    rates, jacobians = field.linearised(0, points)
    jacobians = jacobians * sizes[:, None, :]
    diagonals = np.einsum("kii->ki", jacobians)
    diagonals += np.where(fed & (ways == _Way.WHOLE_RATES)[:, None], rates, 0)
    is_dragged = (ways == _Way.WITH_THE_FLOW)[:, None]
    norms = np.einsum("ijk->ij", np.abs(jacobians)) + np.abs(rates) * is_dragged
    jacobians /= norms[:, :, None]
    rates = np.where(rates == 0, 0, rates / norms)
    misses = np.abs(rates).max(axis=1)
    diagonals -= _DRAG * misses[:, None] * is_dragged
    dets = np.abs(np.linalg.det(jacobians))
    singular = ~(dets > _SOLVABLE)
    jacobians[singular] = np.eye(points.shape[1])
    steps = -np.linalg.solve(jacobians, rates[:, :, None])[:, :, 0]
    steps[singular] = np.nan
    return np.asarray(steps, dtype=float), dets, misses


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
