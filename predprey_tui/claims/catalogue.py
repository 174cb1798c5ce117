"""The built-in claims, one file a model. Needs no NumPy. docs/claims.md describes the format."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from predprey_tui.claims.conjecture import Conjecture, Range, conjecture
from predprey_tui.claims.findings import Conclusion
from predprey_tui.expressions import Name, Node, names_in, parse, pretty, symbol
from predprey_tui.expressions.tree import replace
from predprey_tui.models.library import load_model
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.toml import Document, read_document

FORMAT_VERSION = 1
EXAMPLES = 50

_BUILT_IN = Path(__file__).parent / "builtin"
_COURSE_ORDER = (
    *("growth", "lv", "logistic", "solar", "forced", "oscillator"),
    *("holling", "capture", "gause", "nakajima"),
)
_REQUIRED = ("id", "says", "statement", "source", "proof")
_OPTIONAL = ("expected", "repair", "known", "examples", "assume")
_OVERRIDES = ("lesson", "vary", "also", "ranges", "set", "let")


@dataclass(frozen=True)
class Claim:
    """Expressions are kept as they were written; `conjecture` has them parsed and checked."""

    id: str
    model: str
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
    """Of the settings that vary."""
    fixed: Mapping[str, str]
    definitions: Mapping[str, str]
    """Local names, each a formula that may use those before it."""

    @cached_property
    def conjecture(self) -> Conjecture:
        return self.about(load_model(self.model))

    def about(self, model: Model) -> Conjecture:
        """The same claim, made of any model that has the same names."""
        base = Settings(model, {name: self._expanded(text) for name, text in self.fixed.items()})
        ranges = {
            name: Range(*map(self._expanded, span.split(":"))) for name, span in self.ranges.items()
        }
        return conjecture(
            base, self._expanded(self.statement), ranges, map(self._expanded, self.assume)
        )

    def details(self) -> list[tuple[str, str]]:
        """Labelled lines for a reader, in Unicode."""
        ranges = {name: span.split(":") for name, span in self.ranges.items()}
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

    def _expanded(self, text: str) -> Node:
        """Without local names, so that any command can read it."""
        return replace(parse(text), self._meanings)

    def _definitions_used(self) -> dict[str, str]:
        ends = [end for span in self.ranges.values() for end in span.split(":")]
        texts = (self.statement, *self.assume, *self.fixed.values(), *ends)
        used = {name for text in texts for name in names_in(parse(text))}
        for name, text in reversed(list(self.definitions.items())):
            if name in used:
                used.update(names_in(parse(text)))
        return {name: text for name, text in self.definitions.items() if name in used}


@cache
def catalogue() -> Mapping[str, Claim]:
    """By id, in the order of the course."""
    models = sorted(path.stem for path in _BUILT_IN.glob("*.toml"))
    models = list(dict.fromkeys((*_COURSE_ORDER, *models)))
    documents = {model: read_document(_BUILT_IN / f"{model}.toml") for model in models}
    claims: dict[str, Claim] = {}
    for model, document in documents.items():
        for index, claim in enumerate(read_claims(document, model)):
            if claims.setdefault(claim.id, claim) is not claim:
                raise document.error(("claim", index, "id"), f"The id {claim.id} is taken.")
    return claims


def select(
    ids: Iterable[str] = (), models: Iterable[str] = (), lessons: Iterable[str] = ()
) -> list[Claim]:
    """The claims that any of these name, or all if none is given.

    Among `ids`, a model's or a lesson's name also serves, unless a claim has that id.
    """
    claims = catalogue()
    by_model, by_lesson = _grouped("model"), _grouped("lesson")
    by_id = by_lesson | by_model | {name: [name] for name in claims}
    chosen: set[str] = set()
    for what, names, groups in (
        ("claim", ids, by_id),
        ("model", models, by_model),
        ("lesson", lessons, by_lesson),
    ):
        for name in names:
            if name not in groups:
                raise InputError(f"{unknown(what, name, groups)} See 'predprey verify --list'.")
            chosen.update(groups[name])
    return [claim for claim in claims.values() if not chosen or claim.id in chosen]


def read_claims(document: Document, model: str) -> list[Claim]:
    document.require_version(FORMAT_VERSION, "claims")
    return [_read_claim(document, model, index) for index in range(len(document.data["claim"]))]


def _read_claim(document: Document, model: str, index: int) -> Claim:
    shared: dict[str, Any] = document.data
    own: dict[str, Any] = shared["claim"][index]
    keys = (*_REQUIRED, *_OPTIONAL, *_OVERRIDES)
    for key in own.keys() - keys:
        raise document.error(("claim", index, key), str(unknown("key", key, keys)))
    expected = own.get("expected", Conclusion.HOLDS)
    if expected not in (Conclusion.HOLDS, Conclusion.REFUTED):
        raise document.error(("claim", index, "expected"), 'Write "holds" or "refuted".')
    for key in (*_REQUIRED, *(("repair", "known") if expected == Conclusion.REFUTED else ())):
        if key not in own:
            raise document.error(("claim", index), f"This claim needs the key {key}.")
    fixed = {name: str(value) for name, value in own.get("set", {}).items()}
    usual = (*own.get("vary", shared["vary"]), *own.get("also", ()))
    ranges = {name: shared["ranges"][name] for name in usual if name not in fixed}
    return Claim(
        **{key: own[key] for key in _REQUIRED},
        model=model,
        lesson=own.get("lesson", shared["lesson"]),
        expected=Conclusion(expected),
        repair=own.get("repair"),
        known=own.get("known"),
        examples=own.get("examples", EXAMPLES),
        assume=tuple(own.get("assume", ())),
        ranges=ranges | own.get("ranges", {}),
        fixed=fixed,
        definitions=shared.get("let", {}) | own.get("let", {}),
    )


def _grouped(field: str) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for claim in catalogue().values():
        groups.setdefault(getattr(claim, field), []).append(claim.id)
    return groups


def _shown(text: str) -> str:
    return pretty(parse(text))


def _equations(formulas: Mapping[str, str]) -> list[str]:
    return [f"{symbol(name)} = {_shown(text)}" for name, text in formulas.items()]
