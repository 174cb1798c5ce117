"""The periodic drive of a model that depends on t, and the system that averages it away.

That is first-order averaging (Sanders, Verhulst and Murdock, Averaging Methods in Nonlinear
Dynamical Systems, 2007), by the midpoint rule (Trefethen and Weideman, SIAM Review 56, 2014).
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.sizes import typical_sizes
from predprey_tui.dynamics.system.switches import GRID_POINTS, switch_times, switches_in_time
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
from predprey_tui.models.terms import CANCELLED

NOT_PERIODIC = "the equations depend on t, and no period is known. Give one under [drive]"

_LEAST_POINTS = 96
_MOST_POINTS = 1600
_LARGEST_RATIO = 50  # Of the denominator in a ratio of frequencies. A longer period is too slow.
_PRIMES = (2, 3, 5, 7, 11, 13, 73)  # With 73, a year of days.
_MOST_REPEATS = 10_000
_UNEVEN = np.arange(1, GRID_POINTS) * (math.sqrt(5) - 1) / 2 % 1
_AGREEMENT = 1e-9  # Two means, two rates, or a ratio and a fraction, are the same within this.


def drive_period(flow: Flow, like: Flow | None = None) -> float:
    """The least: the one that the file gives, or else the common period of each sin, cos and mod
    of t, or a whole fraction of that, as for sin(t)^2. Finding its formula is slow, so a flow with
    other settings, `like`, can lend its own."""
    if not flow.is_driven:
        raise NoValue("nothing drives the model")
    formula = _period_formula(like if like and like.is_driven else flow)
    return evaluate_number(formula, Values(flow.settings.values))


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
        return _rule(None, 1)
    # There may be none within the period, and still one at its ends, as for abs(sin(t)).
    switches = switch_times(flow, period) / period if switches_in_time(flow) else None
    refinement = 1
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


def _rule(switches: Array | None, refinement: int) -> tuple[Array, Array]:
    """Midpoints, which are spectrally accurate for a smooth drive, or Gauss between switches."""
    if switches is None:
        count = _LEAST_POINTS * refinement
        return (np.arange(count) + 0.5) / count, np.full(count, 1 / count)
    edges = np.concatenate([[0], switches, [1]])
    cuts = np.interp(
        np.arange(refinement * (len(edges) - 1) + 1) / refinement, range(len(edges)), edges
    )
    nodes, weights = np.polynomial.legendre.leggauss(16)
    halves = np.diff(cuts)[:, None] / 2
    return (cuts[:-1, None] + halves * (nodes + 1)).ravel(), (halves * weights).ravel()


@lru_cache(maxsize=16)
def _period_formula(flow: Flow) -> Node:
    scope = Values(flow.settings.values)
    formula = flow.model.drive.period or _common_period(flow)
    period = evaluate_number(formula, scope)
    if period <= 0:
        raise NoValue("the drive's period is not positive")
    if is_sinusoidal(flow):
        waves = _waves(flow.equations, flow.names)
        speeds = [abs(evaluate_number(speed, scope)) for speed in waves.values()]
        if any(math.isclose(x * period, 2 * math.pi, rel_tol=_AGREEMENT) for x in speeds):
            return formula
    return build("/", formula, Number(_repeats(flow, period)))


def _repeats(flow: Flow, period: float) -> int:
    """How often the rates repeat themselves within this period."""
    spread = np.linspace(0.917, 1.093, len(flow.names))
    states = (np.array([[0.01], [1], [100]]) * spread * typical_sizes(flow))[:, None]

    def is_same(times: Array, shift: float, *, if_flat: bool) -> bool:
        now, then = (np.nan_to_num(flow.rates(x, states)) for x in (times, times + shift))
        swings, rounding = np.ptp(now, axis=1), CANCELLED * np.abs(now).max(axis=1)
        if not (swings > rounding).any():
            return if_flat
        return bool((np.abs(then - now).max(axis=1) <= _AGREEMENT * swings + rounding).all())

    def repeats_after(shift: float) -> bool:
        """At uneven times, which miss the jumps: a few first, then many, and one in each pulse."""
        if not is_same(period * _UNEVEN[:_LEAST_POINTS], shift, if_flat=True):
            return False
        edges = np.concatenate([[0], switch_times(flow, period), [period]])
        times = np.append(period * _UNEVEN, edges[:-1] + _UNEVEN[0] * np.diff(edges))
        return is_same(times, shift, if_flat=False)

    count = 1
    for prime in _PRIMES:
        while count < _MOST_REPEATS and repeats_after(period / (count * prime)):
            count *= prime
    return count


def _common_period(flow: Flow) -> Node:
    scope = Values(flow.settings.values)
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
            raise NoValue(
                f"the drive's frequencies have no common period within {_LARGEST_RATIO} turns"
            )
        turns = math.lcm(turns, ratio.denominator)
    return build("/", Number(2 * math.pi * turns), build("abs", slowest))


@lru_cache(maxsize=64)
def _waves(equations: tuple[Node, ...], states: tuple[str, ...]) -> dict[Node, Node]:
    """Each sin, cos, tan or mod of t, with its angular frequency. Empty if t appears otherwise."""
    waves: dict[Node, Node] = {}
    for part in (part for rate in equations for part in walk(rate)):
        if isinstance(part, Apply) and part.op in ("sin", "cos", "tan", "mod"):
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
    waves = [x for x in _waves(equations, ()) if isinstance(x, Apply) and x.op in ("sin", "cos")]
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
