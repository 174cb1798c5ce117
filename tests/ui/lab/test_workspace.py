import pytest

from predprey_tui.models.library import built_in_ids
from predprey_tui.plots.look import Look
from tests.ui.student import in_lab, student


def plot(pupil):
    return pupil.app.workspace.plot_tabs.plot


@pytest.mark.parametrize("model", built_in_ids())
def test_every_model_opens_with_its_equations_a_plot_help_and_quit(model):
    with in_lab(model) as pupil:
        assert pupil.settings.model.equation_lines()[0][:12] in pupil.screen
        assert plot(pupil).figure.curves
        assert pupil.lines[-1].split()[-4:] == ["?", "help", "q", "quit"]


def test_readouts_follow_the_knobs():
    with in_lab("logistic") as pupil:
        assert "stable spiral" in pupil.screen and "n = 1, p = 0.9" in pupil.screen
        pupil.set("b", "0.9")
        assert "stable node" in pupil.screen and "n = 1, p = 0.1" in pupil.screen


def test_coarse_and_fine_steps_undo_and_reset():
    with in_lab() as pupil:
        pupil.press("right", ".")
        assert pupil.settings.value("a") == 1.11
        pupil.press("u")
        assert pupil.settings.value("a") == 1.1
        pupil.press("r")
        assert pupil.settings.changes == {}
        pupil.press("u")
        assert pupil.settings.value("a") == 1.1


def test_a_multiple_of_a_formula_keeps_following_it():
    with in_lab("solar") as pupil:
        pupil.set("alpha", "20 alpha0")
        pupil.press("right")
        assert "22 α₀" in pupil.screen
        pupil.set("gamma", "0.9")
        assert pupil.settings.value("alpha") == 22 * pupil.settings.value("alpha0")


@pytest.mark.parametrize(
    ("typed", "said"),
    [("1.5", "Allowed: 0 < γ and γ < 1"), ("1,500", "with a point"), ("[b]x", "Unknown name 'x'")],
)
def test_a_bad_value_is_explained_and_the_last_good_plot_stays(typed, said):
    with in_lab("solar") as pupil:
        before = plot(pupil).picture.text()
        pupil.set("gamma", typed)
        assert said in pupil.words(pupil.app.workspace.status)
        assert f"γ = {typed}" in pupil.screen
        assert plot(pupil).picture.text() == before and pupil.settings.value("gamma") == 0.5


def test_the_newest_request_wins():
    with in_lab("holling") as pupil:
        pupil.press(*["right"] * 12, settle=False)
        pupil.settle()
        hurried, settings = plot(pupil).figure.description, pupil.settings
    with in_lab("holling", settings.changes) as pupil:
        assert settings.value("K") > 10
        assert plot(pupil).figure.description == hurried


def test_a_slider_is_dragged_and_the_drag_is_one_undo():
    with in_lab() as pupil:
        knobs = pupil.app.workspace.knobs
        track = knobs.track
        pupil.run(pupil.pilot.mouse_down(knobs, offset=(track.start, 1)))
        assert pupil.settings.value("b") == 0.1
        pupil.run(pupil.pilot.hover(knobs, offset=(track.stop - 1, 1)))
        pupil.run(pupil.pilot.mouse_up(knobs, offset=(track.stop - 1, 1)))
        assert pupil.settings.value("b") == 10
        pupil.press("u")
        assert pupil.settings.changes == {}


def test_a_click_or_the_cursor_starts_a_trajectory():
    with in_lab() as pupil:
        plot_tabs = pupil.app.workspace.plot_tabs
        pupil.press("v")
        column, row = plot(pupil).picture.cell_at(30, 15)
        pupil.click(plot_tabs, column, row + 1)
        assert pupil.settings.start == pytest.approx((30, 15), abs=1)
        pupil.press("c", "left", "left", "down")
        point = plot_tabs.cursor_point
        pupil.press("enter")
        assert pupil.settings.start == pytest.approx(point, rel=0.01)
        assert len(pupil.app.workspace.lab.state.starts) == 2


def test_a_kept_run_is_drawn_beside_the_next():
    with in_lab() as pupil:
        alone = len(plot(pupil).figure.curves)
        pupil.press("k", "right")
        assert len(plot(pupil).figure.curves) == 2 * alone
        pupil.press("x")
        assert len(plot(pupil).figure.curves) == alone


def test_zoom_log_axes_and_full_screen():
    with in_lab() as pupil:
        whole = plot(pupil).picture
        pupil.press("+")
        assert (plot(pupil).picture.window.x.low, plot(pupil).picture.window.x.high) == (5, 15)
        pupil.press("0", "l")
        assert plot(pupil).picture.window.y.log and plot(pupil).picture.window.x == whole.window.x
        pupil.press("f")
        assert plot(pupil).picture.area.width > 70 and "a = 1" in pupil.lines[0]


def test_axes_hold_still_under_a_fine_nudge():
    with in_lab() as pupil:
        window = plot(pupil).picture.window
        pupil.press(".", ".", ",", ",", ",")
        assert plot(pupil).picture.window == window


def test_playing_shows_time_and_phase_together():
    with in_lab() as pupil:
        pupil.burst("space", "space", "]", "]")
        workspace = pupil.app.workspace
        assert [slot.view.kind for slot in workspace.plot_tabs.slots()] == ["time", "phase"]
        assert 0.4 <= workspace.player.play_time < 20
        pupil.press("escape")
        assert len(workspace.plot_tabs.slots()) == 1


def test_a_large_terminal_shows_more_and_a_tiny_one_says_so():
    with in_lab() as pupil:
        pupil.resize(180, 50)
        assert "prey birth rate" in pupil.screen and "predators p" in pupil.screen
        assert len(pupil.app.workspace.plot_tabs.slots()) == 4
        pupil.resize(30, 8)
        assert "too small" in pupil.screen
        pupil.resize(80, 24)
        assert plot(pupil).picture.area.width < 46 and "quit" in pupil.lines[-1]


def test_presets_and_watched_expressions():
    with in_lab("solar") as pupil:
        pupil.press("p")
        pupil.choose("overgrowth")
        assert "η_peak 1.225" in pupil.screen
        pupil.press("w")
        pupil.type("eta_eqq")
        pupil.press("enter")
        assert "Did you mean eta_eq?" in pupil.screen
        pupil.press("backspace", "enter")
        assert "η_eq 0.8881" in pupil.screen


def test_a_views_options_are_edited_in_a_form():
    with in_lab("solar") as pupil:
        pupil.press("o", "ctrl+u")
        pupil.type("eta")
        pupil.press("enter")
        assert max(plot(pupil).figure.curves[0].y) == pytest.approx(1, abs=1e-3)


def test_every_plot_is_described_in_words():
    with in_lab() as pupil:
        pupil.press("i")
        assert plot(pupil).figure.description in pupil.words(pupil.app.screen.page.text)


@pytest.mark.parametrize("keys", ["", "v", "?", "m", "g", "i", "p", "o", "t", "E", "="])
def test_ascii_mode_shows_nothing_else(keys):
    with in_lab("solar", look=Look(ascii=True, colours="16")) as pupil:
        pupil.press(*keys)
        assert pupil.screen.isascii()


def test_the_chosen_display_is_remembered():
    with in_lab() as pupil:
        pupil.press("m")
        pupil.choose("Display")
        pupil.choose("ASCII")
        assert pupil.screen.isascii()
    with student() as pupil:
        assert pupil.screen.isascii()


def test_keys_that_arrive_together_act_in_order():
    with in_lab() as pupil:
        pupil.burst(
            "enter", *"2+9", "backspace", "1", "enter", "down", "right", "w", *"det", "enter"
        )
        assert pupil.settings.changes == {"a": "2 + 1", "b": "1.6"}
        assert "det 4.8" in pupil.screen
