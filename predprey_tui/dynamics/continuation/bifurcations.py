"""The branches of equilibria and orbits over a range of one setting, and where they bifurcate.

Branches start from what the engine finds at some values of the setting, and from each other's
bifurcations. So no result depends on a grid, but a closed branch that touches no other can be
missed if it spans less than about a tenth of the range.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.continuation.branch import Branch, Crossing
from predprey_tui.dynamics.continuation.branch_starts import (
    cycle_at_hopf,
    first_seeds,
    invaded,
    settled_seeds,
)
from predprey_tui.dynamics.continuation.continuation import BranchPoint, ParameterPath
from predprey_tui.dynamics.continuation.orbit_branches import Cycle
from predprey_tui.dynamics.sweeps.sweep import SAME_VALUE, Family, Interval
from predprey_tui.expressions import NoValue

MOST_BRANCHES = 60
MOST_TURNS = 4

_NEAR = 3e-3


@dataclass(frozen=True)
class Bifurcation:
    kind: str
    at: float
    spot: BranchPoint

    @property
    def of(self) -> str:
        return "orbit" if isinstance(self.spot.system, Cycle) else "equilibrium"


class Diagram:
    """With `cycles` off, a model that is not driven has its equilibria traced and nothing more."""

    def __init__(self, family: Family, interval: Interval, cycles: bool = True) -> None:
        self.course, self.cycles = ParameterPath(family, interval), cycles
        self.branches: list[Branch] = []
        self.crossings: dict[Branch, list[Crossing]] = {}
        self.notes: list[str] = []
        self.is_complete = False
        self._found: list[Bifurcation] = []

    @property
    def bifurcations(self) -> list[Bifurcation]:
        return sorted(self._found, key=lambda each: each.at)

    def fill(self) -> Iterator[float]:
        """Yields a rough share of the work that is done, after each step."""
        for steps, _ in enumerate(() if self.is_complete else self._work()):
            yield steps / (steps + 300)
        self.is_complete = True

    def _work(self) -> Iterator[None]:
        for seed in first_seeds(self.course, self.notes):
            yield from self._follow(seed, (1, -1))
        yield from self._examine()
        if self.cycles or self.course.family.model.is_driven:
            for seed in settled_seeds(self.course):
                yield from self._follow(seed, (1, -1))
                yield from self._examine()

    def _follow(self, seed: BranchPoint | None, senses: tuple[int, ...]) -> Iterator[None]:
        yield None
        if seed is None or any(branch.holds(seed) for branch in self.branches):
            return
        if len(self.branches) == MOST_BRANCHES:
            self.notes.append(f"only the first {MOST_BRANCHES} branches are followed")
            return
        self.branches.append(Branch(seed))
        yield from self.branches[-1].trace(senses)

    def _examine(self) -> Iterator[None]:
        while waiting := [branch for branch in self.branches if branch not in self.crossings]:
            branch = waiting[0]
            self.crossings[branch] = list(branch.crossings())
            for crossing in self.crossings[branch]:
                with suppress(NoValue, np.linalg.LinAlgError):
                    yield from self._name(crossing)
            for end in (branch.spots[0], branch.spots[-1]):
                if isinstance(end.system, Cycle) and not self._is_born_at_known_point(end):
                    yield from self._follow(end.system.halved(end.vector), (1, -1))

    def _is_born_at_known_point(self, end: BranchPoint) -> bool:
        return any(
            each.kind in ("hopf", "period-doubling")
            and abs(each.spot.position - end.position) < _NEAR
            for each in self._found
        )

    def _name(self, crossing: Crossing) -> Iterator[None]:
        spot, system = crossing.spot, crossing.spot.system
        if crossing.test == "singular":
            self._report("fold" if crossing.turns_back else self._kind_of_meeting(spot), spot)
        elif crossing.test == "hopf":
            # Two real eigenvalues can add up to zero too: that is only a neutral saddle.
            if any(abs(x.real) < 1e-5 * abs(x.imag) for x in spot.reading.spectrum):
                self._report("hopf", spot)
                if self.cycles and not self._has_bud(spot, 1):
                    yield from self._follow(cycle_at_hopf(spot), (1,))
        elif crossing.test == "period-doubling" and isinstance(system, Cycle):
            self._report("period-doubling", spot)
            if 2 * system.turns <= MOST_TURNS and not self._has_bud(spot, 2 * system.turns):
                yield from self._follow(system.doubled(spot.vector), (1,))
        elif (seed := invaded(spot)) is not None:
            if not any(_ends_at(branch, seed, spot) for branch in self.branches):
                yield from self._follow(seed, (1,))
            # Otherwise a whole line of equilibria exists at this one value, and nothing crosses.
            if any(_ends_at(branch, seed, spot) for branch in self.branches):
                self._report("transcritical", spot)

    def _has_bud(self, spot: BranchPoint, turns: int) -> bool:
        """Whether a branch of orbits already ends here."""
        count = len(spot.field.names)
        return any(
            isinstance(end.system, Cycle)
            and (end.system.turns, end.field.modes) == (turns, spot.field.modes)
            and abs(end.position - spot.position) < _NEAR
            and np.abs(end.signature[:count] - spot.signature[:count]).max() < 10 * _NEAR
            for branch in self.branches
            for end in (branch.spots[0], branch.spots[-1])
        )

    def _kind_of_meeting(self, spot: BranchPoint) -> str:
        """Of two branches that cross off the axes. In a pitchfork one of them turns back there."""
        for branch in self.branches:
            for one, other in zip(branch.spots, branch.spots[1:], strict=False):
                if one.tangent[-1] * other.tangent[-1] < 0 and branch.is_like(spot):
                    length = np.linalg.norm(one.signature - other.signature)
                    if (
                        np.linalg.norm(one.signature - spot.signature) <= length
                        and abs(one.position - spot.position) <= length
                    ):
                        return "pitchfork"
        # Of orbits, the other branch is not followed, so the two kinds cannot be told apart.
        return "branching" if isinstance(spot.system, Cycle) else "transcritical"

    def _report(self, kind: str, spot: BranchPoint) -> None:
        course, at = self.course, spot.value
        noise = 1e-10 * (course.high - course.low) * (course.low * course.high <= 0)
        at = 0.0 if abs(at) <= noise else float(f"{at:.8g}")

        def is_at(value: float) -> bool:
            return math.isclose(at, value, rel_tol=SAME_VALUE, abs_tol=noise)

        is_inside = course.low <= at <= course.high or is_at(course.low) or is_at(course.high)
        if is_inside and not any(each.kind == kind and is_at(each.at) for each in self._found):
            self._found.append(Bifurcation(kind, at, spot))


def _ends_at(branch: Branch, seed: BranchPoint, on_axis: BranchPoint) -> bool:
    """Whether it is of the seed's kind, and comes down to the axis at that spot."""
    if not branch.is_like(seed) or np.ptp([x.position for x in branch.spots]) < 1e-7:
        return False
    natives = [seed.field.present.index(index) for index in on_axis.field.present]
    means = on_axis.signature[: len(natives)]
    return any(
        abs(end.position - on_axis.position) < 1e-5
        and np.abs(end.signature[natives] - means).max(initial=0) < 0.02
        for end in (branch.spots[0], branch.spots[-1])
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
