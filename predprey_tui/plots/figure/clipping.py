"""Clips any numbers to a window, so that all that is drawn is finite and in view.

plotext aborts the whole process on a NaN or a far-away point, so every path is clipped first.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.figure.figure import Array, Numbers
from predprey_tui.plots.figure.window import SLACK, Span, Window

# In window widths. Beyond it, clipping would lose all its digits.
_FAR = 1e9
# In steps: a chord this near its curve seldom takes another dot.
_STRAY = 0.3
# Bounds the rounds of splitting, which on an oscillation would be as many as its swings.
_MOST_SKIPPED = 128


@dataclass(frozen=True, eq=False)
class Polyline:
    """Points as x + iy; joined[k] says whether a line comes to point k from the one before."""

    points: NDArray[np.complex128]
    joined: NDArray[np.bool_]

    def scaled(self, width: float, height: float, origin: complex = 0) -> "Polyline":
        points = self.points.real * width + self.points.imag * (height * 1j) + origin
        return Polyline(points, self.joined)

    def moves(self) -> NDArray[np.complex128]:
        """The line that comes to each point."""
        return np.diff(self.points, prepend=0) * self.joined

    def ends(self) -> NDArray[np.bool_]:
        """True at both ends of every piece."""
        return np.asarray(~(self.joined & np.append(self.joined[1:], False)))

    def keeping(self, wanted: NDArray[np.bool_]) -> "Polyline":
        keep = wanted | self.ends()
        return Polyline(self.points[keep], self.joined[keep])


def fractions(values: Numbers, span: Span) -> Array:
    """How far along the axis each value lies; NaN where it has no place."""
    start, end = span.ends
    with np.errstate(all="ignore"):
        positions = np.log10(values) if span.log else np.asarray(values, dtype=float)
        along = ((positions - start) / (end - start)).clip(-_FAR, _FAR)
    return np.where(np.isfinite(positions), along, np.nan)


def visible_points(x: Numbers, y: Numbers, window: Window) -> Polyline:
    """The points that are in view, in the unit square."""
    points = _in_window(x, y, window)
    points = points[_inside(points)]
    return Polyline(points, np.zeros(len(points), dtype=bool))


def clipped(x: Numbers, y: Numbers, window: Window) -> Polyline:
    """The parts of a line that are in view, in the unit square.

    Liang and Barsky (1984), "A new concept and method for line clipping", ACM Trans. Graph. 3, 1.
    """
    points = _in_window(x, y, window)
    inside = _inside(points)
    finite = np.isfinite(points)
    if (inside == finite).all():
        return Polyline(points[inside], np.concatenate([[False], inside])[:-1][inside])
    # The last point is given a segment of no length, as is a point with no finite neighbour after.
    ends = np.append(points[1:], np.nan)
    starts, steps = points, np.where(np.isfinite(ends), ends - points, 0)
    enter, leave = np.zeros(len(starts)), np.ones(len(starts))
    with np.errstate(all="ignore"):
        for start, step in ((starts.real, steps.real), (starts.imag, steps.imag)):
            at_low, at_high = (-SLACK - start) / step, (1 + SLACK - start) / step
            enter = np.maximum(enter, np.minimum(at_low, at_high))
            leave = np.minimum(leave, np.maximum(at_low, at_high))
        seen = enter <= leave
    continues = np.concatenate([[False], (seen & np.isfinite(ends))[:-1]]) & inside
    starts, steps = starts[seen], steps[seen]
    pairs = np.column_stack([starts + enter[seen] * steps, starts + leave[seen] * steps]).ravel()
    wanted = np.ones(len(pairs), dtype=bool)
    wanted[::2] = ~continues[seen]
    pairs = pairs.real.clip(0, 1) + 1j * pairs.imag.clip(0, 1)
    return Polyline(pairs[wanted], (np.arange(len(pairs)) % 2 == 1)[wanted])


def thinned(path: Polyline, step: float = 1.0) -> Polyline:
    """Fewer points that draw the same line to within a step. Spikes survive.

    Douglas and Peucker (1973), Canadian Cartographer 10, 112, with all chords split at once.
    """
    path = path.keeping(changes(np.round(path.points * (2 / step))))
    points, keep = path.points, path.ends()
    keep[::_MOST_SKIPPED] = True
    while not keep.all():
        kept, chord = np.flatnonzero(keep), np.cumsum(keep) - 1
        offsets, chords = points - points[kept][chord], np.diff(points[kept], append=0)[chord]
        along = (offsets / np.where(chords == 0, 1, chords)).real.clip(0, 1)
        stray = np.abs(offsets - along * chords)
        farthest = (stray > _STRAY * step) & (stray == np.maximum.reduceat(stray, kept)[chord])
        if not farthest.any():
            break
        keep |= farthest
    return path.keeping(keep)


def changes(values: NDArray[np.generic]) -> NDArray[np.bool_]:
    """True at the first value, and wherever one differs from the one before."""
    return np.append(True, values[1:] != values[:-1])[: len(values)]


def _in_window(x: Numbers, y: Numbers, window: Window) -> NDArray[np.complex128]:
    return fractions(x, window.x) + 1j * fractions(y, window.y)


def _inside(points: NDArray[np.complex128]) -> NDArray[np.bool_]:
    return np.maximum(np.abs(points.real - 0.5), np.abs(points.imag - 0.5)) <= 0.5 + SLACK
