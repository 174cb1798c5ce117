"""Spots from which to trace branches."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from predprey_tui.dynamics.continuation.continuation import (
    BranchPoint,
    ParameterPath,
    along_setting,
    corrected,
)
from predprey_tui.dynamics.continuation.equilibrium_branches import Rest
from predprey_tui.dynamics.continuation.orbit_branches import Cycle
from predprey_tui.dynamics.orbits.collocation import Mesh
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import coarse_to_fine
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import Mode, VectorField
from predprey_tui.expressions import NoValue
from predprey_tui.models.settings import Settings

# Off the round numbers, where bifurcations like to be.
_FEW_POSITIONS = (0.5137, 0.9713, 0.0291)
_SEARCHES = 9
_BESIDE_END = 2e-5
_RARE = 1e-8


def first_seeds(course: ParameterPath, notes: list[str]) -> Iterator[BranchPoint | None]:
    """Equilibria or, in a driven model, the orbits near those of its averaged system."""
    is_driven = any(study.flow.is_driven for _, study in _studies(course, _FEW_POSITIONS))
    for position, study in _studies(course, _FEW_POSITIONS if is_driven else _searched(course)):
        try:
            period = study.drive_period if is_driven else 0
        except NoValue as missing:
            notes.append(missing.reason)
            continue
        for equilibrium in study.equilibria:
            field = _field(study, equilibrium.state)
            point = field.coordinates(equilibrium.state)
            if not is_driven:
                guess = np.append(point, position)
                yield corrected(Rest(course, field), guess, along_setting(guess))
            elif len(point):
                cycle = Cycle(course, field, Mesh.even(12), is_driven=True)
                yield cycle.solved(np.tile(point, (*cycle.mesh.times.shape, 1)), period, position)


def _searched(course: ParameterPath) -> tuple[float, ...]:
    """Even on both scales; beside each end, where a branch may only just reach into the range;
    and at the model's own value, where its author saw something of interest."""
    shares = [(index + 0.1137) / (_SEARCHES - 0.76) for index in coarse_to_fine(_SEARCHES)]
    values = [course.low + share * (course.high - course.low) for share in shares]
    usual = 1.0013 * Settings(course.family.model).value(course.family.swept[0])
    values += [usual] * (course.low < usual < course.high)
    return (*shares, *map(course.position, values), _BESIDE_END, 1 - _BESIDE_END)


def settled_seeds(course: ParameterPath) -> Iterator[BranchPoint | None]:
    """The orbits that the start settles on, which need not be born within the range."""
    for position, study in _studies(course, _FEW_POSITIONS):
        with suppress(NoValue):
            # In a family of closed orbits none stands out.
            if abs(study.orbit.floquet - 1) > 1e-5:
                yield _from_orbit(course, position, study, study.orbit)


def cycle_at_hopf(spot: BranchPoint) -> BranchPoint | None:
    point = spot.vector[:-1]
    values, vectors = np.linalg.eig(spot.field.linearised(0, point)[1])
    pair = np.where(values.imag > 0, np.abs(values.real / np.abs(values)), np.inf).argmin()
    cycle = Cycle(spot.system.course, spot.system.field, Mesh.even(8), is_driven=False)
    shape = (np.exp(2j * math.pi * cycle.mesh.times)[..., None] * vectors[:, pair]).real
    return cycle.budding(point + 0 * shape, shape, 2 * math.pi / values[pair].imag, spot.position)


def invaded(spot: BranchPoint) -> BranchPoint | None:
    """With a trace of the absent populations that neither grow nor decline there."""
    system, field = spot.system, spot.system.field
    values, vectors = np.linalg.eig(spot.reading.invasion)
    mix = np.abs(vectors[:, np.abs(values).argmin()])
    absent = [index for index, mode in enumerate(field.modes) if mode is Mode.ABSENT]
    invaders = {index: share for index, share in zip(absent, mix, strict=True) if share > 1e-9}
    wider = field.with_modes(dict.fromkeys(invaders, Mode.LOG))
    states = field.states(system.samples(spot.vector)[1])
    sizes = np.abs([*states.max(axis=0), *Settings(field.flow.model).start])
    states[:, list(invaders)] = (
        _RARE * sizes[sizes > 0].min(initial=1) * np.array([*invaders.values()])
    )
    points = wider.coordinates(states)
    rising = np.isin(wider.present, list(invaders)) + 0 * points
    if isinstance(system, Cycle):
        cycle = replace(system, field=wider)
        guess = cycle.vector(points, spot.vector[-2], spot.position)
        return corrected(cycle, guess, cycle.vector(rising, 0, 0), tries=30)
    guess = np.append(points, spot.position)
    return corrected(Rest(system.course, wider), guess, np.append(rising, 0))


def _studies(course: ParameterPath, positions: tuple[float, ...]) -> Iterator[tuple[float, Study]]:
    for position in positions:
        with suppress(NoValue):
            yield position, course.family.study(course.value(position))


def _field(study: Study, state: Array | tuple[float, ...]) -> VectorField:
    """The same on every branch with the same populations absent, so that they can be compared."""
    modes: tuple[Mode, ...] = tuple(
        Mode.PLAIN if each.signed else Mode.LOG if value else Mode.ABSENT
        for each, value in zip(study.model.states, state, strict=True)
    )
    usual = max(map(abs, Settings(study.model).start)) or 1.0
    return VectorField(
        study.flow, modes, tuple(usual if mode is Mode.PLAIN else 1.0 for mode in modes)
    )


def _from_orbit(
    course: ParameterPath, position: float, study: Study, orbit: Orbit
) -> BranchPoint | None:
    run, is_driven = orbit.run, study.flow.is_driven
    field = _field(study, run.states.max(axis=0))
    # The solver's own steps are dense where the mesh has to be.
    count = min(max(len(run.times) // 14, 8), 100)
    steps = np.linspace(0, len(run.times) - 1, count + 1)
    mesh = Mesh(np.interp(steps, np.arange(len(run.times)), run.times / run.times[-1]))
    points = field.coordinates(run.at(mesh.times.ravel() * orbit.period))
    turns = round(orbit.period / study.drive_period) if is_driven else 1
    return Cycle(course, field, mesh, is_driven, turns).solved(points, orbit.period, position)
