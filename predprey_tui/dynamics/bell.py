"""The width of the growth-rate bell of a single population, by quadrature of dt = dn / ṅ."""

from itertools import pairwise

import numpy as np

from predprey_tui.dynamics.flow import Flow
from predprey_tui.dynamics.stability import Equilibrium
from predprey_tui.expressions import NoValue


def bell_width(flow: Flow, equilibria: list[Equilibrium]) -> float:
    if len(flow.names) != 1 or flow.is_driven:
        raise NoValue("it is defined for a single population without a drive")
    levels = sorted(equilibrium.state[0] for equilibrium in equilibria)
    for low, high in pairwise(levels):
        if flow.rates(0, [(low + high) / 2])[0] > 0:
            return _width_between(flow, low, high)
    raise NoValue("the population does not rise from one equilibrium to another")


def _width_between(flow: Flow, low: float, high: float) -> float:
    from scipy.integrate import quad
    from scipy.optimize import brentq, minimize_scalar

    def speed(share: float) -> float:
        return float(np.nan_to_num(flow.rates(0, [low + share * (high - low)])[0])) / (high - low)

    top = minimize_scalar(lambda share: -speed(share), bounds=(0, 1), options={"xatol": 1e-10}).x
    half = speed(top) / 2
    left, right = (
        brentq(lambda share: speed(share) - half, *ends) for ends in ((0, top), (top, 1))
    )
    return float(
        quad(lambda share: 1 / speed(share), left, right, epsabs=0, epsrel=1e-10, full_output=1)[0]
    )
