import pytest

from predprey_tui.course.format.lesson import Break, WrongAnswer
from predprey_tui.course.marking.repairs import Referee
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
def test_a_true_repair_is_accepted_and_never_called_proved(overgrowth, typed):
    ruling = overgrowth.judge(typed)
    assert ruling.right
    assert ruling.feedback.startswith("No counterexample in")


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
    assert by_hand(beta=5) == (False, "This is outside the claim's range.")
    assert "b > 1 was not met" in by_hand(b=0.2)[1]
    assert not claim.found
    assert by_hand(beta=1)[0]
    assert claim.search().counterexample.values["b"] > 1
    assert len(claim.found) == 2
