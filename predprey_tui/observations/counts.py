"""Turns the cells of the chosen columns into numbers, in order of time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import fsum
from typing import NamedTuple

from predprey_tui.observations.choices import REPEATS, SEPARATE, ChoiceNeeded, Reading, listed
from predprey_tui.observations.formats.row import Row
from predprey_tui.observations.layout.groups import MOST_REPLICATES
from predprey_tui.observations.layout.kinds import Kind
from predprey_tui.observations.layout.populations import Layout
from predprey_tui.observations.layout.replicates import Replicate
from predprey_tui.observations.layout.sources import Source
from predprey_tui.observations.names import is_logarithm, is_named
from predprey_tui.observations.numerals import (
    LARGEST,
    OUTSIDE_LIMITS,
    decimal_mark,
    is_gap,
    is_number,
    read_number,
)
from predprey_tui.observations.series import Observations, Series
from predprey_tui.observations.times.column import may_be_time, read_times
from predprey_tui.observations.times.timeline import BadTime, TimeCells, Timeline
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number, plain
from predprey_tui.support.toml import FileError
from predprey_tui.support.work import checkpoint


class _Track(NamedTuple):
    """One population in one replicate."""

    replicate: str
    role: str
    source: Source
    stamps: range
    """Which of the reader's time cells are its rows."""


class CountReader:
    def __init__(self, layout: Layout, replicates: Sequence[Replicate]) -> None:
        self.layout, self.table, self.choices = layout, layout.table, layout.choices
        self.notes, self.warnings = self.table.notes, self.table.warnings
        self.stamps: list[tuple[Row, int]] = []
        """The row and column of each time cell."""
        self.tracks = self._tracks(replicates)
        self.counted = [
            (track, [i for i in track.stamps if not is_gap(self._count_cell(track, i))])
            for track in self.tracks
        ]
        if not any(indices for _, indices in self.counted):
            raise self._too_few()
        self.decimal = self._decimal()

    def observations(self) -> Observations:
        timeline = self._timeline()
        is_pooled = self.choices.repeats in REPEATS
        by_replicate: dict[str, dict[str, list[tuple[_Track, int]]]] = defaultdict(dict)
        for track, indices in self.counted:
            roles = by_replicate["" if is_pooled else track.replicate]
            roles.setdefault(track.role, []).extend((track, index) for index in indices)
        found = {name: self._replicate(name, x, timeline) for name, x in by_replicate.items()}
        kept = [each for each in found.values() if len(each.times) > 1]
        if not kept:
            raise self._too_few()
        if len(kept) > MOST_REPLICATES:
            raise InputError(
                f"{self.table.source}: over the limit of {MOST_REPLICATES} replicates."
            )
        if short := [name for name, each in found.items() if len(each.times) < 2]:
            self.warnings.append(f"Left out {listed(short)}: counts at fewer than two times.")
        self._warn_of_logarithms()
        times = {time for each in kept for time in each.times}
        return replace(
            kept[0],
            notes=tuple(map(plain, dict.fromkeys(self.notes))),
            warnings=tuple(map(plain, dict.fromkeys(self.warnings))),
            span=self._span(timeline, min(times), max(times)),
            others=tuple(kept[1:]),
        )

    def _too_few(self) -> InputError:
        return InputError(f"{self.table.source}: it needs counts at two times or more.")

    def _count_cell(self, track: _Track, index: int) -> str:
        return self.stamps[index][0].cells[track.source.column]

    def _tracks(self, replicates: Sequence[Replicate]) -> list[_Track]:
        tracks = []
        held, counted = set(), set()
        for replicate in replicates:
            sharing: dict[object, dict[str, Source]] = defaultdict(dict)
            for role, source in replicate.sources.items():
                sharing[source.species, self.layout.times.of(source.column)][role] = source
            for sources in sharing.values():
                first, start = next(iter(sources.values())), len(self.stamps)
                time = self.layout.times.of(first.column)
                for row in filter(first.holds, replicate.rows):
                    held.add(id(row))
                    if any(not is_gap(row.cells[each.column]) for each in sources.values()):
                        if is_gap(row.cells[time]):
                            problem = "This row has counts but no time."
                            raise FileError(self.table.source, row.line, problem)
                        counted.add(id(row))
                    elif not self._is_time(row.cells[time], time):
                        continue
                    # A row with no count stays for now: it may be where the clock passes midnight.
                    self.stamps.append((row, time))
                stamps = range(start, len(self.stamps))
                tracks += [_Track(replicate.name, *each, stamps) for each in sources.items()]
        if empty := len(held - counted):
            self.notes.append(f"Left out {empty} row{'s' * (empty > 1)} with no count.")
        return tracks

    def _is_time(self, cell: str, column: int) -> bool:
        return is_number(cell) if self.layout.kinds[column] == Kind.NUMBER else may_be_time(cell)

    def _decimal(self) -> str:
        cells = [row.cells[c] for row, c in self.stamps if self.layout.kinds[c] == Kind.NUMBER]
        cells += [self._count_cell(track, i) for track, indices in self.counted for i in indices]
        decimal = self.choices.decimal or decimal_mark(cells, self.table.delimiter)
        if example := next((cell for cell in cells if "," in cell), None):
            if (value := read_number(example, decimal)) is not None:
                self.notes.append(f"Read {example} as {value:.15g}.")
        elif decimal == "comma":
            self.notes.append("Read points as separating thousands.")
        return decimal

    def _fault(self, row: Row, column: int, problem: str) -> FileError:
        cell, label = row.cells[column][:40], self.table.label(column)
        return FileError(self.table.source, row.line, plain(f"'{cell}' under {label} {problem}"))

    def _timeline(self) -> Timeline:
        column = self.stamps[0][1]
        name = self.table.names[column] or self.table.label(column)
        reading = Reading(self.choices.dates) if self.choices.dates else None
        # Months 1 to 12 that come again are then counts to combine, not a second year.
        is_numeric = self.layout.kinds[column] == Kind.NUMBER and not is_named("year", name)
        if self.choices.repeats and is_numeric:
            reading = reading or Reading.SORTED
        cells = [row.cells[column] for row, column in self.stamps]
        runs = list(dict.fromkeys(track.stamps for track in self.tracks if track.stamps))
        try:
            timeline = read_times(TimeCells(name, cells, runs, self.decimal, reading))
        except BadTime as bad:
            raise self._fault(*self.stamps[bad.index], bad.problem) from None
        self.notes += timeline.notes
        return timeline

    def _span(self, timeline: Timeline, *ends: float) -> tuple[str, str] | None:
        words = []
        for index in map(timeline.times.index, ends):
            row, column = self.stamps[index]
            cell, meaning = row.cells[column], timeline.meaning(index)
            is_news = meaning and not cell.replace("'", "").startswith(meaning)
            words.append(plain(f"{cell} ({meaning})" if is_news else cell))
        is_bare = all(
            read_number(x, self.decimal) == end for x, end in zip(words, ends, strict=True)
        )
        return None if is_bare else (words[0], words[1])

    def _replicate(
        self, name: str, cells: dict[str, list[tuple[_Track, int]]], timeline: Timeline
    ) -> Observations:
        found = {role: self._by_time(each, timeline) for role, each in cells.items()}
        times = sorted({time for values in found.values() for time in values})
        if any(list(values) != sorted(values) for values in found.values()):
            self.notes.append("Sorted the rows by time.")
        series = []
        time_columns: dict[str, None] = {}
        for role, whole in self.layout.sources.items():
            if role in cells:
                sources = {track.source for track, _ in cells[role]}
                source = sources.pop() if len(sources) == 1 else whole
                series.append(Series(role, source.name, tuple(map(found[role].get, times))))
                time_columns[self._time_label(self.layout.times.of(source.column))] = None
        file, time_column = plain(self.table.source), " and ".join(time_columns)
        return Observations(file, time_column, tuple(times), tuple(series), replicate=plain(name))

    def _time_label(self, column: int) -> str:
        if not self.layout.times.own:
            return self.table.label(column)
        self.notes.append("The file has several time columns, and each count goes with its own.")
        return self.table.names[column]

    def _count(self, row: Row, column: int) -> float:
        value = read_number(row.cells[column], self.decimal)
        if value is None:
            example = "12.5" if self.decimal == "point" else "12,5"
            problem = f"is not a number. Write one like {example}, or NA for a gap."
            raise self._fault(row, column, problem)
        if abs(value) > LARGEST or 0 < abs(value) < 1 / LARGEST:
            raise self._fault(row, column, OUTSIDE_LIMITS)
        return value

    def _by_time(self, cells: list[tuple[_Track, int]], timeline: Timeline) -> dict[float, float]:
        counts: dict[float, list[float]] = defaultdict(list)
        stamps: dict[float, list[tuple[Row, int]]] = defaultdict(list)
        for track, index in cells:
            checkpoint()
            time = timeline.times[index]
            counts[time].append(self._count(self.stamps[index][0], track.source.column))
            stamps[time].append(self.stamps[index])
        name = cells[0][0].source.name if cells else ""
        repeats = [group for group in stamps.values() if len(group) > 1]
        if self.choices.repeats in REPEATS and repeats:
            self.notes.append(f"Took the {self.choices.repeats} of the counts that share a time.")
        elif clashes := [g for g in repeats if any(row.cells != g[0][0].cells for row, _ in g)]:
            (first, column), (second, _) = clashes[0][:2]
            may_be_runs = 2 * len(repeats) > len(stamps) and not self.choices.repeats
            raise ChoiceNeeded(
                f"{self.table.source}: lines {first.line} and {second.line} both give"
                f" {name} at {plain(first.cells[column])}."
                " How should counts that share a time be combined?",
                "repeats",
                [*REPEATS, *[SEPARATE] * may_be_runs],
            )
        elif repeats:
            self.notes.append(f"Counted identical rows once, such as line {repeats[0][1][0].line}.")
        if (lowest := min(map(min, counts.values()), default=0)) < 0:
            self.notes.append(f"{name} has negative values, down to {number(lowest)}.")
        is_sum = self.choices.repeats == "sum"
        return {time: fsum(each) / (1 if is_sum else len(each)) for time, each in counts.items()}

    def _warn_of_logarithms(self) -> None:
        names = [self.table.names[track.source.column] for track in self.tracks]
        names += [track.source.name for track in self.tracks if track.source.species]
        if logged := list(dict.fromkeys(filter(is_logarithm, names))):
            self.warnings.append(
                f"By the name, {listed(logged)} may hold logarithms, yet the numbers are taken as"
                " counts. If so, the rates will be wrong: give the counts themselves."
            )
