"""The one module that calls plotext: it turns a gated path into braille dots."""

import threading
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.figure.clipping import Path

BLANK = 0x2800

# plotext has one global figure, and two threads in it at once crash the process.
_lock = threading.Lock()


def trace(path: Path, columns: int, rows: int) -> NDArray[np.uint32]:
    """Each cell's dot pattern, top row first. The path is in dots, from the top left one."""
    x, y = np.round(path.points.real), np.round(path.points.imag)
    if not ((x >= 0) & (x < 2 * columns) & (y >= 0) & (y < 4 * rows)).all():
        raise ValueError("A path that has not passed the gate would abort plotext.")
    patterns = np.zeros((rows, columns), dtype=np.uint32)
    # plotext's cost is per cell as well as per point, so it is given only the cells in use.
    left, top = int(x.min()) // 2, int(y.min()) // 4
    used = patterns[top : int(y.max()) // 4 + 1, left : int(x.max()) // 2 + 1]
    height, width = used.shape
    across, up = (x - 2 * left + 0.5) / (2 * width), 1 - (y - 4 * top + 0.5) / (4 * height)
    with _lock:
        figure = _bare_figure()
        figure.clear.data()
        figure.plot_size(width, height)
        signal = figure.signal(across.tolist(), up.tolist(), marker="braille").lines()
        for index in np.flatnonzero(~path.joined)[1:].tolist():
            signal.line(index, False)
        figure.draw(signal)
        text = figure.build().string(True)
    codes = np.frombuffer(text.replace("\n", "").encode("utf-32-le"), dtype="<u4")
    used[:] = np.maximum(codes, BLANK).reshape(used.shape) - BLANK
    return patterns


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
