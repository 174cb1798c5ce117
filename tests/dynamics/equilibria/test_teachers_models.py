"""Models with juveniles, nutrients or the infected: states that are fed, and conserved totals."""

import os
import random

import numpy as np
import pytest

from tests.dynamics.building import built_in, from_file, is_none, written
from tests.dynamics.equilibria.teachers_models import SHAPES, generated

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

MODELS_OF_EACH_SHAPE = int(os.environ.get("PREDPREY_RANDOM_MODELS", "5"))
T_END = 3000


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("malaria", {}, {"x_eq": 0.224 / 0.2265, "stable": True}),
        ("plankton", {}, {"N_eq": 0.197273, "stable": False}),
        ("young_predators", {"K": 100}, {"A_eq": 28 / 3}),
        ("sirs", {}, {"I_eq": 0.12, "stable": True, "trace": -0.11, "det": 0.015}),
        ("sirs", {"S0": 1.99}, {"S_eq": 0.4, "I_eq": 0.32}),
    ],
)
def test_values_known_by_algebra(name, changes, expected):
    study = from_file(name, **changes)
    assert {x: study.value(x) for x in expected} == pytest.approx(expected, rel=1e-5)
    assert min(x for each in study.equilibria for x in each.state) == 0


def test_prey_alone_is_not_coexistence():
    study = from_file("young_predators", K=5)
    assert is_none(study, "A_eq")
    assert [each.state for each in study.equilibria if each.stable] == [(5, 0, 0)]


@pytest.mark.parametrize("start", [(1e-30, 0), (1e-5, 0), (0, 0), (0.5, 0.5), (1, 1e-9)])
def test_the_start_in_the_file_changes_nothing(start):
    study = written(start, x="1.5 y (1 - x) - 0.01 x", y="0.15 x (1 - y) - 0.1 y")
    assert [each.state for each in study.equilibria] == [
        (0, 0),
        pytest.approx((0.224 / 0.2265, 0.224 / 0.375), rel=1e-12),
    ]


@pytest.mark.parametrize("power", [0.5, 0.05, 0.001])
def test_a_small_power_leaves_the_origin_a_saddle(power):
    origin = from_file("theta", th=power).equilibria[0]
    assert (origin.state, origin.kind, origin.eigenvalues) == ((0, 0), "saddle", (1, -1))


def test_two_totals_leave_an_enzyme_one_state_of_rest():
    study = written([10, 1, 0, 0], S="C/2 - S E", E="1.5 C - S E", C="S E - 1.5 C", P="C")
    (rest,) = study.equilibria
    assert (rest.state, rest.stable) == (pytest.approx((0, 1, 0, 10)), True)


@pytest.mark.parametrize("shape", SHAPES)
def test_where_a_run_comes_to_rest_is_listed_and_stable(shape):
    rested = 0
    for seed in range(MODELS_OF_EACH_SHAPE):
        study, units = generated(shape, random.Random(f"{shape.__name__} {seed}"), T_END)
        assert study.run.is_complete, seed
        assert not any(study.flow.signed), seed
        late = study.run.states[study.run.times > T_END / 2] / units
        if np.ptp(late, axis=0).max() < 1e-7:
            rested += 1
            is_stable = [
                each.stable
                for each in study.equilibria
                if np.allclose(np.divide(each.state, units), late[-1], rtol=1e-4, atol=1e-6)
            ]
            assert (is_stable, study.continua) == ([True], []), seed
    assert rested


@pytest.mark.parametrize("harvest", ["if(n > T, H, 0)", "H max(n - T, 0)", "min(H, 2 n)"])
def test_a_harvest_that_stops_at_a_threshold_leaves_the_empty_state_at_rest(harvest, tmp_path):
    rates = f'n = "n (1 - n/10) - {harvest} - n p/10"\np = "p (n/10 - 0.5)"'
    text = f"[parameters]\nT = 3\nH = 1\n[start]\nn = 5\np = 1\n[equations]\n{rates}"
    (tmp_path / "own.toml").write_text(text)
    assert (0, 0) in [each.state for each in built_in(tmp_path / "own.toml").equilibria]


def test_a_mean_fitness_that_divides_by_the_total_conserves_it():
    mean = "(x (2 y - x) + y^2)/(x + y)"
    study = written([1, 9], x=f"x (2 y - x - {mean})", y=f"y (y - {mean})")
    assert [(x.weights, x.level) for x in study.totals] == [((1, 1), 10)]
    assert [x.state for x in study.equilibria if x.stable] == [pytest.approx((5, 5))]


@pytest.mark.parametrize("gap", [1e-15, 3e-13, 1e-11, 1e-9])
def test_a_total_survives_a_coefficient_that_nearly_cancels(gap):
    study = written([1, 9], x=f"(4 + {gap}) x y - 4 x y + y", y=f"-{gap} x y - y")
    assert [x.weights for x in study.totals] == [(1, 1)]
