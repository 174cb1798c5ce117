"""What a column holds, and which column a user means."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import islice

from predprey_tui.observations.choices import listed
from predprey_tui.observations.formats.table import Table
from predprey_tui.observations.names import matching, role_of
from predprey_tui.observations.numerals import is_gap, is_number
from predprey_tui.observations.times.column import may_be_time
from predprey_tui.observations.times.dates import COMPACT_DATE, is_date
from predprey_tui.support.errors import InputError, did_you_mean

_NUMBER_LIKE = re.compile(r"[~<>≈ ]*\d")
_SAMPLE = 200


class Kind(Enum):
    NUMBER = auto()
    DATE = auto()
    TIME_OR_TEXT = auto()
    """Such as May or T1, which may as well name a group."""
    TEXT = auto()
    EMPTY = auto()


def kind_of(table: Table, column: int) -> Kind:
    """What most of a column's first cells are."""
    cells = (row.cells[column] for row in table.rows)
    sample = list(islice((cell for cell in cells if not is_gap(cell)), _SAMPLE))
    if not sample:
        return Kind.EMPTY
    has_role = role_of(table.names[column])
    if all(map(COMPACT_DATE.fullmatch, sample)) and not has_role:
        return Kind.DATE
    for kind, test in (
        (Kind.NUMBER, is_number),
        (Kind.DATE, is_date),
        (Kind.TIME_OR_TEXT, may_be_time),
    ):
        if 2 * sum(map(test, sample)) >= len(sample):
            return kind
    # "4 k" under Lynx is a number to be mended, not a column to pass over.
    is_meant = has_role and all(_NUMBER_LIKE.match(cell) for cell in sample)
    return Kind.NUMBER if is_meant else Kind.TEXT


def telling(table: Table, columns: list[int]) -> list[int]:
    """Without constants, and without the unnamed row numbers that R and pandas write."""
    varying = [column for column in columns if len(set(table.cells(column))) > 1]
    return [column for column in varying if table.names[column]] or varying or columns


def columns_like(table: Table, typed: str, among: Sequence[int]) -> list[int]:
    typed = typed.strip()
    labels = [table.label(column) for column in among]
    numbered = re.fullmatch(r"(?:column *)?([0-9]{1,6})", typed, re.IGNORECASE)
    if numbered and typed not in labels:
        return [column for column in among if column + 1 == int(numbered[1])]
    return [among[index] for index in matching(typed, labels)]


def find_column(table: Table, typed: str, among: Sequence[int], flag: str) -> int:
    """The column that a user means by a name, or by a number counted from 1."""
    found = columns_like(table, typed, among)
    if len(found) == 1:
        return found[0]
    if found:
        problem = f"fits several columns: {listed([table.label(column) for column in found])}."
    else:
        labels = [table.label(column) for column in among]
        hint = did_you_mean(typed.strip(), labels, f"Choose from {listed(labels)}.")
        problem = f"is not a column that can be used here. {hint} Columns also count from 1."
    raise InputError(f"{table.source}: --{flag} '{typed.strip()[:80]}' {problem}")
