import math

import pytest

from tests.dynamics.building import from_file, written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(
    ("rate", "level"),
    [
        ("n (1 + 0.3 sin(2 pi t) - n)", 1),
        ("n (1 - n/(1 + 0.5 cos(t)))", math.sqrt(0.75)),
        ("n (max(0, sin(t)) - n)", 1 / math.pi),
        ("n (abs(sin(t)) - n)", 2 / math.pi),
        ("n (abs(sin(t)) + abs(cos(t)) - n)", 4 / math.pi),
        ("n (1 - n - 0.5 (mod(t, 1) < 0.3))", 0.85),
        ("n (1 - n - 500 (mod(t + 1, 10) < 1e-4))", 0.995),
        ("n (cos(t)^400 - n)", math.comb(400, 200) / 2**400),
    ],
)
def test_a_drive_of_any_shape_is_averaged_exactly(rate, level):
    assert written([1], n=rate).value("n_eq") == pytest.approx(level, rel=1e-9)


def test_without_a_period_there_is_nothing_to_average():
    study = written([1], n="n (1 - n - 0.5 heav(t - 10))")
    assert study.equilibria == []
    assert "[drive]" in study.result("n_eq").reason


@pytest.mark.parametrize(
    ("drive", "period"),
    [
        ("sin(pi t)^2", 1),
        ("abs(sin(t))", math.pi),
        ("sin(t) cos(t)", math.pi),
        ("sin(t) sin(3 t)", math.pi),
        ("heav(sin(t)^2 - 0.5)", math.pi),
        ("mod(t, 2) + mod(t + 1, 2)", 1),
        ("sin(t)^3", 2 * math.pi),
        ("sin(13 t) + sin(17 t)", 2 * math.pi),
        ("sin(t) + sin(1.05 t)", 40 * math.pi),
        ("sin(2 t) + sin(3 t)", 2 * math.pi),
        ("sin(t)^2 + 1e-6 sin(t)", 2 * math.pi),
        ("sin(pi t)^2 + (mod(t, 2) < 1e-5)", 2),
    ],
)
def test_the_period_is_the_least(drive, period):
    assert written([1], n=f"n (2 + {drive} - n)").drive_period == pytest.approx(period, rel=1e-12)


def test_the_multiplier_is_that_of_the_least_period():
    study = from_file("sin_squared")
    assert (study.value("period"), study.value("floquet")) == pytest.approx((1, math.exp(-1.5)))
