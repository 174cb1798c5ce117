"""Where arrows go and which way they point. Angles are on the screen, clockwise from the right."""

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.figure.clipping import Polyline, fractions
from predprey_tui.plots.figure.figure import Array, Arrows
from predprey_tui.plots.figure.window import FLAT, Window

_MOST_ARROWHEADS = 4


def arrowheads(path: Polyline, spacing: float) -> list[tuple[complex, float]]:
    """A few places and angles, early on the path and well apart even on a closed orbit."""
    travelled = np.cumsum(np.abs(moves := path.moves()))
    if len(travelled) < 2 or travelled[-1] < spacing / 4:
        return []
    first, last = min(spacing / 3, travelled[-1] / 2), travelled[-1] - spacing / 10
    distances = np.arange(first, min(last, spacing * _MOST_ARROWHEADS), spacing)
    heads: list[tuple[complex, float]] = []
    for distance, index in zip(distances, np.searchsorted(travelled, distances), strict=True):
        move = moves[index]
        point = path.points[index] - move * (travelled[index] - distance) / abs(move)
        if all(abs(point - other) > spacing / 3 for other, _ in heads):
            heads.append((complex(point), float(np.angle(move))))
    return heads


def arrow_angles(arrows: Arrows, window: Window, across: Array, up: Array, aspect: float) -> Array:
    """The field's angle at these fractions of a window `aspect` times as tall as it is wide.

    It is NaN where there is no direction.
    """
    columns = _nearest(fractions(arrows.x, window.x), across)
    rows = _nearest(fractions(arrows.y, window.y), up)
    chosen = np.ix_(rows, columns)
    (left, right), (bottom, top) = window.x.ends, window.y.ends
    with np.errstate(all="ignore"):
        dx = arrows.dx[chosen] / (arrows.x[columns] * np.log(10) if window.x.log else 1)
        dy = arrows.dy[chosen] / (arrows.y[rows, None] * np.log(10) if window.y.log else 1)
        dx, dy = dx / (right - left), dy / (top - bottom) * aspect
        moving = np.isfinite(dx + dy) & ((dx != 0) | (dy != 0))
        return np.where(moving & (rows >= 0)[:, None] & (columns >= 0), np.arctan2(-dy, dx), np.nan)


def _nearest(samples: Array, wanted: Array) -> NDArray[np.intp]:
    """The index of the nearest sample, or −1 outside them all."""
    indices = np.fmin(np.abs(samples - wanted[:, None]), np.inf).argmin(axis=1)
    first, last = np.fmin.reduce(samples), np.fmax.reduce(samples)
    return np.where((wanted >= first - FLAT) & (wanted <= last + FLAT), indices, -1)
