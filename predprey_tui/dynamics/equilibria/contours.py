"""The curves along which a function of two variables is zero, by marching squares: the planar
case of Lorensen and Cline's marching cubes (Computer Graphics 21, 1987).

Each crossing is narrowed by bisection, which also tells a root from a pole. A zero that does not
change sign, or a loop smaller than a cell of the grid, is missed.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from predprey_tui.dynamics.system.flow import Array

_BISECTIONS = 3


def zero_curves(function: Callable[[Array], Array], grid: Array, values: Array) -> Array:
    """Points (x, y) along the curves, with a row of NaN after each curve.

    grid[row, column] is a point, and `values` is the function there.
    """
    rows, columns = values.shape
    signs = np.where(np.isfinite(values), np.where(values > 0, 1, -1), 0)
    level_row, level_column = np.nonzero(signs[:, :-1] * signs[:, 1:] < 0)
    upright_row, upright_column = np.nonzero(signs[:-1] * signs[1:] < 0)
    level, upright = level_row * columns + level_column, upright_row * columns + upright_column
    first, second = np.concatenate([level, upright]), np.concatenate([level + 1, upright + columns])
    if not len(first):
        return np.empty((0, 2))
    corners, heights = grid.reshape(rows * columns, 2), values.ravel()
    points = _roots(function, corners[first], corners[second], heights[first], heights[second])
    # A cell is named by its first corner; each crossed edge lies between two cells.
    cells = zip(
        first.tolist(), np.concatenate([level - columns, upright - 1]).tolist(), strict=True
    )
    crossings: dict[int, list[int]] = defaultdict(list)
    for index, pair in enumerate(cells):
        for cell in pair:
            if cell >= 0 and cell % columns < columns - 1:
                crossings[cell].append(index)
    return np.vstack([points, [np.nan, np.nan]])[_chained(list(crossings.values()))]


def _roots(
    function: Callable[[Array], Array], start: Array, end: Array, at_start: Array, at_end: Array
) -> Array:
    with np.errstate(all="ignore"):
        jump = np.abs(at_end - at_start)
        for _ in range(_BISECTIONS):
            middle = (start + end) / 2
            value = function(middle)
            beyond = (value > 0) == (at_start > 0)
            start, at_start = (
                np.where(beyond[:, None], middle, start),
                np.where(beyond, value, at_start),
            )
            end, at_end = np.where(beyond[:, None], end, middle), np.where(beyond, at_end, value)
        share = np.where(np.abs(at_end - at_start) <= jump, at_start / (at_start - at_end), np.nan)
        roots: Array = start + share[:, None] * (end - start)
    return roots


def _chained(cells: list[list[int]]) -> NDArray[np.intp]:
    """The crossings in order along each curve, with −1 after each."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for crossings in cells:
        # Four crossings in one cell are two curves that meet: each goes straight through.
        for one, other in zip(crossings[::2], crossings[1::2], strict=False):
            neighbours[one].append(other)
            neighbours[other].append(one)
    order = []
    for here in sorted(neighbours, key=lambda crossing: len(neighbours[crossing])):
        if neighbours[here]:
            order.append(here)
            while neighbours[here]:
                before, here = here, neighbours[here].pop()
                neighbours[here].remove(before)
                order.append(here)
            order.append(-1)
    return np.array(order, dtype=np.intp)
