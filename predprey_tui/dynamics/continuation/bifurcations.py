"""The branches of equilibria and orbits over a range of one setting, and where they bifurcate.

Branches start from what the engine finds at some values of the setting, and from each other's
bifurcations. So no result depends on a grid, but a closed branch that touches no other can be
missed if it spans less than about a tenth of the range.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from predprey_tui.dynamics.continuation.branch import Branch, BranchEnd
from predprey_tui.dynamics.continuation.branch_ends import Ending
from predprey_tui.dynamics.continuation.branch_starts import (
    cycle_at_hopf,
    equilibrium_starts,
    invaded,
    invaders_at,
)
from predprey_tui.dynamics.continuation.connections import planar_connections
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.criticality import criticality
from predprey_tui.dynamics.continuation.findings import Bifurcation, BifurcationKind, Findings
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.orbit_starts import orbit_starts
from predprey_tui.dynamics.continuation.parameter_path import LEAST_STEPS, ParameterPath
from predprey_tui.dynamics.continuation.special_points import (
    SpecialPoint,
    other_changes,
    special_points,
)
from predprey_tui.dynamics.continuation.stability import Condition
from predprey_tui.dynamics.sweeps.sweep import SAME_VALUE, Family, Interval
from predprey_tui.expressions import NoValue

MOST_BRANCHES = 60
MOST_TURNS = 4

# In position: a branch of orbits ends this near its parent. One that comes down to an axis ends far
# nearer, with the other populations within a share of theirs.
_NEAR, _AT_THE_AXIS, _SAME_NATIVES = 3e-3, 1e-5, 0.02
# At a Hopf point, a real part is within this share of the imaginary one. At a torus point, so is
# a modulus of 1.
_IMAGINARY = 1e-5


class Diagram:
    """With `cycles` off, a model that is not driven has its equilibria traced and nothing more."""

    most_turns, least_steps, branch_type = MOST_TURNS, LEAST_STEPS, Branch

    def __init__(self, family: Family, interval: Interval, cycles: bool = True) -> None:
        self.path, self.cycles = ParameterPath(family, interval, self.least_steps), cycles
        self.branches: list[Branch] = []
        self.special_points: dict[Branch, list[SpecialPoint]] = {}
        self.notes: list[str] = []
        self.is_complete = False
        self._findings = Findings(self.path)

    @property
    def bifurcations(self) -> list[Bifurcation]:
        return self._findings.bifurcations

    @property
    def ends(self) -> list[BranchEnd]:
        """Those that no bifurcation accounts for, once that is known."""
        return self._findings.ends if self.is_complete else []

    @property
    def values(self) -> list[float]:
        """Of the bifurcations and the ends, rising. Those that agree to their error are one."""
        found = sorted([*(x.at for x in self.bifurcations), *(x.at for x in self.ends)])
        pairs = pairwise([-math.inf, *found])
        return [y for x, y in pairs if not math.isclose(x, y, rel_tol=SAME_VALUE)]

    def bifurcation_at(self, end: BranchEnd) -> Bifurcation | None:
        return self._findings.bifurcation_at(end)

    def fill(self) -> Iterator[float]:
        """Yields a rough share of the work that is done, after each step."""
        for steps, _ in enumerate(() if self.is_complete else self._work()):
            yield steps / (steps + 300)
        self.is_complete = True

    def _work(self) -> Iterator[None]:
        for start in equilibrium_starts(self.path, self.notes):
            yield from self._follow(start, (1, -1))
        yield from self._examine()
        if self.cycles or self.path.family.model.is_driven:
            for start in orbit_starts(self.path, self.branches):
                yield from self._follow(start, (1, -1))
                yield from self._examine()
        if self.cycles:
            for found in planar_connections(self.path, self.special_points):
                yield None
                if found:
                    kind = (
                        BifurcationKind.HOMOCLINIC
                        if found.is_loop
                        else BifurcationKind.HETEROCLINIC
                    )
                    self._findings.add(Bifurcation(kind, found.saddle))
            self._findings.account_for_slow_cycles()
            self._findings.account_for_canards()
            self._findings.account_for_centers()

    def _follow(self, start: BranchPoint | None, senses: tuple[int, ...]) -> Iterator[None]:
        yield None
        if start is None or any(branch.holds(start) for branch in self.branches):
            return
        if len(self.branches) == MOST_BRANCHES:
            self.notes.append(f"only the first {MOST_BRANCHES} branches are followed")
            return
        self.branches.append(self.branch_type(start))
        yield from self.branches[-1].trace(senses)

    def _examine(self) -> Iterator[None]:
        while waiting := [branch for branch in self.branches if branch not in self.special_points]:
            branch = waiting[0]
            self.special_points[branch] = named = []
            for special in special_points(branch):
                if kind := (yield from self._explore(special)):
                    self._findings.add(_bifurcation(kind, special))
                    named.append(special)
            for special in list(other_changes(branch, named)):
                self._findings.add(_bifurcation(BifurcationKind.UNNAMED, special))
                named.append(special)
            for ended in branch.ends:
                if ended.ending is not Ending.PARENT or ended.point is not branch.start:
                    self._findings.add_end(ended)
            for end in (branch.points[0], branch.points[-1]):
                if isinstance(end.system, OrbitSystem) and not self._is_born_at_known_point(end):
                    yield from self._follow(end.system.halved(end.vector), (1, -1))

    def _is_born_at_known_point(self, end: BranchPoint) -> bool:
        return any(
            each.kind in (BifurcationKind.HOPF, BifurcationKind.PERIOD_DOUBLING)
            and abs(each.point.position - end.position) < _NEAR
            for each in self.bifurcations
        )

    def _explore(self, special: SpecialPoint) -> Generator[None, None, BifurcationKind | None]:
        """Follows the branch that is born there, and gives the kind of bifurcation, if any."""
        point, system, kind = special.point, special.point.system, None
        if special.condition is Condition.SINGULAR and special.turns_back:
            return BifurcationKind.FOLD
        with suppress(NoValue, np.linalg.LinAlgError):
            match special.condition if special.is_zero else None:
                case Condition.SINGULAR:
                    kind = self._kind_of_meeting(point)
                # Two real eigenvalues can add up to zero too: that is only a neutral saddle.
                case Condition.HOPF if any(map(_is_imaginary, point.stability.eigenvalues)):
                    kind = BifurcationKind.HOPF
                    if self.cycles and not self._has_orbits_from(point, 1):
                        yield from self._follow(cycle_at_hopf(point), (1,))
                case Condition.PERIOD_DOUBLING if isinstance(system, OrbitSystem):
                    kind, turns = BifurcationKind.PERIOD_DOUBLING, 2 * system.turns
                    if turns <= self.most_turns and not self._has_orbits_from(point, turns):
                        yield from self._follow(system.doubled(point.vector), (1,))
                # Likewise, two real multipliers can have the product 1.
                case Condition.TORUS if any(map(_is_a_turn, point.stability.eigenvalues)):
                    kind = BifurcationKind.TORUS
                case Condition.INVASION if start := invaded(point):
                    if not any(_ends_at(branch, start, point) for branch in self.branches):
                        yield from self._follow(start, (1,))
                    # Otherwise a whole line of equilibria is at this value, and nothing crosses.
                    if any(_ends_at(branch, start, point) for branch in self.branches):
                        kind = BifurcationKind.TRANSCRITICAL
        return kind

    def _has_orbits_from(self, point: BranchPoint, turns: int) -> bool:
        """Whether a branch of orbits already ends here."""
        count = len(point.field.names)
        return any(
            isinstance(end.system, OrbitSystem)
            and (end.system.turns, end.field.modes) == (turns, point.field.modes)
            and abs(end.position - point.position) < _NEAR
            and np.abs(end.signature[:count] - point.signature[:count]).max() < 10 * _NEAR
            for branch in self.branches
            for end in (branch.points[0], branch.points[-1])
        )

    def _kind_of_meeting(self, point: BranchPoint) -> BifurcationKind:
        """Of two branches that cross off the axes. In a pitchfork one of them turns back there."""
        for branch in self.branches:
            for one, other in zip(branch.points, branch.points[1:], strict=False):
                if one.tangent[-1] * other.tangent[-1] < 0 and branch.is_like(point):
                    length = np.linalg.norm(one.signature - other.signature)
                    if (
                        np.linalg.norm(one.signature - point.signature) <= length
                        and abs(one.position - point.position) <= length
                    ):
                        return BifurcationKind.PITCHFORK
        # Of orbits, the other branch is not followed, so the two kinds cannot be told apart.
        return (
            BifurcationKind.BRANCHING
            if isinstance(point.system, OrbitSystem)
            else BifurcationKind.TRANSCRITICAL
        )


def _bifurcation(kind: BifurcationKind, special: SpecialPoint) -> Bifurcation:
    point, found = special.point, Bifurcation(kind, special.point, special.sides)
    if kind is BifurcationKind.HOPF:
        return replace(found, criticality=criticality(point.field, point.vector[:-1]))
    if special.condition is Condition.INVASION:
        return replace(found, invaders=tuple(invaders_at(point)))
    return found


def _is_a_turn(multiplier: complex) -> bool:
    return bool(multiplier.imag) and abs(abs(multiplier) - 1) < _IMAGINARY


def _is_imaginary(eigenvalue: complex) -> bool:
    return abs(eigenvalue.real) < _IMAGINARY * abs(eigenvalue.imag)


def _ends_at(branch: Branch, start: BranchPoint, on_axis: BranchPoint) -> bool:
    """Whether it is of the start's kind, and comes down to the axis at that point."""
    if not branch.is_like(start) or branch.is_vertical:
        return False
    natives = [start.field.present.index(index) for index in on_axis.field.present]
    means = on_axis.signature[: len(natives)]
    return any(
        abs(end.position - on_axis.position) < _AT_THE_AXIS
        and np.abs(end.signature[natives] - means).max(initial=0) < _SAME_NATIVES
        for end in (branch.points[0], branch.points[-1])
    )


def diagram_of(family: Family, interval: Interval, cycles: bool = True) -> Diagram:
    """The finished one, if it is remembered. Otherwise a new one, remembered once it is filled."""
    shelf = _shelf(family, Interval(interval.name, interval.low, interval.high), cycles)
    if not shelf or not shelf[0].is_complete:
        shelf[:] = [fresh := Diagram(family, interval, cycles)]
        return fresh
    return shelf[0]


@lru_cache(maxsize=6)
def _shelf(family: Family, interval: Interval, cycles: bool) -> list[Diagram]:
    return []
