"""Points from which to trace branches."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from predprey_tui.dynamics.continuation.continuation import BranchPoint, along_setting, corrected
from predprey_tui.dynamics.continuation.equilibrium_branches import EquilibriumSystem
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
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
# Invaders start at this share of the smallest population, too few to move the others. One whose
# part in the eigenvector is only rounding stays absent.
_RARE, _NO_PART = 1e-8, 1e-9
# In a family of closed orbits, whose multiplier is 1 within this, none stands out.
_NEUTRAL = 1e-5


def equilibrium_starts(path: ParameterPath, notes: list[str]) -> Iterator[BranchPoint | None]:
    """Equilibria or, in a driven model, the orbits near those of its averaged system."""
    is_driven = any(study.flow.is_driven for _, study in _studies(path, _FEW_POSITIONS))
    for position, study in _studies(path, _FEW_POSITIONS if is_driven else _searched(path)):
        try:
            period = study.drive_period if is_driven else 0
        except NoValue as missing:
            notes.append(missing.reason)
            continue
        for equilibrium in study.equilibria:
            field = _field(study, equilibrium.state)
            coordinates = field.coordinates(equilibrium.state)
            if not is_driven:
                guess = np.append(coordinates, position)
                yield corrected(EquilibriumSystem(path, field), guess, along_setting(guess))
            elif len(coordinates):
                cycle = OrbitSystem(path, field, Mesh.even(12), is_driven=True)
                yield cycle.solved(
                    np.tile(coordinates, (*cycle.mesh.times.shape, 1)), period, position
                )


def _searched(path: ParameterPath) -> tuple[float, ...]:
    """Even on both scales; beside each end, where a branch may only just reach into the range;
    and at the model's own value, where its author saw something of interest."""
    shares = [(index + 0.1137) / (_SEARCHES - 0.76) for index in coarse_to_fine(_SEARCHES)]
    values = [path.low + share * (path.high - path.low) for share in shares]
    usual = 1.0013 * Settings(path.family.model).value(path.family.swept[0])
    values += [usual] * (path.low < usual < path.high)
    return (*shares, *map(path.position, values), _BESIDE_END, 1 - _BESIDE_END)


def settled_starts(path: ParameterPath) -> Iterator[BranchPoint | None]:
    """The orbits that the start settles on, which need not be born within the range."""
    for position, study in _studies(path, _FEW_POSITIONS):
        with suppress(NoValue):
            if abs(study.orbit.floquet - 1) > _NEUTRAL:
                yield from_orbit(path, position, study, study.orbit)


def cycle_at_hopf(point: BranchPoint) -> BranchPoint | None:
    coordinates = point.vector[:-1]
    values, vectors = np.linalg.eig(point.field.linearised(0, coordinates)[1])
    pair = np.where(values.imag > 0, np.abs(values.real / np.abs(values)), np.inf).argmin()
    cycle = OrbitSystem(point.system.path, point.system.field, Mesh.even(8), is_driven=False)
    shape = (np.exp(2j * math.pi * cycle.mesh.times)[..., None] * vectors[:, pair]).real
    return cycle.branched_off(
        coordinates + 0 * shape, shape, 2 * math.pi / values[pair].imag, point.position
    )


def invaded(point: BranchPoint) -> BranchPoint | None:
    """With a trace of the absent populations that neither grow nor decline there."""
    system, field = point.system, point.system.field
    values, vectors = np.linalg.eig(point.stability.invasion)
    mix = np.abs(vectors[:, np.abs(values).argmin()])
    absent = [index for index, mode in enumerate(field.modes) if mode is Mode.ABSENT]
    invaders = {index: x for index, x in zip(absent, mix, strict=True) if x > _NO_PART}
    wider = field.with_modes(dict.fromkeys(invaders, Mode.LOG))
    states = field.states(system.samples(point.vector)[1])
    sizes = np.abs([*states.max(axis=0), *Settings(field.flow.model).start])
    states[:, list(invaders)] = (
        _RARE * sizes[sizes > 0].min(initial=1) * np.array([*invaders.values()])
    )
    samples = wider.coordinates(states)
    rising = np.isin(wider.present, list(invaders)) + 0 * samples
    if isinstance(system, OrbitSystem):
        cycle = replace(system, field=wider)
        guess = cycle.vector(samples, point.vector[-2], point.position)
        return corrected(cycle, guess, cycle.vector(rising, 0, 0), tries=30)
    guess = np.append(samples, point.position)
    return corrected(EquilibriumSystem(system.path, wider), guess, np.append(rising, 0))


def _studies(path: ParameterPath, positions: tuple[float, ...]) -> Iterator[tuple[float, Study]]:
    for position in positions:
        with suppress(NoValue):
            yield position, path.family.study(path.value(position))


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


def from_orbit(
    path: ParameterPath, position: float, study: Study, orbit: Orbit
) -> BranchPoint | None:
    run, is_driven = orbit.run, study.flow.is_driven
    field = _field(study, run.states.max(axis=0))
    mesh = Mesh.along(run.times)
    samples = field.coordinates(run.at(mesh.times.ravel() * orbit.period))
    turns = round(orbit.period / study.drive_period) if is_driven else 1
    return OrbitSystem(path, field, mesh, is_driven, turns).solved(samples, orbit.period, position)
