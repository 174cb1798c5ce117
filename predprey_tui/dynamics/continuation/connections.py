"""Homoclinic and heteroclinic connections: where a path out of a saddle runs into a saddle.

In the plane they are the zeros of the split between two separatrices, whether or not a cycle dies
there. With more states they show only as the limit of cycles whose period grows without bound.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, product

import numpy as np
from scipy.optimize import brentq

from predprey_tui.dynamics.continuation.branch import Branch, Lost
from predprey_tui.dynamics.continuation.branch_starts import field_for
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.equilibrium_branches import EquilibriumSystem
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.continuation.separatrices import (
    Separatrix,
    is_saddle,
    separatrices,
    split,
)
from predprey_tui.dynamics.continuation.special_points import SpecialPoint
from predprey_tui.dynamics.continuation.stability import Condition
from predprey_tui.dynamics.system.flow import Array

# The split is sampled at so many even positions, and at as many even values. Where both saddles
# exist it is also sampled at these shares, since they often connect soon after one is born.
_SAMPLES, _SHARES = 9, (1e-5, 0.02, 0.3, 0.7, 0.98, 1 - 1e-5)
# In position: how far either side of a cycle's end it is sampled, and how closely it is located.
_BESIDE_AN_END, _LOCATED = 1e-3, 1e-11
# A split below this is the solver's error. One that stays above it has jumped, not passed zero.
_NOISE = 1e-6
# A cycle lingers at a state if it spends this share of its time within that share of its extent.
_LINGERS, _BESIDE = 0.05, 0.02


@dataclass(frozen=True)
class Connection:
    saddle: BranchPoint
    """The one that it runs into."""
    is_loop: bool


def planar_connections(
    path: ParameterPath, branches: Mapping[Branch, Sequence[SpecialPoint]]
) -> Iterator[Connection | None]:
    """None stands for a piece of work that found nothing."""
    found = [x for branch, points in branches.items() for x in _separatrices_of(branch, points)]
    values = np.linspace(path.low, path.high, _SAMPLES)
    positions = [*np.linspace(0, 1, _SAMPLES), *map(path.position, values[1:-1])]
    for branch in branches:
        for end in branch.ends if isinstance(branch.start.system, OrbitSystem) else ():
            positions += [end.point.position + x for x in (-_BESIDE_AN_END, _BESIDE_AN_END)]
    for leaving, arriving in product(found, found):
        if leaving.leaves and not arriving.leaves:
            yield from _zeros(leaving, arriving, positions)


def lingers_at(cycle: BranchPoint, state: Array | Sequence[float]) -> bool:
    times, points = cycle.system.samples(cycle.vector)
    states = cycle.field.states(points)
    extents = np.ptp(states, axis=0) + _NOISE * np.abs(states).max(axis=0)
    is_beside = (np.abs(states - state) <= _BESIDE * extents).all(axis=1)
    return bool(np.diff(times) @ is_beside[1:] > _LINGERS * times[-1])


def _separatrices_of(branch: Branch, special: Sequence[SpecialPoint]) -> Iterator[Separatrix]:
    start = branch.start
    if not isinstance(start.system, EquilibriumSystem) or start.field.flow.is_driven:
        return
    study = start.system.path.study(start.position)
    plane = field_for(study, (1.0,) * len(study.flow.names))
    if len(plane.names) != 2:
        return
    # A saddle begins and ends at a special point, which is itself neither one nor the other.
    ends = {x.arclength: x.point for x in special if x.condition is not Condition.HOPF}
    points = sorted((dict(branch.moving()) | ends).items())
    vertices = [(point, None if x in ends else is_saddle(point)) for x, point in points]
    for are_saddles, steps in groupby(
        pairwise(vertices), lambda step: {x for _, x in step} - {None} == {True}
    ):
        if are_saddles:
            saddles = {point.position: point for step in steps for point, _ in step}
            if len(saddles) > 2:
                yield from separatrices(plane, [saddles[x] for x in sorted(saddles)])


def _zeros(
    leaving: Separatrix, arriving: Separatrix, positions: Sequence[float]
) -> Iterator[Connection | None]:
    low = max(leaving.positions[0], arriving.positions[0])
    high = min(leaving.positions[-1], arriving.positions[-1])
    known: list[tuple[float, float]] = []
    for position in sorted({*positions, *(low + x * (high - low) for x in _SHARES)}):
        if low < position < high:
            yield None
            if (gap := split(leaving, arriving, position)) and abs(gap) > _NOISE:
                known.append((position, gap))

    def height(position: float) -> float:
        if (gap := split(leaving, arriving, position)) is None:
            raise Lost
        return gap

    for (first, before), (last, after) in pairwise(known):
        if before * after < 0:
            try:
                root = brentq(height, first, last, xtol=_LOCATED, disp=False)
            except Lost:
                continue
            if abs(height(root)) < _NOISE and (saddle := arriving.saddle_at(root)):
                yield Connection(saddle, leaving.saddles is arriving.saddles)
