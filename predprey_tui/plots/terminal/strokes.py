"""Lines as braille dots or as ASCII characters. Paths here are in cells, from the top left one."""

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.figure.clipping import Path, changes, thinned
from predprey_tui.plots.figure.figure import THICK, UNBROKEN, Style
from predprey_tui.plots.terminal import braille

Cells = NDArray[np.uint32]

# plotext has no dashes and its cost is per point, so broken and very dense lines are stippled.
_MOST_POINTS_TRACED = 80
_MOST_STIPPLES = 400_000
# Dots drawn, out of every so many along the line.
_PATTERNS = {"dashed": (3, 5), "dotted": (1, 3), "beaded": (1, 4)}
_DOT_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]], dtype=np.uint32)
_SLOPES = np.array([ord(char) for char in "-\\|/"], dtype=np.uint32)


def braille_stroke(path: Path, style: Style, columns: int, rows: int) -> Cells:
    """Each cell's dot pattern."""
    patterns = _thin_stroke(path.scaled(2, 4, 0.5 + 1.5j), style, columns, rows)
    return _thickened(patterns) if style in THICK else patterns


def _thin_stroke(path: Path, style: Style, columns: int, rows: int) -> Cells:
    if style in UNBROKEN and path.joined.any():
        outline = thinned(path)
        if len(outline.points) <= _MOST_POINTS_TRACED:
            return braille.trace(outline, columns, rows)
    dots, _ = _walk(path)
    drawn, period = (1, 1) if style in UNBROKEN else _PATTERNS[style]
    dots = dots[np.arange(len(dots)) % period < drawn]
    inked = np.zeros((rows * 4, columns * 2), dtype=np.uint32)
    inked[dots.imag.astype(int), dots.real.astype(int)] = 1
    return _patterns(inked)


def _thickened(patterns: Cells) -> Cells:
    """Each dot gains the ones above it and beside it."""
    rows, columns = patterns.shape
    inked = (patterns[:, None, :, None] & _DOT_BITS[:, None] > 0).reshape(rows * 4, columns * 2)
    inked[:-1] |= inked[1:]
    inked[:, 1:] |= inked[:, :-1]
    return _patterns(inked.astype(np.uint32))


def _patterns(inked: Cells) -> Cells:
    cells = inked.reshape(len(inked) // 4, 4, -1, 2)
    return np.asarray(np.einsum("rycx,yx->rc", cells, _DOT_BITS))


def ascii_stroke(path: Path, style: Style, pen: str, columns: int, rows: int) -> Cells:
    """Each cell's character, or 0. A dashed line is drawn in strokes that follow its slope."""
    cells, moves = _walk(path)
    codes = np.zeros((rows, columns), dtype=np.uint32)
    slopes = _SLOPES[np.round(np.angle(moves.real + 2j * moves.imag) * 4 / np.pi).astype(int) % 4]
    codes[cells.imag.astype(int), cells.real.astype(int)] = (
        slopes if style == "dashed" else ord(pen)
    )
    return codes


def _walk(path: Path) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    """The grid points along a path, in order, and the direction of the path at each.

    A line is inked where it crosses the grid, not where it was sampled, so an orbit that is gone
    round many times stays thin. Only ends and sharp corners are inked as they are.
    """
    ends = path.points
    moves = np.zeros_like(ends)
    moves[1:] = (ends[1:] - ends[:-1]) * path.joined[1:]
    onward = np.append(moves[1:], 0)
    is_corner = (onward * moves.conj()).real <= 0.5 * np.abs(onward * moves)
    level = np.abs(moves.real) >= np.abs(moves.imag)
    # Between crossing columns and crossing rows, a dot could otherwise be skipped.
    is_corner[:-1] |= level[:-1] != level[1:]
    advance = np.where(level, moves.real, moves.imag)
    reached, length = np.where(level, ends.real, ends.imag) * np.sign(advance), np.abs(advance)
    crossings = (np.floor(reached) - np.floor(reached - length)).astype(int)
    # A scribble this long fills its area anyway.
    stride = 1 + crossings.sum() // _MOST_STIPPLES
    counts = crossings // stride + is_corner
    owner = np.repeat(np.arange(len(ends)), counts)
    steps_left = np.cumsum(counts)[owner] - np.arange(len(owner)) - 1 - is_corner[owner]
    back = np.where(steps_left < 0, 0, (reached % 1)[owner] + steps_left * stride)
    walked = np.round(
        ends[owner] - moves[owner] * (back / np.maximum(length[owner], 1e-9)).clip(0, 1)
    )
    new = changes(walked)
    return walked[new], np.where(moves == 0, onward, moves)[owner][new]
