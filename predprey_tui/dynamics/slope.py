"""The derivative of a quantity with respect to a setting, by Richardson extrapolation."""

from collections.abc import Callable

from predprey_tui.expressions import NoValue, Undecided

_FIRST_STEP = 1e-2
_TRIES = 5
_TRIES_AT_ZERO = 16


def slope(quantity: Callable[[float], float], at: float) -> float:
    """Central differences, or one-sided at the edge of where the quantity exists. Steps shrink
    until two estimates agree, so a jump or a corner gives no number."""
    middle = quantity(at)
    step = _FIRST_STEP * abs(at) or _step_from_zero(quantity, middle)
    for _ in range(_TRIES if at else _TRIES_AT_ZERO):
        for side in (0, 1, -1):
            try:
                coarse, fine = _estimates(quantity, at, middle, step, side)
            except Undecided:
                raise
            except NoValue:
                continue
            slack = 1e-6 * abs(fine) + 1e-11 * abs(middle) / step
            is_corner = not side and _is_corner(quantity, at, step, 100 * slack)
            if abs(fine - coarse) <= slack and not is_corner:
                return fine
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
        if change >= 1e-7 * abs(middle):
            return step
    return _FIRST_STEP


def _is_corner(quantity: Callable[[float], float], at: float, step: float, slack: float) -> bool:
    """The gap between the slopes on the two sides shrinks with the step, unless it is a corner."""
    wide, narrow = (
        abs(quantity(at + h) + quantity(at - h) - 2 * quantity(at)) / h
        for h in (step / 2, step / 4)
    )
    return narrow > max(0.8 * wide, slack)


def _estimates(
    quantity: Callable[[float], float], at: float, middle: float, step: float, side: int
) -> tuple[float, float]:
    def difference(h: float) -> float:
        if side:
            return (quantity(at + side * h) - middle) / (side * h)
        return (quantity(at + h) - quantity(at - h)) / (2 * h)

    gain = 2 if side else 4
    wide, half, narrow = (difference(step / parts) for parts in (1, 2, 4))
    first, second = (gain * half - wide) / (gain - 1), (gain * narrow - half) / (gain - 1)
    return second, (gain**2 * second - first) / (gain**2 - 1)
