"""Decides which column is the time of each count, or asks."""

from dataclasses import dataclass, field
from itertools import pairwise

from predprey_tui.observations.choices import ChoiceNeeded
from predprey_tui.observations.formats.netlogo import STEP
from predprey_tui.observations.formats.table import Table
from predprey_tui.observations.layout.kinds import Kind, columns_like, find_column, telling
from predprey_tui.observations.layout.time_parts import joined_column, parts_among
from predprey_tui.observations.names import is_named, is_only, role_of, time_words, words_of
from predprey_tui.observations.numerals import DECIMALS, is_gap, read_number
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import FileError


@dataclass(frozen=True)
class TimeColumns:
    main: int
    taken: frozenset[int]
    """Every column that holds times or a part of them."""
    own: dict[int, int] = field(default_factory=dict)
    """The time column of each column of counts, if there are several."""

    def of(self, column: int) -> int:
        return self.own.get(column, self.main)


def find_times(table: Table, kinds: list[Kind], typed: str | None) -> TimeColumns:
    """If it joins columns, the table and `kinds` gain one."""
    usable = [c for c, kind in enumerate(kinds) if kind not in (Kind.TEXT, Kind.EMPTY)]
    if not usable:
        raise InputError(f"{table.source}: no column holds times. Write numbers or dates.")
    if typed is not None:
        return _typed(table, kinds, usable, typed)
    if STEP in table.names:
        return _single(table.names.index(STEP))
    if several := _one_for_each(table, kinds, usable):
        return several
    if parts := parts_among(
        table, [c for c in range(len(kinds)) if not role_of(table.names[c])], kinds
    ):
        return _joined(table, kinds, parts)
    return _single(_only_time(table, kinds, usable))


def _single(column: int) -> TimeColumns:
    return TimeColumns(column, frozenset([column]))


def _joined(table: Table, kinds: list[Kind], parts: dict[str, int]) -> TimeColumns:
    column = joined_column(table, parts)
    kinds.append(Kind.DATE)
    return TimeColumns(column, frozenset([column, *parts.values()]))


def _typed(table: Table, kinds: list[Kind], usable: list[int], typed: str) -> TimeColumns:
    if "+" not in typed or columns_like(table, typed, usable):
        column = find_column(table, typed, usable, "time")
        several = _one_for_each(table, kinds, usable)
        if several and any(table.cells(c) != table.cells(column) for c in several.taken):
            table.warnings.append(
                f"All counts are put at the times in {table.label(column)}, though the file has"
                " several time columns that differ. Without --time, each keeps its own."
            )
        return _single(column)
    columns = [find_column(table, name, range(len(kinds)), "time") for name in typed.split("+")]
    if len(parts := parts_among(table, columns, kinds)) < len(columns):
        raise InputError(
            f"{table.source}: --time '{typed[:80]}' does not make one time. Columns that can be"
            " joined are a date and a clock time, or are named year, month, day, hour and minute."
        )
    return _joined(table, kinds, parts)


def _one_for_each(table: Table, kinds: list[Kind], usable: list[int]) -> TimeColumns | None:
    """Columns of times that are named alike, as in day, prey, day, predator."""
    named = {c: time_words(table.names[c]) for c in usable if is_named("time", table.names[c])}
    times = [c for c, words in named.items() if words and list(named.values()).count(words) > 1]
    counts = [c for c in usable if c not in times and kinds[c] == Kind.NUMBER]
    if len({named[column] for column in times}) != 1:
        return None
    own = {}
    for column in counts:
        name = table.names[column]
        alike = [c for c in times if role_of(name) and role_of(table.names[c]) == role_of(name)]
        if len(alike) != 1:
            alike = [c for c in times if name and {*words_of(name)} < {*words_of(table.names[c])}]
        before = [c for c in times if c < column]
        is_after = counts[0] < times[0] and counts[-1] < times[-1]
        beside = [c for c in times if c > column][:1] if is_after else before[-1:]
        own[column] = (alike if len(alike) == 1 else beside or times)[0]
    if len(set(own.values())) < 2:
        return None
    return TimeColumns(times[0], frozenset(times), own)


def _only_time(table: Table, kinds: list[Kind], usable: list[int]) -> int:
    names = table.names
    named = [
        column
        for column in usable
        if kinds[column] == Kind.DATE
        or (is_named("time", names[column]) and not role_of(names[column]))
    ]
    named = telling(table, named or [c for c in usable if _is_run_of_times(table, kinds, c)])
    # Year wins over "handling time", and a date over the year that it falls in.
    distinct = {column: len(set(table.cells(column))) for column in named}
    finest = [column for column in named if distinct[column] == max(distinct.values())]
    exact = [c for c in finest if kinds[c] == Kind.DATE or is_only("time", names[c])]
    for found in (named, exact):
        if len(found) == 1:
            return found[0]
    for column, kind in enumerate(kinds if not named else ()):
        if kind == Kind.TEXT and is_named("time", names[column]):
            line, cells = table.rows[0]
            raise FileError(
                table.source,
                line,
                f"'{cells[column][:40]}' under {table.label(column)} is not a number or a date"
                " like 2024-01-31. Mend the column, or choose another with --time.",
            )
    first, *rest = telling(table, [c for c in usable if kinds[c] != Kind.TIME_OR_TEXT] or usable)
    is_alone = _rises(table, first) and not any(_rises(table, column) for column in rest)
    if not named and is_alone and not role_of(names[first]):
        table.notes.append(f"Took {table.label(first)} as the time: it alone always rises.")
        return first
    labels = [table.label(column) for column in dict.fromkeys(named + usable)]
    raise ChoiceNeeded(f"{table.source}: which column is the time?", "time", labels)


def _is_run_of_times(table: Table, kinds: list[Kind], column: int) -> bool:
    """Day 1, Day 2, Day 3 under any heading, but not the treatments T1 and T2."""
    is_group = is_named("group", table.names[column])
    return kinds[column] == Kind.TIME_OR_TEXT and not is_group and len(set(table.cells(column))) > 2


def _rises(table: Table, column: int) -> bool:
    cells = [cell for cell in table.cells(column) if not is_gap(cell)]
    for decimal in DECIMALS:
        values = [read_number(cell, decimal) for cell in cells]
        if all(a is not None and b is not None and a < b for a, b in pairwise(values)):
            return True
    return False
