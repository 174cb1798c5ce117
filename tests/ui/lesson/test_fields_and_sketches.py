"""The example course's second part, by keys and by mouse at 80x24."""

from pathlib import Path

from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status, StepKey
from predprey_tui.plots.look import Look
from tests.ui.student import in_step

COURSE = load_course(Path(__file__).parents[3] / "docs" / "example-course")


def at(step, **options):
    return in_step(f"harvest/fleet/{step}", course=COURSE, **options)


def record(step):
    return Progress().record(StepKey("harvest", "fleet", step))


def enter(pupil, *entries):
    pupil.burst(*(key for entry in entries for key in (*entry, "enter")))


def click_on(pupil, words):
    y, line = next((y, line) for y, line in enumerate(pupil.lines) if words in line)
    pupil.click(None, line.index(words), y)


def test_a_wrong_equation_is_run_and_the_right_one_is_hidden_until_then():
    with at("story") as pupil:
        assert "g n" not in pupil.words(pupil.app.workspace.equations)
        enter(pupil, "g n - m")
        assert "each boat" in pupil.words(pupil.app.workspace.pane)
        assert pupil.settings.model.equation_lines()[1].endswith("= g n − m")
        pupil.press("ctrl+u")
        enter(pupil, "gnp - mp")
    assert (record("story").status, record("story").wrong_tries) == (Status.SOLVED, 1)


def test_each_field_is_marked_by_itself_and_rows_come_in_any_order():
    with at("equilibria") as pupil:
        enter(pupil, "K", "0", "0", "7")
        assert pupil.app.workspace.attempt.sheet.right[:4] == [True, True, True, False]
        pupil.press("ctrl+u")
        enter(pupil, "0", "m/g", "(r/c)(1 - m/gK)")
    assert (record("equilibria").status, record("equilibria").wrong_tries) == (Status.SOLVED, 1)


def test_a_field_and_its_choice_are_picked_with_the_mouse():
    with at("recall") as pupil:
        click_on(pupil, "the path")
        click_on(pupil, "circles for ever")
        assert "Crowding damps" in pupil.screen
        click_on(pupil, "spirals in")
        enter(pupil, "m/g")
    assert record("recall").status == Status.SOLVED


def test_a_click_on_the_plot_places_a_point_and_a_wrong_sketch_is_refused():
    with at("crossings") as pupil:
        pupil.click(None, 60, 8)
        (pin,) = pupil.app.workspace.attempt.pad.pins
        assert 30 < pin.at[0] < 90 and 10 < pin.at[1] < 25
        assert "Backspace" not in pupil.screen
        pupil.press("enter")
        assert "Not yet" in pupil.screen and "Backspace erases" in pupil.screen
        pupil.press("backspace")
        assert not pupil.app.workspace.attempt.pad.pins


def test_a_finished_nullcline_does_not_give_the_other_one_away():
    with at("nullcline") as pupil:
        pupil.app.workspace.attempt.pad.place("(0, 20) (100, 0)")
        pupil.press("enter")
        assert "Solved" in pupil.screen
        assert "ṅ=0" in pupil.screen and "ṗ=0" not in pupil.screen


def test_the_key_bar_names_the_keys_that_point_an_arrow():
    with at("flow") as pupil:
        assert "←↑↓→ point" in pupil.screen and pupil.screen.count("next arrow") == 1
        pupil.press("space")
        assert pupil.app.workspace.attempt.pad.selected == 1


def test_a_sketch_is_all_ascii_when_that_is_asked_for():
    with at("flow", look=Look(ascii=True)) as pupil:
        pupil.press("right", "down")
        assert "n rises, p falls" in pupil.screen
        assert pupil.app.workspace.attempt.pad.pins[0].signs == (1, -1)
        assert pupil.screen.isascii()


def test_passing_the_questions_unaided_replaces_the_part():
    with at("nullcline") as pupil:
        pupil.press("T")
        enter(pupil, "0", "0", "K", "0", "m/g", "(r/c)(1 - m/gK)")
        pupil.press("n")
        enter(pupil, "m/g", "1")
        pupil.press("m")
        pupil.choose(COURSE.lessons[0].title)
        assert "passed" in pupil.screen
    assert record("nullcline").status == Status.OPEN


def test_optional_steps_are_offered_at_the_end_of_the_lesson():
    with at("recall") as pupil:
        enter(pupil, "m/g", "1")
        pupil.press("n")
        pupil.choose("Go deeper")
        assert pupil.app.current_step.key.step == "crossings" and "optional" in pupil.lines[0]


def test_fields_with_no_lab_can_be_finished():
    with in_step("lv-center/jacobian/summary") as pupil:
        enter(pupil, "2", "3")
        assert "Solved" in pupil.screen
