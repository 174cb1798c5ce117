"""The one module that calls plotext: it rasterises a clipped path, in braille dots or in cells."""

import threading
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.figure.clipping import Polyline, changes, thinned
from predprey_tui.support.work import checkpoint

BLANK = 0x2800

# plotext holds every dot of a line in memory at once, so a long one is drawn in parts.
_DOTS_AT_ONCE = 20_000

# plotext has one global figure, and two threads in it at once crash the process.
_lock = threading.Lock()


def trace(path: Polyline, columns: int, rows: int, *, in_dots: bool = True) -> NDArray[np.uint32]:
    """Each cell's dot pattern, top row first. The path is in dots, from the top left one.

    Without `in_dots` it is in cells, and those that it crosses are not 0.
    """
    marker, grain = ("braille", (2, 4)) if in_dots else ("*", (1, 1))
    x, y = np.round(path.points.real), np.round(path.points.imag)
    if not ((x >= 0) & (x < grain[0] * columns) & (y >= 0) & (y < grain[1] * rows)).all():
        raise ValueError("A path that has not been clipped would abort plotext.")
    path = _without_repeats(thinned(path))
    patterns = np.zeros((rows, columns), dtype=np.uint32)
    starts = np.flatnonzero(changes(np.cumsum(np.abs(path.moves()) + 1) // _DOTS_AT_ONCE)).tolist()
    for start, end in zip(starts, [*starts[1:], len(path.points)], strict=False):
        checkpoint()
        part = slice(start, end + 1)
        _draw(Polyline(path.points[part], path.joined[part]), patterns, marker, *grain)
    return patterns


def _without_repeats(path: Polyline) -> Polyline:
    """A line between the same two dots is drawn once, however often an orbit comes round."""
    dots = np.unique(np.round(path.points), return_inverse=True)[1]
    lines = dots * len(dots) + np.where(path.joined, np.roll(dots, 1), dots)
    new = np.zeros(len(dots), dtype=bool)
    new[np.unique(lines, return_index=True)[1]] = True
    joined = path.joined & new
    keep = new | np.roll(joined, -1)
    return Polyline(path.points[keep], joined[keep])


def _draw(path: Polyline, patterns: NDArray[np.uint32], marker: str, wide: int, high: int) -> None:
    # A point on the edge of its dot is moved just inside, where plotext cannot round it away.
    x, y = (
        np.round(along) + 0.5 + 0.98 * (along - np.round(along))
        for along in (path.points.real, path.points.imag)
    )
    x, y = x / wide, y / high
    # plotext's cost is per cell as well as per point, so it is given only the cells in use.
    left, top = int(x.min()), int(y.min())
    used = patterns[top : int(y.max()) + 1, left : int(x.max()) + 1]
    height, width = used.shape
    across, up = (x - left) / width, 1 - (y - top) / height
    with _lock:
        figure = _bare_figure()
        figure.clear.data()
        figure.plot_size(width, height)
        signal = figure.signal(across.tolist(), up.tolist(), marker=marker)
        for index in np.flatnonzero(path.joined).tolist():
            signal.line(index)
        figure.draw(signal)
        text = figure.build().string(True)
    codes = np.frombuffer(text.replace("\n", "").encode("utf-32-le"), dtype="<u4")
    used |= np.where(codes == ord(" "), 0, codes % BLANK).reshape(used.shape)


@cache
def _bare_figure() -> Any:
    """The unit square, with no frame. plotext is slow to import, so it waits until now."""
    import plotext

    plotext.terminal.limit(False, False)
    plotext.figure.axes(False)
    for axis in "xy":
        ruler = plotext.figure.ruler(axis)
        ruler.frequency(0)
        ruler.alignment(lim="edge")
        ruler.lim(0, 1)
    return plotext.figure
