"""What a diagram reports: each bifurcation once, and each branch that ends without one."""

import math
from dataclasses import dataclass
from enum import StrEnum

from predprey_tui.dynamics.continuation.branch import BranchEnd
from predprey_tui.dynamics.continuation.branch_ends import Ending
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.sweeps.sweep import SAME_VALUE

# Points of orbits, located on different meshes, are one within this share of their value. So are
# ends, which are not located at all but only approached.
_SAME_ON_A_MESH, _SAME_END = 1e-5, 1e-4
# In position, a branch ends this near the point that it runs into. Cycles stop the furthest short.
_AT_THE_POINT, _BESIDE_THE_PARENT = 1e-5, 0.03


class BifurcationKind(StrEnum):
    HOPF = "hopf"
    FOLD = "fold"
    TRANSCRITICAL = "transcritical"
    PERIOD_DOUBLING = "period-doubling"
    PITCHFORK = "pitchfork"
    BRANCHING = "branching"
    UNNAMED = "unnamed"
    """Stability changes, in none of those ways."""


@dataclass(frozen=True)
class Bifurcation:
    kind: BifurcationKind
    at: float
    point: BranchPoint

    @property
    def of_orbits(self) -> bool:
        return isinstance(self.point.system, OrbitSystem)


class Findings:
    def __init__(self, path: ParameterPath) -> None:
        self._path = path
        self._found: list[Bifurcation] = []
        self._ends: list[BranchEnd] = []

    def add(self, kind: BifurcationKind, point: BranchPoint) -> None:
        at = self._path.rounded(point.value)
        new = Bifurcation(kind, at, point)
        share = _SAME_ON_A_MESH if new.of_orbits or kind is BifurcationKind.UNNAMED else SAME_VALUE
        if not any(x.kind is kind and self._is_same(x.at, at, share) for x in self._found):
            self._found.append(new)

    def add_end(self, end: BranchEnd) -> None:
        if not any(
            each.ending is end.ending
            and type(each.point.system) is type(end.point.system)
            and self._is_same(each.at, end.at, _SAME_END)
            for each in self._ends
        ):
            self._ends.append(end)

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
        inside = (x for x in self._ends if self._is_inside(x.at))
        return sorted((x for x in inside if self._is_news(x)), key=lambda x: x.at)

    def _is_news(self, end: BranchEnd) -> bool:
        def is_at_one(reach: float, *kinds: BifurcationKind) -> bool:
            gaps = (x.point.position - end.point.position for x in self._found if x.kind in kinds)
            return any(abs(gap) < reach for gap in gaps)

        match end.ending:
            case Ending.RANGE:
                return False
            case Ending.PARENT:
                births = BifurcationKind.HOPF, BifurcationKind.PERIOD_DOUBLING
                return not is_at_one(_BESIDE_THE_PARENT, *births)
            case Ending.AXIS:
                return not is_at_one(_AT_THE_POINT, BifurcationKind.TRANSCRITICAL)
        return True

    def _is_inside(self, at: float) -> bool:
        low, high = self._path.low, self._path.high
        return low <= at <= high or any(self._is_same(at, end, SAME_VALUE) for end in (low, high))

    def _is_same(self, one: float, other: float, share: float) -> bool:
        """In a narrow range, the share is of the range: whoever zooms in wants points apart."""
        reach = share * min(max(abs(one), abs(other)), 100 * (self._path.high - self._path.low))
        return math.isclose(one, other, rel_tol=SAME_VALUE, abs_tol=max(reach, self._path.noise))
