"""Replicates that stand in columns: prey_1, prey_2, or hare (site A), hare (site B)."""

import re
from collections import defaultdict
from collections.abc import Sequence

from predprey_tui.observations.formats.table import Table
from predprey_tui.observations.layout.sources import Source
from predprey_tui.observations.names import bare, is_named, role_of, words_of

_TAG = re.compile(r"\d+|[a-z]|i{2,3}|iv|vi{1,3}|ix|north|south|east|west")
_FIRST_TAG = re.compile(r"\d+|a|ii|north|south|east|west")
"""Every numbering holds one of these, which m and f, or x and y, do not."""
_NOT_REPLICATES = frozenset(["age", "stage", "instar", "class", "sp", "species", "lag"])


def families_among(table: Table, columns: Sequence[int], states: Sequence[str]) -> list[Source]:
    """One source for each set of columns whose names differ only in a replicate's tag."""
    own = set(map(bare, states))
    named = {c: words_of(table.names[c]) for c in columns if table.names[c]}
    by_stem: dict[tuple[str, ...], dict[int, str]] = defaultdict(dict)
    for column, words in named.items():
        is_state = "".join(words) in own and any(map(str.isdigit, words))
        if is_state or not _NOT_REPLICATES.isdisjoint(words):
            continue
        by_stem[tuple(words)][column] = ""
        for place, word in enumerate(words):
            if len(words) > 1 and _TAG.fullmatch(word):
                by_stem[(*words[:place], *words[place + 1 :])][column] = word
    found: dict[tuple[str, ...], Source] = {}
    # Of n_1, n_2, p_1, p_2 the stems are n and p, not 1 and 2.
    for stem, tags in sorted(by_stem.items(), key=lambda each: not role_of(" ".join(each[0]))):
        taken = {column for source in found.values() for column in source.columns}
        if len(tags) > 1 and taken.isdisjoint(tags) and not "".join(stem).isdigit():
            if not any(tags.values()) or len(set(tags.values())) < len(tags):
                tags = {column: str(order) for order, column in enumerate(tags, 1)}
            if any(map(_FIRST_TAG.fullmatch, tags.values())):
                found[stem] = _family(stem, tags)
    return [each for stem, each in found.items() if _is_plain(stem, each, [*found.values()], own)]


def _family(stem: tuple[str, ...], tags: dict[int, str]) -> Source:
    kept = [word for word in stem if not is_named("group", word)] or stem
    if "" in tags.values():  # R and pandas rename a second prey to prey.1.
        tags = {column: str(order) for order, column in enumerate(tags, 1)}
    members = tuple((tag.upper() if len(tag) < 4 else tag, column) for column, tag in tags.items())
    return Source(" ".join(kept), members[0][1], members=members)


def _is_plain(stem: tuple[str, ...], family: Source, found: list[Source], states: set[str]) -> bool:
    """Beside a second family, that is. Alone, x1 and x2 may as well be two species."""
    tags = dict(family.members).keys()
    if any(len(tags & dict(other.members).keys()) > 1 for other in found if other != family):
        return True
    name = " ".join(stem)
    return bool(role_of(name)) or (len(states) == 1 and is_named("group", name))


def listed_family(table: Table, columns: Sequence[int]) -> Source:
    """Columns that the user lists. They are paired with the other species' in that order."""
    members = tuple((str(order), column) for order, column in enumerate(columns, 1))
    return Source(", ".join(map(table.label, columns)), columns[0], members=members)
