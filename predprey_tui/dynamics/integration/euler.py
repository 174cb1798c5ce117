"""The explicit Euler method (Hairer, Nørsett and Wanner, Solving ODEs I, section I.7)."""

import math
from collections.abc import Sequence

import numpy as np

from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import NoValue
from predprey_tui.support.work import checkpoint

MOST_EULER_STEPS = 50_000
_WHOLE = 1e-12  # Rounding must not add a step to a whole number of them.


def euler_steps(
    flow: Flow, start: Sequence[float], step: float, duration: float
) -> tuple[Array, Array]:
    """Times and states, with all the method's faults: it may go negative.

    It ends early where the rates have no finite value, or after MOST_EULER_STEPS.
    """
    if not step > 0:
        raise NoValue("the Euler step must be above zero")
    rates = flow.bind(flow.equations, flow.names)
    states = [list(start)]
    for index in range(math.ceil(min(duration / step * (1 - _WHOLE), MOST_EULER_STEPS))):
        if not index % 1000:
            checkpoint()
        try:
            slopes = rates(index * step, *states[-1])
        except (ArithmeticError, ValueError):
            break
        state = [x + step * slope for x, slope in zip(states[-1], slopes, strict=True)]
        if not math.isfinite(sum(state)):
            break
        states.append(state)
    return np.arange(len(states), dtype=float) * step, np.array(states, dtype=float)
