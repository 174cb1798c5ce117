"""Two ways to choose examples that Hypothesis lacks: spread evenly, and uphill from a near miss.

A unit point gives each varied setting a position, from 0 at the low end of its range to 1.
"""

from collections.abc import Callable, Iterator
from random import Random

UnitPoint = tuple[float, ...]

# Draws overshoot a range by this much, which gives each end a share of them.
_PAST_THE_ENDS = 0.075
_FIRST_STEP = 0.08
_LONGEST_STEP = 0.5
# As a share of a range: a shorter step would change the score by little more than solver noise.
_SHORTEST_STEP = 1e-5


def position(share: float) -> float:
    """From an even draw between 0 and 1."""
    return _clamped(share * (1 + 2 * _PAST_THE_ENDS) - _PAST_THE_ENDS)


def spread(dimensions: int, count: int, random: Random) -> Iterator[UnitPoint]:
    """A Latin hypercube (McKay, Beckman and Conover 1979, Technometrics 21, 239): each of `count`
    slices of each range is visited once."""
    columns = [random.sample(range(count), count) for _ in range(dimensions)]
    for row in range(count):
        yield tuple(position((column[row] + random.random()) / count) for column in columns)


def climb(score: Callable[[UnitPoint], float], start: UnitPoint, most_steps: int) -> UnitPoint:
    """Compass search (Kolda, Lewis and Torczon 2003, SIAM Review 45, 385): along each range, a step
    doubles if it gains, and else turns and shrinks."""
    here, height = start, score(start)
    steps = [_FIRST_STEP] * len(start)
    while most_steps > 0 and any(abs(step) > _SHORTEST_STEP for step in steps):
        for axis, step in enumerate(steps):
            steps[axis] = step / 3
            for move in (step, -step) if abs(step) > _SHORTEST_STEP else ():
                there = (*here[:axis], _clamped(here[axis] + move), *here[axis + 1 :])
                if there == here:
                    continue
                most_steps -= 1
                if (found := score(there)) > height:
                    here, height = there, found
                    steps[axis] = min(max(2 * move, -_LONGEST_STEP), _LONGEST_STEP)
                    break
    return here


def _clamped(value: float) -> float:
    return min(max(value, 0.0), 1.0)
