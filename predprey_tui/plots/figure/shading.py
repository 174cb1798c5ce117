"""Sorts a field's values into a few shades, each with its own glyph as well as its own colour."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.figure.clipping import fractions
from predprey_tui.plots.figure.figure import Array, Heatmap
from predprey_tui.plots.figure.ticks import short_label, ticks
from predprey_tui.plots.figure.window import FLAT, SLACK, SMALLEST, Span, span_between
from predprey_tui.plots.palette import LEVELS, Role, series

_LEVEL_GLYPHS = "∷░▒▓█"
_CATEGORY_GLYPHS = "░▓╱▒╲█∷="
_NONE_GLYPH = "."
# Positive values that range more widely than this are shaded by their logarithm.
_WIDE_RANGE = 1e3


@dataclass(frozen=True)
class Shade:
    glyph: str
    role: Role
    label: str


@dataclass(frozen=True, eq=False)
class Shading:
    """index[row, column] is a cell's shade, or -1 for a blank cell.

    On a continuous scale each label is the bound between that shade and the next.
    """

    shades: tuple[Shade, ...]
    index: NDArray[np.intp]
    scale: tuple[Shade, ...]
    named: tuple[Shade, ...]


def shade(field: Heatmap) -> Shading:
    done = np.ones(field.values.shape, dtype=bool) if field.pending is None else ~field.pending
    known = np.isfinite(field.values) & done
    values = field.values[known]
    if field.categories:
        shades = [
            Shade(_CATEGORY_GLYPHS[index % len(_CATEGORY_GLYPHS)], series(index), name)
            for index, name in enumerate(field.categories)
        ]
        if 0 < field.nested <= len(LEVELS):
            # The bands fade outwards, into the faint shade of what lies beyond them all.
            outermost_first = field.categories[: field.nested][::-1]
            shades[: field.nested] = _ramp(outermost_first, int(field.nested < len(LEVELS)))[::-1]
        chosen = values.clip(0, len(shades) - 1).astype(np.intp)
        scale, named = [], [shades[index] for index in np.unique(chosen)]
    else:
        shades, chosen = _levels(values)
        scale, named = list(shades), []
    shades.append(Shade(_NONE_GLYPH, Role.FAINT, field.none_label))
    index = np.where(done, len(shades) - 1, -1)
    index[known] = chosen
    if (done & ~known).any():
        named.append(shades[-1])
    return Shading(tuple(shades), index, tuple(scale), tuple(named))


def cell_edges(centres: Array, span: Span) -> Array:
    """The edges of a row of cells, as fractions of the axis."""
    along = np.nan_to_num(fractions(centres, span), nan=-1e9)
    if len(along) < 2:
        return np.array([-1.0, 2.0])[: 2 * len(along)]
    middles = (along[1:] + along[:-1]) / 2
    return np.concatenate([[2 * along[0] - middles[0]], middles, [2 * along[-1] - middles[-1]]])


def _levels(values: Array) -> tuple[list[Shade], NDArray[np.intp]]:
    if not values.size:
        return [], np.zeros(0, dtype=np.intp)
    low, high = float(values.min()), float(values.max())
    if math.isclose(low, high, rel_tol=SLACK, abs_tol=SMALLEST / SLACK):
        return [Shade("▒", LEVELS[2], f"= {short_label(low)}")], np.zeros(len(values), np.intp)
    span = span_between(low, high, log=low > 0 and high > low * _WIDE_RANGE)
    for most in range(len(LEVELS) + 1, 1, -1):
        marks = ticks(span, most)
        bounds = [
            (value, short_label(value, 12) if marks.offset else label)
            for value, label in zip(marks.values, marks.labels, strict=True)
            if FLAT < span.fraction(value) < 1 - FLAT
        ]
        if len(bounds) < len(LEVELS):
            break
    middle = span.value(0.5)
    bounds = bounds[: len(LEVELS) - 1] or [(middle, short_label(middle, 6))]
    shades = _ramp([label for _, label in bounds] + [""])
    return shades, np.searchsorted([value for value, _ in bounds], values, side="right")


def _ramp(labels: Sequence[str], faintest: int = 0) -> list[Shade]:
    """From the faintest shade to the strongest, in both colour and glyph."""
    levels = np.linspace(faintest, len(LEVELS) - 1, len(labels)).round().astype(int)
    return [
        Shade(_LEVEL_GLYPHS[level], LEVELS[level], label)
        for level, label in zip(levels, labels, strict=True)
    ]
