"""The periodic drive of a model that depends on t, and the system that averages it away."""

import math
from fractions import Fraction
from functools import lru_cache

from predprey_tui.dynamics.flow import Flow
from predprey_tui.expressions import Apply, Name, Node, NoValue, Number, Values, names_in, walk
from predprey_tui.expressions.algebra import ZERO, build, derivative, substitute, total
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.tree import replace
from predprey_tui.models.model import TIME
from predprey_tui.models.structure import degree, with_zeros

NOT_PERIODIC = "the equations depend on t, and no period is known. Give one under [drive]"

_AVERAGING_POINTS = 96
_LARGEST_RATIO = 12


def drive_period(flow: Flow) -> float:
    """As the file gives it, or else the common period of the sines and cosines of t."""
    if not flow.is_driven:
        raise NoValue("nothing drives the model")
    return evaluate_number(_period_formula(flow), Values(flow.settings.values))


def averaged(flow: Flow) -> Flow:
    """The flow whose rates are the means over one period of the drive."""
    if not flow.is_driven:
        return flow
    return Flow(flow.settings, _averaged(flow.equations, _period_formula(flow)))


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
        if not math.isclose(ratio, speed / speeds[slowest], rel_tol=1e-9):
            raise NoValue("the drive's frequencies have no common period")
        turns = math.lcm(turns, ratio.denominator)
    return build("/", Number(2 * math.pi * turns), build("abs", slowest))


@lru_cache(maxsize=64)
def _waves(equations: tuple[Node, ...], states: tuple[str, ...]) -> dict[Node, Node]:
    """Each sine or cosine of t, with its angular frequency. Empty if t appears in any other way."""
    waves: dict[Node, Node] = {}
    for part in (part for rate in equations for part in walk(rate)):
        if isinstance(part, Apply) and part.op in ("sin", "cos"):
            phase = part.args[0]
            if degree(phase, {TIME}) == 1 and degree(phase, set(states)) == 0:
                waves[part] = derivative(phase, TIME)
    hidden = dict.fromkeys(waves, ZERO)
    return {} if any(TIME in names_in(replace(rate, hidden)) for rate in equations) else waves


@lru_cache(maxsize=64)
def _averaged(equations: tuple[Node, ...], period: Node) -> tuple[Node, ...]:
    marks: dict[Node, Node] = dict.fromkeys(_waves(equations, ()), Name("#wave"))

    def mean(rate: Node) -> Node:
        marked = replace(rate, marks)
        if TIME not in names_in(marked) and degree(marked, {"#wave"}) <= 1:
            return with_zeros(marked, {"#wave"})
        # The midpoint rule is spectrally accurate for a smooth periodic drive.
        shares = [Number((index + 0.5) / _AVERAGING_POINTS) for index in range(_AVERAGING_POINTS)]
        samples = [substitute(rate, {TIME: build("*", share, period)}) for share in shares]
        return build("/", total(samples), Number(_AVERAGING_POINTS))

    return tuple(map(mean, equations))
