"""The orbit of a smoothly driven model whose path soon repeats, by collocation.

The start is followed roughly until it repeats, which tells which orbit is its own. Its last period
is the guess. The orbit is kept only if it lies beside the path and is clearly stable.
"""

from dataclasses import dataclass

import numpy as np

from predprey_tui.dynamics.integration.integrate import longest_safe_step
from predprey_tui.dynamics.integration.lsoda import Budget
from predprey_tui.dynamics.integration.run import Solver
from predprey_tui.dynamics.orbits.collocation import Linearised, Mesh, monodromy
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.system.drive import drive_period, is_sinusoidal
from predprey_tui.dynamics.system.flow import Array, StateFormula
from predprey_tui.dynamics.system.switches import branches_in
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.support.work import checkpoint

# The rough path only chooses the orbit. Its stretches are in periods of the drive.
_ROUGH_TOLERANCE, _STRETCHES, _MOST_EVALUATIONS = 1e-5, (3, 3, 4, 6, 12), 20_000
# It repeats if one period moves it by less than this share of its size. With the multiplier below
# `_CLEARLY_STABLE`, it then has at most `_NEAR_THE_PATH` = 1e-3 / (1 − 0.95) left to go.
_REPEATS, _CLEARLY_STABLE, _NEAR_THE_PATH = 1e-3, 0.95, 0.02
_STEPS_TO_AN_INTERVAL = 3
_MOST_ITERATIONS, _MOST_MESHES, _MOST_INTERVALS = 6, 3, 100
# Newton's last step, and the mesh's roughness, as shares of the swing. The error left is about the
# square of the first, and a tenth of the second.
_CONVERGED, _ROUGHNESS = 1e-5, 1e-6
# A swing below this share of the state's size would be mostly rounding.
_LEAST_SWING = 1e-4
# A parabola is trusted with a top that lies within this share of the swing above the samples.
_RESOLVED = 1e-4


@dataclass(frozen=True, eq=False, kw_only=True)
class CollocatedOrbit(Orbit):
    mesh: Mesh
    profile: Array

    def amplitude(self, formula: StateFormula) -> float:
        times, points = self.mesh.dense(self.profile)
        values = self.field.values(formula, times * self.period, points)
        if np.isfinite(values).all() and not branches_in((formula.tree,)):
            top, bottom = _top(values), -_top(-values)
            if max(top - values.max(), values.min() - bottom) <= _RESOLVED * np.ptp(values):
                return (top - bottom) / 2
        return super().amplitude(formula)


def _top(values: Array) -> float:
    """Rows are intervals. Each has even samples, of which the outer two lie beyond its ends."""
    row, column = divmod(int(values[:, 1:-1].argmax()), values.shape[1] - 2)
    before, middle, after = values[row, column : column + 3].tolist()
    bend = 2 * middle - before - after
    return float(middle + ((after - before) ** 2 / (8 * bend) if bend > 0 else 0))


def collocated_orbit(field: VectorField, point: Array) -> CollocatedOrbit | None:
    """None unless the path from this point soon settles on an orbit with the drive's period."""
    flow = field.flow
    signed = [flow.signed[index] for index in field.present]
    is_smooth = is_sinusoidal(flow) and not branches_in(flow.equations)
    # A population that is held plainly could pass through zero unnoticed.
    if not (is_smooth and len(point) and (field.is_log | signed).all()):
        return None
    period, budget = drive_period(flow), Budget(_MOST_EVALUATIONS)
    solver = Solver(field, tolerance=_ROUGH_TOLERANCE, longest_step=longest_safe_step(flow))
    for count in _STRETCHES:
        path = solver.solve(point, period * np.arange(count + 1.0), budget)
        if path.halt:
            return None
        point, shares = path.outputs[-1], path.times / period - (count - 1)
        sizes = np.where(field.is_log, 1, np.abs(path.points[shares > 0]).max(axis=0))
        if (np.abs(point - path.outputs[-2]) < _REPEATS * sizes).all():
            mesh = Mesh.along(np.append(0, shares[shares > 0]), _STEPS_TO_AN_INTERVAL)
            guess = np.stack([np.interp(mesh.times, shares, x) for x in path.points.T], axis=-1)
            orbit = _refined(field, period, mesh, guess, sizes)
            is_near = orbit and (np.abs(orbit.point - point) < _NEAR_THE_PATH * sizes).all()
            return orbit if is_near else None
    return None


def _refined(
    field: VectorField, period: float, mesh: Mesh, profile: Array, sizes: Array
) -> CollocatedOrbit | None:
    """Newton's method, on finer meshes until one resolves the orbit."""
    for _ in range(_MOST_MESHES):
        for _ in range(_MOST_ITERATIONS):
            checkpoint()
            rates, jacobians = field.linearised(period * mesh.times[:, 1:], profile[:, 1:])
            try:
                linear = Linearised(mesh, profile, period * rates, period * jacobians)
                step = linear.solve()[0].reshape(profile.shape)
            except np.linalg.LinAlgError:
                return None
            profile = profile + step
            swings = np.minimum(np.ptp(profile, axis=(0, 1)), sizes)
            if not (swings > _LEAST_SWING * sizes).all():
                return None
            if (np.abs(step) <= _CONVERGED * swings).all():
                break
        else:
            return None
        roughness = mesh.roughness((profile - profile[0, 0]) / swings)
        if roughness.max() < _ROUGHNESS:
            multipliers = tuple(map(complex, np.linalg.eigvals(monodromy(linear.transfers))))
            orbit = CollocatedOrbit(
                field, profile[0, 0], period, multipliers, mesh=mesh, profile=profile
            )
            return orbit if orbit.floquet < _CLEARLY_STABLE else None
        # Well under what is allowed, so that the next mesh is the last.
        finer = mesh.fitted(roughness, _ROUGHNESS / 8)
        if len(finer.widths) > _MOST_INTERVALS:
            return None
        mesh, profile = finer, mesh.at(profile, finer.times)
    return None
