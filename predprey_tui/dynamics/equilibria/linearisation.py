"""The linearised path, by the matrix exponential (Al-Mohy and Higham, SIMAX 31, 2009)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg import expm

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import NoValue

_SAMPLES_PER_TURN = 48
_LEAST_SAMPLES, _MOST_SAMPLES = 256, 32_768


def linearised_path(
    equilibrium: Equilibrium, start: Sequence[float], duration: float
) -> tuple[Array, Array]:
    """Times and states of x' = A (x − x̃), exact for any A, repeated eigenvalues included."""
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
