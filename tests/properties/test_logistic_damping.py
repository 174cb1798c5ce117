"""Crowding among the prey, as plain Hypothesis properties."""

from hypothesis import given, settings

from predprey_tui import analyze, valid_settings


@settings(deadline=None, max_examples=30)
@given(valid_settings("logistic", assume="not close(a lam, b k)"))
def test_predators_persist_exactly_if_a_full_reef_feeds_them(drawn):
    found = analyze("logistic", "p_eq", settings=drawn)
    assert (found["p_eq"] is not None) == (drawn["a"] * drawn["lam"] > drawn["b"] * drawn["k"])


@settings(deadline=None, max_examples=30)
@given(valid_settings("logistic", assume=["b > 0", "exists(p_eq)"]))
def test_any_crowding_makes_the_center_a_sink(drawn):
    assert analyze("logistic", "stable", settings=drawn)["stable"]
