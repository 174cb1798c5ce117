"""One curve of bifurcations in the plane of two settings."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from statistics import mode

import numpy as np

from predprey_tui.dynamics.continuation.branch import ON_THE_CHORD, Branch, Lost, is_near
from predprey_tui.dynamics.continuation.branch_ends import GIVEN_UP, Ending
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.findings import CONNECTIONS, Bifurcation, BifurcationKind
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.special_points import zeros_of
from predprey_tui.dynamics.regimes.connection_system import LEFT_TO_GO, ConnectionSystem
from predprey_tui.dynamics.regimes.curve_system import DOUBLE_ROOT, system_of
from predprey_tui.dynamics.regimes.parameter_plane import Pair
from predprey_tui.dynamics.system.flow import Array

# In position, two curves are one within this. Connections are only approached.
_SAME_CURVE, _SAME_CONNECTION = 1e-5, 6 * LEFT_TO_GO
# Before a curve's end, the tests are also taken at these shares of the last step.
_BEFORE_THE_END = (0.3, 0.03)
_MEETINGS = {BifurcationKind.TRANSCRITICAL, BifurcationKind.PITCHFORK}


class Curve(Branch):
    def __init__(self, start: BranchPoint) -> None:
        super().__init__(start)
        self.system = system_of(start)
        self.sightings = [self.system.kind]
        """What each line that crosses it took it for."""
        self.of_orbits = isinstance(self.system.solutions, OrbitSystem)
        self.is_closed = False
        self.double_roots: dict[float, BranchPoint] = {}
        self._extra: dict[float, BranchPoint] = {}

    @property
    def kind(self) -> BifurcationKind:
        """A line can miss the side branches of a pitchfork, or misjudge where a cycle lingers."""
        if BifurcationKind.PITCHFORK in self.sightings:
            return BifurcationKind.PITCHFORK
        # Only a loop can shrink to a point.
        has_shrunk = any(end.ending is Ending.PARENT for end in self.ends)
        if isinstance(self.system, ConnectionSystem) and has_shrunk:
            return BifurcationKind.HOMOCLINIC
        return mode(self.sightings)

    def may_be(self, crossing: Bifurcation) -> bool:
        kinds = {self.kind, crossing.kind}
        is_alike = len(kinds) == 1 or kinds <= CONNECTIONS or kinds <= _MEETINGS
        return is_alike and self.of_orbits == crossing.of_orbits

    def follow(self) -> Iterator[None]:
        yield from self.trace((1, -1))
        self.is_closed = not self.ends
        for zero in list(zeros_of(self, DOUBLE_ROOT)):
            if zero.is_zero:
                self.double_roots[zero.arclength] = zero.point
                if self.kind is BifurcationKind.HOPF:
                    self._add_points_before(zero.arclength)

    def moving(self) -> list[tuple[float, BranchPoint]]:
        points = dict(zip(self.arclengths, self.points, strict=True)) | self._extra
        return sorted(points.items())

    @property
    def vertices(self) -> list[BranchPoint]:
        """Beyond a double root, the pair of a Hopf or torus point is real, and nothing happens."""
        return [
            point
            for arclength, point in sorted((dict(self.moving()) | self.double_roots).items())
            if self.kind is BifurcationKind.FOLD
            or arclength in (0, *self.double_roots)
            or point.stability.tests.get(DOUBLE_ROOT, 0) >= 0
        ]

    @property
    def was_given_up(self) -> bool:
        return any(end.ending in GIVEN_UP for end in self.ends)

    @property
    def positions(self) -> Array:
        return np.array([point.vector[-2:] for point in self.vertices]).reshape(-1, 2)

    @property
    def values(self) -> list[Pair]:
        return list(map(self.system.plane.values, self.positions))

    def add_point(self, arclength: float, point: BranchPoint) -> None:
        self._extra[arclength] = point

    def passes(self, place: Array) -> bool:
        """In the plane, where curves of mirror images or of two sheets are one."""
        is_rough = isinstance(self.system, ConnectionSystem)
        for (begin, one), (end, other) in pairwise(zip(self.arclengths, self.points, strict=True)):
            first, chord = one.vector[-2:], other.vector[-2:] - one.vector[-2:]
            length = math.hypot(*chord)
            share = min(max(float((place - first) @ chord) / length**2, 0), 1) if length else 0
            slack = _SAME_CONNECTION if is_rough else _SAME_CURVE
            if math.dist(place, first + share * chord) > ON_THE_CHORD * length + slack:
                continue
            if is_rough:
                return True
            with suppress(Lost):
                near = self.at(begin + share * (end - begin))
                (x, y), (dx, dy) = near.tangent[-2:], place - near.vector[-2:]
                if abs(x * dy - y * dx) < slack * math.hypot(x, y):
                    return True
        return False

    def covers(self, other: "Curve") -> bool:
        places = other.positions
        return all(map(self.passes, places[:: max(len(places) // 4, 1)]))

    def nearest(self, place: Array) -> Array:
        """On its chords."""
        places = self.positions
        chords = np.diff(places, axis=0, append=places[-1:])
        lengths = np.maximum((chords**2).sum(axis=1), np.finfo(float).tiny)
        shares = np.clip(((place - places) * chords).sum(axis=1), 0, lengths) / lengths
        feet = places + shares[:, None] * chords
        return np.asarray(feet[np.hypot(*(feet - place).T).argmin()])

    def holds(self, point: BranchPoint) -> bool:
        if self.system.field.modes != point.system.field.modes:
            return False
        return len(point.signature) == len(self.start.signature) and any(
            is_near(point, *step, ON_THE_CHORD) for step in pairwise(self.points)
        )

    def _add_points_before(self, end: float) -> None:
        """The Lyapunov coefficient has a pole there, and often a zero close by."""
        inner = max((x for x in self.arclengths if 0 <= x * end < end**2), key=abs, default=0)
        for arclength in (end + share * (inner - end) for share in _BEFORE_THE_END):
            with suppress(Lost):
                self.add_point(arclength, self.at(arclength))
