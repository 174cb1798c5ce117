import pytest

from predprey_tui.course.format import route
from predprey_tui.course.format.lesson import Answer, Break, Explore, Predict
from predprey_tui.course.format.library import load_course
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status, count
from predprey_tui.dynamics.study import Study
from predprey_tui.support.errors import InputError

PREDICT = """
    kind = "predict"
    then_set = { a = 2 }
    after = "Now {p_eq}."
    choice = [{ text = "Same", feedback = "It is {p_eq}." }, { text = "Twice", right = true }]
"""
EXPLORE = """
    kind = "explore"
    knobs = ["a", "b"]
    hints = ["First {a}", "Second"]
    solution = "From {p_eq}."
    after = "To {p_eq}."
    solved_by = { a = 3, b = 3 }
    goal = [{ label = "p is {p_eq}", when = "p_eq > 15" }, { label = "n", when = "n_eq > 30" }]
"""


def ticks(attempt, **changes):
    return [goal.met for goal in attempt.test_goals(Study(attempt.start.changed(changes)))]


def test_a_prediction_uncovers_the_plot_and_may_be_tried_again(attempt_at):
    attempt = attempt_at(PREDICT, text="From {p_eq}, a = {a}")
    assert attempt.fill(attempt.step.text, quick=True) == "From …, a = 1"
    assert attempt.plot_hidden
    wrong = attempt.choose(0)
    assert (wrong.right, wrong.message, wrong.settings.value("a")) == (False, "It is 20.", 2)
    assert not attempt.plot_hidden and not attempt.finished
    attempt.choose(0)
    assert attempt.choose(1).message == attempt.success == "Now 20."
    assert attempt.fill(attempt.step.text) == "From 10, a = 1"
    record = Progress().record(attempt.step.key)
    assert (record.status, record.first_answer, record.wrong_tries) == ("solved", "Same", 1)


def test_revealing_a_prediction_names_the_right_choice(attempt_at):
    attempt = attempt_at(PREDICT)
    assert attempt.reveal().message == "The answer: Twice\n\nNow 20."
    assert not attempt.plot_hidden


def test_goals_must_hold_together_and_success_keeps_its_numbers(attempt_at):
    attempt = attempt_at(EXPLORE)
    assert (ticks(attempt, a=2), ticks(attempt, b=3)) == ([True, False], [False, True])
    assert attempt.status == Status.OPEN
    assert attempt.test_goals(Study(attempt.start.changed({"a": 4, "b": 3})))[0].label == "p is 40"
    ticks(attempt, a=5, b=3)
    assert (attempt.status, attempt.success) == (Status.SOLVED, "To 40.")


def test_goals_one_at_a_time_stay_ticked(attempt_at):
    attempt = attempt_at(EXPLORE.replace("solved_by = { a = 3, b = 3 }", "one_at_a_time = true"))
    assert (ticks(attempt, a=2), ticks(attempt, b=3)) == ([True, False], [True, True])
    assert attempt.finished


def test_a_goal_with_no_value_is_unmet_and_says_why(attempt_at):
    attempt = attempt_at(EXPLORE)
    goal = attempt.test_goals(Study(attempt.start.changed({"beta": 0})))[0]
    assert (goal.label, goal.met) == ("p is none", False)
    assert "equilibrium" in goal.reason


def test_hints_come_one_at_a_time_and_a_revealed_step_stays_revealed(attempt_at):
    assert attempt_at(EXPLORE).next_hint() == "First 1"
    attempt = attempt_at(EXPLORE)
    assert attempt.hints() == ["First 1"]
    assert (attempt.next_hint(), attempt.next_hint()) == ("Second", None)
    shown = attempt.reveal()
    assert shown.message == "From 10.\n\nTo 30."
    assert all(goal.met for goal in attempt.test_goals(Study(shown.settings)))
    assert attempt.status == Status.REVEALED


def test_moving_on_skips_a_task_which_can_be_solved_later(attempt_at):
    question = 'kind = "answer"\nnumber = "n_eq"'
    attempt_at(question).move_on()
    attempt = attempt_at(question)
    assert attempt.status == Status.SKIPPED
    assert [attempt.answer(typed).right for typed in ("(", "{n_eq}", "3", "20")] == [0, 0, 0, 1]
    attempt.move_on()
    record = attempt.progress.record(attempt.step.key)
    assert (record.status, record.wrong_tries, record.first_answer) == ("solved", 1, "3")


def test_resuming_gives_the_same_settings_even_those_put_back_to_the_models_default(attempt_at):
    keys = 'set = { a = 3, n0 = "2 b" }'
    first = attempt_at(keys)
    left = first.start.changed({"a": 1, "b": "4 alpha"})
    first.remember(left)
    assert attempt_at(keys).resume() == left
    first.progress.save_place(first.step.key._replace(step="other"))
    assert attempt_at(keys).resume() == first.start


def test_settings_saved_before_the_lesson_was_edited_are_dropped(attempt_at):
    attempt = attempt_at("")
    attempt.progress.save_place(attempt.step.key, {"gone": "1"})
    assert attempt.resume() == attempt.start


def test_a_step_may_add_knobs_and_formulas_or_have_no_lab(attempt_at):
    attempt = attempt_at('parameters = { dt = 0.5 }\nformulas = { all = "n + p" }\nknobs = ["dt"]')
    assert attempt.fill("{dt} {all_eq}") == "0.5 30"
    bare = attempt_at('model = ""')
    assert (bare.start, bare.resume(), bare.fill("{2^3}")) == (None, None, "8")


def test_a_lab_that_cannot_be_set_up_names_its_line(attempt_at):
    with pytest.raises(InputError, match=r"1\.toml:7: a cannot be -1"):
        attempt_at("set = { a = -1 }")


def test_the_example_courses_first_part_can_be_played_to_the_end(example):
    course, progress = load_course(example), Progress()
    step = route.first_unfinished(course, {})
    assert Attempt(step, progress).observations.series[0].values == (100, 92, 89, 91)
    while step.key.part != "fleet":
        attempt = Attempt(step, progress)
        match step.task:
            case Predict():
                attempt.choose(1)
            case Explore():
                ticks(attempt, E=0.45)
            case Answer():
                attempt.answer("K - KE/r")
            case Break():
                assert attempt.repair("E < 1").settings.value("r") < 1
                attempt.repair("r > E")
        attempt.move_on()
        step = route.after(course, step, progress.records())
    assert count(course.lessons[0].keys, progress.records()).solved == 6
