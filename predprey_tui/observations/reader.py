"""Observations from a file, from pasted text, or built in.

Whatever is ambiguous raises `ChoiceNeeded`, and whatever was decided is told in the notes.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import fsum
from pathlib import Path

from predprey_tui.observations.builtin import BUILT_IN
from predprey_tui.observations.choices import ChoiceNeeded, Choices, listed
from predprey_tui.observations.columns import Layout, Source, find_column
from predprey_tui.observations.dates import as_numbers, date_order, has_short_year, read_date
from predprey_tui.observations.delimited import read_delimited
from predprey_tui.observations.names import is_named, matching
from predprey_tui.observations.numerals import LARGEST, decimal_mark, is_gap, read_number
from predprey_tui.observations.series import Observations, Series
from predprey_tui.observations.table import Row, Table
from predprey_tui.observations.workbook import read_workbook
from predprey_tui.support.errors import InputError, did_you_mean
from predprey_tui.support.files import decode, read_bytes
from predprey_tui.support.text import number, plain
from predprey_tui.support.toml import FileError
from predprey_tui.support.work import checkpoint

MOST_BYTES = 20_000_000
REPEATS = ("mean", "sum")

_TWO_STATES = ("n", "p")
_NO_CHOICES = Choices()
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def load_observations(
    name: str | Path, states: tuple[str, ...] = _TWO_STATES, choices: Choices = _NO_CHOICES
) -> Observations:
    """Reads a built-in data set or a file, for a model with these states."""
    path = Path(name)
    if isinstance(name, str) and name in BUILT_IN:
        return _built_in(BUILT_IN[name], states, choices)
    try:
        data = read_bytes(path, MOST_BYTES)
    except InputError as error:
        hint = did_you_mean(str(name), BUILT_IN, "") if not path.suffix else ""
        raise InputError(f"{error} {hint}".strip()) from None
    return parse_observations(data, str(name), states, choices)


def parse_observations(
    content: str | bytes,
    source: str = "pasted table",
    states: tuple[str, ...] = _TWO_STATES,
    choices: Choices = _NO_CHOICES,
) -> Observations:
    """Reads pasted text, or the bytes of a file. It never touches the disk."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if len(data) > MOST_BYTES:
        raise InputError(f"{source}: larger than the limit of {MOST_BYTES / 1e6:g} MB.")
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{source}: an old or locked workbook. Save it as plain .xlsx or CSV.")
    if data.startswith(_ZIP):
        table = read_workbook(data, source, choices.sheet)
    else:
        table = read_delimited(decode(data, source), source)
    for condition in choices.where:
        _keep_rows(table, condition)
    return _CellReader(Layout(table, states, choices)).observations()


def _built_in(whole: Observations, states: tuple[str, ...], choices: Choices) -> Observations:
    """Goes through the reader, so that the columns can be chosen as in a file."""
    header = [whole.time_column, *(series.column for series in whole.series)]
    rows = zip(whole.times, *(series.values for series in whole.series), strict=True)
    text = "\n".join(",".join(map(str, row)) for row in [header, *rows])
    return replace(parse_observations(text, whole.source, states, choices), notes=whole.notes)


def _keep_rows(table: Table, condition: str) -> None:
    name, equals, wanted = condition.partition("=")
    named = [label for label in table.names if "=" in label and condition.startswith(f"{label}=")]
    if named:
        name, wanted = named[0], condition[len(named[0]) + 1 :]
    if not equals:
        raise InputError(f"--where '{condition[:80]}': write COLUMN=VALUE, as in Site=north.")
    column = find_column(table, name, range(len(table.names)), "where")
    values = list(dict.fromkeys(table.cells(column)))
    found = matching(wanted.strip(), values)
    if len(found) != 1:
        raise InputError(
            f"{table.source}: --where {table.label(column)} takes one of {listed(values)},"
            f" not '{wanted[:80]}'."
        )
    table.rows = [row for row in table.rows if row.cells[column] == values[found[0]]]
    table.notes.append(f"Kept only the rows where {table.label(column)} is {values[found[0]]}.")


class _CellReader:
    """Turns the cells of the chosen columns into numbers, in order of time."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.table, self.choices = layout, layout.table, layout.choices
        self.notes = self.table.notes
        sources = layout.sources.values()
        self.used = {layout.time, *(source.column for source in sources)}
        self.rows = [
            row
            for row in self.table.rows
            if any(each.holds(row) and not is_gap(row.cells[each.column]) for each in sources)
        ]
        held = sum(any(each.holds(row) for each in sources) for row in self.table.rows)
        if empty := held - len(self.rows):
            self.notes.append(f"Left out {empty} row{'s' * (empty > 1)} with no count.")
        numeric = [column for column in sorted(self.used) if layout.kinds[column] == "number"]
        cells = [row.cells[column] for row in self.rows for column in numeric]
        self.decimal = self.choices.decimal or decimal_mark(cells, self.table.delimiter)
        if example := next((cell for cell in cells if "," in cell), None):
            if (value := read_number(example, self.decimal)) is not None:
                self.notes.append(f"Read {example} as {value:.15g}.")
        elif self.decimal == "comma":
            self.notes.append("Read points as separating thousands.")

    def observations(self) -> Observations:
        row_times = self._times()
        found = {
            role: self._values_by_time(source, row_times)
            for role, source in self.layout.sources.items()
        }
        times = sorted(set(row_times))
        if len(times) < 2:
            raise InputError(f"{self.table.source}: it needs counts at two times or more.")
        self._refuse_mixed_groups([])
        if any(list(values) != sorted(values) for values in found.values()):
            self.notes.append("Sorted the rows by time.")
        series = tuple(
            Series(role, source.name, tuple(map(found[role].get, times)))
            for role, source in self.layout.sources.items()
        )
        notes = tuple(map(plain, dict.fromkeys(self.notes)))
        time_column = self.table.label(self.layout.time)
        return Observations(plain(self.table.source), time_column, tuple(times), series, notes)

    def _fault(self, row: Row, column: int, problem: str) -> FileError:
        cell, label = row.cells[column][:40], self.table.label(column)
        return FileError(self.table.source, row.line, plain(f"'{cell}' under {label} {problem}"))

    def _number(self, row: Row, column: int) -> float:
        value = read_number(row.cells[column], self.decimal)
        if value is None:
            gap = "" if column == self.layout.time else ", or NA for a gap"
            example = "12.5" if self.decimal == "point" else "12,5"
            raise self._fault(row, column, f"is not a number. Write one like {example}{gap}.")
        if abs(value) > LARGEST or 0 < abs(value) < 1 / LARGEST:
            raise self._fault(row, column, "is outside the limits of 1e-100 to 1e100.")
        return value

    def _times(self) -> list[float]:
        column = self.layout.time
        for row in self.rows:
            if is_gap(row.cells[column]):
                raise FileError(self.table.source, row.line, "This row has counts but no time.")
        if self.layout.kinds[column] == "number" or not self.rows:
            return [self._number(row, column) for row in self.rows]
        order = self.choices.dates or date_order([row.cells[column] for row in self.rows])
        dates = []
        for row in self.rows:
            checkpoint()
            if (date := read_date(row.cells[column], order)) is None:
                raise self._fault(row, column, "is not a date. Write one like 2024-01-31.")
            dates.append(date)
        span = max(dates).year - min(dates).year
        for row, date in zip(self.rows, dates, strict=True):
            if span > 80 and has_short_year(row.cells[column]):
                mend = "has no date" if date.year == 1 else "needs four digits for its year"
                raise self._fault(row, column, f"{mend}.")
        times, unit = as_numbers(dates)
        self.notes.append(unit)
        return times

    def _values_by_time(self, source: Source, times: Sequence[float]) -> dict[float, float]:
        counts: dict[float, list[float]] = defaultdict(list)
        rows: dict[float, list[Row]] = defaultdict(list)
        for row, time in zip(self.rows, times, strict=True):
            checkpoint()
            if source.holds(row) and not is_gap(row.cells[source.column]):
                counts[time].append(self._number(row, source.column))
                rows[time].append(row)
        repeats = [group for group in rows.values() if len(group) > 1]
        if self.choices.repeats and repeats:
            self.notes.append(f"Took the {self.choices.repeats} of the counts that share a time.")
        elif clashes := [g for g in repeats if any(row.cells != g[0].cells for row in g)]:
            self._refuse_mixed_groups(clashes)
            first, second = clashes[0][:2]
            raise ChoiceNeeded(
                f"{self.table.source}: lines {first.line} and {second.line} both give"
                f" {source.name} at {plain(first.cells[self.layout.time])}."
                " How should counts that share a time be combined?",
                "repeats",
                REPEATS,
            )
        elif repeats:
            self.notes.append(f"Counted identical rows once, such as line {repeats[0][1].line}.")
        if (lowest := min(map(min, counts.values()), default=0)) < 0:
            self.notes.append(f"{source.name} has negative values, down to {number(lowest)}.")
        is_sum = self.choices.repeats == "sum"
        return {time: fsum(each) / (1 if is_sum else len(each)) for time, each in counts.items()}

    def _refuse_mixed_groups(self, clashes: list[list[Row]]) -> None:
        """Asks which treatment is meant, if a column tells several apart."""
        if self.choices.repeats:
            return
        species = {each.species[0] for each in self.layout.sources.values() if each.species}
        options = []
        for column, name in enumerate(self.table.names):
            if column in self.used | species:
                continue
            separates = bool(clashes) and all(
                len({row.cells[column] for row in group}) > 1 for group in clashes
            )
            if is_named("group", name) or (separates and not is_named("time", name)):
                values = dict.fromkeys(row.cells[column] for row in self.rows)
                if 1 < len(values) <= len(self.rows) / 3:
                    options += [f"{self.table.label(column)}={value}" for value in values]
        if options:
            question = f"{self.table.source}: it holds several series. Which rows should be used?"
            raise ChoiceNeeded(question, "where", options)
