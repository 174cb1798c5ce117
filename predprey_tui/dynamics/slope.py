"""The derivative of a quantity with respect to a setting, by SciPy's finite differences."""

from collections.abc import Callable

import numpy as np
from scipy.differentiate import derivative

from predprey_tui.expressions import NoValue, Undecided

_FIRST_STEP = 1e-2  # Relative: wide enough to stand clear of the noise.
_TRIES, _TRIES_AT_ZERO = 5, 16
_AGREEMENT = 1e-6  # Between two step sizes: a tenth of the accuracy that we promise.
_NOISE = 1e-11  # The relative error of a quantity, which differences magnify.
_NOTICED = 1e-7  # A relative change that stands well clear of that noise.
_SHRINKS = 0.8  # Halving the step halves a smooth gap, and leaves a corner's as it is.


def slope(quantity: Callable[[float], float], at: float) -> float:
    """Central differences, or one-sided at the edge of where the quantity exists. Steps shrink
    until two estimates agree, so a jump or a corner gives no number."""
    middle = quantity(at)
    step = _FIRST_STEP * abs(at) or _step_from_zero(quantity, middle)
    values = np.vectorize(lambda x: quantity(float(x)), otypes=[float])
    for _ in range(_TRIES if at else _TRIES_AT_ZERO):
        for side in (0, 1, -1):
            try:
                found = derivative(
                    values, at, maxiter=2, order=6, initial_step=step, step_direction=side
                )
            except Undecided:
                raise
            except NoValue:
                continue
            slack = _AGREEMENT * abs(found.df) + _NOISE * abs(middle) / step
            if found.error <= slack and (side or not _is_corner(quantity, at, step, 100 * slack)):
                return float(found.df)
            break
        step /= 8
    raise Undecided("the quantity is not smooth enough here to have a slope")


def _step_from_zero(quantity: Callable[[float], float], middle: float) -> float:
    """Zero gives no scale, so the step grows until it changes the quantity by more than noise."""
    for step in (_FIRST_STEP, 1e1, 1e4, 1e7, 1e10):
        try:
            change = abs(quantity(step) - middle)
        except NoValue:
            break
        if change >= _NOTICED * abs(middle):
            return step
    return _FIRST_STEP


def _is_corner(quantity: Callable[[float], float], at: float, step: float, slack: float) -> bool:
    """The gap between the slopes on the two sides shrinks with the step, unless it is a corner."""
    wide, narrow = (
        abs(quantity(at + h) + quantity(at - h) - 2 * quantity(at)) / h
        for h in (step / 2, step / 4)
    )
    return narrow > max(_SHRINKS * wide, slack)
