"""Where the counts of a population are."""

from dataclasses import dataclass

from predprey_tui.observations.formats.row import Row
from predprey_tui.observations.names import folded


@dataclass(frozen=True)
class Source:
    """A column, or in long format those of its rows that name the species."""

    name: str
    column: int
    species: tuple[int, str] | None = None
    members: tuple[tuple[str, int], ...] = ()
    """The tag and column of each replicate, if they stand in columns: ("2", 5) for prey_2."""

    def holds(self, row: Row) -> bool:
        return self.species is None or folded(row.cells[self.species[0]]) == self.species[1]

    @property
    def columns(self) -> list[int]:
        return [column for _, column in self.members] or [self.column]
