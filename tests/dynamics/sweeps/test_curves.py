import math

import numpy as np
import pytest

from predprey_tui.dynamics.sweeps.curves import Curves
from predprey_tui.dynamics.sweeps.strobe import Strobe
from predprey_tui.dynamics.sweeps.sweep import Family, Interval, SweepTable, coarse_to_fine
from predprey_tui.dynamics.vocabulary import checked
from tests.dynamics.building import built_in


def curve(model, name, low, high, expression):
    study = built_in(model)
    table = SweepTable(Family.of(study, name), (checked(study.model, expression),))
    curves = Curves(table, Interval(name, low, high), 9)
    list(curves.fill())
    values, heights = curves.table()
    return values, heights[:, 0]


@pytest.mark.parametrize("count", [2, 3, 8, 81])
def test_each_value_comes_once_and_the_ends_come_first(count):
    order = list(coarse_to_fine(count))
    assert (order[:2], sorted(order)) == ([0, count - 1], list(range(count)))


def test_a_peak_between_the_values_is_found():
    _, heights = curve("oscillator", "omega", 0.2, 3, "x_amp_lin")
    assert heights.max() == pytest.approx(1 / (0.3 * math.sqrt(1 - 0.3**2 / 4)), rel=0.01)


def test_the_edge_of_a_gap_is_closed_in_on():
    values, heights = curve("logistic", "b", 0.5, 1.6, "p_eq")
    assert 1 - 1.1 / 8 / 2**6 < values[np.isfinite(heights)].max() < 1


def test_a_jump_breaks_the_curve():
    values, heights = curve("logistic", "b", 0.5, 1.6, "b + (b > 0.7)")
    assert values[np.isnan(heights)] == pytest.approx([0.7], abs=1.1 / 8 / 2**6)


def test_a_strobe_sees_the_settled_orbit_once_a_period():
    study = built_in("oscillator")
    strobe = Strobe(Family.of(study, "omega"), checked(study.model, "x"))
    assert strobe.at(0.5) == pytest.approx([(1 / complex(0.75, 0.15)).real], abs=2e-3)
