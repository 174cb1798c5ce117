"""A diagram's branches as curves of one formula, cut where stability changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from predprey_tui.dynamics.continuation.bifurcations import Diagram
from predprey_tui.dynamics.continuation.branch import Branch, Crossing
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.orbit_branches import Cycle
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import Mode
from predprey_tui.expressions import Node, NoValue


@dataclass(frozen=True, eq=False)
class BranchSegment:
    values: Array
    heights: Array
    stable: bool
    is_cycle: bool
    on_axis: bool

    def at(self, values: Array) -> Array:
        """NaN beyond its ends."""
        order = np.argsort(self.values)
        return np.interp(values, self.values[order], self.heights[order], np.nan, np.nan)


class _Stop(NamedTuple):
    arc: float
    spot: BranchPoint
    stable: bool | None
    """None at a bifurcation."""


def strands_of(diagram: Diagram, subject: Node) -> tuple[BranchSegment, ...]:
    return _remembered(diagram, subject) if diagram.is_complete else _strands(diagram, subject)


def _strands(diagram: Diagram, subject: Node) -> tuple[BranchSegment, ...]:
    return tuple(
        strand
        for branch in diagram.branches
        for strand in _cut(branch, diagram.crossings.get(branch, []), subject)
    )


_remembered = lru_cache(maxsize=4)(_strands)


def _cut(branch: Branch, crossings: list[Crossing], subject: Node) -> Iterator[BranchSegment]:
    system = branch.seed.system
    is_cycle = isinstance(system, Cycle) and not system.is_driven
    stops = [_Stop(each.arc, each.spot, None) for each in crossings]
    stops += [_Stop(a, x, x.reading.stable) for a, x in zip(branch.arcs, branch.spots, strict=True)]
    stops.sort(key=lambda stop: stop.arc)
    for stable, pairs in groupby(pairwise(stops), _is_stable):
        steps = list(pairs)
        spots = [steps[0][0].spot, *(last.spot for _, last in steps)]
        values, rows = np.array([x.value for x in spots]), [heights_at(x, subject) for x in spots]
        for index in range(max(map(len, rows))):
            heights = np.array([row[index] if row else np.nan for row in rows])
            yield BranchSegment(
                values, heights, stable, is_cycle, Mode.ABSENT in system.field.modes
            )


def _is_stable(ends: tuple[_Stop, _Stop]) -> bool:
    """Between two bifurcations that share one step, stability is taken to be lost."""
    known = [end.stable for end in ends if end.stable is not None]
    return bool(known) and all(known)


@lru_cache(maxsize=2048)
def heights_at(spot: BranchPoint, subject: Node) -> tuple[float, ...]:
    """An equilibrium's value, a cycle's lowest and highest, or a driven orbit's once a period."""
    system = spot.system
    try:
        formula = Study(spot.field.flow.settings).formula(subject)
    except NoValue:
        return ()
    if isinstance(system, Cycle) and system.is_driven:
        shares = np.arange(system.turns) / system.turns
        points = system.mesh.at(system.profile(spot.vector), shares)
        return tuple(spot.field.values(formula, shares * system.period(spot.vector), points))
    values = spot.field.values(formula, *system.samples(spot.vector))
    return (values.min(), values.max()) if len(values) > 1 else (values[0],)
