"""The paths that run into and out of a saddle, each from a short step along an eigenvector
(Parker and Chua, Practical Numerical Algorithms for Chaotic Systems, 1989, chapter 6)."""

from collections.abc import Iterator

import numpy as np

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.integration.integrate import integrate
from predprey_tui.dynamics.integration.lsoda import Budget
from predprey_tui.dynamics.system.flow import Array, Flow

_FIRST_STEP = 1e-5  # Relative. The manifold leaves the eigenvector by its square.
_TOLERANCE = 1e-8  # A thousandth of that step, and far finer than a plot.
_ALONG_AXIS = 1e-13  # A smaller part of a unit eigenvector is rounding.
_EVALUATIONS = 8000


def manifold(flow: Flow, saddle: Equilibrium, *, stable: bool) -> Iterator[Array]:
    """The states along each branch, outwards from the saddle, for a flow that is not driven.

    A manifold that is not a curve has no branches, and none enters negative populations.
    """
    if saddle.jacobian is None:
        return
    chosen = [x.real for x in saddle.eigenvalues if (x.real < 0 if stable else x.real > 0)]
    if len(chosen) != 1:
        return
    values, vectors = np.linalg.eig(saddle.jacobian)
    rest, direction = np.array(saddle.state), vectors[:, np.abs(values - chosen[0]).argmin()].real
    direction[np.abs(direction) < _ALONG_AXIS] = 0
    sizes = np.where(rest != 0, np.abs(rest), np.abs(flow.settings.start))
    step = direction * _FIRST_STEP / np.abs(direction / np.where(sizes > 0, sizes, 1)).max()
    # Time to leave the saddle, and then to cross the plane at the slower of its rates.
    duration = 12 / abs(chosen[0]) + 30 / min(abs(x.real) for x in saddle.eigenvalues if x.real)
    is_population = ~np.array(flow.signed)
    outwards = flow.reversed() if stable else flow
    for start in (rest + step, rest - step):
        if not (is_population & (start < 0)).any():
            budget = Budget(_EVALUATIONS)
            run = integrate(outwards, start.tolist(), duration, tolerance=_TOLERANCE, budget=budget)
            # What follows an extinction is a new path along the axis.
            end = run.extinctions[0].time if run.extinctions else np.inf
            yield np.vstack([rest, run.states[run.times <= end]])
