import math

import pytest

from tests.dynamics.building import from_file
from tests.dynamics.continuation.diagrams import filled, found, near, study_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(("low", "high"), [(0.6, 0.95), (0.501, 1000)])
def test_the_cycle_of_allee_prey_dies_in_a_heteroclinic_loop(low, high):
    diagram = filled(from_file("allee"), low, high, "m")
    assert found(diagram)[:2] == near(("heteroclinic", 0.7354422), ("hopf", 0.75), rel=1e-7)
    end = diagram.bifurcations[0].dying
    assert (end.was_stable, end.lies_below, diagram.ends) == (True, False, [])


def test_a_homoclinic_loop_that_is_known_exactly():
    # At mu = 0.3 the level H = 0 is invariant, and it is the loop of the saddle at the origin.
    level = "(y^2/2 - x^2/2 + x^3/3)"
    study = study_of([1, 0.1], signed=True, x="y", y=f"x - x^2 + y (mu - 0.3 - {level})")
    assert found(filled(study, 0.28, 0.33)) == near(("homoclinic", 0.3))


def test_saddles_connect_with_no_cycle_at_the_speed_of_nagumos_front():
    study = study_of([0.1, 0.1], signed=True, x="y", y="x (x - 0.3) (x - 1) + mu y")
    diagram = filled(study, 0.05, 1)
    assert found(diagram) == near(("heteroclinic", math.sqrt(2) * (0.5 - 0.3)))
    assert diagram.bifurcations[0].dying is None


def test_saddles_that_are_always_connected_are_no_bifurcation():
    assert found(filled(study_of([0.1, 0], signed=True, x="y", y="mu x - x^2"), 0.5, 2)) == []


def test_a_fold_on_the_cycle_is_one_point():
    growth, speed = "(1 - x^2 - y^2)", "(mu - y)"
    study = study_of([1, 1], signed=True, x=f"x {growth} - y {speed}", y=f"y {growth} + x {speed}")
    diagram = filled(study, 0.9, 1.1)
    assert (found(diagram), diagram.ends) == (near(("fold", 1)), [])
    assert diagram.bifurcations[0].dying.was_stable
