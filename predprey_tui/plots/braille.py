"""The one module that calls plotext: it turns a gated path into braille dots."""

import threading

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.gate import Path

BLANK = 0x2800

# plotext has one global figure, and two threads in it at once crash the process.
_lock = threading.Lock()


def trace(path: Path, columns: int, rows: int) -> NDArray[np.uint32]:
    """Each cell's dot pattern, top row first. The path is in dots, from the top left one."""
    x, y = np.round(path.points.real), np.round(path.points.imag)
    if not ((x >= 0) & (x < 2 * columns) & (y >= 0) & (y < 4 * rows)).all():
        raise ValueError("A path that has not passed the gate would abort plotext.")
    with _lock:
        import plotext

        figure = plotext.figure
        plotext.terminal.limit(False, False)
        figure.clear.data()
        figure.axes(False)
        figure.plot_size(columns, rows)
        for axis, dots in (("x", 2 * columns), ("y", 4 * rows)):
            ruler = figure.ruler(axis)
            ruler.frequency(0)
            ruler.alignment(lim="edge")
            ruler.lim(-0.5, dots - 0.5)
        signal = figure.signal(x.tolist(), (4 * rows - 1 - y).tolist(), marker="braille").lines()
        for index in np.flatnonzero(~path.joined)[1:].tolist():
            signal.line(index, False)
        figure.draw(signal)
        text = figure.build().string(True)
    codes = np.frombuffer(text.replace("\n", "").encode("utf-32-le"), dtype="<u4")
    patterns: NDArray[np.uint32] = np.maximum(codes, BLANK) - BLANK
    return patterns.reshape(rows, columns)
