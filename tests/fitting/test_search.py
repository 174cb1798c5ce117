import numpy as np
import pytest

from predprey_tui.fitting.fit import fit
from predprey_tui.fitting.optimum import Edge
from predprey_tui.observations.builtin import BUILT_IN
from tests.fitting.fitted import FIXTURES, defaults, fitted, values


def test_a_long_noisy_series_gets_past_its_false_minima():
    result = fitted("lv", "local_minimum.csv")
    assert result.error < 0.606  # From SciPy with many starts. A wide false minimum has 0.774.
    assert "a better one may exist" in result.warnings[0]


def test_parameters_turn_negative_where_the_data_need_it():
    result = fitted("neg.toml", "neg.csv")
    assert values(result, "bc") == pytest.approx({"b": -0.1, "c": -1.5}, rel=0.05)
    assert any(note.startswith("b and c came out negative") for note in result.notes)


def test_growth_over_seven_orders_fits_as_well_as_the_curve_that_made_it():
    t, y = np.loadtxt(FIXTURES / "data" / "growth2.csv", delimiter=",", skiprows=1).T
    fast, slow = sorted(np.roots([1, -0.1, -2]), reverse=True)
    part = (0.2 - slow * 0.0005) / (fast - slow)
    truth = part * np.exp(fast * t) + (0.0005 - part) * np.exp(slow * t)
    result = fitted("growth2.toml", "growth2.csv", prey="y")
    # The noise is 0.1, but the file's five digits leave an error of 0.85.
    assert result.error <= np.sqrt(np.mean((truth - y) ** 2))
    a, b = values(result, "ab").values()
    assert max(np.roots([1, -b, -a])) == pytest.approx(fast, rel=1e-4)


def test_a_model_fits_no_worse_than_one_that_it_contains():
    pelts = BUILT_IN["lynx-hare"]
    simple, middle, full = (fit(defaults(x), pelts) for x in ("lv", "logistic", "holling"))
    assert full.error <= middle.error <= simple.error
    assert full.edges == {"K": Edge.INFINITY}
