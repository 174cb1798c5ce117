"""Decides which column is the time and which cells belong to each population, or asks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from predprey_tui.observations.choices import ChoiceNeeded, Choices, listed
from predprey_tui.observations.dates import COMPACT_DATE, is_date
from predprey_tui.observations.names import bare, is_named, matching, role_of
from predprey_tui.observations.numerals import is_gap, is_number, read_number
from predprey_tui.observations.series import PREDATOR, PREY, roles
from predprey_tui.observations.table import Row, Table
from predprey_tui.support.errors import InputError, did_you_mean
from predprey_tui.support.text import plain
from predprey_tui.support.toml import FileError

NOT_OBSERVED = "none"
_NUMBER_LIKE = re.compile(r"[~<>≈ ]*\d")
_SAMPLE = 200
_MOST_SPECIES = 200


@dataclass(frozen=True)
class Source:
    """Where a population's counts are: a column, or in long format those rows that name it."""

    name: str
    column: int
    species: tuple[int, str] | None = None

    def holds(self, row: Row) -> bool:
        return self.species is None or _folded(row.cells[self.species[0]]) == self.species[1]


def _folded(species: str) -> str:
    return " ".join(species.casefold().split())


def _species_in(cells: list[str]) -> list[str]:
    spellings: dict[str, str] = {}
    for cell in dict.fromkeys(cells):
        spellings.setdefault(_folded(cell), cell)
    return [cell for cell in spellings.values() if not is_gap(cell)]


def kind_of(table: Table, column: int) -> str:
    """What most of a column's first cells are: number, date, text, or empty."""
    cells = (row.cells[column] for row in table.rows)
    sample = list(islice((cell for cell in cells if not is_gap(cell)), _SAMPLE))
    if not sample:
        return "empty"
    if all(map(COMPACT_DATE.fullmatch, sample)):
        return "date"
    for kind, test in (("number", is_number), ("date", is_date)):
        if 2 * sum(map(test, sample)) >= len(sample):
            return kind
    # "4 k" under Lynx is a number to be mended, not a column to pass over.
    is_meant = role_of(table.names[column]) and all(_NUMBER_LIKE.match(cell) for cell in sample)
    return "number" if is_meant else "text"


def find_column(table: Table, typed: str, among: Sequence[int], flag: str) -> int:
    """The column that a user means by a name, or by a number counted from 1."""
    typed = typed.strip()
    labels = [table.label(column) for column in among]
    found = [among[index] for index in matching(typed, labels)]
    numbered = re.fullmatch(r"(?:column *)?([0-9]{1,6})", typed, re.IGNORECASE)
    if numbered and typed not in labels:
        found = [column for column in among if column + 1 == int(numbered[1])]
    if len(found) == 1:
        return found[0]
    if found:
        problem = f"fits several columns: {listed([table.label(column) for column in found])}."
    else:
        hint = did_you_mean(typed, labels, f"Choose from {listed(labels)}.")
        problem = f"is not a column that can be used here. {hint} Columns also count from 1."
    raise InputError(f"{table.source}: --{flag} '{typed[:80]}' {problem}")


class Layout:
    """The columns of a table, given the user's answers so far."""

    def __init__(self, table: Table, states: tuple[str, ...], choices: Choices) -> None:
        self.table, self.choices = table, choices
        self.state_of = {role: state for state, role in roles(states).items()}
        self.kinds = [kind_of(table, column) for column in range(len(table.names))]
        self.typed = self._typed_roles()
        self.time = self._time_column()
        self.numeric = [column for column in self._of_kind("number") if column != self.time]
        if not self.numeric:
            raise InputError(f"{table.source}: there is no column of counts beside the time.")
        self.sources = self._assign(self._long_sources() or self._wide_sources())

    def _of_kind(self, *kinds: str) -> list[int]:
        return [column for column, kind in enumerate(self.kinds) if kind in kinds]

    def _telling(self, columns: list[int]) -> list[int]:
        """Without constants, and without the unnamed row numbers that R and pandas write."""
        names = self.table.names
        varying = [column for column in columns if len(set(self.table.cells(column))) > 1]
        return [column for column in varying if names[column]] or varying or columns

    def _ask_column(self, question: str, flag: str, columns: list[int]) -> ChoiceNeeded:
        labels = [self.table.label(column) for column in columns]
        return ChoiceNeeded(f"{self.table.source}: {question}", flag, labels)

    def _typed_roles(self) -> dict[str, str]:
        typed = {PREY: self.choices.prey, PREDATOR: self.choices.predator}
        role_by_state = {state: role for role, state in self.state_of.items()}
        for pair in self.choices.column:
            state, _, column = pair.partition("=")
            if state.strip() not in role_by_state or not column:
                raise InputError(
                    f"--column '{pair[:80]}': write STATE=COLUMN, where STATE is one of"
                    f" {listed(list(role_by_state))}."
                )
            typed[role_by_state[state.strip()]] = column
        if typed[PREDATOR] not in (None, NOT_OBSERVED) and PREDATOR not in self.state_of:
            raise InputError("This model has one population, so it takes --prey only.")
        return {role: text for role, text in typed.items() if text is not None}

    def _time_column(self) -> int:
        table, usable = self.table, self._of_kind("number", "date")
        if not usable:
            raise InputError(f"{table.source}: no column holds times. Write numbers or dates.")
        if self.choices.time is not None:
            return find_column(table, self.choices.time, usable, "time")
        named = [
            column
            for column in usable
            if self.kinds[column] == "date"
            or (is_named("time", table.names[column]) and not role_of(table.names[column]))
        ]
        if len(named := self._telling(named)) == 1:
            return named[0]
        first = self._telling(usable)[0]
        for column in self._of_kind("text") if not named else ():
            if is_named("time", table.names[column]):
                line, cells = table.rows[0]
                raise FileError(
                    table.source,
                    line,
                    f"'{cells[column][:40]}' under {table.label(column)} is not a number or a date"
                    " like 2024-01-31. Mend the column, or choose another with --time.",
                )
        if not named and self._rises(first) and not role_of(table.names[first]):
            rivals = [column for column in self._telling(usable)[1:] if self._rises(column)]
            if not rivals:
                table.notes.append(f"Took {table.label(first)} as the time: it alone always rises.")
                return first
        others = [column for column in usable if column not in named]
        raise self._ask_column("which column is the time?", "time", named + others)

    def _rises(self, column: int) -> bool:
        cells = [cell for cell in self.table.cells(column) if not is_gap(cell)]
        for decimal in ("point", "comma"):
            values = [read_number(cell, decimal) for cell in cells]
            if all(a is not None and b is not None and a < b for a, b in pairwise(values)):
                return True
        return False

    def _wide_sources(self) -> list[Source]:
        return [Source(self.table.label(column), column) for column in self.numeric]

    def _long_sources(self) -> list[Source]:
        """One source for each species, if a column names the species of each row."""
        table = self.table
        labels = {column: _species_in(table.cells(column)) for column in self._of_kind("text")}
        most = min(_MOST_SPECIES, len(table.rows) / 2)
        labels = {column: found for column, found in labels.items() if 2 <= len(found) <= most}
        counts = self._telling(self.numeric)
        if not labels or any(role_of(table.names[column]) for column in counts):
            return []
        typed = self.typed.values()
        repeated = len(set(table.cells(self.time))) < len(table.rows)
        species = (
            [c for c, found in labels.items() if any(matching(text, found) for text in typed)]
            or [c for c, found in labels.items() if any(map(role_of, found))]
            or [c for c in labels if is_named("species", table.names[c])]
            or [c for c in labels if repeated and len(counts) == 1 and len(self.state_of) > 1]
        )
        if not species:
            return []
        count = self._count_column(counts)
        where = " or ".join(map(table.label, species))
        table.notes.append(
            f"Long format: {where} names the population, and {table.label(count)} counts it."
        )
        return [
            Source(plain(name), count, (c, _folded(name))) for c in species for name in labels[c]
        ]

    def _count_column(self, counts: list[int]) -> int:
        if self.choices.count is not None:
            return find_column(self.table, self.choices.count, self.numeric, "count")
        named = [column for column in counts if is_named("count", self.table.names[column])]
        if len(named or counts) == 1:
            return (named or counts)[0]
        raise self._ask_column("which column holds the counts?", "count", counts)

    def _assign(self, sources: list[Source]) -> dict[str, Source]:
        taken = {
            role: self._find_source(text, sources, role)
            for role, text in self.typed.items()
            if text != NOT_OBSERVED
        }
        if len(set(taken.values())) < len(taken):
            raise InputError(f"{self.table.source}: two populations were given the same column.")
        chosen_by_user = bool(taken)
        self._take_by_name(sources, taken)
        for role in (PREY, PREDATOR):
            left = [source for source in sources if source not in taken.values()]
            if left and left[0].species is None:
                telling = self._telling([source.column for source in left])
                left = [source for source in left if source.column in telling]
            if role in taken or role in self.typed or role not in self.state_of or not left:
                continue
            is_last = len(self.state_of) == 1 or (chosen_by_user and len(taken) == 1)
            if len(left) > 1 or not is_last:
                options = [source.name for source in left]
                options += [NOT_OBSERVED] * (bool(taken) or len(left) == 1 < len(self.state_of))
                raise ChoiceNeeded(f"{self.table.source}: which is the {role}?", role, options)
            taken[role] = left[0]
            self.table.notes.append(f"Took {left[0].name} as the {role}: nothing else was left.")
        if not taken:
            raise InputError(f"{self.table.source}: choose a column for at least one population.")
        for role in self.state_of:
            if role not in taken:
                self.table.notes.append(f"No column is compared with {self.state_of[role]}.")
        others = [source.name for source in sources if source not in taken.values()]
        if others and sources[0].species:
            self.table.notes.append(f"Left out the rows of {listed(others)}.")
        order = dict.fromkeys([PREY, PREDATOR, *self.state_of])
        return {role: taken[role] for role in order if role in taken}

    def _take_by_name(self, sources: list[Source], taken: dict[str, Source]) -> None:
        free = [source for source in sources if source not in taken.values()]
        by_state = {
            role: [source for source in free if bare(source.name) == bare(state)]
            for role, state in self.state_of.items()
            if role not in taken and role not in self.typed
        }
        # One letter alone proves little: P may stand for the prey.
        pair_is_named = all(by_state.get(role, True) for role in (PREY, PREDATOR))
        named = []
        for role, found in by_state.items():
            if not found or not (pair_is_named or role not in (PREY, PREDATOR)):
                found = [source for source in free if role_of(source.name) == role]
            if len(found) == 1 and found[0] not in taken.values():
                taken[role] = found[0]
                named.append(f"{found[0].name} as {'the ' * (role in (PREY, PREDATOR))}{role}")
        if named:
            self.table.notes.append(f"Going by the names, took {' and '.join(named)}.")

    def _find_source(self, typed: str, sources: list[Source], role: str) -> Source:
        flag = role if role in (PREY, PREDATOR) else "column"
        if sources[0].species is None:
            return sources[self.numeric.index(find_column(self.table, typed, self.numeric, flag))]
        names = [source.name for source in sources]
        if len(found := matching(typed.strip(), names)) == 1:
            return sources[found[0]]
        raise InputError(
            f"{self.table.source}: each row names its population, so --{flag} takes one of"
            f" {listed(names)}, not '{typed[:80]}'."
        )
