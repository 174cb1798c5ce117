import numpy as np

from predprey_tui.plots.figure import clipping
from predprey_tui.plots.figure.window import Span, Window


def test_a_line_between_two_far_points_is_clipped_not_dropped():
    path = clipping.clipped([-1e6, 1e6, 1e6], [-1e6, 1e6, 5], Window(Span(0, 1), Span(0, 1)))
    assert np.allclose(path.points, [0, 1 + 1j], atol=1e-6)
    assert path.joined.tolist() == [False, True]


def test_thinning_stays_within_a_step_of_the_curve():
    angle = np.linspace(0, 30, 20_000)
    points = angle * 3 * np.exp(1j * angle)
    kept = clipping.thinned(clipping.Polyline(points, angle > 0)).points
    assert len(kept) < 500
    starts, steps = kept[:-1], np.diff(kept)
    offsets = points[::20, None] - starts
    along = (offsets / steps).real.clip(0, 1)
    assert np.abs(offsets - along * steps).min(axis=1).max() < 1
