"""One call of SciPy's LSODA (Adams to order 12, or BDF to order 5 when stiff), with capped work.

odeint is several times faster than stepping from Python, but it does not report its steps. They
are recovered from the points at which it asks for rates: a step was accepted if no later request
goes back to its time or before. Those points are the corrector's last iterates, good to about a
hundred times the tolerance; the outputs at the requested times are good to the tolerance itself.
This needs an analytic Jacobian, or LSODA's own probes would be mistaken for steps.
"""

import math
import operator
from array import array
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from predprey_tui.dynamics.flow import Array
from predprey_tui.dynamics.odepack import lsoda
from predprey_tui.expressions.compiler import Compiled
from predprey_tui.support.work import checkpoint

TOLERANCE = 1e-11
# LSODA refuses a relative tolerance below a hundred roundings.
FINEST_RELATIVE = 2.5e-14
MOST_EVALUATIONS = 1_000_000

Halt = Literal["stalled", "stuck", "undefined", "capped"]

_CHECK_EVERY = 200
_LEAST_PROGRESS = 1e-10
# A spike that is narrower than rounding of the model's time takes far fewer evaluations.
_LONGEST_INSTANT = 20_000
_REJECTED = 1e100


@dataclass
class Budget:
    """Evaluations of the equations that a piece of work may still make."""

    left: int = MOST_EVALUATIONS


@dataclass(frozen=True)
class Problem:
    rates: Compiled
    jacobian: Compiled | None
    relative: Array
    absolute: Array
    clock: float = 0.0
    """The model's time when the solver's own is zero."""
    longest_step: float = 0.0
    stops: Array | None = None
    """Times of the model on which a step must end."""


@dataclass(frozen=True)
class Solution:
    times: Array
    points: Array
    """The accepted steps, from the start to the end or to the halt."""
    outputs: Array
    """At the requested times. Empty after a halt."""
    halt: Halt | None


class _Halted(Exception):
    pass


def solve(problem: Problem, start: Array, times: Array, budget: Budget) -> Solution:
    """From times[0], through each of the other times."""
    size = len(start)
    if not size or times[-1] <= times[0]:
        ends = times[[0, -1]]
        return Solution(ends, np.tile(start, (2, 1)), np.tile(start, (len(times), 1)), None)
    rates, clock = problem.rates, problem.clock
    record = array("d")
    remember, isfinite = record.fromlist, math.isfinite
    countdown, checked_at, failed_lately = _CHECK_EVERY, -math.inf, False

    def check(t: float) -> None:
        nonlocal countdown, checked_at, failed_lately
        checkpoint()
        budget.left -= _CHECK_EVERY
        if budget.left <= 0:
            raise _Halted("capped")
        if abs(t - checked_at) <= _LEAST_PROGRESS * t or not isfinite(t):
            raise _Halted("undefined" if failed_lately else "stalled")
        if t < _LEAST_PROGRESS * clock and len(record) > _LONGEST_INSTANT * (size + 1):
            raise _Halted("stuck")
        countdown, checked_at, failed_lately = _CHECK_EVERY, t, False

    def recorded_rates(y: Array, t: float) -> tuple[float, ...]:
        nonlocal countdown, failed_lately
        countdown -= 1
        if not countdown:
            check(t)
        point = y.tolist()
        try:
            values = rates(clock + t, *point)
            if isfinite(sum(values)):
                point.append(t)
                remember(point)
                return values
        except (ArithmeticError, ValueError):
            pass
        # A trial step went where the equations have no value. This makes LSODA retry a shorter one.
        failed_lately = True
        return (_REJECTED,) * size

    halt: Halt | None = None
    stops = _stops_within(problem, times)
    all_times = np.union1d(times, stops) if len(stops) > 1 else times
    try:
        outputs, succeeded = lsoda(
            recorded_rates,
            _matrix_function(problem, size) if problem.jacobian else None,
            start,
            all_times,
            relative=problem.relative,
            absolute=problem.absolute,
            stops=stops,
            first_step=_first_step(problem, start, times),
            longest_step=problem.longest_step,
        )
        if len(stops) > 1:
            outputs = outputs[np.searchsorted(all_times, times)]
        steps = _accepted_steps(record, start, times[0])
        arrived = steps[-1, -1] >= times[-1] - 1e-9 * (times[-1] - times[0])
        if not succeeded or not arrived or not np.isfinite(outputs).all():
            raise _Halted("undefined" if failed_lately else "stalled")
    except _Halted as halted:
        halt, outputs = halted.args[0], np.empty((0, size))
        steps = _accepted_steps(record, start, times[0])
        # The last may have been a trial.
        steps = steps[: max(len(steps) - 1, 1)]
    else:
        steps[-1] = (*outputs[-1], times[-1])
    budget.left -= _CHECK_EVERY - countdown
    return Solution(steps[:, -1], steps[:, :-1], outputs, halt)


def solve_from_origin(problem: Problem, start: Array, times: Array, budget: Budget) -> Solution:
    """As `solve`, but for the distance from the start, which can be held to finer tolerances."""
    origin = start.tolist()

    def shifted(function: Compiled) -> Compiled:
        return lambda t, *offsets: function(t, *map(operator.add, origin, offsets))

    jacobian = shifted(problem.jacobian) if problem.jacobian else None
    problem = replace(problem, rates=shifted(problem.rates), jacobian=jacobian)
    found = solve(problem, np.zeros(len(start)), times, budget)
    return replace(found, points=found.points + start, outputs=found.outputs + start)


def _first_step(problem: Problem, start: Array, times: Array) -> float:
    """Zero leaves it to LSODA, whose own guess overflows at extreme scales of time."""
    step = times[-1] - times[0]
    with suppress(ArithmeticError, ValueError):
        rates = problem.rates(problem.clock + times[0], *start.tolist())
        for rate, x, relative, absolute in zip(
            rates, start.tolist(), problem.relative.tolist(), problem.absolute.tolist(), strict=True
        ):
            step = min(step, (relative * abs(x) + absolute) / abs(rate)) if rate else step
    return float(step) / 100 if step < 1e-130 else 0.0


def _stops_within(problem: Problem, times: Array) -> Array:
    """On the solver's clock, and with the end as the last."""
    if problem.stops is None:
        return times[-1:]
    stops, margin = problem.stops - problem.clock, 1e-12 * times[-1]
    stops = stops[(stops > times[0] + margin) & (stops < times[-1] - margin)]
    # LSODA cannot take a step as short as rounding, between two stops or to a time asked for.
    stops = stops[np.diff(stops, prepend=-np.inf) > 4 * margin]
    nearest = times[np.searchsorted(times, stops - margin)]
    return np.append(np.where(nearest < stops + margin, nearest, stops), times[-1])


def _matrix_function(problem: Problem, size: int) -> Callable[[Array, float], Array]:
    def matrix(y: Array, t: float) -> Array:
        # Only the corrector's speed depends on this, never the answer.
        try:
            assert problem.jacobian
            entries = problem.jacobian(problem.clock + t, *y.tolist())
            if math.isfinite(sum(entries)):
                return np.array(entries).reshape(size, size)
        except (ArithmeticError, ValueError):
            pass
        return np.zeros((size, size))

    return matrix


def _accepted_steps(record: "array[float]", start: Array, first_time: float) -> Array:
    """Rows of (*point, time)."""
    rows = np.frombuffer(record).reshape(-1, len(start) + 1)
    times = rows[:, -1]
    earliest_later = np.append(np.minimum.accumulate(times[::-1])[::-1][1:], np.inf)[: len(rows)]
    accepted = rows[(times < earliest_later) & (times > first_time)]
    return np.vstack([(*start, first_time), accepted])
