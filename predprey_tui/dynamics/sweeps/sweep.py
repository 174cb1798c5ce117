"""Quantities at many values of one or two settings: coarse to fine, and remembered."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import Node, NoValue, Number, Value, evaluate, symbol
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number
from predprey_tui.support.work import checkpoint

if TYPE_CHECKING:
    from predprey_tui.observations.series import Observations

Result = Value | NoValue
Row = tuple[Result, ...]
Measure = Node | Callable[[Study], Value]
GridPoint = tuple[float, ...]

SAME_VALUE = 3e-7
"""Values of a setting that were located apart count as one within this share."""

_MOST_ROWS_KEPT = 12_000
# A range needs some floats inside it, and room to add its ends.
_NARROWEST, _LARGEST = 1e-12, 1e300
_ROUNDING = 1e-15


class NotAllowed(NoValue):
    """The model does not allow these settings."""


@dataclass(frozen=True)
class Interval:
    """The values that a setting runs through. `first` may be above `last`."""

    name: str
    first: float
    last: float
    log: bool = False

    def __post_init__(self) -> None:
        name, size = symbol(self.name), max(abs(self.first), abs(self.last))
        if size > _LARGEST:
            raise InputError(f"The range of {name} must stay within ±{number(_LARGEST)}.")
        if self.high - self.low <= _NARROWEST * size:
            raise InputError(f"The range of {name} starts and ends at {number(self.first)}.")
        if self.log and self.low <= 0:
            raise InputError(f"A logarithmic range of {name} must lie above zero.")

    @property
    def low(self) -> float:
        return min(self.first, self.last)

    @property
    def high(self) -> float:
        return max(self.first, self.last)

    def holds(self, value: float) -> bool:
        """With room for the rounding of a point that was located on an end."""
        slack = SAME_VALUE * abs(value)
        return self.low - slack <= value <= self.high + slack

    def values(self, count: int) -> list[float]:
        """Rounded, so that a grid through 0.3 or 0 holds just that."""
        spaced = np.geomspace if self.log else np.linspace
        noise = 0 if self.log else _ROUNDING * (self.high - self.low)
        inner = spaced(self.first, self.last, count)[1:-1]
        rounded = [float(f"{x:.15g}") if abs(x) > noise else 0.0 for x in inner]
        return [self.first, *rounded, self.last]

    def between(self, one: float, other: float) -> float:
        return math.sqrt(one) * math.sqrt(other) if self.log else one / 2 + other / 2


@dataclass(frozen=True)
class Family:
    """The settings that are left when some are swept. Equal wherever the swept ones stand now."""

    model: Model
    swept: tuple[str, ...]
    others: tuple[tuple[str, Node], ...]
    observations: "Observations | None" = None

    @classmethod
    def of(cls, study: Study, *swept: str) -> "Family":
        settings = study.settings
        others = tuple((x, settings.formula(x)) for x in settings.changes if x not in swept)
        return cls(study.model, swept, others, study.observations)

    def holding(self, name: str, value: float) -> "Family":
        """With one of the swept settings kept at a value."""
        swept = tuple(each for each in self.swept if each != name)
        return Family(self.model, swept, (*self.others, (name, Number(value))), self.observations)

    def study(self, *point: float) -> Study:
        return Study(self.settings(*point), self.observations)

    def settings(self, *point: float) -> Settings:
        numbers = (Number(float(x)) for x in point)
        changes = dict((*self.others, *zip(self.swept, numbers, strict=True)))
        try:
            return Settings(self.model, changes)
        except InputError as error:
            raise NotAllowed(str(error).rstrip(".")) from None


class SweepTable:
    """Some measures of a family, at the points asked for so far."""

    def __init__(self, family: Family, measures: tuple[Measure, ...]) -> None:
        self.family, self.measures = family, measures
        self._rows: dict[GridPoint, Row] = {}

    def rows(self, points: Iterable[GridPoint]) -> Iterator[Row]:
        for point in points:
            if (row := self._rows.get(point)) is None:
                if len(self._rows) >= _MOST_ROWS_KEPT:
                    self._rows = {}
                row = self._rows[point] = self._computed(point)
            yield row

    def _computed(self, point: GridPoint) -> Row:
        checkpoint()
        try:
            study = self.family.study(*point)
        except NotAllowed as refusal:
            return (NotAllowed(refusal.reason),) * len(self.measures)
        return tuple(_result(study, measure) for measure in self.measures)


@lru_cache(maxsize=16)
def sweep_table(family: Family, measures: tuple[Measure, ...]) -> SweepTable:
    return SweepTable(family, measures)


def _result(study: Study, measure: Measure) -> Result:
    try:
        return measure(study) if callable(measure) else evaluate(measure, study)
    except NoValue as missing:
        # A fresh one, because a traceback would keep the whole study alive.
        return type(missing)(missing.reason)


def as_numbers(results: Sequence[Result]) -> Array:
    """True is 1 and false is 0. Words and gaps are NaN."""
    return np.array([math.nan if isinstance(x, NoValue | str) else float(x) for x in results])


def coarseness(count: int) -> np.ndarray:
    """For each index of a grid, the stride of the coarsest sub-grid that holds it."""
    indices = np.arange(count)
    strides = indices & -indices
    strides[[0, -1]] = 1 << count.bit_length()
    return np.asarray(strides)


def coarse_to_fine(count: int) -> Iterator[int]:
    return map(int, np.argsort(-coarseness(count), kind="stable"))
