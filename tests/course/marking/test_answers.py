import pytest

from predprey_tui.course.format.lesson import Answer, WrongAnswer
from predprey_tui.course.marking.answers import Marker
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError


def marker(expected, model="lv", knobs=(), is_formula=True, **options):
    return Marker(Answer(expected, is_formula, **options), Settings(load_model(model)), knobs)


PERIOD = "2 pi / sqrt(a b)"


@pytest.mark.parametrize(
    "typed",
    [
        "2pi/sqrt(ab)",
        "2π/√(ba)",
        "T = 2*pi*(a*b)**-0.5",
        "2 pi / sqrt(a) / sqrt(b)",
        "6.28/sqrt(a b)",
        "2pi sqrt(b/a)/b",
        "2pi/sqrt((a-f)(b+f))",
        "2pi/sqrt(a b alpha/α)",
    ],
)
def test_any_equivalent_formula_is_right(typed):
    assert marker(PERIOD).judge(typed).right


@pytest.mark.parametrize(
    ("typed", "feedback"),
    [
        ("-2pi/sqrt(ab)", "sign"),
        ("sqrt(ab)/(2pi)", "upside down"),
        ("pi/sqrt(ab)", "constant factor"),
        ("6.3/sqrt(ab)", "constant factor"),
        ("1.001*2pi/sqrt(ab)", "constant factor"),
        ("2pi/sqrt(b)", "left out"),
        ("2pi/sqrt(1.5 a)", "current numbers"),
        ("5.13", "current numbers"),
        ("7", "not a number"),
        ("2pi/sqrt(alpha beta)", "Should α matter"),
        ("2pi/b", "left out"),
        ("2pi/(a+b)", "right places"),
        ("sqrt(-a)", "no value"),
        ("9^9^9", "no value"),
        ("2pi/sqrt(ab) + 1e-5 a", "not it|right places|constant factor"),
        ("2pi/sqrt(min(a, 5) b)", "right places"),
    ],
)
def test_a_wrong_formula_is_told_how_it_is_wrong(typed, feedback):
    judgement = marker(PERIOD).judge(typed)
    assert not judgement.right
    assert any(words in judgement.feedback for words in feedback.split("|"))


@pytest.mark.parametrize("is_formula", [True, False])
@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("n_eq", "without using n_eq"),
        ("ñ", "without using n_eq"),
        ("n_mean", "without using n_mean"),
        ("eq(n)", "work it out"),
        ("b/betta", "Did you mean beta"),
        ("b > 1", "statement"),
        ("", "Nothing"),
        ("0, 5", "comma"),
    ],
)
def test_what_is_no_answer_is_refused(typed, message, is_formula):
    with pytest.raises(InputError, match=message):
        marker("b / beta", is_formula=is_formula, asks="n_eq").judge(typed)


def test_a_setting_that_follows_the_asked_name_is_withheld_too():
    formula = "2 a z sqrt(b (1 - gamma) / (2 a gamma D))"
    for question in (
        marker(formula, "solar", asks="alpha0"),
        marker("alpha0", "solar", is_formula=False),
    ):
        assert question.judge(formula).right
        for typed in ("alpha0", "alpha", "(beta - beta_min)"):
            with pytest.raises(InputError, match="without using"):
                question.judge(typed)


def test_a_formula_valued_setting_is_varied_only_where_the_answer_uses_it():
    general = marker("b z / D", "solar")
    assert general.judge("b z phi0 / flux").right
    assert "present formula for b" in general.judge("a / D").feedback
    assert marker("a / D", "solar").judge("b z / D").right
    assert marker("b z / D", "solar", keep=("b",)).judge("a / D").right


def test_a_setting_at_zero_counts_once_it_is_a_knob_or_in_the_answer():
    assert not marker("(b + f) / beta").judge("b / beta").right
    assert not marker("b / beta", knobs=["f"]).judge("(b + f) / beta").right


@pytest.mark.parametrize(
    ("expected", "model", "right", "wrong"),
    [
        ("a - alpha p", "lv", "(a n - αnp)/n", "a - alpha n"),
        ("diff(rate(n), n)", "lv", "a - f - alpha p", "a"),
        ("n0 exp(a t)", "lv", "n0e^(at)", "n0 exp(a)"),
        ("n_eq", "lv", "b / beta", "a / alpha"),
        ("-a n_eq - beta p_eq", "solar", "-(añ + β p_eq)", "-a n_eq"),
        ("0", "lv", "a - a", "1e-6 a"),
        ("a", "lv", "a", "1"),
    ],
)
def test_formulas_of_states_time_and_quantities(expected, model, right, wrong):
    question = marker(expected, model)
    assert question.judge(right).right
    assert not question.judge(wrong).right


def test_a_stored_formula_is_compared_with_what_it_is_said_to_be():
    assert marker("b / beta", asks="n_eq").disagreement_with_asked() is None
    assert marker("a b / beta", asks="n_eq").disagreement_with_asked() is not None
    assert marker("a - alpha p + beta n - b", asks="div").disagreement_with_asked() is None


@pytest.mark.parametrize(
    ("typed", "right", "feedback"),
    [
        ("5.13", True, ""),
        ("≈ 5.1", True, ""),
        ("2pi/sqrt(1.5)", True, ""),
        ("2pi/sqrt(ab)", True, ""),
        ("5", False, "Close"),
        ("−5.13", False, "sign"),
        ("0.195", False, "upside down"),
        ("0.8165", False, "factor of 2π"),
        ("1.22", False, "frequency"),
        ("70", False, "too high"),
        ("0", False, "too low"),
        ("1/0", False, "no value"),
    ],
)
def test_numbers(typed, right, feedback):
    wrong = (WrongAnswer("sqrt(a b)", "frequency"),)
    judgement = marker("period_lin", is_formula=False, wrong=wrong).judge(typed)
    assert judgement.right == right
    assert feedback in judgement.feedback


def test_an_absolute_tolerance_and_a_question_with_no_model():
    question = Marker(Answer("0", within=0.1), None)
    assert [question.judge(typed).right for typed in ("0.1", "-0.05", "0.11")] == [1, 1, 0]
