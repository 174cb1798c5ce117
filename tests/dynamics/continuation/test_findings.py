"""Nothing is missed, listed twice or left unsaid: on teachers' models, and on exact ones."""

from itertools import pairwise

import pytest

from predprey_tui.dynamics.continuation.branch_ends import Ending
from tests.dynamics.building import from_file
from tests.dynamics.continuation.diagrams import filled, found, near, radial, study_of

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
