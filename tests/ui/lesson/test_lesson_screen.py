from pathlib import Path

import pytest
from textual import events

from predprey_tui.course.format import prose
from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status, StepKey
from predprey_tui.plots.look import Look
from predprey_tui.ui.base.pen import Pen
from tests.ui.student import in_step, student

POND = load_course(Path(__file__).parents[1] / "pond")


def at(step, **options):
    return in_step(f"pond/all/{step}", course=POND, **options)


def record(step):
    return Progress().record(StepKey("pond", "all", step))


def has_plot(pupil):
    return any("⠀" < char <= "⣿" for char in pupil.screen)


def test_numbers_are_computed_and_markup_stays_text():
    with at("read") as pupil:
        assert "The [red]cycle[/] takes 5.48." in pupil.screen
        assert "The [b]pond[/b]" in pupil.lines[0]


def test_a_prediction_covers_the_plot_and_its_tools_until_a_choice_is_made():
    with at("predict") as pupil:
        pupil.press("i", "e", "L", "f", "space")
        assert not has_plot(pupil) and "p_eq" not in pupil.screen
        pupil.press("1")
        assert has_plot(pupil) and "Look again." in pupil.screen and "p_eq 20" in pupil.screen
        pupil.press("down", "down", "enter")
        assert "Solved" in pupil.screen
    assert (record("predict").status, record("predict").first_answer) == ("solved", "More prey")


def test_a_goal_is_ticked_off_as_a_knob_turns():
    with at("explore") as pupil:
        pupil.press("right", "right")
        assert "○ Predators: 12" in pupil.screen
        pupil.press("right")
        assert "✓ Predators: 14" in pupil.screen and "Well fed." in pupil.screen
        assert record("explore").status == Status.SOLVED


def test_hints_come_one_at_a_time_and_then_the_solution_is_offered():
    with at("explore") as pupil:
        pupil.press("h")
        assert "First hint." in pupil.screen and "Second" not in pupil.screen
        pupil.press("h", "h", "h")
        assert "no other hint" in pupil.screen and record("explore").status == Status.OPEN
        pupil.press("S")
        assert "Show the solution?" in pupil.screen
        pupil.press("y")
        assert "Raise a." in pupil.screen and pupil.settings.value("a") == 3
    assert (record("explore").status, record("explore").hints) == (Status.REVEALED, 2)


def test_skipping_is_asked_about_and_recorded_apart():
    with at("explore") as pupil:
        pupil.press("n", "escape")
        assert record("explore").status == Status.OPEN
        pupil.press("n", "y")
        assert pupil.app.current_step.key.step == "answer"
    assert record("explore").status == Status.SKIPPED


def test_an_answer_can_be_typed_at_once_and_a_wrong_one_gets_its_feedback():
    with at("answer") as pupil:
        pupil.type("a/alpha")
        pupil.press("enter")
        assert "Those are the predators." in pupil.screen
        pupil.press("?")
        assert "the next hint" in pupil.screen
        pupil.press("escape", "ctrl+u")
        pupil.type("2b/(2β)")
        pupil.press("enter")
        assert "› 2b/(2β)" in pupil.screen
    assert (record("answer").status, record("answer").wrong_tries) == (Status.SOLVED, 1)


@pytest.mark.parametrize("repair", ["", "1 > 2", "p_eq <= 20", "a < 4"])
def test_break_it_by_search_then_repair(repair):
    with at("break") as pupil:
        assert "○ Break it" in pupil.screen
        pupil.press("s")
        assert "✓ Break it" in pupil.screen and pupil.settings.value("a") > 2
        assert "› press a" in pupil.screen
        pupil.press("a")
        pupil.type(repair)
        pupil.press("enter")
        assert pupil.screen.count("Not yet") == 1 and record("break").status == Status.OPEN
        pupil.press("ctrl+u")
        pupil.type("a < 1.9")
        pupil.press("enter")
        assert record("break").status == Status.SOLVED
        assert "✓ Repair it. a < 1.9" in pupil.screen


def test_the_course_reopens_at_the_same_step_with_the_same_settings():
    with at("explore") as pupil:
        pupil.set("b", "2 a")
    with student(course=POND) as pupil:
        assert pupil.app.current_step.key.step == "explore"
        assert pupil.settings.text("b") == "2*a"
        pupil.press("r")
        assert pupil.settings.changes == {}


def test_a_visit_to_the_free_lab_comes_back_to_the_step():
    with at("explore") as pupil:
        pupil.press("right", "L")
        assert pupil.app.current_step is None and pupil.settings.value("a") == 1.1
        pupil.press("right", "b")
        assert pupil.app.current_step.key.step == "explore" and pupil.settings.value("a") == 1.1


def test_a_lesson_is_reviewed_and_reset_from_the_menu():
    with at("read") as pupil:
        pupil.press("n", "2", "m")
        assert "2 of 5 steps" in pupil.screen
        pupil.choose("pond")
        pupil.choose("Every kind")
        pupil.choose("Read")
        assert pupil.app.current_step.key.step == "read"
        pupil.press("m")
        pupil.choose("pond")
        pupil.choose("Reset")
        pupil.press("y")
    assert record("predict").status == Status.OPEN


def test_a_first_visit_starts_with_the_tour_and_the_second_does_not():
    with student(course=POND) as pupil:
        assert "tour" in pupil.lines[0]
        pupil.press("right", "down", "enter")
        pupil.type("1/2")
        pupil.press("enter", "u", "v")
        assert "That is all you need" in pupil.screen
        pupil.press("n")
    with student(course=POND) as pupil:
        assert pupil.app.current_step.key.step == "read"


def test_a_home_that_cannot_be_written_gives_a_warning_and_a_working_lab(home):
    home.write_text("a file where the folder should be")
    with at("explore") as pupil:
        assert "not being saved" in pupil.screen
        pupil.press("escape")
        pupil.set("a", "3")
        assert "Solved" in pupil.screen


def test_the_glossary_is_one_key_away_and_knows_the_models_symbols():
    with at("read") as pupil:
        pupil.press("g")
        pupil.type("alpha")
        assert "a prey's risk per predator" in pupil.screen


def test_escape_and_a_key_that_arrive_as_one_act_as_two():
    with at("answer") as pupil:
        pupil.app.post_message(events.Key("alt+h", "h"))
        pupil.settle()
        assert "Hint 1" in pupil.screen
        assert pupil.app.workspace.pane.answer.text == ""


@pytest.mark.parametrize("light", [False, True])
def test_every_cell_has_our_background_and_the_cursor_stands_out(light):
    with at("answer", look=Look(light=light)) as pupil:
        paper, ink = pupil.app.pen.paper.bgcolor, pupil.app.pen.paper.color
        styles = [segment.style for strip in pupil.strips for segment in strip]
        assert {style.bgcolor.get_truecolor() for style in styles} == {paper.get_truecolor()}
        cursor = pupil.app.workspace.pane.answer.input.get_component_rich_style("input--cursor")
        assert cursor.reverse
        assert cursor.color.get_truecolor() == ink.get_truecolor()


def test_a_short_relation_is_never_split_between_lines():
    rows = Pen(Look()).prose("Let the rate **b** = 0 here.", 16)
    assert ["".join(x.text for x in row) for row in rows] == ["Let the rate", "b = 0 here."]


def test_a_tall_terminal_explains_the_symbols_and_keeps_the_field_by_the_question():
    with at("answer", size=(160, 48)) as pupil:
        assert "prey birth rate" in pupil.words(pupil.app.workspace.margin)
        assert pupil.app.workspace.pane.answer.region.y < 12


@pytest.mark.parametrize("mathematics", ["z p = n", "α n p", "n + z p ≤ D", "20 α₀"])
def test_a_short_product_or_sum_is_not_split_either(mathematics):
    for width in range(24, 40):
        rows = prose.wrapped(f"On the long side of it, {mathematics} holds.", width)
        assert any(mathematics in row.replace(prose.TIE, " ") for row in rows)


def test_a_source_is_cited_at_80_by_24_once_the_step_is_done():
    with in_step("solar-sink/budget/flux") as pupil:
        assert "Sertorio" not in pupil.screen
        pupil.type("349.65")
        pupil.press("enter")
        assert "Sertorio and Tinetti" in pupil.screen


def test_the_field_shows_how_its_text_is_being_read():
    with at("answer") as pupil:
        pupil.type("b/(beta")
        assert ") is missing" in pupil.words(pupil.app.workspace.live_line)
        pupil.type(")")
        assert pupil.words(pupil.app.workspace.live_line) == "reads b/β"


def test_the_arrows_turn_a_knob_from_an_empty_field_and_move_in_text():
    with at("answer") as pupil:
        pupil.press("right")
        turned = pupil.settings
        assert turned.changes
        pupil.burst("b", "left", "2")
        assert pupil.settings == turned and pupil.app.workspace.pane.answer.text == "2b"


def test_letters_typed_on_after_a_right_answer_are_not_commands(monkeypatch):
    monkeypatch.setattr("predprey_tui.ui.lesson.screen.TYPING_PAUSE", 600)
    with at("answer") as pupil:
        pupil.burst(*"b/beta", "enter")
        pupil.burst(*"qnm")
        assert pupil.app.is_running and pupil.app.screen is pupil.app.workspace
        assert pupil.app.current_step.key.step == "answer"


def test_a_solved_step_reopens_with_its_answer_and_is_reset_alone():
    with at("predict") as pupil:
        pupil.press("2", "n", "n", "y")
        pupil.burst(*"2b/(2beta)", "enter")
    with at("answer") as pupil:
        assert "2b/(2beta)" in pupil.screen and "Solved" in pupil.screen
        pupil.press("R", "y")
        assert "2b/(2beta)" not in pupil.screen
    assert (record("answer").status, record("predict").status) == (Status.OPEN, Status.SOLVED)
