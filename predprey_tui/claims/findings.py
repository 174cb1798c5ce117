"""What a search and the prover found, as plain data and in words. Needs no NumPy."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from predprey_tui.dynamics.readouts import value_text
from predprey_tui.expressions import Node, NoValue, Number, Value, pretty, source, symbol, walk
from predprey_tui.models.settings import Settings
from predprey_tui.support.text import number
from predprey_tui.symbolic.proving.problem import Cover

# With fewer decided examples than this, finding no counterexample says too little.
_FEWEST_DECIDED = 10
_MOST_DIGITS = 12


class Conclusion(StrEnum):
    """HOLDS says only that no counterexample was found."""

    HOLDS = "holds"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"


class Standing(StrEnum):
    """The conclusion, with what holds told apart by whether it is proved."""

    PROVED = "proved"
    TESTED = "tested"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"
    ERROR = "error"
    """Both proved and refuted, so one of the two is wrong."""


@dataclass(frozen=True)
class Proof:
    cover: Cover
    varied: tuple[str, ...]
    has_gaps: bool
    """Whether a quantity in the statement may not exist for some of these settings."""
    is_conditional: bool
    is_at_rest: bool = False
    is_driven: bool = False

    @property
    def remark(self) -> str:
        averaged = " of the averaged model" * self.is_driven
        at_rest = f" It covers every coexistence equilibrium{averaged}." * self.is_at_rest
        return f"That is exact, with the other settings as they are.{at_rest}"

    def __str__(self) -> str:
        *others, last = [symbol(name) for name in self.varied] or [""]
        names = f"{', '.join(others)} and {last}" if others else last
        covers = {
            Cover.ALLOWED: f"all allowed values of {names}",
            Cover.POSITIVE: f"all allowed values of {names} above zero, and all in the ranges",
            Cover.RANGES: f"all values of {names} in the stated ranges",
        }
        limits = ["the assumptions hold"] * self.is_conditional
        limits += ["its quantities exist"] * self.has_gaps
        where = f", wherever {' and '.join(limits)}" if limits else ""
        return f"Proved for {covers[self.cover] if names else 'these settings'}{where}."


@dataclass(frozen=True)
class Tally:
    """Each example that met the assumptions is counted once more, under how it came out."""

    tried: int = 0
    decided: int = 0
    """The statement held there, or plainly failed."""
    missing: int = 0
    """A quantity in it does not exist there."""
    undecided: int = 0
    """The solver could not tell, or the two sides of a strict comparison agree to rounding."""

    @property
    def met(self) -> int:
        return self.decided + self.missing + self.undecided

    def __str__(self) -> str:
        counts = [f"{self.tried} tried", f"{self.met} met the assumptions"]
        counts += [f"{self.missing} had no value"] * bool(self.missing)
        counts += [f"{self.undecided} undecided"] * bool(self.undecided)
        return ", ".join(counts)


@dataclass(frozen=True)
class Counterexample:
    values: Mapping[str, float]
    """Of the settings that varied."""
    parts: tuple[tuple[Node, Value | NoValue], ...]
    """The values there of what the statement compares."""
    settings: Settings
    statement: Node

    @property
    def command(self) -> str:
        """The shell command that shows it in the lab."""
        shown = source(self.statement)
        # A word that starts with a minus would be taken for a flag.
        shown = f"({shown})" if shown.startswith("-") else shown
        return f"{self.settings.command()} --show {shlex.quote(shown)}"

    @property
    def evidence(self) -> list[str]:
        """What each part is there, in enough digits to tell it from what it is compared with."""
        numbers = [value for _, value in self.parts if isinstance(value, float)]
        numbers += [node.value for node in walk(self.statement) if isinstance(node, Number)]

        def distinct(digits: int) -> int:
            return len({float(f"{value:.{digits}g}") for value in numbers})

        digits = next(
            n for n in range(6, _MOST_DIGITS + 1) if distinct(n) >= distinct(_MOST_DIGITS)
        )
        return [
            f"{pretty(node)} is {value_text(value, digits)}"
            + (f": {value.reason}" if isinstance(value, NoValue) else "")
            for node, value in self.parts
        ]

    def __str__(self) -> str:
        values = (f"{symbol(name)} = {number(value, 15)}" for name, value in self.values.items())
        return ", ".join(values) or "these settings"


@dataclass(frozen=True)
class Findings:
    tally: Tally
    wanted: int
    """How many examples were asked for."""
    counterexample: Counterexample | None = None
    out_of_time: bool = False
    reasons: Mapping[str, int] = field(default_factory=dict)
    """Why examples were not decided, the commonest first."""
    strict: bool = False
    """Whether examples without a value count against it, as undecided ones always do."""
    proof: Proof | None = None
    why_unproved: str = ""
    """Empty unless the prover was asked, and found neither a proof nor a counterexample."""
    found_by_solver: bool = False
    is_contradicted: bool = False
    """The prover proved what the counterexample refutes."""

    @property
    def standing(self) -> Standing:
        if self.is_contradicted:
            return Standing.ERROR
        if self.outcome is Conclusion.HOLDS:
            return Standing.PROVED if self.proof else Standing.TESTED
        return Standing(self.outcome)

    @property
    def outcome(self) -> Conclusion:
        if self.counterexample:
            return Conclusion.REFUTED
        if self.proof:
            return Conclusion.HOLDS
        tally = self.tally
        unsettled = tally.undecided + tally.missing * self.strict
        enough = tally.decided >= max(1, min(_FEWEST_DECIDED, self.wanted // 2), unsettled)
        return Conclusion.HOLDS if enough else Conclusion.INCONCLUSIVE

    @property
    def summary(self) -> str:
        tally = self.tally
        if self.counterexample:
            return f"Counterexample at {self.counterexample}."
        if self.proof:
            return str(self.proof)
        late = " Time ran out." if self.out_of_time else ""
        if self.outcome is Conclusion.HOLDS:
            tries = "try" if tally.decided == 1 else "tries"
            return f"No counterexample in {tally.decided} {tries}.{late}"
        why = f" Most often, {next(iter(self.reasons)).rstrip('.')}." if self.reasons else ""
        return f"Inconclusive: {tally.decided} of {tally.tried} examples were decided.{late}{why}"

    @property
    def remark(self) -> str:
        """What the summary is worth, in the light of what the prover found."""
        passed = self.tally.decided
        tests = f"{passed} test{'s' * (passed != 1)}"
        if self.is_contradicted:
            return (
                "Error: the solver also proved it, so either the proof or the lab's numbers are"
                " wrong here. Please report this."
            )
        if self.found_by_solver:
            return f"It passed {tests}. The solver found this case, and the lab confirmed it."
        if self.proof:
            return f"{self.proof.remark} It also passed {tests}."
        why = f"Not proved: {self.why_unproved}." if self.why_unproved else ""
        if self.outcome is Conclusion.HOLDS:
            return f"That is evidence, not a proof. {why}".strip()
        return why
