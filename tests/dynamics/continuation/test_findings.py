"""Nothing is missed, listed twice or left unsaid: on teachers' models, and on exact ones."""

from itertools import pairwise

import pytest

from predprey_tui.dynamics.continuation.branch_ends import Ending
from tests.dynamics.building import from_file
from tests.dynamics.continuation.diagrams import filled, found, near, points_of, radial, study_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ISLAND = "0.04 - (mu - 0.5)^2 - (R - 1)^2"


def ends(diagram):
    return [(end.ending, end.at) for end in diagram.ends]


def test_cycles_that_touch_no_hopf_point_are_found_from_a_start_that_comes_to_rest():
    study = from_file("type4", n0=0.1716, p0=0.82)
    assert found(filled(study, 3.3, 3.6, "K")) == near(("fold", 3.398421), rel=1e-6)


def test_such_cycles_across_a_kink():
    assert found(filled(from_file("type1"), 3.5, 4.5, "K")) == near(("fold", 3.957679), rel=1e-6)


@pytest.mark.parametrize(("start", "others"), [((0.01, 0.01), {}), ((0.01, 0, 0), {"z": "x - z"})])
def test_an_island_of_cycles(start, others):
    diagram = filled(radial(ISLAND, start, **others), 0, 1)
    assert found(diagram) == near(("fold", 0.3), ("fold", 0.7), rel=1e-6)


def test_a_branch_turns_back_at_a_corner():
    diagram = filled(study_of([1], signed=True, x="mu - 0.2 - abs(x)"), -1, 1)
    assert found(diagram) == near(("fold", 0.2), rel=1e-5)


def test_the_winner_changes_through_a_line_of_equilibria():
    diagram = filled(from_file("two_consumers"), 0.1, 1, "k2")
    assert found(diagram) == near(("unnamed", 0.5))


def test_stability_that_jumps_is_an_unnamed_change():
    diagram = filled(study_of([1], signed=True, x="(2 heav(mu - 0.3) - 1) x"), 0, 1)
    assert found(diagram) == near(("unnamed", 0.3))


def test_no_point_is_listed_twice():
    values = [at for _, at in found(filled(from_file("seasonal_seir"), 0, 0.3, "eps"))]
    assert values
    assert all(second > 1.001 * first for first, second in pairwise(values))


@pytest.mark.parametrize(
    ("rate", "ending"),
    [("1 - (mu - 0.3) n", Ending.UNBOUNDED), ("n (1 + sqrt(mu - 0.3) - n)", Ending.NO_STEP)],
)
def test_a_branch_that_ends_says_where_and_why(rate, ending):
    assert ends(filled(study_of([1], n=rate), 0, 1)) == near((ending, 0.3), rel=1e-5)


def test_a_branch_that_runs_into_a_listed_point_is_no_news():
    assert ends(filled(study_of([1], n="n (mu - 0.3 - n)"), 0.1, 1)) == []


def test_a_branch_that_folds_back_to_an_axis_does_not_grow_without_bound():
    growth = "S/(1 + S + S^2/4)"
    study = study_of([1, 1], S=f"mu (10 - S) - {growth} X", X=f"({growth} - mu) X")
    diagram = filled(study, 0.05, 0.8)
    assert found(diagram) == near(("transcritical", 10 / 36), ("fold", 0.5))
    assert not diagram.ends


def test_a_crossing_off_the_axes_is_located_without_changing_branch():
    hawks = study_of([0.1], x="x (1 - x) (mu - 4 x)/2")
    assert found(filled(hawks, 1, 6)) == near(("transcritical", 4))


@pytest.mark.parametrize("start", [(1e-8, 0), (1e9, 0)])
def test_van_der_pols_cycle_is_found_from_any_start_and_not_born_from_nothing(start):
    diagram = filled(study_of(start, x="y", y="mu (1 - x^2) y - x"), -0.5, 1)
    assert [(x.kind, x.at, x.criticality) for x in diagram.bifurcations] == [
        ("hopf", 0, "degenerate")
    ]
    cycles = [x for x in points_of(diagram, orbits=True) if x.value > 0.5]
    assert cycles
    for cycle in cycles:
        assert cycle.system.samples(cycle.vector)[1][:, 0].max() == pytest.approx(2, abs=0.02)


def test_a_canard_between_stable_and_unstable_cycles_is_a_fold():
    # By bisection on whether a large swing persists, with SciPy.
    neuron = study_of([0, 0], v="v - v^3/3 - w + mu", w="0.08 (v + 0.7 - 0.8 w)")
    diagram = filled(neuron, 0.2, 0.6)
    assert found(diagram) == near(("fold", 0.3241785), ("hopf", 0.3312813), rel=1e-6)
    assert not diagram.ends


def test_a_sweep_says_that_it_leaves_out_a_line_of_equilibria():
    (note,) = filled(study_of([1, 0.1], S="-mu S I", I="mu S I - I"), 0.1, 2).notes
    assert "line of equilibria" in note


def test_stages_invade_together_in_any_units():
    study = study_of([1, 1], J="1e15 mu A exp(-A) - J/2", A="2e-16 J - A/10")
    diagram = filled(study, 0.05, 1)
    assert (found(diagram), ends(diagram)) == (near(("transcritical", 0.25)), [])


def test_a_branch_does_not_end_where_its_state_merely_changes_sign():
    assert not filled(study_of([90], T="-0.1 (T - mu)"), -10, 30).ends


def test_the_sides_of_a_simplex_are_no_connection():
    game = study_of([0.5, 0.3, 0.2], x="x (mu y - z)", y="y (z - mu x)", z="z (x - y)")
    assert found(filled(game, 0.5, 2)) == []


def test_a_total_stays_conserved_at_the_crossing_of_hawks_and_doves():
    hawk, dove = "((mu - 4)/2 x + mu y)", "mu/2 y"
    mean = f"(x {hawk} + y {dove})/(x + y)"
    game = study_of([0.1, 0.9], x=f"x ({hawk} - {mean})", y=f"y ({dove} - {mean})")
    assert found(filled(game, 1, 6)) == near(("transcritical", 4))
