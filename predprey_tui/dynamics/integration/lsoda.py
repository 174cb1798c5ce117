"""One solve by LSODA (Petzold, SIAM J. Sci. Stat. Comput. 4, 1983), with capped work.

odeint is several times faster than stepping from Python, but it does not report its steps. They
are recovered from the points at which it asks for rates: a step was accepted if no later request
goes back to its time or before. Those points are good to about a hundred times the tolerance, and
the outputs to the tolerance itself. Without an analytic Jacobian, LSODA's own probes would be
mistaken for steps. test_lsoda.py pins this, and all else that SciPy does not document.
"""

import math
import operator
import struct
import warnings
from array import array
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions.compiler import Compiled
from predprey_tui.support.work import checkpoint

# Failures are read from odeint's report. catch_warnings would not be safe across threads.
warnings.filterwarnings("ignore", category=ODEintWarning)

TOLERANCE = 1e-11  # Errors may grow a millionfold and still leave the five digits that we promise.
FINEST_RELATIVE = 2.5e-14  # LSODA refuses less than a hundred roundings.
MOST_EVALUATIONS = 1_000_000  # A few seconds of work.

_SUCCESS = "Integration successful."  # odeint gives its status only as a sentence.
# At tolerances near rounding LSODA can keep an old estimate of stiffness, and with it one tiny
# step, for ever. Starting afresh after this many steps clears that.
_STEPS_BEFORE_RESTART = 800
_CHECK_EVERY = 200
_LEAST_PROGRESS = 1e-10  # Of the time so far, between checks. At that pace no run would end.
_INSTANT = 1e-7  # Of the clock. Beside a pole in t, rounding of t makes so short a span endless.
_LONGEST_INSTANT = 20_000  # Evaluations. A spike narrower than rounding of t takes far fewer.
_REJECTED = 1e100  # A rate that fails any error test, and whose square is still a float.
_ARRIVED = 1e-9  # The last request for rates must come within this share of the end.
_SAME_TIME = 1e-12  # Of the whole span. LSODA cannot step between times so close.
_TINY_STEP = 1e-130  # Near here the squares in LSODA's guess at a first step overflow.


class Halt(Enum):
    STALLED = auto()
    """Time stopped advancing, or LSODA gave up."""
    STUCK = auto()
    """Much work went into less time than the model's clock can tell."""
    CAPPED = auto()
    """The budget ran out."""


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
    critical_times: Array | None = None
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


class _Watch:
    """Stands between LSODA and the equations: it records each request, and halts hopeless work."""

    def __init__(self, problem: Problem, size: int, budget: Budget) -> None:
        self.problem, self.size, self.budget = problem, size, budget
        # Both hold rows of (*point, time). A list is quicker to add to, and an array is smaller.
        self.recent: list[float] = []
        self.record = array("d")
        self.failures, self.checked_at = 0, -math.inf

    def rates_function(self) -> Callable[[Array, float], tuple[float, ...]]:
        rates, clock, isfinite = self.problem.rates, self.problem.clock, math.isfinite
        recent, remember, full = self.recent, self.recent.extend, _CHECK_EVERY * (self.size + 1)

        def watched(y: Array, t: float) -> tuple[float, ...]:
            if len(recent) >= full:
                self._check(t)
            point = y.tolist()
            try:
                values = rates(clock + t, *point)
            except (ArithmeticError, ValueError):
                return self._rejected(t)
            if not isfinite(sum(values)):
                return self._rejected(t)
            point.append(t)
            remember(point)
            return values

        return watched

    def accepted_steps(self, start: Array, first_time: float) -> Array:
        """Rows of (*point, time)."""
        self._settle_up()
        rows = np.frombuffer(self.record).reshape(-1, self.size + 1)
        times = rows[:, -1]
        earliest_later = np.append(np.minimum.accumulate(times[::-1])[::-1][1:], np.inf)
        accepted = rows[(times < earliest_later[: len(rows)]) & (times > first_time)]
        return np.vstack([(*start, first_time), accepted])

    def _rejected(self, t: float) -> tuple[float, ...]:
        """A trial step went where the equations have no value. This makes LSODA try a shorter."""
        self.budget.left -= 1
        self.failures += 1
        if not self.failures % _CHECK_EVERY:
            self._check(t)
        return (_REJECTED,) * self.size

    def _settle_up(self) -> None:
        self.budget.left -= len(self.recent) // (self.size + 1)
        self.record.frombytes(struct.pack(f"{len(self.recent)}d", *self.recent))
        self.recent.clear()

    def _check(self, t: float) -> None:
        checkpoint()
        self._settle_up()
        if self.budget.left <= 0:
            raise _Halted(Halt.CAPPED)
        if abs(t - self.checked_at) <= _LEAST_PROGRESS * t or not math.isfinite(t):
            raise _Halted(Halt.STALLED)
        is_instant = t < _INSTANT * self.problem.clock
        if is_instant and len(self.record) > _LONGEST_INSTANT * (self.size + 1):
            raise _Halted(Halt.STUCK)
        self.checked_at = t


def solve(problem: Problem, start: Array, times: Array, budget: Budget) -> Solution:
    """From times[0], through each of the other times."""
    size = len(start)
    if not size or times[-1] <= times[0]:
        ends = times[[0, -1]]
        return Solution(ends, np.tile(start, (2, 1)), np.tile(start, (len(times), 1)), None)
    watch = _Watch(problem, size, budget)
    halt: Halt | None = None
    critical = _critical_within(problem, times)
    all_times = np.union1d(times, critical) if len(critical) > 1 else times
    try:
        outputs = _outputs(watch, start, all_times, critical)
        if len(critical) > 1:
            outputs = outputs[np.searchsorted(all_times, times)]
        steps = watch.accepted_steps(start, times[0])
        arrived = steps[-1, -1] >= times[-1] - _ARRIVED * (times[-1] - times[0])
        if not arrived or not np.isfinite(outputs).all():
            raise _Halted(Halt.STALLED)
    except _Halted as halted:
        halt, outputs = halted.args[0], np.empty((0, size))
        steps = watch.accepted_steps(start, times[0])
        # The last may have been a trial.
        steps = steps[: max(len(steps) - 1, 1)]
    else:
        steps[-1] = (*outputs[-1], times[-1])
    return Solution(steps[:, -1], steps[:, :-1], outputs, halt)


def _outputs(watch: _Watch, start: Array, times: Array, critical: Array) -> Array:
    """The points at `times`, from as many calls of odeint as that takes."""
    problem, rates = watch.problem, watch.rates_function()
    jacobian = _matrix_function(problem, len(start)) if problem.jacobian else None
    outputs, first_step = np.tile(start, (len(times), 1)), _first_step(problem, start, times)
    now, point, done = times[0], start, 1
    while True:
        wanted = np.append(now, times[done:])
        points, report = odeint(
            rates,
            point,
            wanted,
            Dfun=jacobian,
            full_output=True,
            rtol=problem.relative,
            atol=problem.absolute,
            tcrit=critical[critical > now],
            h0=first_step,
            hmax=problem.longest_step,
            mxstep=_STEPS_BEFORE_RESTART,
        )
        if report["message"] == _SUCCESS:
            outputs[done:] = points[1:]
            return outputs
        # LSODA counts a critical time as reached within a hundred roundings.
        short = int(np.argmax(report["tcur"] < wanted[1:] * (1 - FINEST_RELATIVE)))
        reached, steps = report["tcur"][short], np.diff(report["nst"], prepend=0)[short]
        if steps == _STEPS_BEFORE_RESTART:
            outputs[done : done + short] = points[1 : short + 1]
            now, point, done, first_step = reached, points[short + 1], done + short, 0.0
            continue
        # At rest LSODA guesses so long a first step that a stiff system cannot recover from it.
        may_retry = not reached > now and not first_step
        fastest = np.abs(jacobian(point, now)).max() if jacobian and may_retry else 0.0
        if not fastest or not (first_step := min(0.1 / fastest, wanted[1] - now)):
            raise _Halted(Halt.STALLED)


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
        rates = problem.rates(float(problem.clock + times[0]), *start.tolist())
        for rate, x, relative, absolute in zip(
            rates, start.tolist(), problem.relative.tolist(), problem.absolute.tolist(), strict=True
        ):
            step = min(step, (relative * abs(x) + absolute) / abs(rate)) if rate else step
    return float(step) / 100 if step < _TINY_STEP else 0.0


def _critical_within(problem: Problem, times: Array) -> Array:
    """On the solver's clock, and with the end as the last."""
    if problem.critical_times is None:
        return times[-1:]
    critical, margin = problem.critical_times - problem.clock, _SAME_TIME * times[-1]
    critical = critical[(critical > times[0] + margin) & (critical < times[-1] - margin)]
    # LSODA cannot take a step as short as rounding, between two of them or to a time asked for.
    critical = critical[np.diff(critical, prepend=-np.inf) > 4 * margin]
    nearest = times[np.searchsorted(times, critical - margin)]
    return np.append(np.where(nearest < critical + margin, nearest, critical), times[-1])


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
