"""Rows that belong to different sites, flasks or runs: choosing some, and telling them apart."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from predprey_tui.observations.choices import ChoiceNeeded, listed
from predprey_tui.observations.formats.row import Row
from predprey_tui.observations.formats.table import Table
from predprey_tui.observations.layout.kinds import columns_like, find_column
from predprey_tui.observations.names import folded, is_named, matching, role_of, spellings
from predprey_tui.observations.numerals import is_gap
from predprey_tui.support.errors import InputError

ALL = "all"
"""As in --where treatment=all, which makes each treatment a replicate."""
REPLICATE = "replicate"
"""As in --where replicate=2, which also picks among replicates that stand in columns."""
MOST_REPLICATES = 50


def fill_group_names(table: Table) -> None:
    """A site is often named only beside its first row, as in merged cells."""
    for column, name in enumerate(table.names):
        cells = table.cells(column) if is_named("group", name) and not role_of(name) else []
        written = [cell for cell in cells if cell]
        if cells and cells[0] and len(set(written)) == len(written) <= len(cells) / 2:
            for row, cell in zip(table.rows, table.filled_down(column), strict=True):
                row.cells[column] = cell


def keep_rows(table: Table, conditions: Sequence[str]) -> tuple[list[int], str | None]:
    """Applies --where. Returns the columns to split by, and a replicate that is yet to be found."""
    split, tag = [], None
    columns = range(len(table.names))
    for condition in conditions:
        name, equals, wanted = condition.partition("=")
        named = [each for each in table.names if "=" in each and condition.startswith(f"{each}=")]
        if named:
            name, wanted = named[0], condition[len(named[0]) + 1 :]
        if not equals:
            raise InputError(f"--where '{condition[:80]}': write COLUMN=VALUE, as in Site=north.")
        if folded(name) == REPLICATE and len(columns_like(table, name, columns)) != 1:
            tag = wanted.strip()
            continue
        column = find_column(table, name, columns, "where")
        values = spellings(table.cells(column))
        found = matching(wanted.strip(), values)
        if wanted.strip() == ALL and ALL not in map(folded, values):
            split.append(column)
        elif len(found) == 1:
            value = values[found[0]]
            table.rows = [row for row in table.rows if folded(row.cells[column]) == folded(value)]
            table.notes.append(f"Kept only the rows where {table.label(column)} is {value}.")
        else:
            raise InputError(
                f"{table.source}: --where {table.label(column)} takes one of {listed(values)},"
                f" not '{wanted[:80]}'."
            )
    return split, tag


def names_groups(table: Table, column: int) -> bool:
    """By its heading, and by holding few enough values for each to be a series."""
    name = table.names[column]
    if not is_named("group", name) or role_of(name) or any(map(str.isdigit, name)):
        return False
    return len(spellings(table.cells(column))) <= len(table.rows) / 2


def split_rows(table: Table, columns: Sequence[int]) -> dict[str, list[Row]]:
    """The rows of each replicate by its name, which is empty if there is only one."""
    columns = [column for column in columns if len(spellings(table.cells(column))) > 1]
    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in table.rows:
        groups[tuple(folded(row.cells[column]) for column in columns)].append(row)
    return {_name(table, columns, rows[0]): rows for rows in groups.values()}


def _name(table: Table, columns: Sequence[int], row: Row) -> str:
    names = []
    for column in columns:
        label, value = table.label(column).strip("[]"), " ".join(row.cells[column].split())
        label = label.removesuffix(" number")
        names.append(value if label.lower() in value.lower() else f"{label} {value or '(blank)'}")
    return " ".join(names)


def which_rows(table: Table, columns: Sequence[int], why: str, offer_all: bool) -> ChoiceNeeded:
    options = []
    for column in columns:
        values = [*spellings(table.cells(column)), *[ALL] * offer_all]
        options += [f"{table.label(column)}={value}" for value in values]
    every = f" With {ALL}, they are fitted as replicates." * offer_all
    question = f"{table.source}: {why}. Which rows should be used?{every}"
    return ChoiceNeeded(question, "where", options)


def separating(table: Table, clashes: list[list[Row]], used: Collection[int]) -> list[int]:
    """The columns that tell apart rows which share a time, with a few values."""
    return [
        column
        for column, name in enumerate(table.names if clashes else ())
        if column not in used
        and not is_named("time", name)
        and all(len({folded(row.cells[column]) for row in rows}) > 1 for rows in clashes)
        and len(spellings(table.cells(column))) <= len(table.rows) / 3
    ]


def differing(table: Table, groups: Collection[list[Row]], used: Collection[int]) -> list[int]:
    """The columns that are constant within each group, but not between them."""
    found = []
    for column in range(len(table.names)):
        values = [{row.cells[column] for row in rows} for rows in groups]
        if column not in used and all(len(each) == 1 for each in values):
            distinct = {folded(cell) for each in values for cell in each if not is_gap(cell)}
            found += [column] * (len(distinct) > 1)
    return found
