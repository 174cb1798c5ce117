"""The ranges of two settings, as a square of positions from 0 to 1."""

from collections.abc import Sequence
from functools import lru_cache

from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.dynamics.system.flow import Array

# A curve takes at least so many steps to cross the plane.
_LEAST_STEPS = 40
# Curves stop this far inside the edges, beyond which the model may have no value.
INSET = 2e-6

Pair = tuple[float, float]


class ParameterPlane:
    """Axis 0 is the first setting, and axis 1 the second."""

    def __init__(self, family: Family, intervals: Sequence[Interval]) -> None:
        self.family, self.intervals = family, intervals
        self.axes = [_Axis(family, each, _LEAST_STEPS) for each in intervals]
        self.line = lru_cache(maxsize=16)(self._line)

    def values(self, positions: Sequence[float] | Array) -> Pair:
        first, second = (
            x.rounded(x.value(float(y))) for x, y in zip(self.axes, positions, strict=True)
        )
        return first, second

    def family_along(self, axis: int, other: float) -> Family:
        """With the other setting held at a position."""
        return self.family.holding(self.intervals[1 - axis].name, self.axes[1 - axis].value(other))

    def _line(self, other: float) -> ParameterPath:
        """Along the first setting."""
        return ParameterPath(self.family_along(0, other), self.intervals[0])


class _Axis(ParameterPath):
    """Only a scale. What is allowed depends on both settings, and shows in each Newton step."""

    limits = INSET, 1 - INSET

    def allows(self, position: float) -> bool:
        return True
