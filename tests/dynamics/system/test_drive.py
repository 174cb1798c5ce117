import math

import pytest

from tests.dynamics.building import written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(
    ("rate", "level"),
    [
        ("n (1 + 0.3 sin(2 pi t) - n)", 1),
        ("n (1 - n/(1 + 0.5 cos(t)))", math.sqrt(0.75)),
        ("n (max(0, sin(t)) - n)", 1 / math.pi),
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
