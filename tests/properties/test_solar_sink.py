"""The ecosystem that lives on sunlight, as plain Hypothesis properties."""

from hypothesis import given, settings
from pytest import approx

from predprey_tui import analyze, valid_settings

MEADOWS = valid_settings("solar", starts=True)
DULAC = "diff(rate(n)/(n p), n) + diff(rate(p)/(n p), p)"


@settings(deadline=None, max_examples=40)
@given(MEADOWS)
def test_at_rest_the_species_use_no_more_than_the_sunlight(drawn):
    found = analyze("solar", "eta_eq", "n_eq", "z p_eq", settings=drawn)
    assert 0 < found["eta_eq"] <= 1
    assert found["z p_eq"] <= found["n_eq"]


@settings(deadline=None, max_examples=40)
@given(MEADOWS)
def test_the_divergence_is_negative_at_rest(drawn):
    found = analyze("solar", "div_eq", "-a n_eq - beta p_eq", settings=drawn)
    assert found["div_eq"] < 0
    assert found["div_eq"] == approx(found["-a n_eq - beta p_eq"], rel=1e-7, abs=0)


@settings(deadline=None, max_examples=40)
@given(MEADOWS)
def test_with_dulacs_weight_it_is_negative_everywhere(drawn):
    assert analyze("solar", DULAC, settings=drawn)[DULAC] < 0
