import math

import pytest

from predprey_tui.expressions import Undecided
from tests.dynamics.building import built_in, is_none, written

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


@pytest.mark.parametrize("speed", [1e-9, 1e9])
def test_a_slope_at_zero_finds_its_own_scale(speed):
    study = built_in("lv", a=speed, b=speed)
    assert study.value("slope(p_eq, f)") == pytest.approx(-10, rel=1e-6)


@pytest.mark.parametrize("expression", ["slope(abs(a - 1), a)", "slope(floor(a), a)"])
def test_a_corner_or_a_jump_has_no_slope(expression):
    assert isinstance(built_in("lv").result(expression), Undecided)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("peak(x + v)", math.sqrt(2)),
        ("peak(min(x, v))", math.sqrt(0.5)),
        ("peak(floor(3.5 x))", 3),
        ("mean(x^2)", 0.5),
        ("mean(abs(x))", 2 / math.pi),
        ("mean(x > 0.5)", 1 / 3),
    ],
)
def test_extremes_and_means_of_corners_and_jumps(expression, value):
    assert written([1, 0], 7, x="v", v="-x").value(expression) == pytest.approx(value, rel=1e-7)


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


@pytest.mark.parametrize(("a", "room"), [(1e-9, 1), (1e9, 1e-3), (1e-3, 1e12)])
def test_the_bell_has_its_closed_form(a, room):
    width = math.log((3 + 8**0.5) / (3 - 8**0.5)) / (a * room)
    assert built_in("growth", a=a, D=room).value("tau") == pytest.approx(width, rel=1e-8, abs=0)


def test_capture_settles_on_the_functional_response():
    study = built_in("capture", refill=10, q=2)
    assert study.value("busy_eq") == pytest.approx(study.value("F_eq"), rel=1e-9)


def test_the_resonance_peaks_are_where_the_response_is_flat():
    study = built_in("forced", alpha="10*alpha0")
    for state, peak in (("n", "omega_a"), ("p", "omega_b")):
        tilt = study.value(f"at(slope(ln({state}_amp_lin), omega), omega = {peak})")
        assert tilt == pytest.approx(0, abs=1e-6)
