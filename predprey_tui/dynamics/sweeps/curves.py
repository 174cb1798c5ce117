"""A sweep sampled for drawing: denser at peaks and at the edges of gaps, and broken at jumps."""

from collections.abc import Iterator

import numpy as np

from predprey_tui.dynamics.sweeps.sweep import Interval, Row, SweepTable, as_numbers, coarse_to_fine
from predprey_tui.dynamics.system.flow import Array

_HALVINGS = 6
_SHARE_OF_GRID = 0.85
# As shares of a curve's whole height: a step that is halved, and one that may be a jump. It is one
# if it is also `_SUDDEN` times its two neighbours together.
_STEEP, _JUMP, _SUDDEN = 0.06, 0.15, 8
# A curve that varies by less than this share of its size is flat, and the rest is solver's error.
_FLAT = 1e-5


class Curves:
    def __init__(self, sweep_table: SweepTable, interval: Interval, points: int) -> None:
        self.sweep_table, self.interval, self.points = sweep_table, interval, points
        self.rows: dict[float, Row] = {}
        self._jumps: list[tuple[float, int]] = []

    def fill(self) -> Iterator[float]:
        """Yields the share that is done, after each point."""
        grid = self.interval.values(self.points)
        for done in self._add([grid[index] for index in coarse_to_fine(self.points)]):
            yield _SHARE_OF_GRID * done / self.points
        for halving in range(_HALVINGS):
            values, steps = self._steps()
            # A level step between two steep ones may straddle a peak.
            beside = np.pad(steps, ((1, 1), (0, 0)))
            rough = np.maximum(steps, np.minimum(beside[:-2], beside[2:])).max(axis=1)
            worst = np.argsort(-rough, kind="stable")[: self.points // 4 + 2]
            cells = worst[rough[worst] > _STEEP]
            for _ in self._add([self.interval.between(*values[x : x + 2]) for x in cells]):
                yield _SHARE_OF_GRID + (1 - _SHARE_OF_GRID) * halving / _HALVINGS
        values, steps = self._steps()
        beside = np.pad(np.where(steps > 1, 0, steps), ((1, 1), (0, 0)))
        sudden = (steps > _JUMP) & (steps <= 1) & (steps > _SUDDEN * (beside[:-2] + beside[2:]))
        self._jumps = [(values[index], int(column)) for index, column in np.argwhere(sudden)]

    def table(self) -> tuple[Array, Array]:
        """The setting's rising values, and a column for each measure, with NaN inside a jump."""
        values, table = self._numbers()
        for after, column in self._jumps:
            index = int(np.searchsorted(values, after, side="right"))
            values = np.insert(values, index, after)
            table = np.insert(table, index, table[index - 1], axis=0)
            table[index, column] = np.nan
        return values, table

    def _add(self, values: list[float]) -> Iterator[int]:
        """Yields how many are done."""
        for index, row in enumerate(self.sweep_table.rows([(value,) for value in values])):
            self.rows[values[index]] = row
            yield index + 1

    def _numbers(self) -> tuple[Array, Array]:
        values = sorted(self.rows)
        table = np.array([as_numbers(self.rows[value]) for value in values])
        return np.array(values), table.reshape(len(values), len(self.sweep_table.measures))

    def _steps(self) -> tuple[list[float], Array]:
        """The change between neighbours, as a share of the curve's height; 2 at a gap's edge."""
        values, table = self._numbers()
        with np.errstate(all="ignore"):
            highs, lows = np.fmax.reduce(table), np.fmin.reduce(table)
            heights = np.maximum(highs - lows, _FLAT * np.maximum(abs(highs), abs(lows)))
            steps = np.nan_to_num(np.abs(np.diff(table, axis=0)) / heights)
        return values.tolist(), np.where(np.diff(np.isnan(table), axis=0), 2.0, steps)
