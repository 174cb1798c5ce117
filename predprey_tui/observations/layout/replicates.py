"""Divides the counts of a table into replicates, or asks which rows are meant."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from predprey_tui.observations.choices import SEPARATE, Reading, listed
from predprey_tui.observations.formats.row import Row
from predprey_tui.observations.layout import groups
from predprey_tui.observations.layout.populations import Layout
from predprey_tui.observations.layout.sources import Source
from predprey_tui.observations.names import is_named, matching
from predprey_tui.observations.numerals import is_gap
from predprey_tui.support.errors import InputError


@dataclass(frozen=True)
class Replicate:
    name: str
    rows: list[Row]
    sources: dict[str, Source]
    """By role. Each is a single column."""


def replicates_of(layout: Layout, split: list[int], tag: str | None) -> list[Replicate]:
    """`split` and `tag` are what --where asked for."""
    table = layout.table
    in_columns = _in_columns(layout, tag)
    named = [column for column in layout.group_columns if column not in layout.used]
    named = [column for column in named if len(groups.split_rows(table, [column])) > 1]
    by_name = groups.split_rows(table, sorted({*named, *split}))
    if layout.choices.repeats == SEPARATE:
        by_name = _by_occurrence(layout, by_name)
    elif not layout.choices.repeats:
        _ask_if_unlike(layout, by_name, named, split)
        if len(by_name) > groups.MOST_REPLICATES:
            why = f"it holds {len(by_name)} series, and {groups.MOST_REPLICATES} is the limit"
            columns = groups.differing(table, by_name.values(), layout.used)
            raise groups.which_rows(table, columns, why, offer_all=False)
        settings = groups.differing(table, by_name.values(), {*layout.used, *named, *split})
        if settings:
            table.warnings.append(
                f"The replicates differ in {listed([table.label(c) for c in settings])}, yet share"
                " one set of rates in a fit. --where COLUMN=VALUE keeps only some of them."
            )
    return [
        Replicate(f"{name} {own}".strip(), rows, sources)
        for name, rows in by_name.items()
        for own, sources in in_columns.items()
    ]


def _in_columns(layout: Layout, wanted: str | None) -> dict[str, dict[str, Source]]:
    table = layout.table
    by_tag: dict[str, dict[str, Source]] = defaultdict(dict)
    for role, source in layout.sources.items():
        for tag, column in source.members:
            by_tag[tag][role] = Source(table.label(column), column)
    if wanted is not None:
        tags = list(by_tag)
        if len(found := matching(wanted, tags)) != 1:
            has = f"takes one of {listed(tags)}" if tags else "names no column of this file"
            raise InputError(f"{table.source}: --where {groups.REPLICATE} {has}.")
        return {"": by_tag[tags[found[0]]]}
    return {f"replicate {tag}": each for tag, each in by_tag.items()} or {"": layout.sources}


def _same_time(layout: Layout, rows: list[Row]) -> list[list[Row]]:
    """The rows that give one population at a time which is written the same."""
    found: dict[tuple[Source, str], list[Row]] = defaultdict(list)
    for source in layout.sources.values():
        time = layout.times.of(source.column)
        for row in rows:
            if source.holds(row) and not is_gap(row.cells[source.column]):
                found[source, row.cells[time]].append(row)
    return [each for each in found.values() if any(row.cells != each[0].cells for row in each)]


def _ask_if_unlike(
    layout: Layout, by_name: dict[str, list[Row]], named: list[int], split: list[int]
) -> None:
    """Flasks are replicates, but treatments are meant to differ, and other groups may."""
    table = layout.table
    doubtful = [c for c in named if is_named("treatment", table.names[c]) and c not in split]
    if not doubtful and layout.choices.dates != Reading.IN_ORDER:
        clashes = [each for rows in by_name.values() for each in _same_time(layout, rows)]
        doubtful = groups.separating(table, clashes, layout.used)
    if doubtful:
        raise groups.which_rows(table, doubtful, "it holds several series", offer_all=True)


def _by_occurrence(layout: Layout, by_name: dict[str, list[Row]]) -> dict[str, list[Row]]:
    """The first row for each time goes to the first replicate, the second to the second."""
    found: dict[str, list[Row]] = defaultdict(list)
    for name, rows in by_name.items():
        seen: Counter[tuple[object, ...]] = Counter()
        for row in rows:
            key = (row.cells[layout.times.main], *(x.holds(row) for x in layout.sources.values()))
            seen[key] += 1
            found[f"{name} replicate {seen[key]}".strip()].append(row)
    return found
