"""Nakajima's theorems, as plain Hypothesis properties."""

from hypothesis import given, settings

from predprey_tui import analyze, valid_settings

DOOMED = "n0 (2 (a + c)/b)^(1/alpha)"


@settings(deadline=None, max_examples=15)
@given(valid_settings("nakajima", vary=["a", "b", "c", "d"], assume="a > 1.01 b d/c"))
def test_killing_predators_raises_the_prey(drawn):
    before = analyze("nakajima", "n_eq", settings=drawn)
    after = analyze("nakajima", "n_eq", settings=drawn | {"c": 1.1 * drawn["c"]})
    assert after["n_eq"] > before["n_eq"]


@settings(deadline=None, max_examples=10)
@given(valid_settings("nakajima", vary={"alpha": (1, 3), "p0": f"{DOOMED}:10 {DOOMED}"}))
def test_enough_predators_eat_the_last_prey_in_a_finite_time(drawn):
    found = analyze("nakajima", "t_extinct", "n_end", settings=drawn)
    assert found["t_extinct"] is not None
    assert found["n_end"] == 0
