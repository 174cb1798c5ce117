"""What a diagram reports: each bifurcation once, and each branch that ends without one."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import combinations

from predprey_tui.dynamics.continuation.branch import BranchEnd
from predprey_tui.dynamics.continuation.branch_ends import Ending
from predprey_tui.dynamics.continuation.connections import lingers_at
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.criticality import Criticality
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.sweeps.sweep import SAME_VALUE
from predprey_tui.dynamics.system.flow import Array

# Points of orbits, located on different meshes, are one within this share of their value. So are
# ends, which are not located at all but only approached.
_SAME_ON_A_MESH, _SAME_END = 1e-5, 1e-4
# In position, a branch ends this near the point that it runs into. Cycles stop the furthest short.
_AT_THE_POINT, _BESIDE_THE_PARENT = 1e-5, 0.03
# Cycles that slow down have at most so many times their end's `error` left to go.
_ERRORS_LEFT = 20


class BifurcationKind(StrEnum):
    HOPF = "hopf"
    FOLD = "fold"
    TRANSCRITICAL = "transcritical"
    PERIOD_DOUBLING = "period-doubling"
    TORUS = "torus"
    HOMOCLINIC = "homoclinic"
    HETEROCLINIC = "heteroclinic"
    PITCHFORK = "pitchfork"
    BRANCHING = "branching"
    UNNAMED = "unnamed"
    """Stability changes, in none of those ways."""


CONNECTIONS = frozenset({BifurcationKind.HOMOCLINIC, BifurcationKind.HETEROCLINIC})


@dataclass(frozen=True)
class Bifurcation:
    kind: BifurcationKind
    point: BranchPoint
    sides: tuple[BranchPoint, ...] = ()
    """Its branch just either side of it, by rising value. At a fold, both lie the same way."""
    criticality: Criticality | None = None
    invaders: tuple[int, ...] = ()
    """The absent states that can grow when rare, on one side of it."""
    dying: BranchEnd | None = None
    """The end of the cycles that run into it, with an endless period."""

    @property
    def at(self) -> float:
        return self.point.system.path.rounded(self.point.value)

    @property
    def of_orbits(self) -> bool:
        return self.kind in CONNECTIONS or isinstance(self.point.system, OrbitSystem)

    @property
    def state(self) -> Array:
        """The equilibrium, or the orbit at its start."""
        return self.point.field.states(self.point.system.samples(self.point.vector)[1][0])

    @property
    def touches_stable(self) -> bool:
        return any(each.stability.stable for each in self.sides)


def connection_near(cycle: BranchPoint) -> BifurcationKind | None:
    """From the equilibria at which a slow cycle lingers."""
    equilibria = cycle.system.path.study(cycle.position).equilibria
    if not (count := sum(lingers_at(cycle, each.state) for each in equilibria)):
        return None
    return BifurcationKind.HOMOCLINIC if count == 1 else BifurcationKind.HETEROCLINIC


def _is_of_orbits(end: BranchEnd) -> bool:
    return isinstance(end.point.system, OrbitSystem)


def _gap(found: Bifurcation, end: BranchEnd) -> float:
    return abs(found.point.position - end.point.position)


class Findings:
    def __init__(self, path: ParameterPath) -> None:
        self._path = path
        self._found: list[Bifurcation] = []
        self._ends: list[BranchEnd] = []

    def add(self, new: Bifurcation) -> None:
        """Of two that are alike, the one that a population would notice is kept."""
        is_rough = new.of_orbits or new.kind is BifurcationKind.UNNAMED
        share = _SAME_ON_A_MESH if is_rough else SAME_VALUE
        for index, old in enumerate(self._found):
            if old.kind is new.kind and self._is_same(old.at, new.at, share):
                self._found[index] = max(old, new, key=lambda each: each.touches_stable)
                return
        self._found.append(new)

    def add_end(self, end: BranchEnd) -> None:
        if not any(
            each.ending is end.ending
            and (each.was_stable == end.was_stable or end.ending is Ending.FAMILY)
            and type(each.point.system) is type(end.point.system)
            and self._is_same(each.at, end.at, _SAME_END)
            for each in self._ends
        ):
            self._ends.append(end)

    def account_for_slow_cycles(self) -> None:
        """Gives each branch of cycles that ends by slowing down to the point that it runs into."""
        for end in sorted(self._ends, key=lambda each: each.was_stable):
            if met := [each for each in self._found if self._runs_into(end, each)]:
                old = min(met, key=lambda x: (x.kind is BifurcationKind.FOLD, abs(x.at - end.at)))
                self._found[self._found.index(old)] = replace(old, dying=end)
            elif kind := self._connection_at(end):
                self.add(Bifurcation(kind, end.point, dying=end))

    def account_for_canards(self) -> None:
        """A fold of relaxation cycles is too sharp to be followed round. It shows as a stable and
        an unstable branch that stand still at one value."""
        still = [x for x in self._ends if x.ending is Ending.STANDSTILL and _is_of_orbits(x)]
        for one, other in combinations(still, 2):
            if (
                one.was_stable != other.was_stable
                and one.point.field.modes == other.point.field.modes
                and self._is_same(one.at, other.at, _SAME_ON_A_MESH)
            ):
                sides = (one.approach, other.approach)
                self.add(Bifurcation(BifurcationKind.FOLD, one.point, sides))

    def account_for_centers(self) -> None:
        """A Hopf point with a whole family of cycles round it is a center, whatever sign rounding
        gave its coefficient. A cycle that passes through the family is part of the same event."""
        for end in (x for x in self._ends if x.ending is Ending.FAMILY and _is_of_orbits(x)):
            here = [x for x in self._found if _gap(x, end) < _AT_THE_POINT]
            if not any(x.kind is BifurcationKind.HOPF for x in here):
                continue
            for each in here:
                if each.kind is BifurcationKind.HOPF:
                    center = replace(each, criticality=Criticality.DEGENERATE)
                    self._found[self._found.index(each)] = center
                elif each.kind is BifurcationKind.BRANCHING:
                    self._found.remove(each)

    def _runs_into(self, end: BranchEnd, found: Bifurcation) -> bool:
        system = end.point.system
        is_cycle = isinstance(system, OrbitSystem) and not system.is_driven
        if not is_cycle or end.ending in (Ending.RANGE, Ending.PARENT, Ending.FAMILY):
            return False
        if found.dying and found.point is found.dying.point:
            return self._is_same(found.at, end.at, _SAME_END)
        kinds = BifurcationKind.HOMOCLINIC, BifurcationKind.HETEROCLINIC, BifurcationKind.FOLD
        is_near = abs(found.at - end.at) < _ERRORS_LEFT * end.error
        return (
            found.kind in kinds
            and not isinstance(found.point.system, OrbitSystem)
            and _gap(found, end) < _BESIDE_THE_PARENT
            and (is_near or self._is_same(found.at, end.at, _SAME_END))
            and lingers_at(end.point, found.state)
        )

    def _connection_at(self, end: BranchEnd) -> BifurcationKind | None:
        """Only if the end is sharp enough to give its value."""
        is_sharp = self._is_same(end.at, end.at + end.error, _SAME_ON_A_MESH)
        if end.ending is not Ending.ENDLESS_PERIOD or not is_sharp:
            return None
        return connection_near(end.point)

    @property
    def bifurcations(self) -> list[Bifurcation]:
        """A point that one branch names is not also listed as an unnamed one of another."""
        named = [x for x in self._found if x.kind is not BifurcationKind.UNNAMED]
        return sorted(
            (
                each
                for each in self._found
                if self._is_inside(each.at)
                and (
                    each in named
                    or not any(self._is_same(x.at, each.at, _SAME_ON_A_MESH) for x in named)
                )
            ),
            key=lambda each: each.at,
        )

    @property
    def ends(self) -> list[BranchEnd]:
        """Within the range, but for those that only run into a bifurcation which is listed."""
        inside = (x for x in self._ends if x.ending is not Ending.RANGE and self._is_inside(x.at))
        left = (x for x in inside if not self.bifurcation_at(x) and not self._crosses_zero(x))
        return sorted(left, key=lambda x: x.at)

    def _crosses_zero(self, end: BranchEnd) -> bool:
        """Whether a state that reaches zero there is no population beyond it, as a temperature is
        not once the air is below zero. The branch then goes on, in other coordinates."""
        if end.ending is not Ending.AXIS:
            return False
        beyond = end.point.position + _BESIDE_THE_PARENT * (1 if end.lies_below else -1)
        if not 0 <= beyond <= 1 or not self._path.allows(beyond):
            return False
        field, signed = end.point.field, self._path.flow(beyond).signed
        return bool(signed[field.present[end.point.signature[: len(field.names)].argmin()]])

    def bifurcation_at(self, end: BranchEnd) -> Bifurcation | None:
        """The one at which the branch is born or dies."""
        met = [x for x in self._found if self._runs_into(end, x) or self._is_parent(end, x)]
        return min(met, key=lambda x: abs(x.at - end.at), default=None)

    def _is_parent(self, end: BranchEnd, found: Bifurcation) -> bool:
        gap = _gap(found, end)
        if found.kind is BifurcationKind.FOLD and found.of_orbits:
            return end.ending is Ending.STANDSTILL and gap < _AT_THE_POINT
        if found.kind is BifurcationKind.TRANSCRITICAL:
            return end.ending in (Ending.AXIS, Ending.PARENT) and gap < _AT_THE_POINT
        is_birth = found.kind in (BifurcationKind.HOPF, BifurcationKind.PERIOD_DOUBLING)
        return is_birth and end.ending is Ending.PARENT and gap < _BESIDE_THE_PARENT

    def _is_inside(self, at: float) -> bool:
        low, high = self._path.low, self._path.high
        return low <= at <= high or any(self._is_same(at, end, SAME_VALUE) for end in (low, high))

    def _is_same(self, one: float, other: float, share: float) -> bool:
        """In a narrow range, the share is of the range: whoever zooms in wants points apart."""
        reach = share * min(max(abs(one), abs(other)), 100 * (self._path.high - self._path.low))
        return math.isclose(one, other, rel_tol=SAME_VALUE, abs_tol=max(reach, self._path.noise))
