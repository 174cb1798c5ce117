import numpy as np
import pytest

from predprey_tui.dynamics.equilibria.continua import Attraction
from predprey_tui.models.library import built_in_ids
from tests.dynamics.building import built_in, from_file, is_none, written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def assert_ends(line, *ends):
    assert np.array(line.ends) == pytest.approx(np.array(ends), rel=1e-9, abs=0)


@pytest.mark.parametrize("people", [1e-6, 1, 1e9])
def test_an_epidemic_ends_anywhere_on_a_line(people):
    study = from_file("sirs", w=0, b=0.5 / people, S0=0.99 * people, I0=0.01 * people)
    (line,) = study.continua
    assert (line.dimension, line.fixed, line.attraction) == (1, {1: 0}, Attraction.PART)
    assert_ends(line, (0, 0, people), (people, 0, 0))
    assert is_none(study, "n_equilibria")


def test_a_line_may_have_one_end():
    (line,) = written([0.99, 0.01], S="-0.5 S I", I="0.5 S I - 0.2 I").continua
    assert (line.fixed, line.ends) == ({1: 0}, ((0, 0),))


@pytest.mark.parametrize("room", ["1 - n - p", "1 - n^2 - p^2"])
def test_competitors_that_are_alike_coexist_along_a_line(room):
    study = written([1, 2], n=f"n ({room})", p=f"2 p ({room})")
    (line,) = study.continua
    assert line.attraction is Attraction.ALL
    assert_ends(line, (0, 1), (1, 0))
    assert study.coexistence == []
    assert "line of equilibria" in study.result("n_eq").reason


def test_a_threshold_can_switch_a_rate_off_along_a_line():
    study = written([1, 1], n="n (1 - n - p)", p="max(0, n - 2) p")
    (inside,) = [line for line in study.continua if not line.fixed]
    assert_ends(inside, (0, 1), (1, 0))


def test_three_that_are_alike_rest_on_a_surface():
    rates = {name: f"{name} (1 - x - y - z)" for name in "xyz"}
    assert [each.dimension for each in written([1, 1, 1], **rates).continua] == [2]


@pytest.mark.parametrize(
    "equations",
    [
        {"n": "n (1 - n - p)", "p": "p (1.000001 - n - p)"},
        {"n": "n exp(-n)"},
        {"n": "n (1 - tanh(n))"},
        {"n": "n (1 - n)^5"},
    ],
)
def test_rates_that_are_only_small_make_no_line(equations):
    assert written([2] * len(equations), **equations).continua == []


@pytest.mark.parametrize("model", built_in_ids())
def test_of_the_built_in_models_only_gause_has_a_line(model):
    """Without prey, its predators neither breed nor die."""
    assert [line.fixed for line in built_in(model).continua] == [{0: 0}] * (model == "gause")
