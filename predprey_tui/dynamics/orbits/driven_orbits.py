"""The orbits that a driven model settles on at many settings, solved for directly and together.

Each start is followed roughly until it repeats, which tells which orbit is its own. Collocation
then makes that orbit exact. It is kept only if its Floquet multipliers say that it is clearly
stable. Whatever else happens is left to the slower search, which gives each outcome its name.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from predprey_tui.dynamics.orbits.collocation import Mesh, condensed, dense
from predprey_tui.dynamics.orbits.ensemble import Ensemble, Lap
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.system.drive import is_sinusoidal
from predprey_tui.dynamics.system.flow import Array, Flow, StateFormula, jacobian_of
from predprey_tui.dynamics.system.switches import branches_in
from predprey_tui.dynamics.system.vector_field import Mode, VectorField, field_at
from predprey_tui.expressions import NoValue
from predprey_tui.support.work import checkpoint

# With fewer, the search one at a time is as quick.
_LEAST_LANES = 6
_MOST_ITERATIONS, _MOST_MESHES, _MOST_INTERVALS = 6, 3, 200
_CONVERGED = 1e-7
_ROUGHNESS = 2e-6
_LEAST_SWING = 1e-6
_NEAR_THE_PATH = 0.02
_CLEARLY_STABLE = 0.95
_MOST_ENTRIES = 200_000

_Guesses = dict[int, tuple[Mesh, Array]]


@dataclass(frozen=True, eq=False)
class SolvedOrbit:
    orbit: Orbit
    mesh: Mesh
    profile: Array

    def amplitude(self, formula: StateFormula) -> float | None:
        """None unless the formula is so smooth that parabolas find its top and its bottom."""
        if branches_in((formula.tree,)):
            return None
        times, points = dense(self.mesh, self.profile)
        values = self.orbit.field.values(formula, times * self.orbit.period, points)
        top, bottom, swing = _top(values), -_top(-values), np.ptp(values)
        is_resolved = max(top - values.max(), values.min() - bottom) <= 1e-4 * swing
        return (top - bottom) / 2 if is_resolved and np.isfinite(swing) else None


def _top(values: Array) -> float:
    """Rows are intervals. Each has even samples, of which the outer two lie beyond its ends."""
    row, column = divmod(int(values[:, 1:-1].argmax()), values.shape[1] - 2)
    before, middle, after = values[row, column : column + 3].tolist()
    bend = 2 * middle - before - after
    return float(middle + ((after - before) ** 2 / (8 * bend) if bend > 0 else 0))


def solved_orbits(flows: Sequence[Flow]) -> dict[Flow, SolvedOrbit]:
    """For those flows whose start soon settles on a stable orbit with the drive's own period."""
    alike: defaultdict[object, list[VectorField]] = defaultdict(list)
    for flow in flows:
        if flow.is_driven and is_sinusoidal(flow) and not branches_in(flow.equations):
            field = field_at(flow, flow.settings.start)
            alike[flow.equations, field.modes].append(field)
    found: dict[Flow, SolvedOrbit] = {}
    for fields in alike.values():
        if len(fields) >= _LEAST_LANES and _cannot_reach_zero(fields[0]):
            with np.errstate(all="ignore"), suppress(NoValue, np.linalg.LinAlgError):
                found |= {each.orbit.field.flow: each for each in _solved(Ensemble(fields))}
    return found


def _cannot_reach_zero(field: VectorField) -> bool:
    states = zip(field.modes, field.flow.model.states, strict=True)
    return bool(field.names) and all(mode is not Mode.PLAIN or x.signed for mode, x in states)


def _solved(ensemble: Ensemble) -> Iterator[SolvedOrbit]:
    starts = np.array([field.coordinates(field.flow.settings.start) for field in ensemble.fields])
    laps = ensemble.last_laps(starts)
    meshes = {lane: _mesh_for(lap) for lane, lap in laps.items()}
    guesses = {lane: (mesh, laps[lane].at(mesh.times)) for lane, mesh in meshes.items()}
    for _ in range(_MOST_MESHES):
        tried, guesses = guesses, {}
        corrected = (each for part in _parts(tried) for each in _corrected(ensemble, part))
        for lane, profile, multipliers in corrected:
            field, mesh = ensemble.fields[lane], tried[lane][0]
            sizes = np.where(field.is_log, 1, np.abs(profile).max(axis=(0, 1)))
            swings = np.minimum(np.ptp(profile, axis=(0, 1)), sizes)
            is_near = (np.abs(profile[0, 0] - laps[lane].points[-1]) < _NEAR_THE_PATH * sizes).all()
            is_stable = max(map(abs, multipliers)) < _CLEARLY_STABLE
            if not (is_near and is_stable and (swings > _LEAST_SWING * sizes).all()):
                continue
            roughness = mesh.roughness((profile - profile[0, 0]) / swings)
            if roughness.max() < _ROUGHNESS:
                orbit = Orbit(field, profile[0, 0], float(ensemble.periods[lane]), multipliers)
                yield SolvedOrbit(orbit, mesh, profile)
            elif len((finer := mesh.fitted(roughness, _ROUGHNESS / 8)).widths) <= _MOST_INTERVALS:
                guesses[lane] = finer, mesh.at(profile, finer.times)


def _mesh_for(lap: Lap) -> Mesh:
    """The path's own steps are dense where the mesh has to be."""
    steps = len(lap.times) - 1
    places = np.linspace(0, steps, min(steps + 6, _MOST_INTERVALS) + 1)
    return Mesh(np.interp(places, np.arange(steps + 1), lap.times))


def _parts(guesses: _Guesses) -> Iterator[_Guesses]:
    """Each small enough for its matrices to take a few megabytes."""
    parts: defaultdict[int, _Guesses] = defaultdict(dict)
    entries = 0
    for lane, (mesh, profile) in guesses.items():
        entries += len(profile) * profile[0].size ** 2
        parts[entries // _MOST_ENTRIES][lane] = mesh, profile
    return iter(parts.values())


def _corrected(
    ensemble: Ensemble, guesses: _Guesses
) -> Iterator[tuple[int, Array, tuple[complex, ...]]]:
    """Newton's method on the intervals of all lanes in one array. Gives each lane that converges,
    with its profile and its Floquet multipliers."""
    meshes, profiles = zip(*guesses.values(), strict=True)
    counts = np.array([len(mesh.widths) for mesh in meshes])
    widths, profile = np.concatenate([mesh.widths for mesh in meshes]), np.concatenate(profiles)
    times = np.concatenate([mesh.times[:, 1:] for mesh in meshes])
    field, size, firsts = ensemble.like, profile.shape[-1], np.cumsum(counts) - counts
    formulas = field.equations + jacobian_of(field.equations, field.names)
    rates = ensemble.rates(formulas, np.repeat(list(guesses), counts)[:, None])
    following = np.arange(1, len(profile) + 1)
    following[firsts + counts - 1] = firsts
    sizes = np.where(field.is_log, 1, np.maximum.reduceat(np.abs(profile).max(axis=1), firsts))
    for _ in range(_MOST_ITERATIONS):
        checkpoint()
        table = np.moveaxis(rates(times, np.moveaxis(profile[:, 1:], -1, 0)), 0, -1)
        jacobians = table[..., size:].reshape(*times.shape, size, size)
        nodes, ends = condensed(widths, profile, table[..., :size], jacobians)
        ends[..., -1] -= profile[following, 0]
        starts, monodromies = _closing_steps(ends, counts)
        step = np.concatenate([starts[:, :-1], nodes @ starts], axis=1).reshape(profile.shape)
        profile = profile + step
        errors = (np.maximum.reduceat(np.abs(step).max(axis=1), firsts) / sizes).max(axis=1)
        if not (errors > _CONVERGED).any():
            break
    multipliers = np.linalg.eigvals(np.nan_to_num(monodromies)).astype(complex).tolist()
    for index, lane in enumerate(guesses):
        if errors[index] <= _CONVERGED:
            own = profile[firsts[index] : firsts[index] + counts[index]]
            yield lane, own, tuple(multipliers[index])


def _closing_steps(ends: Array, counts: np.ndarray) -> tuple[Array, Array]:
    """From each interval's map of (step, 1), the column (step, 1) at its start that closes its
    lane's orbit; and each lane's monodromy matrix. Multiplying through suits stable orbits only."""
    size = ends.shape[1]
    in_use = np.arange(counts.max()) < counts[:, None]
    maps = np.tile(np.eye(size + 1), (len(counts), counts.max() + 1, 1, 1))
    maps[:, 1:, :size][in_use] = ends
    for index in range(1, counts.max()):
        maps[:, index + 1] = maps[:, index + 1] @ maps[:, index]
    monodromies = maps[:, -1, :size, :size]
    first = np.ones((len(counts), 1, size + 1, 1))
    first[:, 0, :size] = np.linalg.solve(np.eye(size) - monodromies, maps[:, -1, :size, size:])
    return (maps[:, :-1] @ first)[in_use], monodromies
