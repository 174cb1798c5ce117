import math

import pytest

from tests.dynamics.building import built_in, is_none

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("at(n_eq, b = 2 b)", 40),
        ("at(at(n_eq, f = b/6), b = 3)", 3.5 / 0.075),
        ("slope(n_eq, f)", 1 / 0.075),
        ("slope(period_lin, a)", -math.pi / math.sqrt(1.5)),
        ("slope(slope(n_eq, beta), beta)", 3 / 0.075**3),
        ("slope(n_end, t_end) / end(rate(n))", 1),
        ("rate(n)", 5),
        ("rate(rate(ln(n)))", 0.375),
        ("diff(H, n)", -0.075),
        ("div", -0.25),
        ("mean(n p)", 200),
        ("n_peak - n_low - 2 n_amp + 1", 1),
        ("exists(t_extinct) + exists(period)", 1),
    ],
)
def test_forms(expression, value):
    assert built_in("lv").value(expression) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    "expression",
    [
        "peak(1/(n - 12))",
        "low(ln(n - 12))",
        "at(n_eq, a = -1)",
        "n_lag",
        "tau",
        "rate(" * 15 + "n" + ")" * 15,
        "diff(" * 30 + "exp(sin(n p))" + ", n)" * 30,
    ],
)
def test_what_does_not_exist_is_none(expression):
    assert is_none(built_in("lv"), expression)


def test_capture_settles_on_the_functional_response():
    study = built_in("capture", refill=10, q=2)
    assert study.value("busy_eq") == pytest.approx(study.value("F_eq"), rel=1e-9)
