"""The periodic drive of a model that depends on t, and the system that averages it away.

That is first-order averaging (Sanders, Verhulst and Murdock, Averaging Methods in Nonlinear
Dynamical Systems, 2007), by the midpoint rule (Trefethen and Weideman, SIAM Review 56, 2014).
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.switches import switch_times
from predprey_tui.expressions import (
    Apply,
    Name,
    Node,
    NoValue,
    Number,
    Undecided,
    Values,
    names_in,
    walk,
)
from predprey_tui.expressions.algebra import ZERO, build, derivative, substitute, total
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.tree import replace
from predprey_tui.models.model import TIME
from predprey_tui.models.structure import degree, with_zeros

NOT_PERIODIC = "the equations depend on t, and no period is known. Give one under [drive]"

_LEAST_POINTS = 96
_MOST_POINTS = 1600
_LARGEST_RATIO = 12  # Frequencies whose ratio needs a larger denominator have no common period.
_AGREEMENT = 1e-9  # Two means, or a ratio and a fraction, are the same within this.


def drive_period(flow: Flow) -> float:
    """As the file gives it, or else the common period of each sin, cos and mod of t."""
    if not flow.is_driven:
        raise NoValue("nothing drives the model")
    return evaluate_number(_period_formula(flow), Values(flow.settings.values))


def averaged(flow: Flow) -> Flow:
    """The flow whose rates are the means over one period of the drive."""
    if not flow.is_driven:
        return flow
    period = _period_formula(flow)
    if means := _without_waves(flow.equations):
        return Flow(flow.settings, means)
    shares, weights = (tuple(x.tolist()) for x in quadrature(flow))
    return Flow(flow.settings, _summed(flow.equations, period, shares, weights))


def is_sinusoidal(flow: Flow) -> bool:
    """Whether t enters only through terms that are proportional to one sine or cosine."""
    return _without_waves(flow.equations) is not None


@lru_cache(maxsize=16)
def quadrature(flow: Flow) -> tuple[Array, Array]:
    """Shares of the drive's period, and weights that make a sum over them a mean."""
    period = drive_period(flow)
    if is_sinusoidal(flow):
        return _rule(np.empty(0), 1)
    switches, refinement = switch_times(flow, period) / period, 1
    shares, weights = _rule(switches, refinement)
    while len(shares) <= _MOST_POINTS:
        refinement *= 2
        finer_shares, finer_weights = _rule(switches, refinement)
        rough, fine = (rates_over_time(flow, period * x) for x in (shares, finer_shares))
        slack = _AGREEMENT * abs(fine).max(axis=0)
        if (abs(weights @ rough - finer_weights @ fine) <= slack).all():
            return shares, weights
        shares, weights = finer_shares, finer_weights
    raise Undecided("the drive is too spiky to be averaged")


def rates_over_time(flow: Flow, times: Array) -> Array:
    """The rates at one state that is on no axis, as a picture of the drive."""
    start = np.array(flow.settings.start)
    state = np.where(start == 0, 1.0, start) * np.linspace(0.917, 1.093, len(start))
    return np.nan_to_num(flow.rates(times, state), posinf=0, neginf=0)


def _rule(switches: Array, refinement: int) -> tuple[Array, Array]:
    """Midpoints, which are spectrally accurate for a smooth drive, or Gauss between switches."""
    if not len(switches):
        count = _LEAST_POINTS * refinement
        return (np.arange(count) + 0.5) / count, np.full(count, 1 / count)
    edges = np.concatenate([[0], switches, [1]])
    cuts = np.interp(
        np.arange(refinement * (len(edges) - 1) + 1) / refinement, range(len(edges)), edges
    )
    nodes, weights = np.polynomial.legendre.leggauss(16)
    halves = np.diff(cuts)[:, None] / 2
    return (cuts[:-1, None] + halves * (nodes + 1)).ravel(), (halves * weights).ravel()


def _period_formula(flow: Flow) -> Node:
    scope = Values(flow.settings.values)
    if declared := flow.model.drive.period:
        if evaluate_number(declared, scope) <= 0:
            raise NoValue("the drive's period is not positive")
        return declared
    waves = _waves(flow.equations, flow.names)
    if not waves:
        raise NoValue(NOT_PERIODIC)
    speeds = {rate: abs(evaluate_number(rate, scope)) for rate in waves.values()}
    slowest = min(speeds, key=speeds.__getitem__)
    if not speeds[slowest]:
        raise NoValue(NOT_PERIODIC)
    turns = 1
    for speed in speeds.values():
        ratio = Fraction(speed / speeds[slowest]).limit_denominator(_LARGEST_RATIO)
        if not math.isclose(ratio, speed / speeds[slowest], rel_tol=_AGREEMENT):
            raise NoValue("the drive's frequencies have no common period")
        turns = math.lcm(turns, ratio.denominator)
    return build("/", Number(2 * math.pi * turns), build("abs", slowest))


@lru_cache(maxsize=64)
def _waves(equations: tuple[Node, ...], states: tuple[str, ...]) -> dict[Node, Node]:
    """Each sin, cos or mod of t, with its angular frequency. Empty if t appears in other ways."""
    waves: dict[Node, Node] = {}
    for part in (part for rate in equations for part in walk(rate)):
        if isinstance(part, Apply) and part.op in ("sin", "cos", "mod"):
            phase = part.args[0]
            if part.op == "mod":
                phase = build("/", build("*", Number(2 * math.pi), phase), part.args[1])
            if degree(phase, {TIME}) == 1 and degree(phase, set(states)) == 0:
                waves[part] = derivative(phase, TIME)
    hidden = dict.fromkeys(waves, ZERO)
    return {} if any(TIME in names_in(replace(rate, hidden)) for rate in equations) else waves


@lru_cache(maxsize=64)
def _without_waves(equations: tuple[Node, ...]) -> tuple[Node, ...] | None:
    """The exact means, if the rates are linear in sines and cosines of t."""
    waves = [wave for wave in _waves(equations, ()) if isinstance(wave, Apply) and wave.op != "mod"]
    marked = [replace(rate, dict.fromkeys(waves, Name("#wave"))) for rate in equations]
    if any(TIME in names_in(rate) or degree(rate, {"#wave"}) > 1 for rate in marked):
        return None
    return tuple(with_zeros(rate, {"#wave"}) for rate in marked)


@lru_cache(maxsize=64)
def _summed(
    equations: tuple[Node, ...], period: Node, shares: tuple[float, ...], weights: tuple[float, ...]
) -> tuple[Node, ...]:
    def mean(rate: Node) -> Node:
        if TIME not in names_in(rate):
            return rate
        return total(
            build("*", Number(weight), substitute(rate, {TIME: build("*", Number(share), period)}))
            for share, weight in zip(shares, weights, strict=True)
        )

    return tuple(map(mean, equations))
