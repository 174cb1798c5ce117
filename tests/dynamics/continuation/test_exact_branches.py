"""Every computed point of a branch, against its closed form."""

import math

import numpy as np
import pytest

from tests.dynamics.continuation.diagrams import filled, found, near, points_of, radial, study_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def squared_radii(point):
    return (point.system.profile(point.vector)[:, 0, :2] ** 2).sum(axis=1)


def test_a_branch_goes_round_a_fold():
    diagram = filled(study_of([1], signed=True, x="mu - 0.2 - x^2"), -1, 1)
    assert found(diagram) == near(("fold", 0.2))
    (branch,) = diagram.branches
    for point in branch.points:
        x = point.vector[0]
        assert point.value == pytest.approx(0.2 + x * x, abs=1e-8)
        assert point.stability.eigenvalues == pytest.approx([-2 * x])
        assert point.stability.stable == (x > 0)
    ends = sorted(branch.points[end].vector[0] for end in (0, -1))
    assert ends == pytest.approx([-(0.8**0.5), 0.8**0.5], rel=0.02)


def test_a_closed_branch_is_followed_once_round():
    diagram = filled(study_of([0.1], signed=True, x="0.04 - (mu - 0.1)^2 - x^2"), -1, 1)
    (branch,) = diagram.branches
    angles = np.unwrap([math.atan2(x.vector[0], x.value - 0.1) for x in branch.points])
    assert 2 * math.pi <= np.ptp(angles) < 2.5 * math.pi


def test_stability_is_exchanged_at_a_transcritical_point():
    diagram = filled(study_of([1], n="n (mu - 0.3 - n)"), 0.1, 1)
    assert found(diagram) == near(("transcritical", 0.3))
    assert len(diagram.branches) == 2
    for point in points_of(diagram, orbits=False):
        (n,) = point.field.states(point.vector[:-1])
        assert n == pytest.approx(point.value - 0.3 if n else 0, abs=1e-9)
        assert point.stability.stable == (n > 0 or point.value < 0.3)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_cycles_of_the_hopf_normal_form(sign):
    diagram = filled(radial(f"mu - 0.1 - ({sign}) R"), -0.5, 0.5)
    assert found(diagram) == near(("hopf", 0.1))
    cycles = points_of(diagram, orbits=True)
    assert max(abs(point.value) for point in cycles) >= 0.5
    for point in cycles:
        past = point.value - 0.1
        assert squared_radii(point) == pytest.approx(sign * past, abs=1e-8)
        assert point.system.period(point.vector) == pytest.approx(2 * math.pi, rel=1e-8)
        assert point.stability.eigenvalues == pytest.approx([math.exp(-4 * math.pi * past)], 1e-6)
        assert point.stability.stable == (sign > 0)


def test_a_branch_of_cycles_goes_round_a_fold():
    diagram = filled(radial("mu + R - R^2"), -1, 1)
    assert found(diagram) == near(("fold", -0.25), ("hopf", 0))
    cycles = points_of(diagram, orbits=True)
    assert {point.stability.stable for point in cycles} == {True, False}
    for point in cycles:
        size = squared_radii(point)[0]
        assert point.value == pytest.approx(size**2 - size, abs=1e-7)
        exponent = 4 * math.pi * size * (1 - 2 * size)
        assert np.log(point.stability.eigenvalues) == pytest.approx([exponent], abs=1e-5)


def test_the_multipliers_of_a_cycle_in_three_states():
    cycles = points_of(filled(radial("mu - R", (1, 1, 1), z="x - 0.2 z"), 0.05, 0.3), orbits=True)
    assert len(cycles) > 10
    for point in cycles:
        exact = sorted([math.exp(-4 * math.pi * point.value), math.exp(-0.4 * math.pi)])
        assert np.sort(point.stability.eigenvalues) == pytest.approx(exact, rel=1e-5)


def test_the_orbit_of_a_forced_linear_equation():
    diagram = filled(study_of([1], signed=True, x="cos(mu t) - 0.5 x"), 0.5, 4)
    assert (found(diagram), len(diagram.branches)) == ([], 1)
    for point in diagram.branches[0].points:
        mu = point.value
        assert point.vector[0] == pytest.approx(0.5 / (0.25 + mu**2), rel=1e-8)
        assert point.stability.eigenvalues == pytest.approx([math.exp(-math.pi / mu)], rel=1e-8)


def test_a_twisted_band_doubles_its_period():
    # In axes that make half a turn in a period, the rates of growth are mu − 0.4 and −1.
    mean, half = "(mu - 1.4)/2", "(mu + 0.6)/2"
    band = study_of(
        [0.1, 0.1],
        signed=True,
        x=f"({mean} - x^2 - y^2) x + {half} (x cos(t) + y sin(t)) - y/2",
        y=f"({mean} - x^2 - y^2) y + {half} (x sin(t) - y cos(t)) + x/2",
    )
    diagram = filled(band, 0.2, 0.6)
    assert found(diagram) == near(("period-doubling", 0.4))
    doubled = [point for point in points_of(diagram, orbits=True) if point.system.turns == 2]
    assert len(doubled) > 5
    for point in doubled:
        assert squared_radii(point) == pytest.approx(point.value - 0.4, abs=1e-7)


def test_a_second_rhythm_grows_at_a_torus_point():
    spiral = study_of(
        [0.1, 0.1], signed=True, x="(mu - 0.3) x - 0.37 y + cos(t)", y="(mu - 0.3) y + 0.37 x"
    )
    assert found(filled(spiral, 0.2, 0.4)) == near(("torus", 0.3), rel=1e-6)


def test_real_multipliers_with_the_product_one_are_no_torus_point():
    saddle = study_of([0.1, 0.1], signed=True, x="mu x + cos(t)", y="x - 0.3 y")
    assert found(filled(saddle, 0.2, 0.4)) == []
