"""The keys that belong to bifurcation diagrams."""

from predprey_tui.models.library import load_model
from predprey_tui.plots.views.spec import parse_view
from tests.ui.student import in_lab


def open_view(pupil, **table):
    async def replace():
        pupil.app.workspace.lab.replace_view(0, parse_view(table, load_model("holling")))

    pupil.run(replace())


def test_one_key_shows_either_side_of_a_point_and_another_goes_there():
    with in_lab("holling") as pupil:
        pupil.press("j")
        assert "Just before" not in pupil.screen
        open_view(pupil, kind="bifurcation", range=[1, 7])
        assert "j look" in pupil.screen
        pupil.press("j")
        assert "Hopf bifurcation at K = 4 (supercritical)" in pupil.screen
        assert "stable spiral" in pupil.screen and "cycle" in pupil.screen
        pupil.press("left")
        assert "Transcritical bifurcation at K = 1.5" in pupil.screen
        pupil.press("1")
        assert 1 < pupil.settings.value("K") < 1.5


def test_the_swept_setting_starts_as_the_knob_in_hand_and_is_picked_from_a_list():
    with in_lab("logistic") as pupil:
        tabs, names = pupil.app.workspace.plot_tabs, pupil.app.workspace.knobs.names
        pupil.press("down")
        while tabs.view.kind != "sweep":
            pupil.press("v")
        assert tabs.view["over"] == names[1]
        pupil.press("s", "down", "enter")
        assert tabs.view["over"] == names[2]
        pupil.press("V", "up", "v")
        assert tabs.view["over"] == names[2]


def test_the_cursor_turns_both_knobs_with_the_phase_plane_beside_it():
    with in_lab("holling") as pupil:
        open_view(pupil, kind="regimes", x_range=[1, 8], y_range=[0.25, 0.5], cycles=False)
        assert "prey only" in pupil.screen and "c steer" in pupil.screen
        pupil.press("c")
        assert "unstable spiral" in pupil.screen and "Hopf" in pupil.screen
        assert not pupil.settings.changes
        pupil.press("shift+up", "shift+up")
        assert pupil.settings.value("K") == 6 and 0.36 < pupil.settings.value("m") < 0.43
        assert "● stable" in pupil.screen and "unstable spiral" not in pupil.screen
        pupil.press("left")
        assert 5.5 < pupil.settings.value("K") < 6
        pupil.press("+")
        tabs = pupil.app.workspace.plot_tabs
        assert tabs.cursor == tabs.plot.picture.cell_at(*map(pupil.settings.value, "Km"))
        pupil.press("escape", "u")
        assert not pupil.settings.changes


def test_both_axes_are_picked_from_lists():
    with in_lab("lv") as pupil:
        tabs, names = pupil.app.workspace.plot_tabs, pupil.app.workspace.knobs.names
        kinds = [view.kind for view in tabs.views]
        pupil.burst(*"V" * (len(kinds) - kinds.index("regimes")))
        assert (tabs.view["x"], tabs.view["y"]) == names[:2]
        pupil.press("s", "down", "enter", "enter")
        assert (tabs.view["y"], tabs.view["x"]) == names[:2]
        assert "neutral" in pupil.screen
