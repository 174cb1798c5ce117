import pytest

from predprey_tui.dynamics.study import Study
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.views.draw import draw
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import preset_views
from tests.ui.student import in_lab

MODEL = """
[parameters]
a = 1
[start]
n = 1
p = 2
[equations]
n = "a n (1 - p)"
p = "p (n - 1)"
[presets]
fast = { set = { a = 9 }, view = { kind = "time", show = "n + p", title = "Both" } }
plain = { set = { a = 2 } }
"""
WITH_VIEWS = [
    (model.id, name)
    for model in map(load_model, built_in_ids())
    for name, preset in model.presets.items()
    if preset.view
]


@pytest.mark.parametrize(("model_id", "name"), WITH_VIEWS)
def test_a_built_in_presets_view_shows_something(model_id, name):
    model = load_model(model_id)
    (view,) = preset_views(model, name)
    scene = Scene(Study(Settings(model, model.presets[name].changes)))
    assert any(not figure.empty for figure in draw(view, scene))


def test_a_preset_opens_on_its_view(tmp_path, predprey):
    path = tmp_path / "mine.toml"
    path.write_text(MODEL)
    assert "n + p" in predprey("run", path, "--preset", "fast").out
    with in_lab(path) as pupil:
        pupil.press("p")
        pupil.choose("fast")
        assert (pupil.app.workspace.plot_tabs.view.title, pupil.settings.value("a")) == ("Both", 9)
        pupil.press("p")
        pupil.choose("plain")
        assert "Both" not in pupil.screen


def test_a_fault_in_a_presets_view_names_the_preset(tmp_path, predprey):
    path = tmp_path / "mine.toml"
    path.write_text(MODEL.replace("n + p", "n + q"))
    done = predprey("run", path, "--preset", "fast")
    assert done.status == 2
    assert "preset fast" in done.err
