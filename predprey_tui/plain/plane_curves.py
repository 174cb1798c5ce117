"""The lines of a phase plane in words: its nullclines, and the paths that a lesson draws on it."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from predprey_tui.plots.figure.figure import Array, Curve, Figure
from predprey_tui.plots.views.shared.wording import point_text
from predprey_tui.plots.views.spec import View

# As a share of the plot's side, less than can be seen: such a bend is straight, such a level zero.
_UNSEEN = 0.002
_POINTS_OF_A_CURVE, _MOST_PIECES, _MOST_LEGS = 5, 4, 20
_WAYS = ("", "right", "left"), ("", "up", "down")
_AND_MORE = "and more: type table"


def curves_told(figure: Figure, view: View, *, in_full: bool) -> Iterator[str]:
    """A task may rest on a drawn path. The nullclines, step after step, wait to be asked for."""
    window = figure.window()
    sides = np.array([span.high - span.low for span in (window.x, window.y)])
    paths = {label for label, _ in view["paths"]}
    nullclines = [each for each in figure.curves if each.short.endswith("=0")]
    if nullclines and not in_full:
        yield "Type plot to hear where the nullclines run."
    for curve in nullclines * in_full:
        pieces = [_course(each, sides) for each in _pieces(curve, sides)]
        yield f"Nullcline {curve.label}: {'; '.join(_at_most(pieces, _MOST_PIECES)) or 'unseen'}."
    for curve in (each for each in figure.curves if each.label in paths):
        for piece in _pieces(curve, sides):
            legs = "; ".join(_at_most(list(_legs(piece)), _MOST_LEGS))
            yield f"The line marked {curve.label} goes from {point_text(*piece[0])}: {legs}."


def _pieces(curve: Curve, sides: Array) -> Iterator[Array]:
    points = np.column_stack([curve.x, curve.y]).astype(float)
    points[abs(points) < _UNSEEN * sides] = 0
    for is_drawn, piece in groupby(points, key=lambda point: bool(np.isfinite(point).all())):
        if is_drawn and np.ptp(found := np.array(list(piece)), axis=0).any():
            yield found


def _course(piece: Array, sides: Array) -> str:
    if tuple(piece[0]) > tuple(piece[-1]):
        piece = piece[::-1]
    shares = (piece - piece[0]) / sides
    bends = shares[:, 0] * shares[-1, 1] - shares[:, 1] * shares[-1, 0]
    if abs(bends).max() < _UNSEEN * np.hypot(*shares[-1]):
        return f"straight from {point_text(*piece[0])} to {point_text(*piece[-1])}"
    chosen = piece[np.linspace(0, len(piece) - 1, _POINTS_OF_A_CURVE).round().astype(int)]
    return f"a curve through {', '.join(point_text(*point) for point in chosen)}"


def _legs(piece: Array) -> Iterator[str]:
    """From each turn to the next, which is enough to tell its sense, its reach and any loop."""
    moves = zip(np.sign(np.diff(piece, axis=0)).astype(int).tolist(), piece[1:], strict=True)
    for signs, leg in groupby((move for move in moves if any(move[0])), key=lambda move: move[0]):
        *_, (_, end) = leg
        way = " and ".join(words[sign] for words, sign in zip(_WAYS, signs, strict=True) if sign)
        yield f"{way} to {point_text(*end)}"


def _at_most(items: list[str], most: int) -> list[str]:
    return items if len(items) <= most else [*items[:most], _AND_MORE]
