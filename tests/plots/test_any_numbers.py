"""Whatever the numbers and the size, clipping holds and the picture fills its rectangle."""

from typing import get_args
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from predprey_tui.plots.figure import clipping
from predprey_tui.plots.figure.figure import (
    Arrows,
    Axis,
    Curve,
    Figure,
    Heatmap,
    Mark,
    Points,
    Rule,
    Style,
)
from predprey_tui.plots.figure.ticks import ticks
from predprey_tui.plots.look import Look
from predprey_tui.plots.svg import as_svg
from predprey_tui.plots.terminal.render import render

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

numbers = st.one_of(
    st.floats(),
    st.floats(-3, 3),
    st.sampled_from([0.0, 1.0, 1 + 1e-15, 1 + 2e-6, 1e308, -1e308, 5e-324, 1e-300, np.nan, np.inf]),
)
texts = st.text("xy α₀ṅ猫<&\x1b\n\u0303", max_size=30)
pairs = st.lists(st.tuples(numbers, numbers), max_size=8).map(
    lambda rows: np.array(rows, dtype=float).reshape(-1, 2).T
)
limits = st.none() | numbers
axes = st.builds(Axis, texts, texts, st.booleans(), limits, limits, st.booleans())
edges = st.lists(numbers, min_size=2, max_size=2).map(np.sort)
grids = st.lists(numbers, min_size=4, max_size=4).map(lambda values: np.reshape(values, (2, 2)))
curves = st.builds(
    lambda xy, label, style: Curve(*xy, label, style=style, arrows=True),
    pairs,
    texts,
    st.sampled_from(get_args(Style)),
)
points = st.builds(lambda xy, glyph: Points(*xy, "seen", glyph=glyph), pairs, texts)
marks = st.builds(Mark, numbers, numbers, texts, texts, beside=st.booleans())
rules = st.builds(Rule, st.sampled_from("xy"), numbers, texts)
figures = st.builds(
    Figure,
    axes,
    axes,
    *(st.lists(layer, max_size=3).map(tuple) for layer in (curves, points, marks, rules)),
    st.none() | st.builds(Arrows, edges, edges, grids, grids),
    st.none() | st.builds(Heatmap, edges, edges, grids, texts, st.sampled_from([(), ("a", "b")])),
    texts,
    texts,
)


@settings(max_examples=150)
@given(pairs, axes, axes)
def test_what_is_clipped_is_finite_and_in_view(xy, x_axis, y_axis):
    window = Figure(x_axis, y_axis, (Curve(*xy),)).window()
    for path in (clipping.clipped(*xy, window), clipping.visible_points(*xy, window)):
        for part in (path.points.real, path.points.imag):
            assert ((part >= -1e-6) & (part <= 1 + 1e-6)).all()
        assert not path.joined[:1].any()
    for span in (window.x, window.y, window.zoomed(1e9).x, window.panned(5, -5).y):
        marks = ticks(span, 5)
        assert len(set(marks.labels)) == len(marks.labels) >= 2
        assert all(-1e-3 <= span.fraction(value) <= 1 + 1e-3 for value in marks.values)


@settings(max_examples=150)
@given(figures, st.integers(0, 20) | st.integers(16, 130), st.integers(0, 42), st.booleans())
def test_any_figure_fills_any_size(figure, width, height, ascii):
    picture = render(figure, width, height, Look(ascii))
    rows = ["".join(text for text, _ in row) for row in picture.rows]
    assert [cell_len(row) for row in rows] == [width] * height
    assert all(row.isprintable() and (row.isascii() or not ascii) for row in rows)
    drawing = as_svg(figure)
    ElementTree.fromstring(drawing)
    assert "nan" not in drawing
