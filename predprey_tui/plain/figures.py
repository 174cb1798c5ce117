"""A figure in words, and as a table that is short enough to listen to."""

import math
from collections.abc import Iterator

import numpy as np

from predprey_tui.plots.figure.figure import Curve, Figure, Glyph, Points
from predprey_tui.support.text import number

_MAP_CELLS = 7
_HAIR = 1e-8  # A share of the largest value that only rounding tells from zero.


def told(figure: Figure) -> Iterator[str]:
    yield figure.description
    yield figure.note * (figure.note != figure.description)
    named = [x for x in figure.marks if x.label and (x.beside or x.glyph == Glyph.START)]
    if places := [f"{x.label} at ({number(x.x)}, {number(x.y)})" for x in named]:
        yield f"Marked: {'; '.join(places)}."
    for rule in figure.rules:
        axis = figure.x if rule.axis == "x" else figure.y
        yield f"The line {rule.label} is at {axis.label} {number(rule.at)}." * bool(rule.label)


def tabulated(figure: Figure, rows: int) -> Iterator[str]:
    x_name, y_name = figure.x.label or "x", figure.y.label or "y"
    if field := figure.field:
        columns = _spread(len(field.x), min(rows, _MAP_CELLS))
        yield f"{field.label} for {x_name} = {', '.join(number(x) for x in field.x[columns])}."
        for row in _spread(len(field.y), min(rows, _MAP_CELLS)):
            cells = [_cell(figure, value) for value in field.values[row, columns]]
            yield f"At {y_name} = {number(field.y[row])}: {', '.join(cells)}."
    layers: tuple[Curve | Points, ...] = (*figure.curves, *figure.points)
    for layer in layers:
        points = np.column_stack([layer.x, layer.y])
        points = points[np.isfinite(points).all(axis=1)]
        if len(points):
            # A contour stands a hair off the axis that it meets. On a log axis small is real.
            is_linear = np.array([not figure.x.log, not figure.y.log]) & (not layer.fit)
            points[is_linear & (abs(points) < _HAIR * abs(points).max())] = 0
            yield f"{layer.label or 'A curve'}, as {x_name}, then {y_name}:"
            yield from (f"{number(x)}, {number(y)}" for x, y in points[_spread(len(points), rows)])
    for mark in figure.marks:
        yield f"{mark.label or mark.glyph}: {number(mark.x)}, {number(mark.y)}"


def _cell(figure: Figure, value: float) -> str:
    assert figure.field
    if not math.isfinite(value):
        return figure.field.none_label
    return figure.field.categories[int(value)] if figure.field.categories else number(value)


def _spread(count: int, most: int) -> list[int]:
    return sorted({round(each) for each in np.linspace(0, count - 1, most)})
