"""Seeded points at which formulas and assumptions are compared."""

import math
from random import Random


def draw(random: Random, low: float, high: float) -> float:
    """Half of the draws from a positive range are logarithmic, so that no decade is missed."""
    if low > 0 and random.random() < 0.5:
        return math.exp(random.uniform(math.log(low), math.log(high)))
    return random.uniform(low, high)
