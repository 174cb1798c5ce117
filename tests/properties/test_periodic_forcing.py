"""The ecosystem under day and night, as plain Hypothesis properties."""

from hypothesis import given, settings
from pytest import approx

from predprey_tui import analyze, valid_settings


@settings(deadline=None, max_examples=40)
@given(valid_settings("forced"))
def test_the_averaged_rest_uses_at_most_half_the_noon_light(drawn):
    found = analyze("forced", "eta_eq", "n_eq", "z p_eq", settings=drawn)
    assert 0 < found["eta_eq"] <= 1 / 2
    assert found["z p_eq"] <= found["n_eq"]


@settings(deadline=None, max_examples=40)
@given(valid_settings("forced"))
def test_the_divergence_is_negative_there(drawn):
    found = analyze("forced", "div_eq", "-a n_eq - beta p_eq", settings=drawn)
    assert found["div_eq"] < 0
    assert found["div_eq"] == approx(found["-a n_eq - beta p_eq"], rel=1e-7, abs=0)


@settings(deadline=None, max_examples=5)
@given(valid_settings("forced", vary={"eps": (0.1, 1), "alpha": "alpha0:10 alpha0"}))
def test_the_daily_means_are_exactly_the_averaged_rest(drawn):
    found = analyze("forced", "n_mean", "n_eq", settings=drawn)
    assert found["n_mean"] == approx(found["n_eq"], rel=1e-6)
