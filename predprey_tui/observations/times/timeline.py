"""The cells of a time column, and what they are read as."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from predprey_tui.observations.choices import Reading
from predprey_tui.support.work import checkpoint

_Value = TypeVar("_Value")


class BadTime(Exception):
    """The caller knows the cell's line."""

    def __init__(self, index: int, problem: str) -> None:
        self.index, self.problem = index, problem


@dataclass(frozen=True)
class TimeCells:
    name: str
    cells: Sequence[str]
    runs: Sequence[range]
    """The cells of each replicate or species, which are in the order of the file."""
    decimal: str
    reading: Reading | None

    def each(self, read: Callable[[str], _Value | None], problem: str) -> list[_Value]:
        found: dict[str, _Value] = {}
        for index, cell in enumerate(self.cells):
            if cell not in found:
                checkpoint()
                if (value := read(cell)) is None:
                    raise BadTime(index, problem)
                found[cell] = value
        return [found[cell] for cell in self.cells]


@dataclass(frozen=True)
class Timeline:
    times: Sequence[float]
    notes: list[str] = field(default_factory=list)
    meaning: Callable[[int], str] = lambda index: ""
    """What the cell at an index was taken for, if it does not say so itself."""
