"""The pieces into which a chart's curves cut the plane, and what is stable in each.

That is found afresh well inside each piece, and not inferred from the curves. A large piece is
tried in several places, so a change across which no curve was found still shows.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage

from predprey_tui.dynamics.regimes.attractors import Attractor, attractors_at
from predprey_tui.dynamics.regimes.chart import Chart
from predprey_tui.dynamics.regimes.parameter_plane import Pair
from predprey_tui.dynamics.regimes.transects import Line
from predprey_tui.dynamics.sweeps.sweep import Interval
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import NoValue

# The plane is cut up on a grid of so many cells each way, on the scales of its axes. A piece counts
# if some cell of it is so many cells from every curve.
_CELLS, _LEAST_DEPTH = 241, 1.4
_MOST_PIECES, _MOST_PLACES, _MOST_DOUBTS = 16, 5, 2
# As shares of an axis: a further place is this far from the others, and that far from every curve.
_APART, _WELL_INSIDE = 0.4, 0.04


@dataclass(frozen=True)
class Region:
    at: Pair
    """The settings at which the attractors were found."""
    attractors: tuple[Attractor, ...]
    width: float
    """Of the piece there, as a share of the first axis."""
    unlike: Pair | None = None
    """Another place in the same piece, with other attractors: so a curve is missing."""


class Survey:
    """A chart with its regions. It may add curves, so it works on a copy."""

    def __init__(self, chart: Chart, axes: Sequence[Interval]) -> None:
        self.chart, self.axes = copy(chart), axes
        self.regions: list[Region] = []

    def fill(self) -> Iterator[object]:
        yield from self._name_regions()
        count, plane = len(self.chart.curves), self.chart.plane
        doubts = [(x.at, x.unlike) for x in self.regions if x.unlike and self.chart.cycles]
        # Most likely there are cycles on one side that no bifurcation has led to.
        for values in (place for pair in doubts[:_MOST_DOUBTS] for place in pair):
            first, second = (x.position(y) for x, y in zip(plane.axes, values, strict=True))
            yield from self.chart.cross(Line(0, second, first))
            yield from self.chart.cross(Line(1, first, second))
        if len(self.chart.curves) != count:
            yield from self._name_regions()

    def _name_regions(self) -> Iterator[None]:
        self.regions = []
        for region in _regions(self.chart, self.axes):
            self.regions += [region] if region else []
            yield None


def _regions(chart: Chart, axes: Sequence[Interval]) -> Iterator[Region | None]:
    """The roomiest first. None stands for a place that showed nothing new."""
    grids = [np.array(each.values(_CELLS)) for each in axes]
    is_free = np.pad(~_on_curves(chart, grids), 1)
    pieces, count = ndimage.label(is_free[1:-1, 1:-1])
    depths = ndimage.distance_transform_edt(is_free)[1:-1, 1:-1]
    deepest = np.asarray(ndimage.maximum(depths, pieces, range(1, count + 1)))
    for index in np.argsort(-deepest)[:_MOST_PIECES]:
        seen: dict[tuple[Attractor, ...], Pair] = {}
        for cell in _places(np.where(pieces == index + 1, depths, 0)):
            first, second = (_rounded(grid, x) for grid, x in zip(grids, cell, strict=True))
            try:
                line = chart.plane.line(chart.plane.axes[1].position(second))
                attractors = attractors_at(line, line.position(first))
            except NoValue:
                continue
            run = ndimage.label(is_free[1:-1, cell[1] + 1])[0]
            width = float((run == run[cell[0]]).mean())
            unlike = next((place for found, place in seen.items() if found), None)
            is_new = attractors not in seen and bool(attractors or not seen)
            yield Region((first, second), attractors, width, unlike) if is_new else None
            seen.setdefault(attractors, (first, second))


def _on_curves(chart: Chart, grids: list[Array]) -> np.ndarray:
    """A curve stops a little short of one that it ends on, so those gaps are closed too."""
    lines = [curve.positions for curve in chart.curves]
    for curve, places in zip(chart.curves, list(lines), strict=True):
        lines += [np.array([x, foot]) for x in places[[0, -1]] for foot in chart.joins(curve, x)]
    edges = [
        [*map(path.position, grid)] for path, grid in zip(chart.plane.axes, grids, strict=True)
    ]
    inked = np.zeros((_CELLS, _CELLS), dtype=bool)
    for places in lines:
        cells = np.transpose(
            [np.interp(x, y, range(_CELLS)) for x, y in zip(places.T, edges, strict=True)]
        )
        for one, other in pairwise(cells):
            along = np.linspace(one, other, 2 + int(np.abs(other - one).max()))
            inked[tuple(along.round().astype(int).T)] = True
    return inked


def _places(depths: Array) -> Iterator[tuple[int, int]]:
    least, (columns, rows) = _LEAST_DEPTH, np.indices(depths.shape)
    for _ in range(_MOST_PLACES):
        if depths.max() < least:
            return
        deepest = np.argwhere(depths == depths.max())
        column, row = deepest[len(deepest) // 2]
        yield int(column), int(row)
        is_apart = np.hypot(columns - column, rows - row) > _APART * _CELLS
        least, depths = _WELL_INSIDE * _CELLS, depths * is_apart


def _rounded(grid: Array, index: int) -> float:
    """To as few digits as keep it in its cell."""
    cell = np.diff(grid)[min(index, len(grid) - 2)]
    return round(float(grid[index]), -int(np.floor(np.log10(cell / 2))))
