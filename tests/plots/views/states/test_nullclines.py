from dataclasses import replace

import pytest

from predprey_tui.dynamics.study import Study
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.look import Look
from predprey_tui.plots.terminal.render import render
from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import parse_view
from tests.dynamics.building import written


def dots(figure, curve):
    text = render(replace(figure, curves=(curve,)), 46, 12, Look()).text()
    return sum((ord(char) - 0x2800).bit_count() for char in text if "⠀" <= char <= "⣿")


@pytest.mark.parametrize("name", ["lv", "holling"])
def test_a_nullcline_has_the_ink_of_a_solid_line_and_a_style_of_its_own(name):
    model = load_model(name)
    figure = finished(parse_view("phase", model), Scene(Study(Settings(model))))
    assert len({curve.style for curve in figure.curves}) == 3
    for nullcline in figure.curves[1:]:
        assert dots(figure, nullcline) >= 0.9 * dots(figure, replace(nullcline, style="solid"))


@pytest.mark.parametrize(
    ("prey", "predator", "on_axes"),
    [
        ("n (1 - p)", "p (n - 1)", [True, True]),
        ("n (1 - p/n)", "p (n/p - 1)", [False, False]),
        ("n (1 - sqrt(p/n))", "0.1 + p (n - 1)", [True, False]),
        ("n (1 - p) - 0.1", "p (n - 1)", [False, True]),
        ("n (1 - p) - if(n > 3, 1, 0)", "p (n - 1)", [True, True]),
    ],
)
def test_an_axis_is_a_nullcline_only_if_the_rate_vanishes_on_it(prey, predator, on_axes):
    study = written([1, 2], 1, n=prey, p=predator)
    view = parse_view('{kind = "phase", x_range = [0, 4], y_range = [0, 4]}', study.model)
    _, of_prey, of_predator = finished(view, Scene(study)).curves
    along = [(of_prey.x == 0) & (of_prey.y > 1), (of_predator.y == 0) & (of_predator.x > 1)]
    assert [each.any() for each in along] == on_axes
