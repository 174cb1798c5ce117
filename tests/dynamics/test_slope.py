import pytest

from predprey_tui.expressions import Undecided
from tests.dynamics.building import built_in

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("speed", [1e-9, 1e9])
def test_a_slope_at_zero_finds_its_own_scale(speed):
    study = built_in("lv", a=speed, b=speed)
    assert study.value("slope(p_eq, f)") == pytest.approx(-10, rel=1e-6)


@pytest.mark.parametrize("expression", ["slope(abs(a - 1), a)", "slope(floor(a), a)"])
def test_a_corner_or_a_jump_has_no_slope(expression):
    assert isinstance(built_in("lv").result(expression), Undecided)


def test_the_slope_on_a_sharp_peak_is_zero():
    study = built_in("oscillator", omega0=4, nu=0.06, omega="sqrt(omega0^2 - nu^2/2)")
    assert abs(study.value("slope(x_amp_lin, omega)")) < 1e-9
