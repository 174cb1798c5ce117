import re

import pytest

from predprey_tui.course.format.lesson import Break, WrongAnswer
from predprey_tui.course.format.library import load_course
from predprey_tui.course.format.step_setup import try_out
from predprey_tui.course.marking.repairs import Referee
from predprey_tui.course.progress.records import StepKey
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError


def referee(model, statement, vary, counterexample, repair, settings=None, **options):
    task = Break(statement, vary, counterexample=counterexample, repair=repair, **options)
    return Referee(task, Settings(load_model(model), settings))


@pytest.fixture(scope="module")
def overgrowth():
    return referee(
        "solar",
        "eta_peak <= 1.001",
        {"gamma": (0.01, 0.99)},
        {"gamma": "0.9"},
        "gamma <= 0.5",
        {"n0": 698, "t_end": 0.05},
        wrong=(WrongAnswer("gamma > 0.5", "Other way round."),),
    )


@pytest.fixture(scope="module")
def plenty():
    """True exactly where b > 10 β."""
    vary = {"b": (0.1, 10), "beta": (0.01, 2)}
    return referee("lv", "n_eq > 10", vary, {"beta": "1"}, "b > 10 beta")


@pytest.mark.parametrize("typed", ["γ ≤ 1/2", "beta - beta_min < 0.6 alpha"])
def test_a_true_repair_is_accepted_and_proved_by_the_flow_at_the_bound(overgrowth, typed):
    ruling = overgrowth.judge(typed)
    assert ruling.right
    assert ruling.feedback.startswith("Proved for all allowed values of γ")


def test_a_repair_beyond_the_solver_is_accepted_as_tested():
    vary = {"t_end": (1, 25)}
    ruling = referee("growth", "n_end > 10", vary, {"t_end": "1"}, "t_end > 4").judge("t_end > 4")
    assert ruling.right and ruling.feedback.startswith("No counterexample in")
    assert "Not proved: the prover has no formula for n_end." in ruling.feedback


def test_a_repair_of_algebra_is_proved(plenty):
    ruling = plenty.judge("b > 11 beta")
    assert ruling.right and ruling.feedback.startswith("Proved for all allowed values of b and β")


def test_a_repair_that_lets_in_a_sliver_is_refused(plenty):
    ruling = plenty.judge("b > 10 beta or abs(b^2 + beta - 2.345) < 1e-7")
    assert not ruling.right and ruling.counterexample


@pytest.mark.parametrize(
    ("typed", "feedback"),
    [
        ("1 > 2", "no cases"),
        ("gamma == 0.3", "no cases"),
        ("gamma == 0.01", "no cases"),
        ("alpha < 0", "no cases"),
        ("0.3 < gamma < 0.35", "too few"),
        ("gamma < 0.03", "too few"),
        ("eta_peak <= 1.001", "assumes the conclusion"),
        ("not 1 - peak(eta) < 0", "assumes the conclusion"),
        ("gamma < 0.5 or eta_peak < 1", "assumes the conclusion"),
        ("peak(n + z p) <= D", "result of the model"),
        ("at(eta_peak, gamma = gamma) <= 1", "result of the model"),
        ("2 > 1", "rules nothing out"),
        ("gamma != 0.9", "still fails"),
        ("gamma < 0.5 or gamma == 0.77", "still fails"),
        ("gamma >= 0.5", "Other way round."),
    ],
)
def test_a_false_repair_is_refused_with_the_reason(overgrowth, typed, feedback):
    ruling = overgrowth.judge(typed)
    assert not ruling.right
    assert feedback in ruling.feedback


@pytest.mark.parametrize("typed", ["", "  ", "gamma", "gamme < 0.5", "gamma <"])
def test_what_is_no_assumption_is_not_judged(overgrowth, typed):
    with pytest.raises(InputError):
        overgrowth.judge(typed)


@pytest.mark.parametrize("typed", ["b > 9.9 beta", "b + 0.002 > 10 beta", "b > 10 beta^1.01"])
def test_a_repair_that_is_slightly_too_generous_is_caught(plenty, typed):
    ruling = plenty.judge(typed)
    broken = ruling.counterexample
    assert not ruling.right
    assert broken.value("b") / broken.value("beta") < 10


def test_the_exact_condition_is_a_repair_but_the_same_in_other_quantities_is_not(plenty):
    assert plenty.judge("b / beta >= 10").right
    assert "result of the model" in plenty.judge("p_eq n_mean > 100").feedback


@pytest.mark.parametrize("typed", ["b < 1 / a", "a b < 0.9", "ln(a) + ln(b) < 0"])
def test_a_statement_about_settings_cannot_be_rearranged_into_its_repair(typed):
    vary = {"a": (0.1, 3), "b": (0.1, 3)}
    product = referee("lv", "a b < 1", vary, {"a": "2"}, "a < 1 and b < 1")
    assert "rearranged" in product.judge(typed).feedback


def test_by_hand_only_what_the_claim_speaks_of_counts():
    vary = {"b": (0.1, 10), "beta": (0.01, 2)}
    claim = referee("lv", "n_eq > 10", vary, {"beta": "1"}, "b > 10 beta", assume=("b > 1",))

    def by_hand(**changes):
        return claim.by_hand(claim.start.changed(changes))

    assert by_hand() == (False, "The claim holds here.")
    assert by_hand(beta=0.001) == (False, "The claim holds here.")
    assert "b > 1 was not met" in by_hand(b=0.2)[1]
    assert not claim.found
    assert by_hand(beta=1)[0]
    assert by_hand(beta=5)[0]
    assert claim.search().counterexample.values["b"] > 1
    assert len(claim.found) == 3


BOATS = """
kind = "break"
statement = "exists(n_eq)"
vary = { f = [0, 2], a = [0.5, 2] }
counterexample = { f = 1.5 }
repair = "f < a"
readouts = [{ label = "spare births", value = "a - f" }]
hints = ["One", "Two"]
"""


def test_a_repair_must_hold_wherever_the_knobs_can_go(attempt_at):
    attempt = attempt_at(BOATS)
    assert attempt.claim_range == ""
    assert attempt.referee.by_hand(attempt.start.changed({"f": 0.4, "a": 0.2}))[0]
    for each in (attempt, attempt_at(BOATS)):
        verdict = each.repair("f < 0,5")
        assert not verdict.right
        assert verdict.settings.value("a") <= verdict.settings.value("f") < 0.5
    verdict = attempt.repair("spare births > 0")
    assert verdict.right
    assert verdict.message.startswith("Proved for all allowed values of f and a")


def test_a_limited_claim_shows_its_range_and_a_loose_repair_is_shown_the_edge(attempt_at):
    attempt = attempt_at(BOATS + "limited = true")
    assert attempt.claim_range == "For f from 0 to 2 and a from 0.5 to 2."
    assert attempt.referee.by_hand(attempt.start.changed({"f": 0.4, "a": 0.2}))[0]
    verdict = attempt.repair("f < 0.5")
    assert verdict.right
    assert "They are f from 0 to 2 and a from 0.5 to 2." in verdict.message
    case = re.search(r"holds at f = ([\d.]{1,4}), a = ([\d.]{1,4})\. .* is f < a", verdict.message)
    assert 0.5 <= float(case[1]) < float(case[2])


def test_a_repair_is_not_refused_for_failing_where_the_stored_one_fails_too():
    claim = referee("lv", "exists(n_eq)", {"f": (0, 2), "a": (0.5, 2)}, {"f": "1.5"}, "f < 0.5")
    ruling = claim.judge("f < 0.5")
    assert ruling.right
    assert ruling.fails_beyond.values["a"] < 0.5
    assert "a from 0.5 to 2. Beyond that it can still fail" in ruling.feedback


def test_a_repair_passes_under_the_reading_that_makes_it_right(plenty):
    for typed, reading in (("b/10β >= 1", "b/(10 β) ≥ 1"), ("β <= 1/10b", "β ≤ (1/10) b")):
        ruling = plenty.judge(typed)
        assert (ruling.right, ruling.reading) == (True, reading)


@pytest.mark.parametrize("typed", ["b > 9.9 beta", "b > 7 beta", "b + 0.002 > 10 beta"])
def test_a_counterexample_has_few_digits(plenty, typed):
    plenty.found.clear()
    numbers = re.findall(r"= ([\d.]*\d)", plenty.judge(typed).feedback)
    assert len(numbers) == 2
    assert all(len(each.replace(".", "").strip("0")) <= 4 for each in numbers)


def test_a_counterexample_past_the_end_of_a_slider_has_few_digits_too():
    vary = {"b": (0.1, 10), "beta": (0.01, 2)}
    claim = referee("lv", "n_eq < 1500", vary, {"beta": "0.001", "b": "1.55"}, "b < 1500 beta")
    claim.by_hand(claim.start.changed({"b": 3.14159265, "beta": 0.00123456789}))
    ruling = claim.judge("b > 1.6")
    assert not ruling.right
    assert not re.search(r"[1-9]\.?\d{5}", ruling.feedback)


def test_the_search_counts_as_one_hint(attempt_at):
    attempt = attempt_at(BOATS)
    for _ in range(2):
        assert attempt.search().counterexample
    assert attempt.progress.record(attempt.step.key).hints == 1
    assert attempt.next_hint() == "One"
    assert attempt.progress.record(attempt.step.key).hints == 2


def test_the_courses_false_claim_passes_a_thousand_tests_and_the_solver_breaks_it():
    step = load_course().step(StepKey("logistic-damping", "proof", "thousand"))
    findings = Referee(step.task, try_out(step.setup)).search()
    assert findings.tally.decided == 1000 and findings.found_by_solver
    assert findings.counterexample.values == {"g": 0.373}
