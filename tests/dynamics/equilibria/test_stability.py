import pytest

from tests.dynamics.building import built_in

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(
    ("b", "kind"),
    [(0, "center"), (1e-9, "stable spiral"), (0.828, "stable spiral"), (0.829, "stable node")],
)
@pytest.mark.parametrize("speed", [1e-9, 1, 1e9])
def test_kinds_do_not_depend_on_the_time_scale(b, kind, speed):
    study = built_in("logistic", a=speed, b=b * speed, c=speed, k=speed, lam=speed)
    assert study.value("kind") == kind


@pytest.mark.parametrize(
    ("capacity", "kind"),
    [(4 - 1e-9, "stable spiral"), (4, "center"), (4 + 1e-9, "unstable spiral")],
)
def test_the_hopf_point_is_sharp(capacity, kind):
    assert built_in("holling", K=capacity).value("kind") == kind


def test_a_ratio_that_cancels_leaves_a_jacobian_at_the_origin():
    origin = built_in("nakajima").equilibria[0]
    assert (origin.state, origin.kind) == ((0, 0), "saddle")
    assert origin.eigenvalues == pytest.approx([(1 + 7**0.5) / 2, (1 - 7**0.5) / 2])
    assert built_in("nakajima", alpha=2).equilibria[0].eigenvalues == ()
