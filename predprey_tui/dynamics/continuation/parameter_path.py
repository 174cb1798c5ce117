"""The range of the setting that continuation varies, as positions from 0 to 1."""

import math
from functools import cached_property, lru_cache

from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.dynamics.system.vector_field import LARGEST_LOG, VectorField
from predprey_tui.expressions import NoValue

# A little beyond each end, so that a point exactly on the end is crossed.
_MARGIN = 1e-3
# A branch stops a little short of a limit, where the model may have no value.
_AT_LIMIT = 1e-5
LEAST_STEPS = 24
# The relative step of a forward difference: near the square root of rounding.
_NUDGE = 1e-7
# Within this share of a range through zero, a point is at zero.
_AT_ZERO = 1e-9


class ParameterPath:
    """A family's flows along an interval. Positions run from 0 to 1 on a nearly logarithmic scale,
    whatever the interval's own, so that what happens near the small end is not stepped over."""

    def __init__(self, family: Family, interval: Interval, steps: int = LEAST_STEPS) -> None:
        self.steps = steps
        self.family, self.low, self.high = family, interval.low, interval.high
        least = min(abs(self.low), abs(self.high))
        self._unit = least / 10 if self.low * self.high > 0 else (self.high - self.low) / 1000
        self._ends = math.asinh(self.low / self._unit), math.asinh(self.high / self._unit)
        self.noise = _AT_ZERO * (self.high - self.low) * (self.low * self.high <= 0)
        self.flow = lru_cache(maxsize=8)(self._flow)
        self.study = lru_cache(maxsize=32)(self._study)
        """For the positions at which starts are sought, so that equilibria are found once."""

    @cached_property
    def limits(self) -> tuple[float, float]:
        return -_MARGIN * self.allows(-_MARGIN), 1 + _MARGIN * self.allows(1 + _MARGIN)

    def value(self, position: float) -> float:
        first, last = self._ends
        if position in (0, 1):
            return self.high if position else self.low
        along = first + position * (last - first)
        return self._unit * math.sinh(min(max(along, -LARGEST_LOG), LARGEST_LOG))

    def position(self, value: float) -> float:
        first, last = self._ends
        return (math.asinh(value / self._unit) - first) / (last - first)

    def rounded(self, value: float) -> float:
        """To the digits that locating a point gets right."""
        return 0.0 if abs(value) <= self.noise else float(f"{value:.8g}")

    def is_at_limit(self, position: float) -> bool:
        return not self.limits[0] + _AT_LIMIT < position < self.limits[1] - _AT_LIMIT

    def longest_stride(self, position: float) -> float:
        """In position: short on the linear scale as well as on the path's own."""
        speed = (self.value(position + _MARGIN) - self.value(position)) / _MARGIN
        return min(1, 1.5 * (self.high - self.low) / speed) / self.steps

    def field(self, like: VectorField, position: float) -> VectorField:
        return VectorField(self.flow(position), like.modes, like.sizes)

    def nudge(self, position: float) -> float:
        """A step for differencing, away from the ends, beyond which nothing may be allowed."""
        first, last = self._ends
        return math.copysign(min(_NUDGE / (last - first), _MARGIN), 0.5 - position)

    def allows(self, position: float) -> bool:
        try:
            self.flow(float(position))
        except NoValue:
            return False
        return True

    def _study(self, position: float) -> Study:
        return self.family.study(self.value(position))

    def _flow(self, position: float) -> Flow:
        return self._study(position).flow
