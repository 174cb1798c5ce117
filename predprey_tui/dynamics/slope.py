"""The derivative of a quantity with respect to a setting, by Richardson extrapolation."""

from collections.abc import Callable

from predprey_tui.expressions import NoValue, Undecided

_FIRST_STEP = 1e-2
_TRIES = 5


def slope(quantity: Callable[[float], float], at: float) -> float:
    """Central differences, or one-sided at the edge of where the quantity exists. Steps shrink
    until two estimates agree, so a jump or a corner gives no number."""
    middle = quantity(at)
    step = _FIRST_STEP * (abs(at) or 1.0)
    for _ in range(_TRIES):
        for side in (0, 1, -1):
            try:
                coarse, fine = _estimates(quantity, at, middle, step, side)
            except Undecided:
                raise
            except NoValue:
                continue
            if abs(fine - coarse) <= 1e-6 * abs(fine) + 1e-11 * abs(middle) / step:
                return fine
            break
        step /= 8
    raise Undecided("the quantity is not smooth enough here to have a slope")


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
