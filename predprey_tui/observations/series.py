"""Observed populations over time, as plain immutable data."""

from dataclasses import dataclass, replace

from predprey_tui.support.text import number

# The roles of the first two series. Any further series is named after a state of the model.
PREY, PREDATOR = "prey", "predator"
_MOST_NAMED = 4


@dataclass(frozen=True)
class Series:
    role: str
    column: str
    """The column it was read from, as people should see it: "Hare", or "column 2"."""
    values: tuple[float | None, ...]
    """One for each time; None is a gap."""


@dataclass(frozen=True)
class Observations:
    """One run of counts. If a file holds replicates, this is the first, and it carries the rest."""

    source: str
    time_column: str
    times: tuple[float, ...]
    """Rising strictly, in the file's own numbers (1900, 1901…). The notes say how dates count."""
    series: tuple[Series, ...]
    notes: tuple[str, ...] = ()
    """Sentences on whatever was decided, skipped or converted while reading."""
    warnings: tuple[str, ...] = ()
    """Sentences on what may make the numbers mean something else than they seem to."""
    span: tuple[str, str] | None = None
    """The first and last time of all replicates in words, unless they are plain numbers."""
    replicate: str = ""
    """Its name, such as "flask A", if there are several."""
    others: tuple["Observations", ...] = ()
    """The further replicates. Each has its own times, in the same unit, and its own columns."""

    @property
    def replicates(self) -> tuple["Observations", ...]:
        """Each by itself. They share a model's rates, and each has its own start and t = 0."""
        return (replace(self, others=()), *self.others) if self.others else (self,)

    @property
    def first_and_last(self) -> tuple[str, str]:
        """The earliest and latest time as they were read: "1900", or "1 March 2024 08:00"."""
        times = [each.times[end] for each in self.replicates for end in (0, -1)]
        return self.span or (number(min(times), 10), number(max(times), 10))

    @property
    def elapsed(self) -> tuple[float, ...]:
        """The times on the model's clock, where 0 is the first observation."""
        return tuple(time - self.times[0] for time in self.times)

    def by_state(self, states: tuple[str, ...]) -> dict[str, Series]:
        """The series that each observed state of a model is compared with."""
        state_of = {role: state for state, role in roles(states).items()}
        return {state_of[each.role]: each for each in self.series if each.role in state_of}

    def columns_taken(self) -> str:
        """In words: "time: Year, prey: Hare, predator: Lynx"."""
        taken = [f"{each.role}: {each.column}" for each in self.series]
        return ", ".join([f"time: {self.time_column}", *taken])

    def as_read(self) -> str:
        """What to show wherever data are loaded, so that a misreading is seen at once."""
        first, last = self.first_and_last
        text = f"Columns taken: {self.columns_taken()}. Times run from {first} to {last}."
        if not self.others:
            return text
        names = [each.replicate for each in self.replicates]
        shown = names if len(names) <= _MOST_NAMED else [*names[:2], "…", names[-1]]
        return f"{text} There are {len(names)} replicates: {', '.join(shown)}."


def roles(states: tuple[str, ...]) -> dict[str, str]:
    """Each state's role. The prey is n and the predator p, or else the first and second states."""
    prey = "n" if "n" in states else next((state for state in states if state != "p"), states[0])
    others = [state for state in states if state != prey]
    predator = "p" if "p" in others else next(iter(others), None)
    return {s: PREY if s == prey else PREDATOR if s == predator else s for s in states}
