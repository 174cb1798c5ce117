"""SciPy's LSODA, reached without importing the rest of scipy.integrate where that is safe.

That package pulls in scipy.special, sparse, linalg and optimize, which would be most of the wait
for the first plot. So on the releases whose private calling convention has been tested, the
compiled routine is loaded by itself. On any other, the public odeint calls it for us.
"""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from predprey_tui.dynamics.system.flow import Array

_TESTED_RELEASES = ("1.17.", "1.18.")
_STEPS_BEFORE_RESTART = 800
_OUT_OF_STEPS = -1


def lsoda(
    rates: Callable[..., Any],
    jacobian: Callable[..., Any] | None,
    start: Array,
    times: Array,
    *,
    relative: Array,
    absolute: Array,
    stops: Array,
    first_step: float,
    longest_step: float,
) -> tuple[Array, bool]:
    """The points at `times`, and whether it succeeded. No step passes one of `stops`.

    At tolerances near rounding LSODA can fall into a rut: it keeps an old estimate of stiffness,
    and with it one tiny step, for ever. Starting afresh now and then clears that.
    """
    outputs = np.tile(start, (len(times), 1))
    now, point, done = times[0], start, 1
    while True:
        wanted = np.append(now, times[done:])
        steps = first_step, longest_step
        points, reached, status = _call(
            rates, jacobian, point, wanted, relative, absolute, stops[stops > now], steps
        )
        failed_at_once = status < _OUT_OF_STEPS and not reached[0] > now and not first_step
        # At rest LSODA guesses so long a first step that a stiff system cannot recover from it.
        if failed_at_once and jacobian and (fastest := np.abs(jacobian(point, now)).max()):
            first_step = min(0.1 / fastest, wanted[1] - now)
            if first_step:
                continue
        first_step = 0.0
        if status != _OUT_OF_STEPS:
            outputs[done:] = points[1:]
            return outputs, status > 0
        short = int(np.argmax(reached < wanted[1:]))
        outputs[done : done + short] = points[1 : short + 1]
        now, point, done = reached[short], points[short + 1], done + short


def _call(
    rates: Callable[..., Any],
    jacobian: Callable[..., Any] | None,
    start: Array,
    times: Array,
    relative: Array,
    absolute: Array,
    stops: Array,
    steps: tuple[float, float],
) -> tuple[Array, Array, int]:
    """The points, the time that the solver had reached at each, and ODEPACK's status. `steps`
    are the first and the longest; zero leaves either to the solver."""
    if routine := _compiled_routine():
        points, report, status = routine(
            rates, start.copy(), times, (), jacobian, 0, -1, -1, 1, relative, absolute, stops,
            *steps, 0.0, 0, _STEPS_BEFORE_RESTART, 0, 12, 5, 0,
        )  # fmt: skip
    else:
        points, report = _public_routine()(
            rates,
            start,
            times,
            Dfun=jacobian,
            full_output=True,
            rtol=relative,
            atol=absolute,
            tcrit=stops,
            h0=steps[0],
            hmax=steps[1],
            mxstep=_STEPS_BEFORE_RESTART,
        )
        words = report["message"]
        status = 2 if "success" in words else _OUT_OF_STEPS if "Excess work" in words else -2
    return points, report["tcur"], status


@cache
def _compiled_routine() -> Any:
    folder = Path(scipy.__file__).parent / "integrate"
    spec = PathFinder.find_spec("scipy.integrate._odepack", [str(folder)])
    if spec and spec.loader and scipy.__version__.startswith(_TESTED_RELEASES):
        with suppress(ImportError):
            module = module_from_spec(spec)
            spec.loader.exec_module(module)
            return module.odeint
    return None


@cache
def _public_routine() -> Any:
    from scipy.integrate import ODEintWarning, odeint

    # Failures are read from the report. catch_warnings would not be safe across threads.
    warnings.filterwarnings("ignore", category=ODEintWarning)
    return odeint
