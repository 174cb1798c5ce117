from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predprey_tui.expressions import Undecided
from tests.dynamics.building import built_in, is_none, written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SINK, SOURCE, SADDLE, FLAT = "stable node", "unstable node", "saddle", "degenerate"


def decades(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


def assert_equilibria(study, expected):
    found = sorted(study.equilibria, key=lambda each: np.round(each.state, 5).tolist())
    assert [each.kind for each in found] == [expected[state] for state in sorted(expected)]
    for each, state in zip(found, sorted(expected), strict=True):
        assert each.state == pytest.approx(state, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ({"n": "n (1 - n) - 0.21"}, {(0.3,): SOURCE, (0.7,): SINK}),
        ({"n": "n (1 - n) - 0.24999999"}, {(0.4999,): SOURCE, (0.5001,): SINK}),
        ({"n": "n (1 - n) - 0.25"}, {(0.5,): FLAT}),
        ({"n": "n (1 - n) - 0.250001"}, {}),
        ({"n": "n (1 - n)^3"}, {(0,): SOURCE, (1,): FLAT}),
        ({"n": "n ln(100/n)"}, {(0,): FLAT, (100,): SINK}),
        (
            {"n": "n (1 - n/10)/2 - n^2/(1 + n^2)"},
            {(0,): SOURCE, (4 - 11**0.5,): SINK, (2,): SOURCE, (4 + 11**0.5,): SINK},
        ),
        (
            {"n": "n (5 n - 1) (1 - n) - n p", "p": "p (n - 0.7)"},
            {(0, 0): SINK, (0.2, 0): SADDLE, (1, 0): SADDLE, (0.7, 0.75): "stable spiral"},
        ),
        (
            {"n": "n (1 - n - 2 p)", "p": "p (1 - p - 2 n)"},
            {(0, 0): SOURCE, (1, 0): SINK, (0, 1): SINK, (1 / 3, 1 / 3): SADDLE},
        ),
        (
            {"n": "n (1 - n) - n p/(n + p)", "p": "p (n/(n + p) - 0.5)"},
            {(0, 0): FLAT, (1, 0): SADDLE, (0.5, 0.5): "stable spiral"},
        ),
        ({"n": "n (1 - p) + 0.01", "p": "p (n - 1)"}, {(1, 1.01): "stable spiral"}),
        ({"x": "v", "v": "x - x^3"}, {(-1, 0): "center", (0, 0): SADDLE, (1, 0): "center"}),
        ({"x": "v", "v": "-x^3"}, {(0, 0): FLAT}),
        (
            {"x": "10 (y - x)", "y": "x (10 - z) - y", "z": "x y - 4 z"},
            {(0, 0, 0): SADDLE, (6, 6, 9): "stable spiral", (-6, -6, 9): "stable spiral"},
        ),
    ],
)
def test_all_are_found_and_none_invented(equations, expected):
    assert_equilibria(written([1] * len(equations), **equations), expected)


def test_a_jump_is_not_a_root():
    study = written([3, 0], x="v", v="-x - 0.2 sign(v)")
    assert [each.state for each in study.equilibria] == [(0, 0)]


def test_an_axis_has_an_equilibrium_only_if_the_rates_tend_to_zero_there():
    assert (20, 0) in [each.state for each in built_in("nakajima", beta=0.5).equilibria]
    assert_equilibria(built_in("nakajima"), {(0, 0): SADDLE, (15, 7.5): "stable spiral"})


def test_endlessly_many_are_not_counted():
    assert isinstance(written([3, 0], x="v", v="-sin(x)").result("n_equilibria"), Undecided)


@pytest.mark.parametrize(("harvest", "count"), [(0.59, 3), (0.61, 4), (0.8329, 3), (0.833, 1)])
def test_pp2_between_its_published_points(harvest, count):
    study = built_in(Path(__file__).parents[2] / "fixtures/pp2.toml", P=harvest)
    assert study.value("n_equilibria") == count


def test_the_boundary_case_has_two_equilibria():
    study = built_in("logistic", b=1)
    assert_equilibria(study, {(0, 0): SADDLE, (1, 0): FLAT})
    assert is_none(study, "n_eq")
    assert is_none(built_in("solar", beta="beta_min"), "n_eq")


@settings(max_examples=60)
@given(decades(-9, 9), decades(-2, 2), st.floats(0.01, 0.49), st.floats(0.5, 4), decades(-3, 3))
def test_holling_at_any_scale(size, capacity, m, q, r):
    study = built_in("holling", K=capacity * size, h=size**q, m=m, q=q, r=r)
    n = size * (m / (0.5 - m)) ** (1 / q)
    p = r * n * (1 - n / (capacity * size)) * 0.5 / m
    if abs(n / (capacity * size) - 1) > 1e-6:
        expected = [pytest.approx((n, p), rel=1e-7, abs=0)] if p > 0 else []
        assert [each.state for each in study.coexistence] == expected


@settings(max_examples=60)
@given(decades(-6, 6), decades(-1, 1), st.floats(0.2, 4), st.floats(0.2, 4), st.floats(0.5, 3))
def test_nakajima_at_any_scale(e, d, alpha, beta, s):
    study = built_in("nakajima", e=e, d=d, alpha=alpha, beta=beta, s=s)
    ratio = d ** (1 / beta)
    spare = 2 - ratio**alpha
    if abs(spare) > 1e-6:
        n = (abs(spare) / e) ** (1 / s)
        expected = [pytest.approx((n, n * ratio), rel=1e-7, abs=0)] if spare > 0 else []
        assert [each.state for each in study.coexistence] == expected


@settings(max_examples=60)
@given(st.floats(0.001, 0.999), decades(-4, 4), decades(-2, 2), decades(-3, 3))
def test_solar_rests_within_the_sunlight_with_negative_divergence(gamma, coupling, z, a):
    study = built_in("solar", gamma=gamma, alpha=f"{coupling}*alpha0", z=z, a=a)
    assert study.value("eta_eq <= 1 and eq(div) < 0 and stable")
    assert study.value("eq(div)") == pytest.approx(study.value("-a n_eq - beta p_eq"))


@pytest.mark.parametrize(
    ("equations", "states"),
    [
        ({"n": "n (1 - n) - 0.3 n/(0.3 + n)"}, [[0], [0.7]]),
        ({"n": "3 n (1 - n) - 0.6 (1 - exp(-5 n))"}, [[0], [0.734687]]),
        ({"n": "n (1 - n) - n/(1 + n)"}, [[0]]),
        ({"n": "1 - 3 n + 3 n^2 - n^3"}, [[1]]),
        ({"n": "n (1 - n) (1 - n) (1 - n)"}, [[0], [1]]),
        ({"x": "sin(x) - x"}, [[0]]),
        ({"x": "10 (y - x)", "y": "x (1 - z) - y", "z": "x y - 8 z/3"}, [[0, 0, 0]]),
    ],
)
def test_a_multiple_root_is_one_equilibrium(equations, states):
    found = written([2] * len(equations), **equations).equilibria
    assert [list(each.state) for each in found] == [pytest.approx(x, rel=1e-5) for x in states]
    assert FLAT in [each.kind for each in found]
