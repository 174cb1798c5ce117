"""Predators that need time to eat, as plain Hypothesis properties."""

from hypothesis import given, settings

from predprey_tui import analyze, valid_settings

TYPE_II = valid_settings(
    "holling", fixed={"q": 1}, assume=["exists(n_eq)", "not close(n_eq, (K - h)/2)"]
)


@settings(deadline=None, max_examples=20)
@given(TYPE_II)
def test_the_rest_is_stable_exactly_to_the_right_of_the_vertex(drawn):
    found = analyze("holling", "stable", "n_eq", settings=drawn)
    assert found["stable"] == (found["n_eq"] > (drawn["K"] - drawn["h"]) / 2)


@settings(deadline=None, max_examples=20)
@given(valid_settings("holling", vary={"K": (2, 1000), "m": "d/100:d/2"}, fixed={"q": 2}))
def test_a_hardy_type_iii_predator_is_stable_however_rich_the_land(drawn):
    assert analyze("holling", "stable", settings=drawn)["stable"]
