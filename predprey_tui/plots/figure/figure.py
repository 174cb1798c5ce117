"""A figure is frozen plain data: what to show, with no word on size, colour or terminal.

Any number may be NaN, infinite or huge: `clipping` deals with it. Layers with the same label share
one entry in the key, and a layer with no label has none.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, StrEnum
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.plots.figure.window import Span, Window, fit_span, span_between
from predprey_tui.plots.palette import Role

Array = NDArray[np.float64]
Numbers = Array | Sequence[float]
Style = Literal["solid", "bold", "dashed", "dotted", "beaded", "barred"]
UNBROKEN, THICK = ("solid", "bold"), ("bold", "beaded", "barred")
# Of each broken style: the dots that are drawn, out of every so many along the line.
DASHES = {"dashed": (3, 5), "dotted": (1, 3), "beaded": (1, 4), "barred": (5, 8)}


class Glyph(StrEnum):
    STABLE = "●"
    UNSTABLE = "○"
    SADDLE = "✕"
    CENTER = "◎"
    DEGENERATE = "◇"
    START = "■"
    CURRENT = "◆"
    END = "†"
    POINT = "•"
    OBSERVED = "◦"
    HOPF = "H"
    FOLD = "F"
    TRANSCRITICAL = "T"
    PERIOD_DOUBLING = "P"
    TORUS = "N"
    HOMOCLINIC = "L"
    HETEROCLINIC = "C"
    BOGDANOV_TAKENS = "B"
    CUSP = "V"
    GENERALIZED_HOPF = "G"


def glyph_for(kind: Enum) -> Glyph:
    """Of a kind of equilibrium or of bifurcation. Most share their glyph's name."""
    if kind in (Kind.STABLE_NODE, Kind.STABLE_SPIRAL):
        return Glyph.STABLE
    if kind in (Kind.UNSTABLE_NODE, Kind.UNSTABLE_SPIRAL):
        return Glyph.UNSTABLE
    return Glyph.__members__.get(kind.name, Glyph.DEGENERATE)


@dataclass(frozen=True)
class Axis:
    """A limit left as None follows the data; `zero` keeps 0 in view on a linear axis."""

    label: str = ""
    unit: str = ""
    log: bool = False
    low: float | None = None
    high: float | None = None
    zero: bool = False
    short: str = ""
    """The label where room is tight."""


@dataclass(frozen=True, eq=False)
class Curve:
    """A line, broken at each NaN. With `fit` off it has no say in the limits."""

    x: Numbers
    y: Numbers
    label: str = ""
    role: Role = Role.PATH
    style: Style = "solid"
    arrows: bool = False
    fit: bool = True
    short: str = ""
    """The label where room is tight: on the curve itself, and in a crowded key."""


@dataclass(frozen=True, eq=False)
class Points:
    """Unjoined points. With no glyph each is the finest dot that can be drawn."""

    x: Numbers
    y: Numbers
    label: str = ""
    role: Role = Role.PATH
    glyph: str = ""
    fit: bool = True


@dataclass(frozen=True)
class Mark:
    """One glyph, on top of all else. Its label goes in the key, or `beside` it."""

    x: float
    y: float
    glyph: str = Glyph.POINT
    label: str = ""
    role: Role = Role.ACCENT
    beside: bool = False
    fit: bool = True
    between: tuple[float, float] | None = None
    """A region's caption is written between these heights, or not at all."""


@dataclass(frozen=True)
class Rule:
    """A reference line where `axis` has this value: a rule on "y" is horizontal."""

    axis: Literal["x", "y"]
    at: float
    label: str = ""
    role: Role = Role.GUIDE
    fit: bool = True


@dataclass(frozen=True, eq=False)
class Arrows:
    """A direction field on a fine grid, dx[row, column] at (x[column], y[row]), both rising.

    The renderer shows as many of the arrows as suit its size.
    """

    x: Array
    y: Array
    dx: Array
    dy: Array


@dataclass(frozen=True, eq=False)
class Heatmap:
    """Coloured cells, values[row, column] centred on (x[column], y[row]), both rising.

    With `categories` a value is an index into them. NaN is "none". Cells where `pending` is true
    have not been computed yet, and stay blank. The first `nested` categories are bands of one
    quantity, from the innermost outwards.
    """

    x: Array
    y: Array
    values: Array
    label: str = ""
    categories: tuple[str, ...] = ()
    none_label: str = "none"
    pending: NDArray[np.bool_] | None = None
    nested: int = 0


@dataclass(frozen=True, eq=False)
class Figure:
    """Earlier layers come first in the key, and an earlier mark covers a later one.

    `note` is shown on the plot; `description` says in words what the plot shows. `progress` is
    below 1 on a partial figure of a slow view.
    """

    x: Axis = Axis()
    y: Axis = Axis()
    curves: tuple[Curve, ...] = ()
    points: tuple[Points, ...] = ()
    marks: tuple[Mark, ...] = ()
    rules: tuple[Rule, ...] = ()
    arrows: Arrows | None = None
    field: Heatmap | None = None
    title: str = ""
    note: str = ""
    description: str = ""
    progress: float = 1.0
    holds: tuple[tuple[float, float], ...] = ()
    """Points that the limits take in, although nothing is drawn there."""
    needs_key: bool = False
    """It cannot be read without its whole key, so that may take more rows."""

    @property
    def empty(self) -> bool:
        return not (self.curves or self.points or self.marks or self.field or self.arrows)

    def window(self, previous: Window | None = None) -> Window:
        """The limits to draw it in; those of `previous` wherever they still suit."""
        return Window(
            _span(self.x, self._fitted("x"), previous.x if previous else None),
            _span(self.y, self._fitted("y"), previous.y if previous else None),
        )

    def within(self, window: Window) -> "Figure":
        """The same figure with its limits fixed."""
        x, y = window.x, window.y
        return replace(
            self,
            x=replace(self.x, low=x.low, high=x.high, log=x.log),
            y=replace(self.y, low=y.low, high=y.high, log=y.log),
        )

    def _fitted(self, axis: str) -> Iterator[Numbers]:
        layers: tuple[Curve | Points, ...] = (*self.curves, *self.points)
        yield from (getattr(layer, axis) for layer in layers if layer.fit)
        yield [getattr(mark, axis) for mark in self.marks if mark.fit]
        yield [rule.at for rule in self.rules if rule.fit and rule.axis == axis]
        yield [point["xy".index(axis)] for point in self.holds]
        if self.field:
            yield getattr(self.field, axis)


def _span(axis: Axis, data: Iterator[Numbers], previous: Span | None) -> Span:
    low, high = (
        end if end is not None and math.isfinite(end) and (end > 0 or not axis.log) else None
        for end in (axis.low, axis.high)
    )
    if low is not None and high is not None and low != high:
        return span_between(low, high, axis.log)
    anchors = [end for end in (low, high) if end is not None]
    values = np.concatenate([*data, anchors, [0.0] * axis.zero])
    values = values[np.isfinite(values) & (values > 0 if axis.log else True)]
    if not values.size:
        return Span(1, 10, log=True) if axis.log else Span(0, 1)
    if low == high:
        low = high = None
    least = float(values.min()) if low is None else low
    most = float(values.max()) if high is None else high
    span = fit_span(least, most, axis.log, previous)
    return span_between(
        span.low if low is None else low, span.high if high is None else high, axis.log
    )
