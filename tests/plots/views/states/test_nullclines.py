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
