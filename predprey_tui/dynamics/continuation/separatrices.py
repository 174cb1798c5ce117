"""The paths into and out of the saddles of a plane as the setting moves, and the gap between two.

The gap is the split function of Kuznetsov, Elements of Applied Bifurcation Theory, chapter 6. Its
section is laid where the two paths run closest, so it needs no knowledge of their shape.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from predprey_tui.dynamics.continuation.branch_starts import usual_sizes
from predprey_tui.dynamics.continuation.continuation import BranchPoint, along_setting, corrected
from predprey_tui.dynamics.integration.lsoda import TOLERANCE, Budget
from predprey_tui.dynamics.integration.run import Solver
from predprey_tui.dynamics.system.conservation import solved_for
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import Mode, VectorField

# Relative. A separatrix leaves its eigenvector by the square of this. A smaller part of a unit
# eigenvector than the second is rounding, and the path then lies along an axis.
_FIRST_STEP, _ALONG_AXIS = 1e-6, 1e-12
# The solver's tolerance and its evaluations: for the sign of a wide gap, and for a narrow one.
_ROUGH, _FINE = (1e-6, 1200), (TOLERANCE, 6000)
# Gaps are shares of the distance from the saddles. The rough paths cannot tell the sign of one
# below the first, and above the second the paths have nothing to do with each other.
_NARROW, _UNRELATED = 1e-3, 1.0
# A path is followed for so many times its saddle's slower time scale, and until it has turned
# through this angle. Two such paths can cover any loop, but not the endless turns of a spiral.
_LONGEST, _MOST_TURNING = 100, 1.5 * math.pi
_MOST_COMPARED = 120
# Beside a saddle the solver's error is a larger share of the gap. A place there must be better by
# this, for each factor of e by which it is nearer.
_BESIDE_A_SADDLE = 0.05


@dataclass(frozen=True)
class _Path:
    """Outwards from the saddle, in the plane's coordinates over its scales."""

    times: Array
    points: Array
    velocities: Array
    reaches: Array
    """The distances from the saddle, in which a logarithm counts for at most 1."""


class Separatrix:
    """One of the four of a saddle, which `saddles` gives at rising positions."""

    def __init__(
        self, plane: VectorField, saddles: Sequence[BranchPoint], ways: Array, *, leaves: bool
    ) -> None:
        self.plane, self.saddles, self.leaves, self._ways = plane, saddles, leaves, ways
        self.positions = np.array([each.position for each in saddles])
        self.saddle_at, self.path_at = cache(self._saddle_at), cache(self._path_at)

    def _saddle_at(self, position: float) -> BranchPoint | None:
        guess = self._interpolated(position, np.array([each.vector for each in self.saddles]))
        found = corrected(self.saddles[0].system, guess, along_setting(guess), tries=30)
        return found if found and is_saddle(found) else None

    def _interpolated(self, position: float, rows: Array) -> Array:
        return np.array([np.interp(position, self.positions, column) for column in rows.T])

    def _path_at(self, position: float, accuracy: tuple[float, int]) -> _Path | None:
        if (saddle := self.saddle_at(position)) is None:
            return None
        plane = saddle.system.path.field(self.plane, position)
        rest, sizes, rates, ways = _linear_part(plane, saddle)
        way = ways[int(self.leaves)]
        way = way * math.copysign(1, way @ self._interpolated(position, self._ways))
        start = rest + _FIRST_STEP * sizes * way
        if (start[plane.is_log] <= 0).any():
            return None
        with np.errstate(divide="ignore"):
            origin, start = (np.where(plane.is_log, np.log(np.abs(x)), x) for x in (rest, start))
        flow = plane.flow if self.leaves else plane.flow.reversed()
        solver = Solver(VectorField(flow, plane.modes, plane.sizes), tolerance=accuracy[0])
        found = solver.solve(start, (0, _LONGEST / np.abs(rates).min()), Budget(accuracy[1]))
        velocities = plane.linearised(0, found.points)[0] / plane.scales
        angles = np.unwrap(np.arctan2(*velocities.T))
        kept = np.logical_and.accumulate(np.abs(angles - angles[0]) < _MOST_TURNING)
        points = found.points[kept] / plane.scales
        offsets = np.abs(points - origin / plane.scales)
        reaches = np.hypot(*np.where(plane.is_log, np.minimum(offsets, 1), offsets).T)
        return _Path(found.times[kept], points, velocities[kept], reaches) if kept.any() else None


def is_saddle(point: BranchPoint) -> bool:
    stability = point.stability
    if not np.isfinite(stability.invasion).all():
        return False
    values = [*stability.eigenvalues, *np.linalg.eigvals(stability.invasion)]
    return len(values) == 2 and bool(np.prod(values).real < 0)


def separatrices(plane: VectorField, saddles: Sequence[BranchPoint]) -> Iterator[Separatrix]:
    """Those that lie among living populations, and not along an axis."""
    saddle = saddles[len(saddles) // 2]
    middle = _linear_part(plane, saddle)
    for leaves in (False, True):
        for sign in (1, -1):
            way = sign * middle[-1][int(leaves)]
            is_inwards = (way[plane.is_log & (middle[0] == 0)] > _ALONG_AXIS).all()
            if is_inwards and _dependents_live(plane, saddle, way * middle[1]):
                ways = np.array([_linear_part(plane, x)[-1][int(leaves)] for x in saddles])
                # An eigenvector's sign is arbitrary, so each is turned to agree with the last.
                ways[1:] *= np.cumprod(np.sign((ways[1:] * ways[:-1]).sum(axis=1)))[:, None]
                ways *= np.sign(ways[len(saddles) // 2] @ way)
                yield Separatrix(plane, saddles, ways, leaves=leaves)


def _dependents_live(plane: VectorField, saddle: BranchPoint, move: Array) -> bool:
    """A population that follows from a conserved total has an axis too: a side of the simplex."""
    flow, state = saddle.field.flow, saddle.field.states(saddle.vector[:-1])
    dependents = [index for index, mode in enumerate(plane.modes) if mode is Mode.DEPENDENT]
    return all(
        -weights[plane.present] @ move > _ALONG_AXIS * np.abs(weights[plane.present] * move).sum()
        for index, weights in solved_for(flow, dependents).items()
        if state[index] == 0 and not flow.signed[index]
    )


def _linear_part(plane: VectorField, saddle: BranchPoint) -> tuple[Array, Array, Array, Array]:
    """In plain states: the saddle, their sizes there, its eigenvalues from the lower, and the
    eigenvectors as shares of those sizes."""
    flow = saddle.field.flow
    rest = saddle.field.states(saddle.vector[:-1])[plane.present]
    usual = usual_sizes(flow.model)[plane.present]
    sizes = np.where(plane.is_log, np.where(rest > 0, rest, usual), plane.scales)
    plain = VectorField(flow, plane.modes, plane.sizes).with_modes(
        dict.fromkeys(plane.present, Mode.PLAIN)
    )
    jacobian = np.nan_to_num(plain.linearised(0, rest)[1])
    values, vectors = np.linalg.eig(jacobian * sizes / sizes[:, None])
    order = np.argsort(values.real)
    return rest, sizes, values.real[order], vectors.real.T[order]


def split(leaving: Separatrix, arriving: Separatrix, position: float) -> float | None:
    """How far to the left of the arriving path the leaving one passes, if they run side by side."""
    for accuracy in (_ROUGH, _FINE):
        one, other = leaving.path_at(position, accuracy), arriving.path_at(position, accuracy)
        with np.errstate(all="ignore"):
            gap = _gap(one, other) if one and other else None
        if gap is None or abs(gap) > _NARROW:
            break
    return gap


def _gap(leaving: _Path, arriving: _Path) -> float | None:
    rows, columns = (
        np.arange(0, len(x.times), 1 + len(x.times) // _MOST_COMPARED) for x in (leaving, arriving)
    )
    offsets = leaving.points[rows, None] - arriving.points[columns]
    reaches = np.minimum.outer(leaving.reaches[rows], arriving.reaches[columns])
    are_aligned = leaving.velocities[rows] @ arriving.velocities[columns].T > 0
    gaps = np.where(are_aligned, np.hypot(*np.moveaxis(offsets, -1, 0)) / reaches, np.inf)
    costs = gaps - _BESIDE_A_SADDLE * np.log(np.minimum(reaches, 1))
    row, column = np.unravel_index(costs.argmin(), gaps.shape)
    place, velocity = arriving.points[columns[column]], arriving.velocities[columns[column]]
    along = velocity / np.hypot(*velocity)
    frame = np.array([along, (-along[1], along[0])]).T
    points = (leaving.points - place) @ frame
    steps = np.flatnonzero((points[:-1, 0] < 0) & (points[1:, 0] >= 0))
    if not gaps[row, column] < _UNRELATED or not len(steps):
        return None
    step = steps[np.abs(steps - rows[row]).argmin()] + np.arange(2)
    slopes = leaving.velocities[step] @ frame * np.ptp(leaving.times[step])
    if not np.isfinite(slopes).all():
        return None
    ahead, aside = (CubicHermiteSpline((0, 1), points[step, x], slopes[:, x]) for x in (0, 1))
    share = next(iter(ahead.roots(extrapolate=False)), 1)
    return float(aside(share) / reaches[row, column])
