"""A root between two points, by Chandrupatla's method: inverse quadratic steps where they are
safe, and bisection elsewhere.

scipy.optimize would serve, but importing it takes longer than twenty key presses' worth of work.
"""

from collections.abc import Callable

_MOST_STEPS = 200


def root_between(
    function: Callable[[float], float], first: float, second: float, within: float
) -> float:
    """The function's signs at the two ends must differ. At a jump, this finds the jump."""
    a, b = first, second
    fa, fb = function(a), function(b)
    share = fa / (fa - fb)
    for _ in range(_MOST_STEPS):
        least = within / abs(b - a) / 2
        if least >= 0.5 or not fa or not fb:
            break
        x = a + min(max(share, least), 1 - least) * (b - a)
        fx = function(x)
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        along, rise = (a - b) / (c - b), (fa - fb) / (fc - fb)
        if rise * rise < along and (1 - rise) ** 2 < 1 - along:
            towards_c = (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            share = fa / (fb - fa) * fc / (fb - fc) + towards_c
        else:
            share = 0.5
    return a if abs(fa) < abs(fb) else b
