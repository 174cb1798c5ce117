"""The public odeint, which serves on SciPy releases that we have not tested, does the same work."""

import numpy as np
import pytest

from predprey_tui.dynamics.integration import odepack
from tests.dynamics.building import built_in, written

STUDIES = {
    "one state": lambda: built_in("growth"),
    "restarted many times": lambda: built_in("lv", t_end=200),
    "stiff": lambda: built_in("solar", t_end=1000),
    "extinction": lambda: built_in("gause"),
    "three stiff states": lambda: written([1, 1, 1], x="1e6 (y - x)", y="-y z", z="y - z"),
    "a pulse": lambda: written([1], x="(20 < t < 20.05)"),
    "a blow-up": lambda: written([1], n="n^2"),
}


@pytest.mark.parametrize("name", STUDIES)
def test_both_ways_give_the_same_run(name, monkeypatch):
    direct = STUDIES[name]().run
    monkeypatch.setattr(odepack, "_compiled_routine", lambda: None)
    public = STUDIES[name]().run
    assert public.outcome == direct.outcome != "undefined"
    np.testing.assert_array_equal(public.states, direct.states)
