import numpy as np
import plotext
import pytest
from scipy import ndimage
from scipy.spatial import KDTree

from predprey_tui.plots.figure.clipping import Polyline
from predprey_tui.plots.terminal import raster
from predprey_tui.plots.terminal.strokes import ascii_stroke, braille_stroke

COLUMNS, ROWS = 60, 30
BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])


def dots_of(patterns):
    return (patterns[:, None, :, None] & BITS[:, None] > 0).reshape(4 * len(patterns), -1)


def spiral(turns, samples):
    """In dots, about the middle of the area."""
    angle = np.linspace(0, 2 * np.pi * turns, samples)
    return Polyline(60 + 60j + (5 + 50 * angle / angle[-1]) * np.exp(1j * angle), angle > 0)


@pytest.mark.parametrize("style", ["solid", "bold"])
def test_plotext_draws_an_unbroken_curve_of_any_length(style, monkeypatch):
    path = spiral(40, 50_000).scaled(0.5, 0.25)
    assert braille_stroke(path, style, COLUMNS, ROWS).any()
    assert ascii_stroke(path, style, "*", COLUMNS, ROWS).any()
    monkeypatch.setattr(plotext.figure, "draw", lambda signal: None)
    assert not braille_stroke(path, style, COLUMNS, ROWS).any()
    assert not ascii_stroke(path, style, "*", COLUMNS, ROWS).any()


@pytest.mark.parametrize("dots_at_once", [50, 20_000])
def test_the_dots_follow_the_curve_without_a_gap(dots_at_once, monkeypatch):
    monkeypatch.setattr(raster, "_DOTS_AT_ONCE", dots_at_once)
    path = spiral(8, 20_000)
    inked = dots_of(raster.trace(path, COLUMNS, ROWS))
    assert ndimage.label(inked, np.ones((3, 3)))[1] == 1
    curve, dots = np.column_stack([path.points.imag, path.points.real]), np.argwhere(inked)
    assert KDTree(curve).query(dots)[0].max() < 1.25
    assert KDTree(dots).query(curve)[0].max() < 1.25


def test_a_line_gone_over_many_times_is_the_line_drawn_once():
    corners = np.array([3 + 3j, 100 + 20j, 50 + 110j])
    once, often = (np.append(np.tile(corners, laps), corners[0]) for laps in (1, 5000))
    first, second = (
        raster.trace(Polyline(points, np.arange(len(points)) > 0), COLUMNS, ROWS)
        for points in (once, often)
    )
    assert first.any()
    assert (first == second).all()


def test_each_unjoined_point_is_its_own_dot():
    x, y = np.random.default_rng(0).integers(0, 120, (2, 3000))
    inked = dots_of(raster.trace(Polyline(x + 1j * y, np.zeros(3000, bool)), COLUMNS, ROWS))
    assert set(map(tuple, np.argwhere(inked))) == set(zip(y, x, strict=True))


def test_a_point_out_of_view_never_reaches_plotext():
    for point in (120, -1j, complex("nan")):
        with pytest.raises(ValueError, match="clipped"):
            raster.trace(Polyline(np.array([0, point], complex), np.array([False, True])), 60, 30)
