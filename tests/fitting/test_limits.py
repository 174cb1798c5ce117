import numpy as np
import pytest

from predprey_tui.fitting.limits import contained, towards
from predprey_tui.fitting.space import free_settings, setting_space
from tests.fitting.fitted import defaults


def simplest(name):
    settings = defaults(name)
    names = free_settings(settings)
    row = np.array([settings.value(x) for x in names])
    space = setting_space(settings, names, row, False)
    with np.errstate(all="ignore"):
        return [space.flow_at(towards(limits, row)) for limits in contained(space, row)][:1]


def test_lotka_and_volterra_is_found_inside_holling():
    (flow,) = simplest("holling")
    n, p = 3, 7
    assert flow.rates(0, [n, p]) == pytest.approx([n - n * p, 0.5 * n * p - 0.3 * p])


def test_a_term_that_a_model_needs_is_not_taken_away():
    assert simplest("lv") == []
