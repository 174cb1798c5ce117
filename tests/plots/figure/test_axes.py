import numpy as np
import pytest

from predprey_tui.plots.figure.figure import Axis, Curve, Figure
from predprey_tui.plots.figure.ticks import ticks
from predprey_tui.plots.figure.window import Span, Window, fit_span
from predprey_tui.plots.look import Look
from predprey_tui.plots.terminal.render import render


@pytest.mark.parametrize(
    ("span", "labels", "offset"),
    [
        (Span(0, 10), "0 2 4 6 8 10", ""),
        (Span(-0.33, 0.31), "-0.2 0 0.2", ""),
        (Span(0, 3e-7), "0 1e-7 2e-7 3e-7", ""),
        (Span(0, 750000), "0 2e5 4e5 6e5", ""),
        (Span(699.99997, 700.00003), "-2e-5 0 2e-5", " − 700"),
        (Span(0.8, 30, log=True), "1 2 5 10 20", ""),
        (Span(3e-43, 900, log=True), "1e-40 1e-30 1e-20 1e-10 1", ""),
        (Span(2, 3, log=True), "2 2.2 2.4 2.6 2.8 3", ""),
    ],
)
def test_ticks_are_round_and_short(span, labels, offset):
    found = ticks(span, 5)
    assert (" ".join(found.labels), found.offset) == (labels, offset)


def test_axes_and_margin_change_rarely_while_a_value_is_nudged_up_and_down():
    heights = [80 * 1.02**step for step in [*range(30), *range(30, 0, -1)]]
    picture, frames = None, []
    for height in heights:
        figure = Figure(y=Axis(zero=True), curves=(Curve([0, 1], [1, height]),))
        picture = render(figure, 46, 12, Look(), picture)
        assert picture.cell_at(1, height)
        frames.append((picture.window, picture.area))
    assert len(set(frames)) <= 6
    assert len(set(frames[30:])) <= 2
    assert len({area for _, area in frames}) == 1


def test_limits_that_the_data_no_longer_fill_are_dropped():
    assert fit_span(0, 1, False, previous=Span(0, 10)).high < 1.3


def test_solver_noise_on_a_constant_is_drawn_flat():
    span = fit_span(3, 3 + 1e-9, False)
    assert span.low < 2.9 < 3.1 < span.high


def test_zoom_keeps_its_pivot_and_pan_moves_by_fractions():
    window = Window(Span(0, 8), Span(1, 1e4, log=True))
    closer = window.zoomed(2, about=(2, 100))
    assert (closer.x.low, closer.x.high) == (1, 5)
    assert np.allclose([closer.y.low, closer.y.high], [10, 1000])
    moved = window.panned(0.25, -0.25)
    assert np.allclose([moved.x.low, moved.y.low, moved.y.high], [2, 0.1, 1000])
