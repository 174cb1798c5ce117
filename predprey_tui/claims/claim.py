"""A conjecture with a name, a source and an expected outcome. Needs no NumPy."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from predprey_tui.claims.conjecture import Conjecture, Range, conjecture
from predprey_tui.claims.findings import Conclusion, Standing
from predprey_tui.expressions import Name, Node, names_in, parse, pretty, symbol
from predprey_tui.expressions.tree import replace
from predprey_tui.models.library import load_model
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings


@dataclass(frozen=True)
class Claim:
    """Expressions are kept as they were written; `conjecture` has them parsed and checked."""

    id: str
    model: str
    """A built-in id, or the path of a model file."""
    lesson: str
    says: str
    statement: str
    source: str
    proof: str
    """Why it holds, or where it goes wrong."""
    expected: Conclusion
    repair: str | None
    """For a refuted claim, the id of its true form."""
    known: Mapping[str, float] | None
    """For a refuted claim, a counterexample: a seed alone does not fix what Hypothesis draws."""
    examples: int
    assume: tuple[str, ...]
    ranges: Mapping[str, str]
    """Of the settings that vary: "LOW:HIGH", or empty for the usual range."""
    fixed: Mapping[str, str]
    definitions: Mapping[str, str]
    """Local names, each a formula that may use those before it."""
    needs_proof: bool = False
    """Whether it fails if it is only tested."""

    @property
    def expectation(self) -> str:
        return Standing.PROVED if self.needs_proof else self.expected

    @cached_property
    def conjecture(self) -> Conjecture:
        return self.about(load_model(self.model))

    def about(self, model: Model) -> Conjecture:
        """The same claim, made of any model that has the same names."""
        base = Settings(model, {name: self.expanded(text) for name, text in self.fixed.items()})
        ranges = {
            name: Range(*map(self.expanded, span.split(":"))) if span else None
            for name, span in self.ranges.items()
        }
        return conjecture(
            base, self.expanded(self.statement), ranges, map(self.expanded, self.assume)
        )

    def details(self) -> list[tuple[str, str]]:
        """Labelled lines for a reader, in Unicode."""
        ranges = {
            name: (span or str(self.conjecture.vary[name])).split(":")
            for name, span in self.ranges.items()
        }
        lines = {
            "Statement": _shown(self.statement),
            "Where": "; ".join(_equations(self._definitions_used())),
            "With": "; ".join(_equations(self.fixed)),
            "Varying": "; ".join(
                f"{symbol(name)} from {_shown(low)} to {_shown(high)}"
                for name, (low, high) in ranges.items()
            ),
            "Assuming": "; ".join(map(_shown, self.assume)),
            "Source": self.source,
            "Why" if self.expected is Conclusion.HOLDS else "Why not": self.proof,
            "Repair": self.repair or "",
        }
        return [(label, text) for label, text in lines.items() if text]

    @cached_property
    def _meanings(self) -> dict[Node, Node]:
        meanings: dict[Node, Node] = {}
        for name, text in self.definitions.items():
            meanings[Name(name)] = replace(parse(text), meanings)
        return meanings

    def expanded(self, text: str) -> Node:
        """Without local names, so that any command can read it."""
        return replace(parse(text), self._meanings)

    def _definitions_used(self) -> dict[str, str]:
        ends = [end for span in self.ranges.values() for end in span.split(":") if span]
        texts = (self.statement, *self.assume, *self.fixed.values(), *ends)
        used = {name for text in texts for name in names_in(parse(text))}
        for name, text in reversed(list(self.definitions.items())):
            if name in used:
                used.update(names_in(parse(text)))
        return {name: text for name, text in self.definitions.items() if name in used}


def _shown(text: str) -> str:
    return pretty(parse(text))


def _equations(formulas: Mapping[str, str]) -> list[str]:
    return [f"{symbol(name)} = {_shown(text)}" for name, text in formulas.items()]
