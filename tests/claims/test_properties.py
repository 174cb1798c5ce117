"""The headline theorems as plain Hypothesis properties, apart from the catalogue's machinery."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.dynamics.building import built_in


def decades(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


ECOSYSTEMS = st.fixed_dictionaries(
    {
        "a": decades(-3, 3),
        "b": decades(-2, 1).map(lambda share: f"{share} a"),
        "z": decades(-1.3, 1.3),
        "flux": decades(1, 4),
        "alpha": decades(-3, 3).map(lambda times: f"{times} alpha0"),
        "beta": decades(0.001, 6).map(lambda times: f"{times} beta_min"),
    }
)


@pytest.mark.parametrize(("model", "light"), [("solar", 1), ("forced", 0.5)])
@settings(max_examples=40)
@given(ECOSYSTEMS)
def test_at_rest_the_species_use_no_more_than_the_sunlight(model, light, changes):
    study = built_in(model, **changes)
    assert 0 < study.value("eta_eq") <= light * (1 + 1e-12)
    assert study.value("z p_eq") <= study.value("n_eq") * (1 + 1e-12)


@pytest.mark.parametrize("model", ["solar", "forced"])
@settings(max_examples=40)
@given(ECOSYSTEMS)
def test_the_divergence_is_negative_at_the_fixed_point(model, changes):
    study = built_in(model, **changes)
    assert study.value("div_eq") < 0
    assert study.value("div_eq") == pytest.approx(study.value("-a n_eq - beta p_eq"), 1e-7, 0)


@settings(max_examples=40)
@given(ECOSYSTEMS, decades(-1, 4), decades(-1, 4))
def test_with_dulacs_weight_it_is_negative_everywhere(changes, n0, p0):
    study = built_in("solar", **changes, n0=n0, p0=p0)
    assert study.value("diff(rate(n)/(n p), n) + diff(rate(p)/(n p), p)") < 0
