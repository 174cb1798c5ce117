"""A diagram's branches as curves of one formula, cut where stability changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from predprey_tui.dynamics.continuation.bifurcations import Diagram
from predprey_tui.dynamics.continuation.branch import Branch
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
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


class _Vertex(NamedTuple):
    arclength: float
    point: BranchPoint
    stable: bool | None
    """None at a bifurcation."""


def segments_of(diagram: Diagram, subject: Node) -> tuple[BranchSegment, ...]:
    return _remembered(diagram, subject) if diagram.is_complete else _segments(diagram, subject)


def _segments(diagram: Diagram, subject: Node) -> tuple[BranchSegment, ...]:
    return tuple(
        segment for branch in diagram.branches for segment in _cut(branch, diagram, subject)
    )


_remembered = lru_cache(maxsize=4)(_segments)


def _cut(branch: Branch, diagram: Diagram, subject: Node) -> Iterator[BranchSegment]:
    """A branch stops a little short of where it is born or dies, but is drawn up to there."""
    special_points = diagram.special_points.get(branch, [])
    met = {end.point: x.at for end in branch.ends if (x := diagram.bifurcation_at(end))}
    system = branch.start.system
    is_cycle = isinstance(system, OrbitSystem) and not system.is_driven
    vertices = [_Vertex(each.arclength, each.point, None) for each in special_points]
    vertices += [
        _Vertex(a, x, x.stability.stable)
        for a, x in zip(branch.arclengths, branch.points, strict=True)
    ]
    vertices.sort(key=lambda vertex: vertex.arclength)
    for stable, pairs in groupby(pairwise(vertices), _is_stable):
        steps = list(pairs)
        points = [steps[0][0].point, *(last.point for _, last in steps)]
        values, rows = (
            np.array([met.get(x, x.value) for x in points]),
            [heights_at(x, subject) for x in points],
        )
        for index in range(max(map(len, rows))):
            heights = np.array([row[index] if row else np.nan for row in rows])
            yield BranchSegment(
                values, heights, stable, is_cycle, Mode.ABSENT in system.field.modes
            )


def _is_stable(ends: tuple[_Vertex, _Vertex]) -> bool:
    """Between two bifurcations that share one step, stability is taken to be lost."""
    known = [end.stable for end in ends if end.stable is not None]
    return bool(known) and all(known)


@lru_cache(maxsize=2048)
def heights_at(point: BranchPoint, subject: Node) -> tuple[float, ...]:
    """An equilibrium's value, a cycle's lowest and highest, or a driven orbit's once a period."""
    system = point.system
    try:
        formula = Study(point.field.flow.settings).formula(subject)
    except NoValue:
        return ()
    if isinstance(system, OrbitSystem) and system.is_driven:
        shares = np.arange(system.turns) / system.turns
        samples = system.mesh.at(system.profile(point.vector), shares)
        return tuple(point.field.values(formula, shares * system.period(point.vector), samples))
    values = point.field.values(formula, *system.samples(point.vector))
    return (values.min(), values.max()) if len(values) > 1 else (values[0],)
