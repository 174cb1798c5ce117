"""Lines as braille dots or as ASCII characters. Paths here are in cells, from the top left one.

plotext draws all that is unbroken. It has no dashes, widths or slanted strokes: we add those.
"""

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.figure.clipping import Polyline, changes
from predprey_tui.plots.figure.figure import DASHES, THICK, UNBROKEN, Style
from predprey_tui.plots.terminal import raster

Cells = NDArray[np.uint32]

# A scribble that is longer than this fills its area anyway, so it is walked in longer steps.
_MOST_STEPS = 400_000
_DOT_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]], dtype=np.uint32)
_SLOPES = np.array([ord(char) for char in "-\\|/"], dtype=np.uint32)


def braille_stroke(path: Polyline, style: Style, columns: int, rows: int) -> Cells:
    """Each cell's dot pattern."""
    # A thick line grows up and to the right, so it starts half a dot the other way.
    path = path.scaled(2, 4, 2j if style in THICK else 0.5 + 1.5j)
    if style in UNBROKEN:
        patterns = raster.trace(path, columns, rows)
        inked = (patterns[:, None, :, None] & _DOT_BITS[:, None] > 0).reshape(rows * 4, -1)
    else:
        (dots, _), (drawn, period) = _walk(path), DASHES[style]
        dots = dots[np.arange(len(dots)) % period < drawn]
        inked = np.zeros((rows * 4, columns * 2), dtype=bool)
        inked[dots.imag.astype(int), dots.real.astype(int)] = True
    if style in THICK:
        inked[:-1] |= inked[1:]
        inked[:, 1:] |= inked[:, :-1]
    return np.asarray(np.einsum("rycx,yx->rc", inked.reshape(rows, 4, columns, 2), _DOT_BITS))


def ascii_stroke(path: Polyline, style: Style, pen: str, columns: int, rows: int) -> Cells:
    """Each cell's character, or 0. A dashed line is drawn in strokes that follow its slope."""
    if style not in ("dashed", "barred"):
        return (raster.trace(path, columns, rows, in_dots=False) > 0) * np.uint32(ord(pen))
    cells, moves = _walk(path)
    codes = np.zeros((rows, columns), dtype=np.uint32)
    slopes = _SLOPES[np.round(np.angle(moves.real + 2j * moves.imag) * 4 / np.pi).astype(int) % 4]
    codes[cells.imag.astype(int), cells.real.astype(int)] = slopes
    return codes


def _walk(path: Polyline) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    """The grid points along a path, in order, and the direction of the path at each."""
    moves, ends = path.moves(), np.flatnonzero(path.ends())
    # Steps of just under 1, along the longer side of each move, skip no line of the grid.
    along = np.cumsum(np.maximum(np.abs(moves.real), np.abs(moves.imag)))
    steps = np.arange(0.5, along[-1], max(0.999, along[-1] / _MOST_STEPS))
    owner = np.searchsorted(along, steps)
    back = (along[owner] - steps) / (along[owner] - along[owner - 1])
    order = np.argsort(np.concatenate([ends, owner - back]), kind="stable")
    walked = np.round(np.concatenate([path.points[ends], path.points[owner] - moves[owner] * back]))
    headings = np.where(moves == 0, np.roll(moves, -1), moves)[np.concatenate([ends, owner])]
    order = order[changes(walked[order])]
    return walked[order], headings[order]
