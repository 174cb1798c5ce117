import pytest

from predprey_tui.course.format.library import load_course
from tests.ui.student import in_step

PART = """
id = "all"
title = "All"

[[step]]
id = "compare"
title = "Compare"
text = "Four worlds."
model = "lv"
parameters = { kick = { value = 2, range = [1, 4] } }
knobs = ["kick"]
views = [
    { kind = "time", model = "lv", set = { n0 = "kick * b / beta" }, title = "One" },
    { kind = "time", model = "logistic", set = { n0 = "kick * k / lam" }, title = "Two" },
    { kind = "time", model = "holling", title = "Three" },
    { kind = "phase", model = "nakajima", title = "Four" },
]
"""


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "zoo"
    folder.mkdir()
    (folder / "lesson.toml").write_text('id = "zoo"\ntitle = "Zoo"')
    (folder / "1.toml").write_text(PART)
    return folder


def test_four_models_share_the_screen_and_a_knob(folder):
    with in_step("zoo/all/compare", course=load_course(folder)) as student:
        assert all(title in student.screen for title in ("One", "Two", "Three", "Four"))
        plot_tabs = student.app.workspace.plot_tabs
        before = [plot_tabs.plot_at(index).picture.text() for index in range(4)]
        student.set("kick", "3")
        after = [plot_tabs.plot_at(index).picture.text() for index in range(4)]
        assert [x != y for x, y in zip(before, after, strict=True)] == [True, True, False, False]
        student.press("v", "l", "L")
        assert student.settings.model.id == "logistic"
        assert student.settings.value("n0") == 3


def test_a_mistake_in_a_panel_is_reported_by_line(folder, predprey):
    (folder / "1.toml").write_text(PART.replace("kick * k / lam", "kick * k / lamb"))
    result = predprey("check", folder)
    assert result.status == 1
    assert "1.toml:14" in result.out
    assert "lamb" in result.out
