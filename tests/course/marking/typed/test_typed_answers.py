import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predprey_tui.course.format.lesson import Answer
from predprey_tui.course.marking.answers import Marker
from predprey_tui.course.marking.unfinished import Unfinished
from predprey_tui.expressions import parse
from predprey_tui.models.library import load_model
from predprey_tui.models.model import Formula
from predprey_tui.models.settings import Settings
from predprey_tui.models.validation import with_extras
from predprey_tui.support.errors import InputError

ADDED = {
    "growth": (Formula("R", parse("3 + 2 sqrt(2)")),),
    "nakajima": (Formula("H", parse("b (d / c)^(alpha / beta)")),),
}


def formula(model, expected, shown="", changes=None, *, is_formula=True, **keys):
    start = Settings(with_extras(load_model(model), (), ADDED.get(model, ())), changes)
    return Marker(Answer(expected, is_formula, **keys), start, shown=shown)


def number(*args, **keys):
    return formula(*args, is_formula=False, **keys)


QUESTIONS = {
    "beat": number("lv", "period_lin", changes={"a": 0.54, "b": 0.8}, label="years"),
    "plants": number("solar", "flux / phi0", "Grazers wait. At how many plants, D?", asks="D"),
    "hours": number("forced", "55", label="hours"),
    "day": number("forced", "2 pi / 24", asks="omega"),
    "light": number("solar", "349.65", label="W/m²"),
    "share": number("solar", "0.98", label="η"),
    "percent": number("lv", "36.4", unit=("%",)),
    "pure": number("lv", "0.25", "In years.", unit=("none",)),
    "births": number("lv", "1500", unit=("hares per year",)),
    "wolves": number("lv", "12", unit=("wolves", "predators")),
    "h is a symbol": number("holling", "6", changes={"h": 2}, unit=("hours",)),
    "rotation": formula("lv", "sqrt(a b)", asks="omega_1", label="ω"),
    "doubling": formula("lv", "ln(2) / a", "Time is in years.", label="time"),
    "growth": formula("lv", "n0 exp(a t)", label="n"),
    "bell": formula("growth", "ln(R) / (a D)", asks="tau", label="τ"),
    "line": formula("nakajima", "alpha H / (beta c)", label="g′ ∂n/∂c"),
    "still": formula("holling", "r / c * (1 - n / K) * (h + n)", label="p"),
    "mean": formula("lv", "a / alpha", label="mean p", without=("p_mean", "p_eq")),
    "ratio": formula("nakajima", "(d / c)^(1 / beta)", asks="p_eq / n_eq", label="p/n"),
    "theorem": formula("nakajima", "-alpha b p^alpha", label="dw/dt"),
    "least": formula("holling", "d / (d - m)", "What is the least q that does it?", label="q"),
    "bound": formula("holling", "d / (d - m)", label="q", bound=">"),
    "q >": formula("holling", "d / (d - m)", label="q >"),
    "a below": number("lv", "3.5", label="a below"),
    "balance": formula("lv", "b / beta", "How many hares?", asks="n_eq"),
    "prey": formula("lv", "b / beta", "Hares rest. Give the number of prey.", asks="n_eq"),
    "sharks": formula("logistic", "(a - b k / lam) / c", asks="p_eq"),
    "trace": formula("logistic", "-b k / lam", asks="trace"),
    "reef": formula("logistic", "lam a / b - k", label="eigenvalue"),
    "prove": formula("lv", "(alpha p - a) (beta n - b)", label="dV/dt"),
    "euler": number("lv", "p0 + 0.1 rate(p)", label="new p"),
    "clock": formula("forced", "-omega^2 sun", without=("t",)),
    "capture": formula("capture", "(k_e + k_h) / k_c", asks="h"),
    "h itself": formula("holling", "h"),
    "nothing": number("lv", "0", label="mean", within=0.001),
}


def rows(table):
    return [(name, typed) for name, texts in table.items() for typed in texts.split("; ")]


RIGHT = {
    "beat": "9.6 years; 9,56; 2π/√ab; about 9.6 yrs.; T ≈ 9,6y; T = 2π/√ab = 9.56 years; 9,560;"
    " period is roughly 9.6; 2PI/SQRT(ab); 2π(ab)^-½; 2π/√ab = 9.56; ９.６",
    "plants": "D = 700 plants; 700 individuals; 700 prey; 0,7e3; 348,6/0,498; n = 700; 7 x 10²",
    "hours": "55 hours; ~55; 55h; ≈55 hrs; ca. 55 hr; hours = 55; 55 Hours",
    "day": "0.262 rad/h; 2π/24 per hour; 0,262/h; 0.262 h⁻¹; 0.262 1/h",
    "light": "349,65 W/m²; 0.37 x 945; 350 watts per square metre; 350 W m^-2",
    "share": "98%; η = 98 per cent; eta = 0,98",
    "percent": "36.4; 36,4 %; 36.4 percent",
    "pure": "25%; 1/4",
    "nothing": "zero; Zero; mean = zero; about zero",
    "births": "1,500; 1 500 hares/yr; 1.500,0; 1,500.0 hares a year; max(1,1500)",
    "wolves": "12 wolves; 12 wolf; 12 predators",
    "h is a symbol": "6 h; 3 h; 6 hours",
    "rotation": "√ab; ω = sqrt ab; w=(ab)^0,5; √ab per year; sqrtab; √a√b",
    "doubling": "ln2/a; t = ln 2/a; ln2/a years; 0,693/a; log2/a; a⁻¹ln2",
    "growth": "n0e^at; n(t) = n₀eᵃᵗ; n_0 exp at; n0 e^{at}",
    "bell": "ln(R)/aD; lnR/aD; τ=lnR/Da",
    "line": "αH/βc; g' dn/dc = alphaH/betac; H/c α/β",
    "still": "r(K-n)(h+n)/cK; r/c(1-n/K)(h+n); p = r[K-n][h+n]/Kc",
    "mean": "mean p = a/alpha; p̄ = a/α; <p> = a/α; p_mean = a/α; a/α = mean p",
    "ratio": "p/n = (d/c)^(1/β); p*/n* = (d/c)^(1/ß); p_eq/n_eq = (d/c)^(1/β); u = (d/c)^(β⁻¹)",
    "theorem": "dw/dt = -αbp^α; w' = -αbpᵅ; ẇ=-alpha b p^alpha",
    "least": "q >= d/(d-m); d/(d-m) < q; at least d/(d-m); q≥1/(1-m/d); q = d/(d-m)",
    "bound": "q > d/(d-m); => d/(d-m)",
    "q >": "q ≥ d/(d-m); d/(d-m)",
    "a below": "a < 3,5; a below 3.5; less than 3.5",
    "balance": "b / ß; b/B; n* = b/β; ñ = b/β hares; n = b/β = 20; b/Beta",
    "prey": "b/β prey; b/β hares",
    "capture": "(ke+kh)/kc; h = (kₑ+kₕ)/k_c",
    "h itself": "h",
}
WRONG = {
    "beat": "8.6 years; 95,6; π/√ab; 2π/√a*b; ~5; T = 9.56 = 3",
    "plants": "D = 70 plants; 7,00",
    "share": "0.98%; 98",
    "percent": "0.364",
    "births": "1,400; 15,00",
    "rotation": "√(a)b; √a*b; √a/b; ω = ab",
    "doubling": "ln2a; ln3/a; ln(2/a)",
    "growth": "n0e^(a)t; n0 e^-at",
    "bell": "ln(R)/a*D; lnR/a; (lnR/a)D",
    "line": "αH/β*c; βH/αc",
    "still": "r(K+n)(h+n)/cK",
    "ratio": "p/n = (d/c)^1/β; p/n = (c/d)^(1/β)",
    "theorem": "dw/dt = αbp^α",
    "least": "q <= d/(d-m); q >= d/(d+m); d/(d-m) > q; q >= d/d-m",
    "bound": "q < d/(d-m)",
    "q >": "at most d/(d-m)",
    "a below": "a > 3.5; a < 4",
    "balance": "ß / b; B/b; n = bβ hares",
}


@pytest.mark.parametrize(("question", "typed"), rows(RIGHT))
def test_a_right_answer_passes_as_people_type_it(question, typed):
    assert QUESTIONS[question].judge(typed).right
    assert QUESTIONS[question].reading(typed).readable


@pytest.mark.parametrize(("question", "typed"), rows(WRONG))
def test_a_wrong_answer_in_the_same_forms_is_wrong_and_the_live_line_does_not_tell(question, typed):
    assert not QUESTIONS[question].judge(typed).right
    assert QUESTIONS[question].reading(typed).readable


@pytest.mark.parametrize(
    ("question", "typed", "message"),
    [
        ("beat", "9.6 hours", "Give it in years, not hours."),
        ("beat", "9.6 hares", "Give it in years, not hares."),
        ("beat", "960%", "Give it in years, not %."),
        ("beat", "9.6 per year", "Give it in years, not per year."),
        ("plants", "700 grazers", "Give it in plants, not grazers."),
        ("plants", "700 predators", "Give it in plants, not predators."),
        ("plants", "2D = 700", "Give D, not 2D."),
        ("day", "0.262 hours", "Give it in 1/h, not hours."),
        ("light", "350 kW/m2", "Give it in W/m², not kW/m2."),
        ("births", "1500 hares", "Give it in hares per year, not hares."),
        ("pure", "0.25 years", "Give it without 'years'."),
        ("rotation", "√ab years", "Give it without 'years'."),
        ("doubling", "ln2/a hours", "Give it without 'hours'."),
        ("prey", "b/β predators", "Give it without 'predators'."),
        ("balance", "p = b/β", "Give n_eq, not p."),
        ("balance", "1/n = b/β", "Give n_eq, not 1/n."),
        ("balance", "ln(n) = b/β", "Give n_eq, not ln(n)."),
        ("balance", "n > b/β", "That is a statement. Give a number or a formula."),
        ("balance", "b/x", "Unknown name 'x'. Use numbers and a, b, α, β."),
        ("balance", "b/betta", "Unknown name 'betta'. Did you mean beta?"),
        ("still", "r(k-n)", "Unknown name 'k'. Did you mean K?"),
        ("plants", "2 u7", "Unknown name 'u₇'. Use numbers and a, b, z."),
        ("balance", "b/(β", "A closing ) is missing."),
        ("balance", "b/β)", "An opening ( is missing."),
        ("balance", "n = b/", "Something must follow /"),
        ("balance", "h", "For a hint, press Esc, then h."),
        ("balance", " ? ", "For a hint, press Esc, then h."),
        ("capture", "h", "For a hint, press Esc, then h."),
    ],
)
def test_what_cannot_be_marked_is_told_why_at_once(question, typed, message):
    with pytest.raises(InputError) as refusal:
        QUESTIONS[question].judge(typed)
    assert str(refusal.value) == message
    assert QUESTIONS[question].reading(typed) == (message, False)


@pytest.mark.parametrize(
    ("question", "right", "wrong", "left"),
    [
        ("sharks", "(a-bn)/c", "(a+bn)/c", "put in what n equals"),
        ("sharks", "(a-bñ)/c", "a-bñ/c", "put in what n_eq equals"),
        ("trace", "-bn", "bn", "put in what n equals"),
        ("reef", "λn-k", "λn+k", "put in what n equals"),
        ("prove", "(α-a/p)ṗ", "(α+a/p)ṗ", "put in what ṗ equals"),
        ("prove", "(α-a/p) dp/dt", "α p'", "put in what ṗ equals"),
        ("euler", "p0 + 0,1ṗ", "p0 - 0,1ṗ", "put in what ṗ equals"),
        ("clock", "-ω²D(1-ε cos ωt)/2", "ω²D(1-ε cos ωt)/2", "write it without t"),
    ],
)
def test_working_that_is_right_so_far_is_told_what_is_left(question, right, wrong, left):
    with pytest.raises(Unfinished, match=f"^Right so far. Now {left}.$"):
        QUESTIONS[question].judge(right)
    with pytest.raises(InputError, match=f"^Check your working, and {left}.$"):
        QUESTIONS[question].judge(wrong)
    assert all(QUESTIONS[question].reading(typed).readable for typed in (right, wrong))


@pytest.mark.parametrize(
    ("question", "typed", "remark"),
    [("capture", "k_c/(k_e+k_h)", "upside down"), ("reef", "a/(λb) - k", "right places")],
)
def test_a_coincidence_of_defaults_is_not_called_right(question, typed, remark):
    assert remark in QUESTIONS[question].judge(typed).feedback


@pytest.mark.parametrize(
    ("question", "typed", "line"),
    [
        ("line", "αH/βc", "α H/(β c) or (α H/β) c"),
        ("line", "H/c α/β", "(H/(c α))/β or (H/c) α/β"),
        ("rotation", "√ab", "√(a b) or (√a) b"),
        ("beat", "2π/√ab", "2 π/√(a b) (or regrouped)"),
        ("beat", "T ≈ 9,6 years", "9.6 years"),
        ("births", "1,500", "1500 or 1.5"),
        ("still", "K-h/2", "K − (h/2)"),
        ("ratio", "(d/c)^1/β", "((d/c)^1)/β"),
        ("least", "q >= d/(d-m)", "≥ d/(d − m)"),
        ("prove", "α dp/dt", "α ṗ"),
    ],
)
def test_the_live_line_shows_the_grouping(question, typed, line):
    shown = QUESTIONS[question].reading(typed).text
    assert sorted(shown.split(" or ")) == sorted(line.split(" or "))


@pytest.mark.parametrize(("stored", "shown"), [("a/b/beta", "a/(b β)"), ("a beta/b", "(a/b) β")])
def test_the_reading_that_passed_is_the_one_shown_and_recorded(attempt_at, stored, shown):
    attempt = attempt_at(f'kind = "answer"\nformula = "{stored}"')
    assert attempt.reading("a/bβ").text == "a/(b β) or (a/b) β"
    assert attempt.answer("a/bβ").right
    assert attempt.accepted == attempt.progress.record(attempt.step.key).last_answer == shown


def test_a_missing_bracket_is_shown_and_working_is_no_try(attempt_at):
    attempt = attempt_at('kind = "answer"\nformula = "(a - b k / lam) / c"', model="logistic")
    assert attempt.answer("(a-bn)/c").message.startswith("Right so far")
    assert not attempt.progress.record(attempt.step.key).first_answer
    assert attempt.answer("a-bk/λ/c").message.startswith("Read as a − ((b k/λ)/c).")


def test_the_live_line_needs_no_numpy(example):
    script = """
import sys
from pathlib import Path
from predprey_tui.course.format.library import load_course
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.progress.progress import Progress
steps = {step.key.step: step for step in load_course(Path(sys.argv[1])).lessons[0].steps}
assert Attempt(steps["stock"], Progress()).reading("n = K - En/r fish").readable
assert Attempt(steps["always-fish"], Progress()).reading("lasting catch > 0,5").readable
assert "numpy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script, example], check=True)


PIECES = [*"abnphe12(),./^√=<>~%|' -*ṗß²ᵅ", "ln", "years", " per ", "max(", "dp/dt", "rate(", "at"]


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_any_text_gets_a_live_line_that_agrees_with_the_marking(typed):
    for question in (QUESTIONS["beat"], QUESTIONS["prove"]):
        line = question.reading(typed)
        try:
            question.judge(typed)
        except InputError:
            continue
        assert line.readable and line.text


def test_a_small_count_may_be_a_word():
    assert [number("lv", "2").judge(x).right for x in ("two", "Two", "three")] == [
        True,
        True,
        False,
    ]
