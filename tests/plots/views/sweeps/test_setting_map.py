import pytest

from predprey_tui.dynamics.study import Study
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.figure.shading import shade
from predprey_tui.plots.palette import LEVELS, SERIES
from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import parse_view


def shades_of(regions):
    model = load_model("lv")
    view = parse_view({"kind": "map", "x": "n0", "y": "p0", "points": 5, "regions": regions}, model)
    return shade(finished(view, Scene(Study(Settings(model)))).field).shades[: len(regions)]


@pytest.mark.parametrize(
    "regions",
    [
        ["n0 + p0 < 5", "n0 + p0 < 10", "n0 + p0 <= 20", "40 > n0 + p0"],
        ["n0 > 40", "n0 > 20", "n0 > 10", "n0 > 5"],
    ],
)
def test_bands_of_one_quantity_fade_in_order(regions):
    shades = shades_of(regions)
    assert [each.role for each in shades] == list(LEVELS[:0:-1])
    assert "".join(each.glyph for each in shades) == "█▓▒░"


@pytest.mark.parametrize("regions", [["n0 < 5", "p0 < 9"], ["n0 > 5", "n0 <= 5"], ["stable"]])
def test_other_regions_have_colours_with_no_order(regions):
    assert [each.role for each in shades_of(regions)] == list(SERIES[: len(regions)])
