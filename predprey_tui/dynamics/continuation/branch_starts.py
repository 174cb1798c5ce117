"""Where branches begin: at the equilibria of some values of the setting, and at bifurcations."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.continuation.continuation import BranchPoint, along_setting, corrected
from predprey_tui.dynamics.continuation.criticality import critical_pair
from predprey_tui.dynamics.continuation.equilibrium_branches import EquilibriumSystem
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.orbits.collocation import Mesh
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import coarse_to_fine
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.sizes import typical_sizes
from predprey_tui.dynamics.system.vector_field import Mode, VectorField
from predprey_tui.expressions import NoValue
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings

# Off the round numbers, where bifurcations like to be.
FEW_POSITIONS = (0.5137, 0.9713, 0.0291)
_SEARCHES = 9
# Positions nearer than this to one that is searched would show the same.
_APART = 0.03
_FIRST_INTERVALS = 12
_BESIDE_END, _BESIDE_USUAL = 2e-5, 1.0013
# Invaders start at this share of the smallest population, too few to move the others. One whose
# part in the eigenvector is only rounding stays absent.
_RARE, _NO_PART = 1e-8, 1e-9
_LINES = "a whole line of equilibria is not followed, and its stability may change along the way"


def equilibrium_starts(
    path: ParameterPath, notes: list[str], positions: Sequence[float] = ()
) -> Iterator[BranchPoint | None]:
    """Equilibria or, in a driven model, the orbits near those of its averaged system."""
    is_driven = any(x.flow.is_driven for _, x in studies_at(path, positions or FEW_POSITIONS))
    positions = positions or (FEW_POSITIONS if is_driven else searched_positions(path))
    for position, study in studies_at(path, positions):
        try:
            period = study.drive_period if is_driven else 0
        except NoValue as missing:
            notes += [missing.reason] * (missing.reason not in notes)
            continue
        notes += [_LINES] * (bool(study.continua) and _LINES not in notes)
        for equilibrium in study.equilibria:
            field = field_for(study, equilibrium.state)
            coordinates = field.coordinates(equilibrium.state)
            if not is_driven or not len(coordinates):
                guess = np.append(coordinates, position)
                yield corrected(EquilibriumSystem(path, field), guess, along_setting(guess))
            else:
                cycle = OrbitSystem(path, field, Mesh.even(_FIRST_INTERVALS), is_driven=True)
                yield cycle.solved(
                    np.tile(coordinates, (*cycle.mesh.times.shape, 1)), period, position
                )


def searched_positions(path: ParameterPath) -> tuple[float, ...]:
    """Even on both scales; beside each end, where a branch may only just reach into the range;
    and at the model's own value, where its author saw something of interest."""
    shares = [(index + 0.1137) / (_SEARCHES - 0.76) for index in coarse_to_fine(_SEARCHES)]
    values = [path.low + share * (path.high - path.low) for share in shares]
    inner = thinned([*usual(path), *shares, *map(path.position, values)])
    return (*inner, _BESIDE_END, 1 - _BESIDE_END)


def thinned(positions: Iterable[float]) -> list[float]:
    kept: list[float] = []
    for position in positions:
        if all(abs(position - x) > _APART for x in kept):
            kept.append(position)
    return kept


def usual(path: ParameterPath) -> list[float]:
    """The position just beside the model's own value, if that is in the range."""
    value = _BESIDE_USUAL * Settings(path.family.model).value(path.family.swept[0])
    return [path.position(value)] if path.low < value < path.high else []


def cycle_at_hopf(point: BranchPoint) -> BranchPoint | None:
    coordinates = point.vector[:-1]
    frequency, vector, _ = critical_pair(point.field.linearised(0, coordinates)[1])
    cycle = OrbitSystem(point.system.path, point.system.field, Mesh.even(8), is_driven=False)
    shape = (np.exp(2j * math.pi * cycle.mesh.times)[..., None] * vector).real
    return cycle.branched_off(
        coordinates + 0 * shape, shape, 2 * math.pi / frequency, point.position
    )


def invaders_at(point: BranchPoint) -> dict[int, float]:
    """The absent states that neither grow nor decline there, in their proportions."""
    absent = [index for index, mode in enumerate(point.field.modes) if mode is Mode.ABSENT]
    # In shares of their usual sizes, since virions and cells may be counted in any units.
    sizes = usual_sizes(point.field.flow.model)[absent]
    values, vectors = np.linalg.eig(point.stability.invasion * sizes / sizes[:, None])
    shares = np.abs(vectors[:, np.abs(values).argmin()])
    mix = shares * sizes / (shares * sizes).max()
    return {index: x for index, x, y in zip(absent, mix, shares, strict=True) if y > _NO_PART}


def invaded(point: BranchPoint) -> BranchPoint | None:
    """With a trace of those invaders."""
    system, field, invaders = point.system, point.system.field, invaders_at(point)
    wider = field.with_modes(dict.fromkeys(invaders, Mode.LOG))
    states, log_period = point.field.states(system.samples(point.vector)[1]), point.vector[-2:][0]
    if point.field.flow.is_driven and not isinstance(system, OrbitSystem):
        system = OrbitSystem(system.path, field, Mesh.even(_FIRST_INTERVALS), is_driven=True)
        states = np.tile(states, (system.mesh.times.size, 1))
    sizes = np.abs([*states.max(axis=0), *usual_sizes(field.flow.model)])
    states[:, list(invaders)] = (
        _RARE * sizes[sizes > 0].min(initial=1) * np.array([*invaders.values()])
    )
    samples = wider.coordinates(states)
    rising = np.isin(wider.present, list(invaders)) + 0 * samples
    if isinstance(system, OrbitSystem):
        cycle = replace(system, field=wider)
        guess = cycle.vector(samples, log_period, point.position)
        return cycle.on_own_mesh(corrected(cycle, guess, cycle.vector(rising, 0, 0), tries=30))
    guess = np.append(samples, point.position)
    return corrected(EquilibriumSystem(system.path, wider), guess, np.append(rising, 0))


def studies_at(path: ParameterPath, positions: Iterable[float]) -> Iterator[tuple[float, Study]]:
    for position in positions:
        with suppress(NoValue):
            yield position, path.study(position)


@lru_cache(maxsize=64)
def usual_sizes(model: Model) -> Array:
    """Of the states, from the equations at the model's own settings, whatever its start."""
    return typical_sizes(Flow(Settings(model)))


def field_for(study: Study, state: Array | tuple[float, ...]) -> VectorField:
    """The same on every branch with the same populations absent, so that they can be compared."""
    modes: tuple[Mode, ...] = tuple(
        Mode.PLAIN if signed else Mode.LOG if value else Mode.ABSENT
        for signed, value in zip(study.flow.signed, state, strict=True)
    )
    usual = usual_sizes(study.model).tolist()
    sizes = tuple(x if mode is Mode.PLAIN else 1.0 for x, mode in zip(usual, modes, strict=True))
    return VectorField(study.flow, modes, sizes).on_level()
