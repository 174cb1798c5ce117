import pytest
from scipy.integrate import solve_ivp

from predprey_tui.expressions import Undecided
from tests.dynamics.building import built_in, written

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


def test_a_chaotic_path_is_exact_for_as_long_as_it_is_trusted():
    lorenz = written([1, 1, 1], 80, x="10 (y - x)", y="x (28 - z) - y", z="x y - 8 z/3")
    until = lorenz.trusted_until
    assert 15 < until < 45
    other = solve_ivp(
        lambda t, s: (10 * (s[1] - s[0]), s[0] * (28 - s[2]) - s[1], s[0] * s[1] - 8 * s[2] / 3),
        (0, until),
        (1, 1, 1),
        method="DOP853",
        rtol=1e-13,
        atol=1e-13,
    )
    assert lorenz.run.at([until])[0] == pytest.approx(other.y[:, -1], abs=0.01)
    assert lorenz.changed({"t_end": 10}).doubt == ""


def test_a_path_that_leaves_an_unstable_rest_by_rounding_is_not_trusted():
    resting = built_in("holling", K=10, t_end=2000)
    n, p = resting.equilibrium.state
    assert resting.changed({"n0": n * (1 + 1e-13), "p0": p}).trusted_until < 2000


@pytest.mark.parametrize("model", ["lv", "holling", "solar", "forced", "nakajima"])
def test_the_usual_runs_are_trusted(model):
    assert built_in(model).doubt == ""
