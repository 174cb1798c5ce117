import numpy as np
import pytest

from predprey_tui.dynamics.system.conservation import conserved_totals
from predprey_tui.dynamics.system.vector_field import field_at
from predprey_tui.models.library import built_in_ids
from tests.dynamics.building import built_in, from_file, written


@pytest.mark.parametrize(
    ("equations", "weights"),
    [
        ({"S": "I - S I/(S + I)", "I": "I (S/(I + S) - 1)"}, [(1, 1)]),
        ({"S": "0.1 (S + I) - 0.1 S - S I", "I": "S I - 0.1 I"}, [(1, 1)]),
        ({"S": "0.1 (S + I) - 0.1 S - S I", "I": "S I - 0.1000000001 I"}, []),
        ({"S": "0.1 - 0.1 S - S I", "I": "S I - 0.1 I"}, []),
        ({"s": "1e-9 x - s x/(1e9 (1 + s))", "x": "x (s/(s + 1) - 1)"}, [(1, 1e-9)]),
        ({"S": "I - (2 + cos(t)) S I", "I": "(cos(t) + 2) S I - I"}, [(1, 1)]),
        ({"S": "I - S I", "I": "S I - I - heav(I - 1e6)"}, []),
        ({"A": "C - A B", "B": "C - A B", "C": "A B - C"}, [(1, 0, 1), (0, 1, 1)]),
        ({"x": "1 - x y", "y": "1 - x y"}, [(1, -1)]),
        (
            {"N": "0.7 P Z + Z - N P", "P": "N P - P Z", "Z": "(1 - 0.7) P Z - Z"},
            [(1, 1, 1)],
        ),
    ],
)
def test_the_weights(equations, weights):
    totals = conserved_totals(written([1] * len(equations), **equations).flow)
    assert [each.weights for each in totals] == weights
    assert [each.level for each in totals] == pytest.approx(list(map(sum, weights)))


@pytest.mark.parametrize("model", built_in_ids())
def test_the_built_in_models_have_none(model):
    assert conserved_totals(built_in(model).flow) == ()


def test_on_the_level_one_state_follows_from_the_others():
    study, state = from_file("sirs", S0=1.99), [1.5, 0.2, 0.3]
    field = field_at(study.flow, state).on_level()
    point = field.coordinates(state)
    assert field.names == ("I", "R")
    assert field.states(point) == pytest.approx(state)
    assert field.values(study.formula("S I"), 0, point) == pytest.approx(0.3)
    per_head = (study.flow.rates(0, state) / np.array(state))[1:]
    assert field.linearised(0, point)[0] == pytest.approx(per_head)
