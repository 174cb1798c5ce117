import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import ndimage

from predprey_tui.plots.figure import clipping
from predprey_tui.plots.figure.figure import Arrows, Axis, Curve, Figure, Glyph, Heatmap, Mark
from predprey_tui.plots.look import Look
from predprey_tui.plots.palette import Role
from predprey_tui.plots.terminal.render import render
from predprey_tui.plots.terminal.strokes import ascii_stroke

UNIT = Axis(low=0, high=1)
LOOKS = [Look(), Look(ascii=True)]


def char_at(picture, x, y):
    column, row = picture.cell_at(x, y)
    return "".join(text for text, _ in picture.rows[row])[column]


@pytest.mark.parametrize("look", LOOKS)
def test_a_spike_of_one_sample_in_many_survives(look):
    x = np.linspace(0, 1, 100_001)
    y = np.where(np.arange(len(x)) == 61_234, 1.0, 0.0)
    picture = render(Figure(UNIT, UNIT, (Curve(x, y),)), 46, 12, look)
    assert char_at(picture, 0.61234, 1) != " "
    assert char_at(picture, 0.3, 1) == " "


@pytest.mark.parametrize("look", LOOKS)
def test_nan_breaks_a_line(look):
    curve = Curve([0, 0.3, np.nan, 0.7, 1], [0.5] * 5)
    picture = render(Figure(UNIT, UNIT, (curve,)), 46, 13, look)
    assert [char_at(picture, x, 0.5) != " " for x in (0.2, 0.5, 0.8)] == [True, False, True]


@pytest.mark.parametrize("log", [False, True])
def test_cells_and_data_map_both_ways(log):
    axis = Axis(low=1, high=1000, log=log)
    picture = render(Figure(axis, axis, marks=(Mark(300, 40, Glyph.SADDLE),)), 60, 20, Look())
    assert char_at(picture, 300, 40) == Glyph.SADDLE
    cell = picture.cell_at(300, 40)
    assert picture.cell_at(*picture.point_at(*cell)) == cell
    assert picture.point_at(0, 0) is None
    assert picture.cell_at(2000, 40) is None


def test_a_lesson_sized_plot_spends_two_rows_on_its_frame_and_names_everything():
    curves = Curve([0, 1], [0, 1], "n", Role.PREY), Curve([0, 1], [1, 0], "p", Role.PREDATOR)
    picture = render(Figure(Axis("t", "h"), Axis("mass", "kg"), curves), 46, 12, Look())
    top, *middle, bottom = picture.text().split("\n")
    assert picture.area.height == 10
    assert top.split() == ["mass", "(kg)", "─", "n", "─", "p"]
    assert bottom.endswith("t (h)")
    assert sorted(re.findall("[np]", "".join(middle))) == ["n", "p"]


def test_arrows_point_along_the_flow_as_it_looks_on_the_screen():
    grid, ones = np.linspace(0, 1, 9), np.ones((9, 9))
    arrows = Arrows(grid * 1000, grid, -1000 * ones, 2 * ones)
    text = render(Figure(Axis(low=0, high=1000), UNIT, arrows=arrows), 46, 12, Look()).text()
    assert set(re.findall("[←-↙]", text)) == {"↖"}


@pytest.mark.parametrize("look", LOOKS)
def test_a_map_can_be_read_without_colour(look):
    values = np.array([[0, 1, np.nan, 0]])
    pending = np.array([[False, False, False, True]])
    field = Heatmap(np.arange(4.0), np.zeros(1), values, "", ("lives", "dies"), pending=pending)
    picture = render(Figure(field=field), 60, 12, look)
    lives, dies, none, waiting = (char_at(picture, x, 0.5) for x in range(4))
    assert len({lives, dies, none}) == 3
    assert waiting == " "
    assert f"{lives} lives  {dies} dies  {none} none" in picture.text()


@pytest.mark.parametrize("style", ["solid", "dashed"])
@pytest.mark.parametrize("look", LOOKS)
def test_a_line_starts_in_the_cell_that_the_picture_names(look, style):
    for x, y, *end in np.random.default_rng(1).random((30, 4)):
        curve = Curve([x, end[0]], [y, end[1]], style=style)
        assert char_at(render(Figure(UNIT, UNIT, (curve,)), 46, 12, look), x, y) != " "


@pytest.mark.parametrize("style", ["solid", "dashed"])
def test_a_curve_in_ascii_has_no_gaps(style):
    angle = np.linspace(0, 40, 3000)
    spiral = clipping.Polyline(40 + 40j + (3 + angle * 0.9) * np.exp(1j * angle), angle > 0)
    inked = ascii_stroke(spiral, style, "*", 81, 81) > 0
    assert ndimage.label(inked, np.ones((3, 3)))[1] == 1


def test_threads_can_draw_at_once():
    x = np.linspace(0, 6, 200)
    jobs = [(Figure(curves=(Curve(x, np.sin(x + k)),)), 40 + k, 12, Look()) for k in range(16)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda job: render(*job), jobs)) == [render(*job) for job in jobs]
