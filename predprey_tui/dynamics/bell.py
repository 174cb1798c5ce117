"""The width of the growth-rate bell of a single population, by quadrature of dt = dn / ṅ.

SciPy supplies the methods: Brent's (1973) for the top and the ends, and QUADPACK's between them.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import NoValue

_TOLERANCE = 1e-12  # As a share of the rise: near rounding, since no run limits the accuracy.


def bell_width(flow: Flow, equilibria: list[Equilibrium]) -> float:
    if len(flow.names) != 1 or flow.is_driven:
        raise NoValue("it is defined for a single population without a drive")
    levels = sorted(equilibrium.state[0] for equilibrium in equilibria)
    for low, high in pairwise(levels):
        if flow.rates(0, [(low + high) / 2])[0] > 0:
            return _width_between(flow, low, high)
    raise NoValue("the population does not rise from one equilibrium to another")


def _width_between(flow: Flow, low: float, high: float) -> float:
    def speed(shares: ArrayLike) -> Array:
        levels = low + np.asarray(shares)[..., None] * (high - low)
        return np.nan_to_num(flow.rates(0, levels)[..., 0]) / (high - low)

    # A grid picks the highest of several humps.
    shares, cell = np.linspace(0, 1, 129, retstep=True)
    near = np.clip(shares[speed(shares).argmax()] + np.array([-cell, cell]), 0, 1)
    top = minimize_scalar(lambda x: -speed(x), bounds=near, options={"xatol": _TOLERANCE}).x
    if not (half := speed(top) / 2) > 0:
        raise NoValue("the population grows too slowly to compute")
    ends = [brentq(lambda x: speed(x) - half, end, top, xtol=_TOLERANCE * top) for end in (0, 1)]
    # A bell with a corner has it at the top.
    return float(quad(lambda x: 1 / speed(x), *ends, points=[top], epsabs=0, full_output=True)[0])
