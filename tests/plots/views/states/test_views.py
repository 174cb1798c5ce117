import math

import numpy as np
import pytest

from predprey_tui.dynamics.equilibria.contours import zero_curves
from predprey_tui.dynamics.study import Study
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.settings import Settings
from predprey_tui.observations.builtin import BUILT_IN
from predprey_tui.plots.figure.figure import Glyph
from predprey_tui.plots.figure.window import Span, Window
from predprey_tui.plots.look import Look
from predprey_tui.plots.tables import figure_rows
from predprey_tui.plots.terminal.render import render
from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import parse_view, views_for

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def study(model, **changes):
    return Study(Settings(load_model(str(model)), changes))


def drawn(of, kind, scene=None, **options):
    return finished(parse_view({"kind": kind, **options}, of.model), Scene(of, **(scene or {})))


def curves(figure, label):
    return [curve for curve in figure.curves if curve.label == label]


@pytest.mark.parametrize("model", built_in_ids())
def test_every_quick_view_of_every_model_is_drawn_and_described(model):
    of = study(model)
    for view in (view for view in views_for(of.model) if not view.about.slow):
        figure = finished(view, Scene(of))
        assert figure.curves
        assert figure.description.endswith(".")
        assert render(figure, 46, 12, Look(ascii=True)).text().isascii()


@pytest.mark.parametrize("model", built_in_ids())
def test_every_overlay_at_once_works_with_every_model(model):
    of = study(model)
    options = {"linear": True, "euler": "t_end/300", "cases": [{"t_end": "t_end/2"}], "y_log": True}
    scene = {"pinned": (of,), "play_time": 1, "observations": BUILT_IN["lynx-hare"]}
    for kind, more in (("time", {}), ("phase", {"manifolds": True, "starts": [[2, 0.1]]})):
        figure = drawn(of, kind, scene, **options, **more)
        assert Glyph.CURRENT in [mark.glyph for mark in figure.marks]
        assert len(render(figure, 46, 12, Look()).rows) == 12


def test_nullclines_lie_where_the_rates_vanish_and_follow_the_zoom():
    zoom = Window(Span(2, 3), Span(2, 2.1))
    [parabola] = curves(drawn(study("holling"), "phase", {"zoom": zoom}), "ṅ=0")
    n, p = parabola.x[parabola.x > 0], parabola.y[parabola.x > 0]
    assert (n.min(), n.max()) == pytest.approx((2, 3))
    assert p == pytest.approx((1 - n / 6) * (1 + n), abs=1e-6)


def test_a_pole_is_not_taken_for_a_nullcline():
    def function(points):
        return (points[..., 1] - 0.52) / (points[..., 0] - 0.33)

    grid = np.stack(np.meshgrid(*[np.linspace(0, 1, 11)] * 2), axis=-1)
    x, y = zero_curves(function, grid, function(grid)).T
    assert y[np.isfinite(x)] == pytest.approx([0.52] * 11)


def test_nullclines_fill_the_window_that_hysteresis_kept():
    before = drawn(study("lv"), "phase").window()
    figure = drawn(study("lv", n0=11), "phase", {"previous": before})
    assert figure.window() == before != drawn(study("lv", n0=12), "phase").window()
    assert np.nanmax(curves(figure, "ṅ=0")[0].x) == pytest.approx(before.x.high)


def test_equilibria_are_marked_by_kind():
    marks = drawn(study("holling"), "phase").marks
    found = {(round(mark.x, 6), round(mark.y, 6)): mark.glyph for mark in marks}
    assert found == {(1.5, 1.875): "○", (0, 0): "✕", (6, 0): "✕", (2, 1): "■"}


def test_equilibria_can_be_marked_without_giving_away_their_kinds():
    figure = drawn(study("holling"), "phase", kinds=False, trajectory=False)
    assert [(mark.glyph, mark.label) for mark in figure.marks] == [("◇", "equilibrium")] * 3
    assert "saddle" not in figure.description


def test_euler_steps_are_the_crude_ones_and_spiral_outwards():
    figure = drawn(study("lv"), "phase", euler="t_end/200")
    [euler] = curves(figure, "Euler")
    assert (len(euler.x), euler.x[1], euler.y[1]) == pytest.approx((201, 10.5, 4.625))
    assert figure.x.high >= euler.x.max() > 1.5 * figure.curves[0].x.max()


@pytest.mark.parametrize(("step", "note"), [(0.6, "breaks down"), (1e-9, "stops"), (0, "above")])
def test_euler_steps_that_cannot_finish_say_so_and_leave_the_true_run_in_view(step, note):
    figure = drawn(study("lv"), "time", euler=step)
    assert note in figure.note
    assert figure.y.high - figure.y.low < 250


def test_the_linearised_path_is_exact_even_with_a_repeated_eigenvalue():
    [linear] = curves(
        drawn(study("oscillator", d=0, nu=2, x0=1), "time", show="x", linear=True), "linear"
    )
    assert linear.y == pytest.approx((1 + linear.x) * np.exp(-linear.x), abs=1e-10)


def test_a_settled_linear_oscillator_matches_its_linear_response():
    true, linear, drive = drawn(
        study("oscillator"), "time", show="x", settled=True, linear=True
    ).curves
    assert true.x[-1] == pytest.approx(4 * math.pi / 0.8)
    assert np.interp(linear.x, true.x, true.y) == pytest.approx(linear.y, abs=1e-3)
    assert drive.label == "push, scaled"


def test_manifolds_keep_the_energy_of_their_saddle(tmp_path):
    path = tmp_path / "wells.toml"
    path.write_text(
        '[equations]\nx = "v"\nv = "x - x^3"\n[start]\nx = 1.2\nv = 0.1\n'
        "[states]\nx = { signed = true }\nv = { signed = true }\n"
    )
    figure = drawn(study(path), "phase", manifolds=True)
    for label, sign in (("stable manifold", -1), ("unstable manifold", 1)):
        branches = curves(figure, label)
        assert len(branches) == 2
        for x, v in ((branch.x, branch.y) for branch in branches):
            assert v[1] / x[1] == pytest.approx(sign)
            assert np.abs(x).max() == pytest.approx(math.sqrt(2), abs=1e-2)
            assert np.abs(v**2 - x**2 + x**4 / 2).max() < 1e-5


def test_playing_cuts_both_plots_at_one_time_on_the_axes_of_the_whole_run():
    of = study("lv")
    for kind in ("time", "phase"):
        assert drawn(of, kind, {"play_time": 1}).window() == drawn(of, kind).window()
    time, phase = (drawn(of, kind, {"play_time": 1}) for kind in ("time", "phase"))
    assert time.curves[0].x[-1] == 1
    assert [mark.y for mark in time.marks] == [phase.marks[0].x, phase.marks[0].y]
    assert [mark.y for mark in time.marks] == pytest.approx(of.run.at([1])[0], rel=1e-3)


def test_extinction_is_marked_and_told():
    of = study("gause")
    figure = drawn(of, "time")
    assert figure.note == "Prey died out at t = 3.003."
    assert figure.marks[0].x == pytest.approx(of.value("t_extinct"))
    assert not drawn(of, "time", {"play_time": 2}).note


def test_a_blow_up_is_marked_at_its_top(tmp_path):
    path = tmp_path / "burst.toml"
    path.write_text('[equations]\nn = "n^2"\n[start]\nn = 1\n')
    figure = drawn(study(path), "time")
    assert "beyond all bounds" in figure.note
    assert figure.marks[0].y == figure.curves[0].y.max()


def test_cases_follow_their_own_settings_and_may_scale_the_current_ones():
    of = study("solar")
    cases = {"A": {"gamma": 0.9, "alpha": "2*alpha0"}, "B": {"n0": "3*n0"}, "C": {"gamma": 2}}
    figure = drawn(of, "time", show="alpha*n", cases=cases)
    assert curves(figure, "A")[0].y[0] == pytest.approx(of.value("at(2*alpha0, gamma = 0.9)"))
    assert curves(figure, "B")[0].y[0] == pytest.approx(of.value("3*alpha"))
    assert figure.note.startswith("No C: γ cannot be 2")


def test_a_pinned_run_is_named_by_what_differs():
    of = study("lv")
    assert curves(drawn(of, "phase", {"pinned": (of.changed({"beta": 0.05}),)}), "β=0.05")


def test_the_trace_det_point_moves_across_a_plane_that_stands_still():
    first = drawn(study("logistic", b=0.5), "trace-det")
    second = drawn(study("logistic", b=0.85), "trace-det", {"previous": first.window()})
    assert first.window() == second.window()
    assert (second.marks[0].x, second.marks[0].y) == pytest.approx((-0.85, 0.15))
    text = render(second, 46, 12, Look()).text()
    assert all(name in text for name in ("unstable node", "unstable spiral", "saddle", "center"))


def test_curves_of_a_state_and_of_a_free_variable():
    [risk] = drawn(study("holling", q=2), "curves", show="F/n", x_range=[1, 5]).curves
    assert risk.y == pytest.approx(risk.x / (1 + risk.x**2))
    [free] = drawn(study("lv"), "curves", over="u", show="n_eq u^2", x_range=[-1, 2]).curves
    assert free.y == pytest.approx(20 * free.x**2)


def test_a_figure_s_numbers_come_out_as_csv_with_safe_labels():
    figure = drawn(study("lv"), "time", show={"=sum, n": "n", "p": "p"})
    header, first, *_ = figure_rows(figure)
    assert (header, first) == ("series,t,individuals\n", '"\'=sum, n",0,10\n')


def test_a_formula_with_no_value_gives_a_note_and_not_an_error():
    figure = drawn(study("logistic"), "time", show="n / period")
    assert figure.empty
    assert "Nothing to plot" in render(figure, 46, 12, Look()).text()


def test_paths_with_different_labels_differ_in_colour():
    paths = {"before": [[1, 1], [2, 2]], "after": [[1, 2], [2, 3]]}
    figure = drawn(study("lv"), "phase", paths=paths)
    assert curves(figure, "before")[0].role != curves(figure, "after")[0].role
