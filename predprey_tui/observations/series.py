"""Observed populations over time, as plain immutable data."""

from dataclasses import dataclass

# The roles of the first two series. Any further series is named after a state of the model.
PREY, PREDATOR = "prey", "predator"


@dataclass(frozen=True)
class Series:
    role: str
    column: str
    """The column it was read from, as people should see it: "Hare", or "column 2"."""
    values: tuple[float | None, ...]
    """One for each time; None is a gap."""


@dataclass(frozen=True)
class Observations:
    source: str
    time_column: str
    times: tuple[float, ...]
    """Rising strictly, in the file's own numbers (1900, 1901…). The notes say how dates count."""
    series: tuple[Series, ...]
    notes: tuple[str, ...] = ()
    """Sentences on whatever was decided, skipped or converted while reading."""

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


def roles(states: tuple[str, ...]) -> dict[str, str]:
    """Each state's role. The prey is n and the predator p, or else the first and second states."""
    prey = "n" if "n" in states else next((state for state in states if state != "p"), states[0])
    others = [state for state in states if state != prey]
    predator = "p" if "p" in others else next(iter(others), None)
    return {s: PREY if s == prey else PREDATOR if s == predator else s for s in states}
