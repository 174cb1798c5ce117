"""Lotka and Volterra's center, as plain Hypothesis properties. Copy this file to start your own."""

from hypothesis import given, settings
from pytest import approx

from predprey_tui import analyze, valid_settings

# Fishing must leave the prey some growth, or there is no equilibrium.
SEAS = valid_settings("lv", starts=True, assume="f < 0.9 a")


@settings(deadline=None, max_examples=30)
@given(SEAS)
def test_the_equilibrium_is_a_center(drawn):
    assert analyze("lv", "kind", settings=drawn)["kind"] == "center"


@settings(deadline=None, max_examples=30)
@given(SEAS)
def test_more_fishing_means_more_prey_and_fewer_predators(drawn):
    before = analyze("lv", "n_eq", "p_eq", settings=drawn)
    after = analyze("lv", "n_eq", "p_eq", settings=drawn | {"f": drawn["f"] + drawn["a"] / 20})
    assert after["n_eq"] > before["n_eq"]
    assert after["p_eq"] < before["p_eq"]


@settings(deadline=None, max_examples=15)
@given(valid_settings("lv", vary={"n0": (2, 60), "p0": (2, 30)}))
def test_a_run_keeps_its_value_of_h(drawn):
    found = analyze("lv", "H_start", "H_end", settings=drawn)
    assert found["H_end"] == approx(found["H_start"], rel=1e-6)
