"""Fields, equations and sketches, played on the example course; and steps that are reopened."""

import pytest

from predprey_tui.course.format.library import load_course
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status
from predprey_tui.dynamics.study import Study


@pytest.fixture
def at(example):
    steps = {step.key.step: step for step in load_course(example).lessons[0].steps}
    progress = Progress()
    return lambda name: Attempt(steps[name], progress)


def record(attempt):
    return attempt.progress.record(attempt.step.key)


def sketched(attempt, *points):
    for point in points:
        attempt.pad.click(*point)
    return attempt.check_sketch()


def test_each_field_is_marked_by_itself(at):
    attempt = at("recall")
    assert "Crowding" in attempt.enter(1, "2").message
    assert attempt.enter(0, "m/g").right
    assert (attempt.sheet.right, attempt.finished) == ([True, False], False)
    assert attempt.plot_hidden
    assert "1 to 2" in attempt.enter(1, "7").message
    assert attempt.enter(1, "Spi").right
    assert (attempt.status, record(attempt).wrong_tries) == (Status.SOLVED, 1)
    assert not attempt.plot_hidden


def test_a_choice_may_be_named_by_whole_words_from_its_middle(at):
    attempt = at("recall")
    assert "Crowding" in attempt.enter(1, "for ever").message
    for piece in ("ever in", "pirals", "in"):
        assert "1 to 2" in attempt.enter(1, piece).message
    assert record(attempt).wrong_tries == 1


@pytest.mark.parametrize(
    ("typed", "choice"),
    [
        ("kn", "k n"),
        ("k*n^2", "k n²"),
        ("D<0", "D < 0"),
        ("centre", "center"),
        ("Focus", "spiral"),
        ("2pi/sqrt(ab)", "2π/√(a b)"),
        ("k / lambda", "k/λ"),
    ],
)
def test_a_choice_may_be_spelled_as_a_keyboard_allows(attempt_at, typed, choice):
    attempt = attempt_at(f"""
        kind = "fields"
        [[step.field]]
        label = "term"
        choices = [
            "k", "k n", "k n²", "D < 0", "center", "spiral", "2π √(a b)", "2π/√(a b)", "k/λ",
        ]
        right = "{choice}"
        feedback = "No."
    """)
    assert attempt.enter(0, typed).right


def test_a_list_may_come_in_any_order_but_no_row_twice_and_none_mixed(at):
    attempt = at("equilibria")
    assert attempt.enter(1, "0").right
    assert not attempt.enter(0, "40").right
    assert attempt.enter(0, "100").right
    assert "already" in attempt.enter(2, "100").message
    assert attempt.enter(2, "55").message == "That fits none of them."
    assert attempt.enter(2, "40").right
    assert not attempt.enter(3, "0").right
    assert all(attempt.enter(*entry).right for entry in ((3, "12"), (4, "0"), (5, "0")))
    assert (attempt.status, record(attempt).wrong_tries) == (Status.SOLVED, 3)


def test_the_solution_fills_in_around_the_students_own_rows(at):
    attempt = at("equilibria")
    attempt.enter(0, "40")
    attempt.reveal()
    assert attempt.sheet.entered == ["40", "12", "0", "0", "100", "0"]
    assert attempt.sheet.right == [True, *[None] * 5]


def test_the_lab_runs_the_equation_that_was_written(at):
    attempt = at("story")
    assert attempt.plot_hidden and attempt.equation_lines()[1] == "ṗ = ?"
    assert attempt.answer("p (").settings is None and attempt.plot_hidden
    verdict = attempt.answer("-m p")
    assert not verdict.right and not attempt.plot_hidden
    assert Study(verdict.settings).value("p_end / (p0 exp(-m t_end))") == pytest.approx(1)
    assert "g" not in attempt.equation_lines()[1]
    verdict = attempt.answer("gnp - mp")
    assert verdict.right and Study(verdict.settings).value("n_eq") == pytest.approx(40)


def test_writing_one_equation_does_not_give_away_the_other(attempt_at):
    attempt = attempt_at("""
        kind = "equation"
        of = "n"
        formula = "n (a - alpha p)"
        written_as = { p = "?" }
    """)
    assert attempt.answer("a n - alpha n p").right
    assert attempt.equation_lines()[1] == "ṗ = ?"


@pytest.mark.parametrize(
    "points", [[(0, 20), (100, 0)], [(90, 2), (10, 18), (50, 10)], [(0, 5), (3, 21), (98, 1)]]
)
def test_a_right_nullcline(at, points):
    assert sketched(at("nullcline"), *points).right


@pytest.mark.parametrize(
    ("points", "words", "tries"),
    [
        ([(40, 2), (40, 22)], "At (40, 2), n rises. 2 are marked", 1),
        ([(0, 20), (120, 0)], "At (120, 0), n falls", 1),
        ([(40, 12), (50, 10)], "end to end", 0),
        ([(0, 2), (0, 10)], "on the axis", 0),
        ([(0, 10), (100, 0)], "(0, 10) is on the axis, where n stands still anyway", 0),
        ([], "first", 0),
    ],
)
def test_a_wrong_or_unfinished_nullcline(at, points, words, tries):
    attempt = at("nullcline")
    verdict = sketched(attempt, *points)
    assert not verdict.right and words in verdict.message
    assert record(attempt).wrong_tries == tries


def test_a_hump_needs_more_than_its_ends(attempt_at):
    attempt = attempt_at(
        """
        kind = "sketch"
        draw = "nullcline"
        of = "n"
        set = { r = 1, c = 1, h = 1, K = 9 }
        views = [{ kind = "phase", x_range = [0, 10], y_range = [0, 4] }]
        """,
        model="holling",
    )
    assert "end to end" in sketched(attempt, (0, 1), (9, 0)).message
    assert sketched(attempt, (2, 2.4), (4, 2.8), (7, 1.8)).right


def test_equilibria_are_all_needed_and_a_wrong_one_is_erased_first(at):
    attempt = at("crossings")
    assert "Could a population be zero?" in sketched(attempt, (40, 12), (100, 0)).message
    assert "At (40, 0), n rises." in sketched(attempt, (40, 0), (0, 0)).message
    attempt.pad.erase()
    assert attempt.check_sketch().right


def test_the_keys_move_a_cursor_over_round_numbers(at):
    pad = at("crossings").pad
    pad.push(0, -4)
    pad.push(1, -99)
    pad.toggle()
    assert pad.text == "(40, 0)"
    pad.toggle()
    assert not pad.pins


def test_arrows(at):
    attempt = at("flow")
    pad = attempt.pad
    pad.push(0, 1)
    assert "A is not finished" in attempt.check_sketch().message
    for across, up in ((1, -1), (1, 1), (-1, -1), (-1, -1)):
        pad.push(0, across)
        pad.push(1, up)
        pad.select(1)
    assert "At C, put n = 80 and p = 15 into dp/dt" in attempt.check_sketch().message
    pad.push(1, 1)
    assert attempt.check_sketch().right
    assert record(attempt).last_answer == "↘ ↗ ↖ ↙"


def test_a_phase_line(attempt_at, example):
    keys = 'kind = "sketch"\nviews = [{ kind = "phase", x_range = [0, 120] }]\n'
    lake = (example / "harvest/lake.toml").as_posix()
    assert sketched(attempt_at(keys + 'draw = "equilibria"', model=lake), (0, 3), (90, -9)).right
    attempt = attempt_at(keys + 'draw = "arrows"\nat = [40, 110]', model=lake)
    assert not sketched(attempt, (40, 0), (110, 0)).right
    assert sketched(attempt, (110, 0)).right


def test_a_reopened_step_has_the_students_answer_and_its_explanation(at):
    sketched(at("nullcline"), (0, 20), (100, 0))
    at("stock").answer("K - K E/r")
    for index in (0, 1):
        at("more-boats").choose(index)
    explored = at("best-effort")
    explored.test_goals(Study(explored.start.changed({"E": 0.47})))
    fields = at("recall")
    fields.enter(0, "m/g"), fields.enter(1, "1")

    again = {
        name: at(name) for name in ("nullcline", "stock", "more-boats", "best-effort", "recall")
    }
    verdicts = {name: attempt.review() for name, attempt in again.items()}
    assert all(attempt.finished and not attempt.plot_hidden for attempt in again.values())
    assert again["nullcline"].pad.text == "(0, 20) (100, 0)"
    assert again["stock"].accepted == "K - K E/r"
    assert again["more-boats"].tried == {0, 1} and "5 fish" in verdicts["more-boats"].message
    assert verdicts["best-effort"].message == "At E = 0.47 the lake holds 53 fish."
    assert again["recall"].sheet.entered == ["m/g", "spirals in"]

    again["stock"].reset()
    assert (at("stock").status, at("recall").status) == (Status.OPEN, Status.SOLVED)
