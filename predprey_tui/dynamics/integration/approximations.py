"""Two approximate solutions to lay beside the true one: Euler's steps and the linearised path."""

import math
from collections.abc import Sequence

import numpy as np

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import NoValue
from predprey_tui.support.work import checkpoint

MOST_EULER_STEPS = 50_000

_SAMPLES_PER_TURN = 48
_LEAST_SAMPLES, _MOST_SAMPLES = 256, 32_768


def euler_steps(
    flow: Flow, start: Sequence[float], step: float, duration: float
) -> tuple[Array, Array]:
    """Times and states by the explicit Euler method, with all its faults: it may go negative.

    It ends early where the rates have no finite value, or after MOST_EULER_STEPS.
    """
    if not step > 0:
        raise NoValue("the Euler step must be above zero")
    rates = flow.bind(flow.equations, flow.names)
    states = [list(start)]
    for index in range(math.ceil(min(duration / step * (1 - 1e-12), MOST_EULER_STEPS))):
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


def linearised_path(
    equilibrium: Equilibrium, start: Sequence[float], duration: float
) -> tuple[Array, Array]:
    """Times and states of x' = A (x − x̃), exact for any A, repeated eigenvalues included."""
    from scipy.linalg import expm

    if equilibrium.jacobian is None:
        raise NoValue("the equations have no derivative at the equilibrium")
    fastest = max(map(abs, equilibrium.eigenvalues))
    times, offsets = [], []
    # Ever shorter stretches from the start, until the fastest mode is resolved.
    for length in duration / 64.0 ** np.arange(5):
        count = sample_count(length, max(value.imag for value in equilibrium.eigenvalues))
        path = (np.array(start) - equilibrium.state)[None]
        with np.errstate(all="ignore"):
            advance = expm(equilibrium.jacobian * (length / (count - 1)))
            while len(path) < count:
                path, advance = np.vstack([path, path @ advance.T]), advance @ advance
        times.append(np.linspace(0, length, count))
        offsets.append(path[:count])
        if fastest * length < count / 4:
            break
    merged, order = np.unique(np.concatenate(times), return_index=True)
    return merged, np.concatenate(offsets)[order] + equilibrium.state


def sample_count(duration: float, omega: float) -> int:
    """Enough even samples to draw a swing of this angular frequency."""
    wanted = duration * omega / (2 * math.pi) * _SAMPLES_PER_TURN
    return int(min(max(wanted, _LEAST_SAMPLES), _MOST_SAMPLES))
