"""Decides which cells belong to each population, or asks."""

from predprey_tui.observations.choices import ChoiceNeeded, Choices, listed
from predprey_tui.observations.formats.netlogo import RUN, STEP
from predprey_tui.observations.formats.table import Table
from predprey_tui.observations.layout.families import families_among, listed_family
from predprey_tui.observations.layout.groups import names_groups
from predprey_tui.observations.layout.kinds import Kind, columns_like, find_column, kind_of, telling
from predprey_tui.observations.layout.sources import Source
from predprey_tui.observations.layout.time_columns import find_times
from predprey_tui.observations.names import (
    bare,
    folded,
    is_named,
    matching,
    most_exact,
    role_of,
    spellings,
)
from predprey_tui.observations.numerals import is_gap
from predprey_tui.observations.series import PREDATOR, PREY, roles
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

NOT_OBSERVED = "none"
_MOST_SPECIES = 200


def _free(sources: list[Source], taken: dict[str, Source]) -> list[Source]:
    used = {(column, each.species) for each in taken.values() for column in each.columns}
    return [source for source in sources if (source.column, source.species) not in used]


class Layout:
    """The columns of a table, given the user's answers so far."""

    def __init__(self, table: Table, states: tuple[str, ...], choices: Choices) -> None:
        self.table, self.choices = table, choices
        self.state_of = {role: state for state, role in roles(states).items()}
        self.kinds = [kind_of(table, column) for column in range(len(table.names))]
        self.typed = self._typed_roles()
        self.times = find_times(table, self.kinds, choices.time)
        self.group_columns = [c for c in self._of_kind(*Kind) if names_groups(table, c)]
        self.numeric = self._of_kind(Kind.NUMBER)
        if not self.numeric:
            raise InputError(f"{table.source}: there is no column of counts beside the time.")
        self.sources = self._sources(states)
        self.used = {*self.times.taken}
        for source in self.sources.values():
            self.used |= {*source.columns, *(source.species or ())[:1]}

    def _of_kind(self, *kinds: Kind) -> list[int]:
        found = [column for column, kind in enumerate(self.kinds) if kind in kinds]
        return [column for column in found if column not in self.times.taken]

    def _likely_counts(self) -> list[int]:
        """Not a flask's number, nor the settings that BehaviorSpace puts before the step."""
        names = self.table.names
        first = names.index(STEP) if RUN in names and STEP in names else 0
        likely = [c for c in self.numeric if c >= first and c not in self.group_columns]
        return likely or self.numeric

    def _sources(self, states: tuple[str, ...]) -> dict[str, Source]:
        if long := self._long_sources():
            return self._assign(long)
        counts = self._likely_counts()
        single = [Source(self.table.label(column), column) for column in counts]
        families = families_among(self.table, counts, states)
        typed = [columns_like(self.table, text, self.numeric) for text in self.typed.values()]
        members = {column: tag for family in families for tag, column in family.members}
        if picked := {members[x[0]] for x in typed if len(x) == 1 and x[0] in members}:
            # With --prey prey_2, the predator is that of the same replicate.
            alike = [each for each in single if members.get(each.column) in (None, *picked)]
            return self._assign(alike if len(picked) == 1 else single)
        notes = list(self.table.notes)
        found = self._assign([*families, *(x for x in single if x.column not in members)])
        if len({bool(source.members) for source in found.values()}) > 1:
            # Prey 1 and prey 2 beside one predator are two species rather than two replicates.
            self.table.notes[:] = notes
            found = self._assign(single)
        if len({bool(source.members) for source in found.values()}) > 1:
            raise InputError(f"{self.table.source}: list the replicates of every population.")
        return found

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

    def _long_sources(self) -> list[Source]:
        """One source for each species, if a column names the species of each row."""
        table = self.table
        labels = {
            column: [name for name in spellings(table.cells(column)) if not is_gap(name)]
            for column in self._of_kind(Kind.TEXT, Kind.TIME_OR_TEXT)
        }
        most = min(_MOST_SPECIES, len(table.rows) / 2)
        labels = {column: found for column, found in labels.items() if 2 <= len(found) <= most}
        counts = telling(table, self._likely_counts())
        if not labels or any(role_of(table.names[column]) for column in counts):
            return []
        typed = self.typed.values()
        repeated = len(set(table.cells(self.times.main))) < len(table.rows)
        is_long = repeated and len(counts) == 1 and len(self.state_of) > 1
        species = (
            [c for c, found in labels.items() if any(matching(text, found) for text in typed)]
            or [c for c, found in labels.items() if any(map(role_of, found))]
            or [c for c in labels if is_named("species", table.names[c])]
            or [c for c in labels if is_long and c not in self.group_columns]
        )
        if not species:
            return []
        count = self._count_column(counts)
        where = " or ".join(map(table.label, species))
        table.notes.append(
            f"Long format: {where} names the population, and {table.label(count)} counts it."
        )
        return [
            Source(plain(name), count, (c, folded(name))) for c in species for name in labels[c]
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
            left = _free(sources, taken)
            if left and left[0].species is None:
                varying = telling(self.table, [source.column for source in left])
                left = [source for source in left if source.column in varying]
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
        free = _free(sources, taken)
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
                found = [found[i] for i in most_exact([x.name for x in found])] or found
            if len(found) == 1 and found[0] not in taken.values():
                taken[role] = found[0]
                named.append(f"{found[0].name} as {'the ' * (role in (PREY, PREDATOR))}{role}")
        if named:
            self.table.notes.append(f"Going by the names, took {' and '.join(named)}.")

    def _find_source(self, typed: str, sources: list[Source], role: str) -> Source:
        flag = role if role in (PREY, PREDATOR) else "column"
        if sources[0].species is None:
            return self._find_columns(typed, sources, flag)
        names = [source.name for source in sources]
        if len(found := matching(typed.strip(), names)) == 1:
            return sources[found[0]]
        raise InputError(
            f"{self.table.source}: each row names its population, so --{flag} takes one of"
            f" {listed(names)}, not '{typed[:80]}'."
        )

    def _find_columns(self, typed: str, sources: list[Source], flag: str) -> Source:
        table, columns = self.table, columns_like(self.table, typed, self.numeric)
        families = [source for source in sources if source.members]
        if len(columns) != 1 and len(found := matching(typed, [x.name for x in families])) == 1:
            return families[found[0]]
        if not columns and "," in typed:
            names = typed.split(",")
            return listed_family(table, [find_column(table, x, self.numeric, flag) for x in names])
        column = find_column(table, typed, self.numeric, flag)
        return Source(table.label(column), column)
