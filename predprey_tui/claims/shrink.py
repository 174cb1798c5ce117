"""From a counterexample to one with round numbers that fails plainly.

Hypothesis would shrink towards the boundary between passing and failing, where a counterexample
is at its least convincing, so this is done here.
"""

import math
from collections.abc import Iterator, Mapping
from functools import partial

from predprey_tui.claims.conjecture import Conjecture
from predprey_tui.claims.space import Example, bounds, contains, point_at
from predprey_tui.claims.trial import Trial, TrialResult, attempt
from predprey_tui.expressions import NoValue
from predprey_tui.models.validation import ModelError

# Sides that differ by this share of their size plainly differ when printed or plotted.
_PLAIN_EXCESS = 0.02
# A move must raise the excess by this factor, or the climb would creep on for ever.
_LEAST_GAIN = 1.01
_STEPS = (0.2, 0.05)
_MOST_DIGITS = 8


def improvements(
    conjecture: Conjecture, best: Trial, positions: Mapping[str, float]
) -> Iterator[Trial]:
    """Ever better counterexamples, so that the last one serves if time runs out."""
    for step in _STEPS:
        for name in positions:
            for move in (step, -step):
                while best.excess < _PLAIN_EXCESS and 0 <= positions[name] + move / 2 <= 1:
                    moved = {**positions, name: positions[name] + move}
                    trial = attempt(conjecture, partial(point_at, conjecture, moved))
                    if (
                        trial.result is not TrialResult.FAILS
                        or trial.excess <= _LEAST_GAIN * best.excess
                    ):
                        break
                    best, positions = trial, moved
                    yield best
    least = min(best.excess / 2, _PLAIN_EXCESS)
    failed: set[tuple[float, ...]] = set()
    # Twice, because rounding one setting can make room for rounding another.
    for name in 2 * conjecture.order[::-1]:
        for point in _rounder(conjecture, dict(best.point), name):
            if tuple(point.values()) not in failed:
                trial = attempt(conjecture, point.copy)
                if trial.result is TrialResult.FAILS and trial.excess >= least:
                    yield (best := trial)
                    break
                failed.add(tuple(point.values()))


def _rounder(conjecture: Conjecture, point: Example, name: str) -> Iterator[Example]:
    """The points that differ in one setting and are simpler to write, the simplest first."""
    value, usual = point[name], conjecture.base.value(name)
    candidates = [usual] if _digits(usual) <= 4 else []
    if value:
        power = math.floor(math.log10(abs(value)))
        candidates += [math.copysign(float(f"1e{power + up}"), value) for up in (0, 1)]
        for digits in range(_MOST_DIGITS):
            units = value / float(f"1e{max(power - digits, -300)}")
            ends = sorted((math.floor(units), math.ceil(units)), key=lambda end: abs(end - units))
            candidates += [float(f"{end}e{power - digits}") for end in ends]
    for candidate in dict.fromkeys(candidates):
        if candidate == value:
            return
        try:
            if changed := _kept_inside(conjecture, {**point, name: candidate}, name):
                yield changed
        except (NoValue, ModelError):
            continue


def _kept_inside(conjecture: Conjecture, point: Example, changed: str) -> Example | None:
    """Settings whose ranges follow the changed one are moved along with their ends."""
    for name in conjecture.order[conjecture.order.index(changed) + 1 :]:
        low, high = bounds(conjecture, name, point)
        point[name] = min(max(point[name], low), high)
    return point if contains(conjecture, point) else None


def _digits(value: float) -> int:
    return next(digits for digits in range(1, 18) if float(f"{value:.{digits}g}") == value)
