"""The settings that a conjecture ranges over."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from predprey_tui.claims.conjecture import Conjecture, definition
from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import Apply, NoValue, Value
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.functions import CONSTANTS

Example = dict[str, float]

# A value on a bound that is a formula may differ from it by rounding, and still counts as inside.
_ROUNDING = 1e-12
_LOGARITHMIC_FROM = 10
_DECADES_ABOVE_ZERO = 6
_SHARE_NEAR_ZERO = 0.25


def bounds(conjecture: Conjecture, name: str, point: Mapping[str, float]) -> tuple[float, float]:
    """The range of one setting, given the values of those before it in `conjecture.order`."""
    earlier = conjecture.order[: conjecture.order.index(name)]
    scope = _Partial(conjecture, {each: point[each] for each in earlier})
    span = conjecture.vary[name]
    low, high = evaluate_number(span.low, scope), evaluate_number(span.high, scope)
    if low > high:
        raise NoValue(f"the range of {name} is empty")
    return low, high


def point_at(conjecture: Conjecture, positions: Mapping[str, float]) -> Example:
    """Each position runs from 0, the low end, to 1, the high end."""
    point: Example = {}
    for name in conjecture.order:
        point[name] = along(*bounds(conjecture, name, point), positions[name])
    return {name: point[name] for name in conjecture.vary}


def contains(conjecture: Conjecture, point: Mapping[str, float]) -> bool:
    for name in conjecture.order:
        low, high = bounds(conjecture, name, point)
        if not low - _ROUNDING * abs(low) <= point[name] <= high + _ROUNDING * abs(high):
            return False
    return True


def along(low: float, high: float, position: float) -> float:
    """Logarithmic over a decade or more. A range from zero gives a quarter to its small end."""
    if not 0 < position < 1:
        return low if position <= 0 else high
    if low < high <= 0:
        return -along(-high, -low, 1 - position)
    if low > 0 and high >= _LOGARITHMIC_FROM * low:
        value = math.exp((1 - position) * math.log(low) + position * math.log(high))
    elif low == 0 and position < _SHARE_NEAR_ZERO:
        decades = _DECADES_ABOVE_ZERO * (position / _SHARE_NEAR_ZERO - 1)
        value = high * _SHARE_NEAR_ZERO * 10**decades
    else:
        value = (1 - position) * low + position * high
    return min(max(value, low), high)


@dataclass(frozen=True)
class _Partial:
    """A scope in which only some settings have been drawn, so the whole may not yet be allowed."""

    conjecture: Conjecture
    drawn: Mapping[str, float]

    def lookup(self, name: str) -> Value:
        if name in self.drawn:
            return self.drawn[name]
        if name in self.conjecture.model.constants:
            return evaluate_number(definition(self.conjecture.base, name), self)
        return CONSTANTS[name] if name in CONSTANTS else self._study().lookup(name)

    def form(self, node: Apply) -> Value:
        return self._study().form(node)

    def _study(self) -> Study:
        return Study(self.conjecture.base.changed(self.drawn))
