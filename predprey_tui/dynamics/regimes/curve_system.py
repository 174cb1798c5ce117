"""One kind of bifurcation as a system to continue. The vector is (*solution, position, position).

The equilibria or orbits form a sheet over the two settings, and the curve is where a test function
is zero on it. So each Newton step solves their own linear system, for a step onto the sheet and two
tangents to it, and then differences the test along those. This is a minimally augmented system:
Kuznetsov, Elements of Applied Bifurcation Theory, section 10.3.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from predprey_tui.dynamics.continuation.branch_ends import BranchEnded, Ending
from predprey_tui.dynamics.continuation.continuation import (
    ALONG_A_BRANCH,
    BranchPoint,
    corrected,
    step_within,
)
from predprey_tui.dynamics.continuation.criticality import first_lyapunov_coefficient
from predprey_tui.dynamics.continuation.equilibrium_branches import EquilibriumSystem, running_off
from predprey_tui.dynamics.continuation.findings import BifurcationKind
from predprey_tui.dynamics.continuation.orbit_branches import MOST_MESHES, OrbitSystem
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.continuation.stability import Condition, Stability, TestFunction
from predprey_tui.dynamics.regimes.parameter_plane import INSET, ParameterPlane
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.switches import branches_in
from predprey_tui.dynamics.system.vector_field import Mode, VectorField

_Kind = BifurcationKind
Solutions = EquilibriumSystem | OrbitSystem

DOUBLE_ROOT, CRITICALITY = TestFunction(Condition.DOUBLE_ROOT), TestFunction(Condition.CRITICALITY)

# The arclength over which the test is differenced. It must not reach beyond an edge.
_NUDGE = INSET / 2
# Where two sheets cross, Newton's method has no step. So that curve is followed this far aside.
_BESIDE_A_CROSSING = 1e-7
# The settings stand still if they move less than this share of a long step.
_STANDSTILL, _LONG_STEP = 2e-5, 0.3


@dataclass(frozen=True, eq=False)
class CurveSystem:
    plane: ParameterPlane
    kind: BifurcationKind
    solutions: Solutions
    """Its path is only a stand-in: `on_line` gives the one through a vector."""
    across: Array
    """A direction on the sheet that leaves the curve."""
    invaders: tuple[int, ...] = ()

    @property
    def field(self) -> VectorField:
        return self.solutions.field

    @property
    def path(self) -> ParameterPath:
        return self.plane.axes[1]

    def on_line(self, other: float) -> Solutions:
        return replace(self.solutions, path=self.plane.line(float(other)))

    def solution(self, vector: Array) -> BranchPoint:
        """As a point of a branch along the first setting."""
        return BranchPoint(self.on_line(vector[-1]), vector[:-1], self.across[:-1])

    def weights(self, vector: Array) -> Array:
        return np.append(self.solutions.weights(vector[:-1]), 1.0)

    def longest_step(self, vector: Array, heading: Array) -> float:
        return min(map(step_within, self.plane.axes, vector[-2:], heading[-2:]))

    def on_sheet(self, vector: Array, row: Array) -> tuple[Array, Array, Array]:
        """Newton's step onto the sheet, and its tangents across the row and along it."""
        nudge, rows = self.path.nudge(vector[-1]), [self.across * self.weights(vector) ** 2, row]
        nudged = self.on_line(vector[-1] + nudge), nudge
        step, across, along = self.on_line(vector[-1]).steps(vector[:-1], rows, nudged)
        return step, across, along

    def newton(self, vector: Array, row: Array) -> tuple[Array, Array]:
        step, across, along = self.on_sheet(vector, row)
        landed, weights = vector + step, self.weights(vector)
        height = self.test(landed)

        def slope(way: Array) -> np.float64:
            nudge = _NUDGE / np.linalg.norm(way * weights)
            return np.float64((self.test(landed + nudge * way) - height) / nudge)

        rise = slope(across)
        aside = _BESIDE_A_CROSSING * self._is_at_crossing()
        return step + (aside - height / rise) * across, along - slope(along) / rise * across

    def test(self, vector: Array) -> float:
        """Unlike a branch's own, it is smooth however small it is."""
        stability = self.on_line(vector[-1]).stability(vector[:-1])
        if self.invaders:
            absent = [index for index, mode in enumerate(self.field.modes) if mode is Mode.ABSENT]
            block = np.isin(absent, self.invaders)
            return float(np.linalg.det(stability.invasion[block][:, block]))
        values = stability.eigenvalues
        factors: Iterable[complex]
        if isinstance(self.solutions, EquilibriumSystem):
            factors = map(sum, combinations(values, 2)) if self.kind is _Kind.HOPF else values
        elif self.kind is _Kind.TORUS:
            factors = (x * y - 1 for x, y in combinations(values, 2))
        elif self.kind is _Kind.PERIOD_DOUBLING:
            factors = values + 1
        else:
            # A planar cycle's multiplier is an exponential, which would mislead Newton's method.
            factors = np.log(values) if len(values) == 1 else values - 1
        return float(math.prod(factors).real)

    def stability(self, vector: Array) -> Stability:
        """With the tests of the curve's own special points."""
        point = self.solution(vector)
        values, tests = point.stability.eigenvalues, {}
        pairs = list(combinations(values, 2))
        if self.kind is _Kind.HOPF and pairs:
            # ω², which is negative where the pair has turned real.
            tests[DOUBLE_ROOT] = float(math.prod(min(pairs, key=lambda x: abs(sum(x)))).real)
            if tests[DOUBLE_ROOT] > 0:
                coefficient = first_lyapunov_coefficient(point.field, point.vector[:-1])
                tests[CRITICALITY] = float(np.nan_to_num(coefficient))
        elif self.kind is _Kind.TORUS and pairs:
            one, other = min(pairs, key=lambda x: abs(x[0] * x[1] - 1))
            tests[DOUBLE_ROOT] = float(4 - abs(one + other) ** 2)
        elif self.kind is _Kind.FOLD and pairs and isinstance(self.solutions, EquilibriumSystem):
            # The product of all the eigenvalues but the one that is zero.
            tests[DOUBLE_ROOT] = float(np.poly(values)[-2].real)
        return replace(point.stability, tests=tests)

    def signature(self, vector: Array) -> Array:
        return np.append(self.solution(vector).signature, 3 * vector[-2])

    def samples(self, vector: Array) -> tuple[Array, Array]:
        return self.on_line(vector[-1]).samples(vector[:-1])

    def onward(self, point: BranchPoint, before: BranchPoint) -> BranchPoint:
        if self.kind is not _Kind.FOLD and before.stability.tests.get(DOUBLE_ROOT, 0) < 0:
            raise BranchEnded(Ending.PARENT)
        solutions = self.on_line(point.position)
        solutions.require_more(self.solution(point.vector), self.solution(before.vector))
        return refitted(self.turned(self.inside(point)))

    def stands_still(self, point: BranchPoint, before: BranchPoint) -> bool:
        """They also stop at a cusp, but only for an instant."""
        pace = max(math.hypot(*each.tangent[-2:]) for each in (point, before))
        return pace < _STANDSTILL and math.dist(point.signature, before.signature) > _LONG_STEP

    def polished(self, point: BranchPoint) -> BranchPoint:
        return refitted(point) if branches_in(self.field.flow.equations) else point

    def fate(self, points: Sequence[BranchPoint], ending: Ending) -> Ending:
        solutions = [system_of(each).solution(each.vector) for each in points[-3:]]
        return running_off(solutions) or ending

    def overshoots(self, vector: Array, before: Array) -> bool:
        return self.solutions.overshoots(vector[:-1], before[:-1])

    def _is_at_crossing(self) -> bool:
        kinds = _Kind.TRANSCRITICAL, _Kind.PITCHFORK, _Kind.BRANCHING
        return self.kind in kinds and not self.invaders

    def inside(self, point: BranchPoint) -> BranchPoint:
        """A bend can carry a step over an edge. It is then taken back to the edge."""
        for index in (-2, -1):
            if not INSET <= point.vector[index] <= 1 - INSET:
                edge = min(max(point.vector[index], INSET), 1 - INSET)
                way = np.zeros(len(point.vector))
                way[index] = np.sign(point.tangent[index])
                back = (edge - point.vector[index]) / point.tangent[index] * point.tangent
                point = corrected(self, point.vector + back, way) or point
        return point

    def turned(self, point: BranchPoint) -> BranchPoint:
        """With `across` at right angles to the curve again."""
        weights = self.weights(point.vector)
        try:
            across = self.on_sheet(point.vector, point.tangent * weights**2)[1]
        except np.linalg.LinAlgError:
            return point
        across = across / np.linalg.norm(across * weights)
        return replace(point, system=replace(self, across=across))


def system_of(point: BranchPoint) -> CurveSystem:
    assert isinstance(point.system, CurveSystem)
    return point.system


def refitted(point: BranchPoint) -> BranchPoint:
    """An orbit on a mesh that suits it. Raises BranchEnded if there is none."""
    for _ in range(MOST_MESHES):
        system = system_of(point)
        orbits = system.on_line(point.position)
        if not isinstance(orbits, OrbitSystem):
            break
        if (mesh := orbits.better_mesh(system.solution(point.vector))) is None:
            break
        vector, tangent, across = (
            np.append(orbits.on(mesh, x[:-1]), x[-1])
            for x in (point.vector, point.tangent, system.across)
        )
        system = replace(system, solutions=replace(orbits, mesh=mesh), across=across)
        if (found := corrected(system, vector, tangent, ALONG_A_BRANCH, tries=12)) is None:
            raise BranchEnded(Ending.TOO_SPIKY)
        point = found
    return point
