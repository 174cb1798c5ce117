"""When an orbit passes a kink of its equations, or a drive switches.

A polynomial cannot follow a corner, so collocation keeps its order only with an edge of the mesh on
each: see Ascher, Mattheij and Russell (1995), Numerical Solution of Boundary Value Problems.
"""

import numpy as np

from predprey_tui.dynamics.orbits.collocation import Mesh
from predprey_tui.dynamics.system.flow import Array, StateFormula
from predprey_tui.dynamics.system.switches import branches_in
from predprey_tui.dynamics.system.vector_field import VectorField

# Each round cuts the cell that holds a corner into so many, which ends within 1e-9 of the period.
_CUTS, _ROUNDS = 64, 4
# Corners nearer than this share of the period to each other, or to its ends, are one.
_APART = 1e-7


def corner_times(field: VectorField, mesh: Mesh, profile: Array, period: float) -> list[float]:
    """As rising shares of the period."""
    if not (branches := branches_in(field.flow.equations)):
        return []

    def changes(times: Array) -> np.ndarray:
        points = mesh.at(profile, times)
        sides = [field.values(StateFormula(each), times * period, points) for each in branches]
        return np.asarray(np.diff(np.nan_to_num(sides)).any(axis=0))

    grid = np.union1d(mesh.times, np.linspace(0, 1, _CUTS**2 // 8 + 1))
    cells = np.flatnonzero(changes(grid))
    before, after = grid[cells], grid[cells + 1]
    for _ in range(_ROUNDS if len(cells) else 0):
        cuts = np.linspace(before, after, _CUTS + 1, axis=1)
        rows, columns = np.arange(len(cuts)), changes(cuts).argmax(axis=1)
        before, after = cuts[rows, columns], cuts[rows, columns + 1]
    return [float(x) for x in after[(np.diff(after, prepend=0) > _APART) & (after < 1 - _APART)]]
