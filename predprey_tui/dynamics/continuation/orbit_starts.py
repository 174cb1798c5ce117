"""Where branches of orbits begin that touch no bifurcation of the branches known so far."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from predprey_tui.dynamics.continuation.branch import Branch
from predprey_tui.dynamics.continuation.branch_starts import (
    FEW_POSITIONS,
    field_for,
    searched_positions,
    studies_at,
    thinned,
    usual,
)
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.equilibria.stability import classify
from predprey_tui.dynamics.orbits.collocation import Mesh
from predprey_tui.dynamics.orbits.cycle_scan import Bracket, cycle_brackets
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.orbits.settling import settled_orbit
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField, field_at
from predprey_tui.expressions import NoValue, Undecided

# In a family of closed orbits, whose multiplier is 1 within this, none stands out.
_NEUTRAL = 1e-5
# Beyond the plane, other starts lie this far from an equilibrium: for a population in its
# logarithm, and for a signed state in its scale.
_REACHES = ((0.3, 0.3), (1.5, 10), (4, 300))
# Starts are given up sooner than for a quantity, since chaos uses up whatever it is given.
_MOST_EVALUATIONS, _FOR_THE_OWN_START = 40_000, 80_000


def orbit_starts(path: ParameterPath, known: Sequence[Branch]) -> Iterator[BranchPoint | None]:
    """`known` grows as these are followed, which saves finding a cycle twice."""
    for position, study in studies_at(path, searched_positions(path)):
        if not study.flow.is_driven:
            yield from _in_the_plane(path, position, study, known)
    middle = path.position(path.low + FEW_POSITIONS[0] * (path.high - path.low))
    for position, study in studies_at(path, thinned((*FEW_POSITIONS, middle, *usual(path)))):
        with suppress(Undecided):
            yield from _beyond_the_plane(path, position, study)


def orbits_at(path: ParameterPath, position: float) -> Iterator[BranchPoint | None]:
    """All that are found at one position. Raises Undecided if a start does not settle."""
    study = path.study(position)
    if not study.flow.is_driven:
        yield from _in_the_plane(path, position, study, ())
    yield from _beyond_the_plane(path, position, study)


def _beyond_the_plane(
    path: ParameterPath, position: float, study: Study
) -> Iterator[BranchPoint | None]:
    """What the user's start and a few others settle on."""
    start = study.settings.start
    if not study.flow.is_driven and len(field_at(study.flow, start).on_level().names) < 3:
        return
    others = ((x, _MOST_EVALUATIONS) for x in _other_starts(study))
    for state, budget in ((start, _FOR_THE_OWN_START), *others):
        yield None
        try:
            orbit = settled_orbit(study.flow, state, study.equilibria.copy, budget)
            yield from_orbit(path, position, study, orbit)
        except Undecided:
            # The others would most likely spend their work on the same chaos.
            raise
        except NoValue:
            continue


def from_orbit(
    path: ParameterPath, position: float, study: Study, orbit: Orbit, *, backwards: bool = False
) -> BranchPoint | None:
    """`backwards` says that it is an orbit of the reversed flow."""
    if abs(orbit.floquet - 1) <= _NEUTRAL:
        return None
    run, is_driven = orbit.run, study.flow.is_driven
    field = field_for(study, run.states.max(axis=0))
    mesh = Mesh.along(run.times[-1] - run.times[::-1] if backwards else run.times)
    times = mesh.times.ravel() * orbit.period
    states = run.at(orbit.period - times[::-1])[::-1] if backwards else run.at(times)
    turns = round(orbit.period / study.drive_period) if is_driven else 1
    system = OrbitSystem(path, field, mesh, is_driven, turns)
    return system.solved(field.coordinates(states), orbit.period, position)


def _in_the_plane(
    path: ParameterPath, position: float, study: Study, known: Sequence[Branch]
) -> Iterator[BranchPoint | None]:
    """Also on each face of a larger model on which just two states are left."""
    for center in study.equilibria:
        field = field_for(study, center.state)
        for bracket in cycle_brackets(field, center) if len(field.names) == 2 else ():
            yield None
            if any(_has_cycle(branch, position, field, bracket) for branch in known):
                continue
            flow, equilibria = study.flow, study.equilibria
            if not bracket.is_stable:
                flow = flow.reversed()
                equilibria = [classify(flow, np.array(each.state)) for each in equilibria]
            with suppress(NoValue):
                start = field.states(bracket.start).tolist()
                orbit = settled_orbit(flow, start, equilibria.copy, _MOST_EVALUATIONS)
                yield from_orbit(path, position, study, orbit, backwards=not bracket.is_stable)


def _has_cycle(branch: Branch, position: float, field: VectorField, bracket: Bracket) -> bool:
    """Whether, in a step past this position, a cycle of that stability parts the bracket's ends."""
    system = branch.start.system
    return (
        isinstance(system, OrbitSystem)
        and system.field.modes == field.modes
        and any(
            _surrounds(point, bracket.start) != _surrounds(point, bracket.goal)
            for step in pairwise(branch.points)
            if (step[0].position - position) * (step[1].position - position) <= 0
            for point in step
            if (abs(point.stability.eigenvalues[0]) < 1) == bracket.is_stable
        )
    )


def _surrounds(cycle: BranchPoint, place: Array) -> bool:
    x, y = (cycle.system.samples(cycle.vector)[1] - place).T
    angles = np.unwrap(np.arctan2(np.append(y, y[0]), np.append(x, x[0])))
    return bool(abs(angles[-1] - angles[0]) > math.pi)


def _other_starts(study: Study) -> Iterator[list[float]]:
    """Round the equilibria with the most states present, in fixed but unremarkable directions."""
    fields = [(field_for(study, each.state), each.state) for each in study.equilibria]
    most = max((len(field.names) for field, _ in fields), default=0)
    if most < (1 if study.flow.is_driven else 3):
        return
    fullest = [(field, state) for field, state in fields if len(field.names) == most]
    directions = np.random.default_rng(0)
    for field, state in fullest[: len(_REACHES)]:
        for reaches in _REACHES:
            way = directions.normal(size=most)
            offset = np.where(field.is_log, *reaches) * field.scales * way / np.abs(way).max()
            start = field.states(field.coordinates(state) + offset)
            if (np.array(study.flow.signed) | (start >= 0)).all():
                yield start.tolist()
