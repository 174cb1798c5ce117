"""What the working says, against results that are known from textbooks."""

from functools import cache

import pytest

from predprey_tui.expressions import Apply, Number
from predprey_tui.models.library import built_in_ids
from predprey_tui.plots.look import to_ascii
from predprey_tui.symbolic.algebra.trees import Trees
from predprey_tui.symbolic.request import ALL_TOPICS
from predprey_tui.symbolic.sections.contents import sections
from predprey_tui.symbolic.typeset.markdown import as_markdown
from predprey_tui.symbolic.typeset.sentences import as_sentences
from predprey_tui.symbolic.typeset.text import as_text
from predprey_tui.symbolic.working import Topic
from tests.symbolic.zoo import settings_of


@cache
def working(name, seconds=20):
    return list(sections(settings_of(name), ALL_TOPICS, seconds))


def said(some):
    return " ".join(line for section in some for line in as_sentences(section))


KNOWN = {
    "holling": [
        "F: functional response",
        "p = r (h + n) (K − n)/(c K)",
        "It exists when d > m and K (d − m) > h m. That is so now.",
        "it succeeds when: K > h m/(d − m) = 1.5",
        # The period is 2π/√det, and det = m r (K (d − m) − h m)/(d K) = 0.075 at K = 4.
        "K > h (d + m)/(d − m) = 4; now: 6; period: 22.94; the new cycle is: stable",
    ],
    "lv": ["the trace of J = 0 exactly", "2 π/√((a − f) (b + f)), which ≈ 5.13"],
    "logistic": ["So E₂ is stable.", "no closed orbit"],
    "nakajima": ["b > c (a + c)/(2 d) = 3; now: 1; period: 8.886; the new cycle is: unstable"],
    "forced": ["averaged system", "n star = D/2, which = 350"],
    "harvest": ["(K r + √(K r (K r − 4 H)))/(2 r), which = 8", "H < K r/4 = 2.5"],
    "threshold": ["m < (1 + l)/2 = 0.75", "E₀ is a stable node"],
    "rivals": ["have the same sign", "So E₃ is stable when a b < 1."],
    "chain": ["Routh-Hurwitz", "u < (K − m)/K = 0.97"],
    "sirs": ["N = S + I + R never changes", "S star = g/b", "invasion succeeds when b N > g"],
    "sir": ["a whole family of equilibria", "invasion succeeds when b S star > g"],
    "kink": ["Where n ≤ 1:", "It exists when K > m and m ≤ 1."],
    "ratio": ["no derivative here", "invasion succeeds when f > m"],
    "budworm": ["a cubic in n", "found numerically", "E₂ = n star, which = 2."],
    "quota": ["E₀ is unstable", "It exists when K r ≥ 4 H and n star > T. That is so now."],
    "ageing": ["There are no equilibria to work out"],
}


@pytest.mark.parametrize("name", KNOWN)
def test_it_reaches_the_known_results(name):
    text = said(working(name))
    assert [result for result in KNOWN[name] if result not in text] == []
    assert "could not confirm" not in text


@pytest.mark.parametrize("name", built_in_ids())
def test_a_built_in_model_is_done_in_letters_and_fits_the_screen(name):
    assert "in numbers" not in said(working(name))
    for width, spell in ((80, str), (80, to_ascii), (59, str), (30, to_ascii)):
        lines = as_text(working(name), width, spell).splitlines()
        assert max(map(len, lines)) <= width
        assert spell is str or all(map(str.isascii, lines))
    markdown = as_markdown(working(name))
    assert markdown.count("{") == markdown.count("}") and markdown.count("$") % 2 == 0
    assert markdown.count(r"\left") == markdown.count(r"\right")


def test_an_exponent_that_is_not_whole_stays_a_letter():
    settings = settings_of("nakajima").changed({"alpha": 0.6})
    text = said(sections(settings, [Topic.STABILITY], 20))
    assert "So E₁ is stable when" in text and "d^α" in text and "could not confirm" not in text


def test_with_no_time_it_says_so_and_goes_on_with_numbers():
    text = said(working("holling", seconds=0))
    assert "in numbers, since the time for algebra ran out" in text
    assert "(1.5, 1.875)" in text and "an unstable spiral" in text
    assert "For predators it is 0.1286, so invasion succeeds" in text


def test_a_threshold_with_no_formula_is_located():
    # The trace is 1 − x*, so the Hopf point is at x* = 1, where x³ + x = c gives c = 2.
    text = said(sections(settings_of("cubic"), [Topic.CYCLING], 20))
    assert "Thresholds with no formula" in text and "at: c = 2; the equilibrium: (1, 0)" in text


@pytest.mark.parametrize("method", ["neat", "sum_of", "terms_of"])
def test_a_formula_that_is_slightly_wrong_is_never_shown(method, monkeypatch):
    right = getattr(Trees, method)

    def wrong(trees, expression):
        return Apply("*", (Number(1.0001), right(trees, expression)))

    monkeypatch.setattr(Trees, method, wrong)
    text = said(sections(settings_of("logistic"), ALL_TOPICS[:-2], 20))
    assert "1.0001" not in text
    assert "could not confirm" in text and "a stable spiral" in text
