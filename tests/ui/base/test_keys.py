from textual import events

from tests.ui.student import in_lab, in_step


def test_a_key_with_no_use_does_not_answer_the_box_that_the_next_key_opens():
    with in_step("solar-sink/overgrowth/never-over") as pupil:
        pupil.burst("y", "n")
        assert "Skip this step?" in pupil.screen


def test_a_burst_goes_through_menus_and_forms_in_order():
    with in_lab() as pupil:
        pupil.burst("m", "end", "up", "up", "enter", *"saddle", "escape", "right")
        assert pupil.app.screen is pupil.app.workspace
        assert pupil.settings.changes == {"a": "1.1"}


def test_a_key_is_known_by_its_character_whatever_the_terminal_calls_it():
    with in_lab() as pupil:
        pupil.app.post_message(events.Key("shift+slash", "?"))
        pupil.settle()
        assert "pick a knob" in pupil.screen


def test_a_click_on_the_bar_presses_that_key_unless_it_stands_for_several():
    with in_lab() as pupil:
        bar = pupil.app.screen.query_one("KeyBar")
        pupil.click(bar, pupil.lines[-1].index("turn"), 0)
        assert pupil.settings.changes == {}
        pupil.click(bar, pupil.lines[-1].index("presets"), 0)
        assert "The defaults" in pupil.screen
