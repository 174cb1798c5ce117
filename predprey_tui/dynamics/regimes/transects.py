"""Where curves begin: at the bifurcations on straight lines across the plane."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from predprey_tui.dynamics.continuation.bifurcations import Diagram
from predprey_tui.dynamics.continuation.branch import Branch
from predprey_tui.dynamics.continuation.branch_ends import BranchEnded
from predprey_tui.dynamics.continuation.branch_starts import FEW_POSITIONS, equilibrium_starts
from predprey_tui.dynamics.continuation.continuation import BranchPoint, corrected
from predprey_tui.dynamics.continuation.findings import (
    CONNECTIONS,
    Bifurcation,
    connection_near,
)
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.orbit_starts import orbits_at
from predprey_tui.dynamics.regimes.connection_system import (
    BESIDE_THE_SADDLE,
    LEFT_TO_GO,
    ConnectionSystem,
    gap_to_saddle,
)
from predprey_tui.dynamics.regimes.curve_system import CurveSystem, Solutions, refitted
from predprey_tui.dynamics.regimes.parameter_plane import Pair, ParameterPlane
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import NoValue
from predprey_tui.models.settings import Settings

# Off the round numbers. A curve that is not closed, and ends on no other, must cross an edge.
_EDGES, _MIDDLE, _QUARTERS = (0.0013, 0.9987), 0.4871, (0.2437, 0.7529)
_BESIDE_USUAL, _APART = 1.0013, 0.11
# Cycles cost the most, so they are followed on only so many lines each way.
_WITH_CYCLES = 4
# Beyond the plane, an orbit is given up after so many unstable steps: chaos has no end of them.
_MOST_UNSTABLE = 10


@dataclass(frozen=True)
class Line:
    axis: int
    """The one that it runs along."""
    other: float
    """The position of the other setting."""
    seed: float | None = None
    """A position on it at which orbits are sought. Elsewhere they must grow from bifurcations."""
    has_cycles: bool = True


def lines_across(plane: ParameterPlane) -> list[Line]:
    """Through the model's own values, beside the edges, and evenly on both scales."""
    lines: list[tuple[int, Line]] = []
    for axis in (0, 1):
        path, name = plane.axes[1 - axis], plane.intervals[1 - axis].name
        usual = path.position(_BESIDE_USUAL * Settings(plane.family.model).value(name))
        even = [path.position(path.low + x * (path.high - path.low)) for x in (_MIDDLE, *_QUARTERS)]
        kept = list(_EDGES)
        for position in (usual, _MIDDLE, *even, *_QUARTERS):
            if 0 < position < 1 and all(abs(position - x) > _APART for x in kept):
                kept.append(position)
        for rank, position in enumerate(kept[2:3] + kept[:2] + kept[3:]):
            lines.append((rank, Line(axis, position, has_cycles=rank < _WITH_CYCLES)))
    return [line for _, line in sorted(lines, key=lambda each: each[0])]


class _ShortBranch(Branch):
    def is_enough(self, points: list[BranchPoint]) -> bool:
        if not isinstance(self.start.system, OrbitSystem):
            return False
        last = points[-_MOST_UNSTABLE:]
        is_lost = len(last) == _MOST_UNSTABLE and not any(x.stability.stable for x in last)
        is_planar = len(self.start.stability.eigenvalues) == 1
        return (is_lost and not is_planar) or _has_stalled(points)


def _has_stalled(points: list[BranchPoint]) -> bool:
    """Whether the last is a cycle so slow that it stands for a connection."""
    last = points[-1]
    return (
        isinstance(last.system, OrbitSystem)
        and not last.system.is_driven
        and len(points) > 1
        and last.vector[-2] > points[-2].vector[-2]
        and abs(last.tangent[-1]) < LEFT_TO_GO / 3 * abs(last.tangent[-2])
        and gap_to_saddle(last) < BESIDE_THE_SADDLE / 2
    )


class Transect(Diagram):
    """A quick diagram. Others cross it, so it searches less, and it follows no doubled orbit."""

    most_turns, least_steps, branch_type = 1, 10, _ShortBranch

    def __init__(self, plane: ParameterPlane, line: Line, cycles: bool) -> None:
        family = plane.family_along(line.axis, line.other)
        super().__init__(family, plane.intervals[line.axis], cycles)
        self.plane, self.line = plane, line

    def _work(self) -> Iterator[None]:
        for start in equilibrium_starts(self.path, self.notes, FEW_POSITIONS):
            yield from self._follow(start, (1, -1))
        yield from self._examine()
        if self.line.seed is not None:
            with suppress(NoValue):
                for start in orbits_at(self.path, self.line.seed):
                    yield from self._follow(start, (1, -1))
            yield from self._examine()

    def crossings(self) -> list[Bifurcation]:
        """Of orbits beyond the plane, only those that a population would notice."""
        found = [
            each
            for each in self.bifurcations
            if not each.of_orbits or each.touches_stable or len(each.point.field.names) < 3
        ]
        for branch in self.branches:
            for points in (branch.points, branch.points[::-1]):
                if _has_stalled(points) and (kind := connection_near(points[-1])):
                    found.append(Bifurcation(kind, points[-1]))
        return [each for each in found if 0 < each.point.position < 1]

    def positions(self, crossing: Bifurcation) -> Pair:
        own, other = crossing.point.position, self.line.other
        return (other, own) if self.line.axis else (own, other)

    def start_at(self, crossing: Bifurcation) -> BranchPoint | None:
        """The first point of its curve."""
        # Just where two branches cross, neither has a tangent of its own.
        point = crossing.sides[0] if crossing.sides else crossing.point
        solutions = point.system
        assert isinstance(solutions, Solutions)
        vector, across = self._widened(point.vector, self.line.other), self._widened(point.tangent)
        system = CurveSystem(self.plane, crossing.kind, solutions, across, crossing.invaders)
        if crossing.kind in CONNECTIONS:
            log_period = float(point.vector[-2])
            system = ConnectionSystem(self.plane, crossing.kind, solutions, across, (), log_period)
        start = corrected(system, vector, self._widened(0 * point.tangent, 1), tries=12)
        try:
            return start and refitted(system.turned(start))
        except BranchEnded:
            return None

    def _widened(self, vector: Array, other: float = 0) -> Array:
        return np.insert(vector, len(vector) - self.line.axis, other)
