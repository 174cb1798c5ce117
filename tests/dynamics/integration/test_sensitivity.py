import pytest
from scipy.integrate import solve_ivp

from predprey_tui.expressions import Undecided
from tests.dynamics.building import written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_the_end_of_a_chaotic_run_is_given_only_while_it_can_be_known():
    lorenz = written([1, 1, 1], 10, x="10 (y - x)", y="x (28 - z) - y", z="x y - 8 z/3")
    other = solve_ivp(
        lambda t, s: (10 * (s[1] - s[0]), s[0] * (28 - s[2]) - s[1], s[0] * s[1] - 8 * s[2] / 3),
        (0, 10),
        (1, 1, 1),
        method="DOP853",
        rtol=1e-12,
        atol=1e-12,
    )
    assert lorenz.value("x_end") == pytest.approx(other.y[0, -1], 1e-7, 0)
    assert isinstance(lorenz.changed({"t_end": 60}).result("x_end"), Undecided)
