"""Quantities at many values of one or two settings: coarse to fine, and remembered."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.batch import Batch
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import Node, NoValue, Value, evaluate, symbol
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
_PLACES_IN_A_BATCH = 160
_NARROWEST, _LARGEST = 1e-12, 1e300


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
        noise = 0 if self.log else 1e-15 * (self.high - self.low)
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

    def study(self, *place: float) -> Study:
        return Study(self.settings(*place), self.observations)

    def settings(self, *place: float) -> Settings:
        changes = {**dict(self.others), **dict(zip(self.swept, place, strict=True))}
        try:
            return Settings(self.model, changes)
        except InputError as error:
            raise NotAllowed(str(error).rstrip(".")) from None


class SweepTable:
    """Some measures of a family, at the places asked for so far."""

    def __init__(self, family: Family, measures: tuple[Measure, ...]) -> None:
        self.family, self.measures = family, measures
        self._rows: dict[GridPoint, Row] = {}

    def rows(self, places: Sequence[GridPoint]) -> Iterator[Row]:
        """One for each place, in order. Neighbours in that order share the search for orbits."""
        size = _PLACES_IN_A_BATCH if self.family.model.is_driven else 1
        for first in range(0, len(places), size):
            batch, wanted = Batch(), places[first : first + size]
            known = {place: row for place in wanted if (row := self._rows.get(place)) is not None}
            studies = {place: self._study(place, batch) for place in wanted if place not in known}
            for place in wanted:
                if place not in known:
                    known[place] = self._computed(place, studies.pop(place))
                yield known[place]

    def _study(self, place: GridPoint, batch: Batch) -> Study | NotAllowed:
        checkpoint()
        try:
            return batch.study(self.family.settings(*place), self.family.observations)
        except NotAllowed as refusal:
            return NotAllowed(refusal.reason)

    def _computed(self, place: GridPoint, study: Study | NotAllowed) -> Row:
        checkpoint()
        row = tuple(
            study if isinstance(study, NotAllowed) else _result(study, measure)
            for measure in self.measures
        )
        if len(self._rows) >= _MOST_ROWS_KEPT:
            self._rows = {}
        self._rows[place] = row
        return row


@lru_cache(maxsize=16)
def sheet(family: Family, measures: tuple[Measure, ...]) -> SweepTable:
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
