"""Guards the values of a run whose path magnifies small errors, as a chaotic one does.

The error is estimated by solving at another tolerance (Skeel, Numer. Math. 48, 1986).
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from predprey_tui.dynamics.integration.lsoda import TOLERANCE
from predprey_tui.dynamics.integration.run import Leg, Run
from predprey_tui.expressions import NoValue, Undecided

_HARMLESS_GROWTH = math.log(1e3)  # With the solver's tolerance, that leaves eight digits.
HARMLESS_STEPS = 20_000  # The errors of so many steps add up to less than 1e-6.
_SAMPLES = 100
_AGREEMENT = 1e-4  # The four digits that are shown.
_COMPARED_TIMES = 500
_AT_REST = 1e-6  # A first move of this share of the start may be owed to rounding.


def confirmed(
    measure: Callable[[Run], float], run: Run, run_at: Callable[[float], Run], floor: float = 0.0
) -> float:
    """The measure of the run. If errors may have grown, it must agree between two tolerances,
    relative to its size or to `floor`."""
    value = measure(run)
    is_calm = len(run.times) < HARMLESS_STEPS and not _magnifies(run)
    if is_calm or not math.isfinite(value):
        return value

    def agree(first: float, second: float, within: float = _AGREEMENT) -> bool:
        return math.isclose(first, second, rel_tol=within, abs_tol=within * floor)

    # A rougher run costs half as much as a finer one, and is usually proof enough.
    if (rough := run_at(TOLERANCE * 100)).is_complete:
        with suppress(NoValue):
            if agree(value, measure(rough), _AGREEMENT / 10):
                return value
    if (finest := run_at(TOLERANCE / 100)).is_complete:
        best, rivals = measure(finest), (TOLERANCE, TOLERANCE / 10)
    else:
        best, rivals = value, (TOLERANCE * 3, TOLERANCE * 10)
    if any(rival.is_complete and agree(best, measure(rival)) for rival in map(run_at, rivals)):
        return best
    raise Undecided(
        "the path magnifies even rounding errors too much, as in chaos. Try a shorter t_end"
    )


def trusted_until(run: Run, run_at: Callable[[float], Run]) -> float:
    """The last time up to which the states agree between two tolerances, or else infinity."""
    if _stays_in_step(run) or not _magnifies(run):
        return math.inf
    times = np.linspace(0, run.times[-1], _COMPARED_TIMES)
    allowed = _AGREEMENT * np.abs(run.states).max(axis=0)
    try:
        states = run.at(times)
        for tolerance in (TOLERANCE * 100, TOLERANCE / 100):  # The cheaper one first.
            apart = (np.abs(run_at(tolerance).at(times) - states) > allowed).any(axis=1)
            if not apart.any():
                return math.inf
    except Undecided:
        return 0.0 if run.is_complete else math.inf  # One that broke off says so itself.
    return float(times[max(int(apart.argmax()) - 1, 0)])


def _stays_in_step(run: Run) -> bool:
    """A steady flow in the plane has no chaos (Poincaré and Bendixson), which spares most plots a
    second run. But a path that starts at rest may leave it by rounding alone."""
    states = run.states
    if run.legs[0].field.flow.is_driven or states.shape[1] > 2:
        return False
    early = states[min(len(states) - 1, _SAMPLES // 10)]
    return not np.allclose(early, states[0], rtol=_AT_REST, atol=0)


def _magnifies(run: Run) -> bool:
    return not sum(map(_growth, run.legs)) < _HARMLESS_GROWTH


def _growth(leg: Leg) -> float:
    """A rough logarithm of how far errors grow: the largest local growth rate, summed in time."""
    steps = np.unique(np.linspace(0, len(leg.times) - 1, _SAMPLES).astype(int))
    times = leg.times[steps]
    jacobians = leg.field.linearised(leg.solver.clock + times, leg.points[steps])[1]
    if not jacobians.size:
        return 0.0
    if not np.isfinite(jacobians).all():
        return math.inf
    rates = np.linalg.eigvals(jacobians).real.max(axis=1).clip(0)
    return float(np.trapezoid(rates, times))
