"""The width of the growth-rate bell of a single population, by quadrature of dt = dn / ṅ."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import NoValue

_PANELS = 64
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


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

    top = 0.5
    for reach in 0.5 / 64.0 ** np.arange(5):
        shares = np.linspace(top - reach, top + reach, 129).clip(0, 1)
        top = float(shares[speed(shares).argmax()])
    half = float(speed(top)) / 2
    if not half > 0:
        raise NoValue("the population grows too slowly to compute")
    left, right = (
        brentq(lambda share: float(speed(share)) - half, end, top, xtol=1e-12 * top)
        for end in (0, 1)
    )
    # A bell with a corner has it at the top.
    edges = np.append(np.linspace(left, top, _PANELS, False), np.linspace(top, right, _PANELS))
    halves = np.diff(edges)[:, None] / 2
    return float((halves * _WEIGHTS / speed(edges[:-1, None] + halves * (_NODES + 1))).sum())
