"""Applies the options that all views share, and fixes a figure's limits."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import Literal

import numpy as np

from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import Node, NoValue
from predprey_tui.plots.figure.figure import Array, Axis, Curve, Figure, Glyph, Mark, Rule
from predprey_tui.plots.figure.window import Span
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.kinds.options import Position
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import View

# Paths with different labels differ in colour, and none looks like a population.
_PATH_ROLES = (Role.FOURTH, Role.THIRD, Role.SIXTH)

# Zero is shown when that leaves the data this share of the axis.
_SHARE_BESIDE_ZERO = 0.6


def framed(figure: Figure, view: View, scene: Scene) -> Figure:
    """The figure with the view's axes and lines, in the scene's zoomed or steadied window."""
    study = scene.study
    axes: tuple[Literal["x", "y"], ...] = ("x", "y")
    rules = [
        Rule(axis, at, label)
        for axis in axes
        for label, node in view[f"{axis}_lines"]
        if (at := number_or_none(study, node)) is not None
    ]
    figure = replace(
        figure,
        x=with_options(figure.x, "x", view, study),
        y=with_options(figure.y, "y", view, study),
        rules=(*rules, *figure.rules),
    )
    return figure.within(scene.zoom or figure.window(scene.previous))


def with_options(axis: Axis, which: str, view: View, study: Study) -> Axis:
    low, high = (number_or_none(study, end) for end in view[f"{which}_range"] or (None, None))
    label, log = view[f"{which}_label"], view[f"{which}_log"]
    return replace(
        axis,
        label=axis.label if label is None else label,
        unit=axis.unit if label is None else "",
        short=axis.short if label is None else "",
        log=axis.log if log is None else log,
        low=axis.low if low is None else low,
        high=axis.high if high is None else high,
    )


def number_or_none(study: Study, node: Node | None) -> float | None:
    """A line, limit or point that does not exist with these settings is simply left out."""
    with suppress(NoValue):
        return None if node is None else study.number(node)
    return None


def drawings(view: View, study: Study) -> tuple[list[Curve], list[Mark]]:
    """The view's `paths` and `marks`."""

    def at(position: Position) -> list[float]:
        return [np.nan if (x := number_or_none(study, node)) is None else x for node in position]

    paths = [(label, np.reshape([*map(at, path)], (-1, 2)).T) for label, path in view["paths"]]
    marks = [(label, at(position)) for label, position in view["marks"]]
    labels = dict.fromkeys(label for label, _ in paths)
    roles = dict(zip(labels, cycle(_PATH_ROLES)))
    return (
        [Curve(x, y, label, roles[label], "dashed") for label, (x, y) in paths],
        [Mark(x, y, Glyph.POINT, label, Role.FOURTH, beside=True) for label, (x, y) in marks],
    )


def extent(columns: Sequence[Array]) -> tuple[float, float]:
    """The least and the greatest finite value, or (0, 0) if there is none."""
    values = np.concatenate([*columns, []])
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)


def near_zero(low: float, high: float) -> bool:
    return high - low >= _SHARE_BESIDE_ZERO * max(abs(low), abs(high))


def reach(trusted: tuple[float, float], wild: Sequence[Array]) -> list[float]:
    """How far to follow an approximation that may run away: twice the trusted range each way."""
    if not wild:
        return []
    low, high = trusted
    room = 2 * (high - low) or abs(high) or 1
    return [min(max(end, low - room), high + room) for end in extent(wild)]


def samples(span: Span, count: int) -> Array:
    """Values that lie evenly along the axis."""
    even = np.linspace(*span.ends, count)
    return 10**even if span.log else even
