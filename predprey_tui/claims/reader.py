"""Reading a file of claims: the catalogue's, or a user's. docs/claims.md describes the format."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from predprey_tui.claims.claim import Claim
from predprey_tui.claims.conjecture import (
    Conjecture,
    Range,
    read_range,
    read_statement,
    usually_varied,
)
from predprey_tui.claims.findings import Conclusion, Standing
from predprey_tui.dynamics.vocabulary import checked
from predprey_tui.expressions import Name, NoValue, canonical, parse
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings, setting_name
from predprey_tui.models.validation import ModelError
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.toml import Document, FileError, KeyPath, read_document

FORMAT_VERSION = 1
EXAMPLES = 50
MOST_EXAMPLES = 1_000_000

_SHARED = ("model", "lesson", "vary", "ranges", "set", "let", "assume", "examples")
_OWN = ("id", "says", "statement", "source", "proof", "expected", "repair", "known", "also")
_EXPECTED = (Conclusion.HOLDS, Standing.PROVED, Conclusion.REFUTED)
_ID = re.compile(r"[\w-]{1,60}")


def read_claims(document: Document, model: str) -> list[Claim]:
    """A file of the catalogue. It must say more than a user's, and its formulas are checked late,
    so that a screen can list them all at once."""
    entries = _entries(document)
    for entry in entries:
        refuted = ("repair", "known") if entry.expected == Conclusion.REFUTED else ()
        entry.require("id", "says", "statement", "source", "proof", *refuted)
    return [entry.claim(model) for entry in entries]


def read_claims_file(path: Path) -> list[Claim]:
    return read_own_claims(read_document(path), path.parent)


def read_own_claims(document: Document, folder: Path) -> list[Claim]:
    """Checked in full, with each fault reported at its line. Model files are in `folder`."""
    claims: dict[str, Claim] = {}
    models: dict[str, Model] = {}
    stem = Path(document.name).stem  # As in the catalogue, lv.toml is about lv.
    for entry in _entries(document):
        entry.require("statement")
        if not (named := entry.text("model") or (stem in built_in_ids()) * stem):
            problem = 'Name the model at the top, as in model = "lv" or model = "lake.toml".'
            raise document.error(entry.place("model"), problem)
        with entry.blaming(entry.place("model")):
            models[named] = models.get(named) or load_model(_located(named, folder))
        claim = entry.checked_claim(models[named])
        if claims.setdefault(claim.id, claim) is not claim:
            raise document.error(entry.place("id"), f"The id {claim.id} is taken. Choose another.")
    # A range at the top need not be used, but a slip in its name must not go unseen.
    for name in document.data.get("ranges", ()):
        if not any(x.spelling(canonical(name)) in x.settings for x in models.values()):
            known = [setting for model in models.values() for setting in model.settings]
            raise document.error(("ranges", name), str(unknown("setting", name, known)))
    return list(claims.values())


def read_own_ids(document: Document) -> set[str]:
    """Of a file that is to be added to, which need hold no claim yet."""
    entries = _entries(document, at_least=0)
    return {entry.claim("").id for entry in entries}


def _located(model: str, folder: Path) -> str:
    path = folder / os.path.expanduser(model)
    is_an_id = model in built_in_ids() or (model.isidentifier() and not os.path.isfile(path))
    if is_an_id and model not in built_in_ids():
        raise unknown("model", model, built_in_ids())
    return model if is_an_id else str(path)


def _entries(document: Document, at_least: int = 1) -> list["_Entry"]:
    document.require_version(FORMAT_VERSION, "claims")
    if "equations" in document.data:
        problem = 'This is a model. Write claims in a file of their own, with model = "…" on top.'
        raise document.error(("equations",), problem)
    _check_keys(document, (), document.data, ("version", "claim", *_SHARED))
    listed = document.data.get("claim", [])
    is_tables = isinstance(listed, list) and all(isinstance(x, dict) for x in listed)
    if not is_tables or len(listed) < at_least:
        raise document.error(("claim",), "Start each claim with a line [[claim]].")
    return [_Entry(document, index) for index in range(len(listed))]


def _check_keys(
    document: Document, path: KeyPath, table: dict[str, Any], keys: tuple[str, ...]
) -> None:
    for key in (key for key in table if key not in keys):
        misplaced = f"{key} belongs under a line [[claim]]." if key in _OWN else ""
        raise document.error((*path, key), misplaced or str(unknown("key", key, keys)))


class _Entry:
    """One [[claim]], over what the top of the file gives to all."""

    def __init__(self, document: Document, index: int) -> None:
        self.document, self.path = document, ("claim", index)
        self.own: dict[str, Any] = document.data["claim"][index]
        self.number = index + 1
        _check_keys(document, self.path, self.own, (*_OWN, *_SHARED))
        self.expected = self.own.get("expected", Conclusion.HOLDS)
        if self.expected not in _EXPECTED:
            raise document.error(self.place("expected"), 'Write "proved", "holds" or "refuted".')

    def require(self, *keys: str) -> None:
        for key in (key for key in keys if key not in self.own):
            raise self.document.error(self.path, f"This claim needs the key {key}.")

    def claim(self, model: str) -> Claim:
        name = self.text("id") or f"claim-{self.number}"
        if not _ID.fullmatch(name):
            problem = "Write an id in at most 60 letters, digits and hyphens, as in prey-persist."
            raise self.document.error(self.place("id"), problem)
        examples = self._get("examples", EXAMPLES)
        if type(examples) is not int or not 1 <= examples <= MOST_EXAMPLES:
            problem = f"examples takes a whole number from 1 to {MOST_EXAMPLES}."
            raise self.document.error(self.place("examples"), problem)
        fixed, spans = self._table("set"), self._table("ranges")
        shared = self.document.data.get("ranges", {})
        listed = self._texts("vary") if self._get("vary") is not None else map(canonical, shared)
        # Only a claim's own set stops a setting from varying, and only if the top varied it.
        stopped = () if "vary" in self.own else [*map(canonical, self.own.get("set", ()))]
        varied = [x for x in map(canonical, listed) if x not in stopped]
        varied += map(canonical, (*self._texts("also"), *self.own.get("ranges", ())))
        return Claim(
            id=name,
            model=model,
            says=self.text("says") or self.text("statement"),
            **{key: self.text(key) for key in ("lesson", "statement", "source", "proof")},
            expected=Conclusion.REFUTED if self.expected == "refuted" else Conclusion.HOLDS,
            needs_proof=self.expected == Standing.PROVED,
            repair=self.text("repair") or None,
            known=self._known(),
            examples=examples,
            assume=tuple(text for _, text in self._assumptions()),
            ranges={name: spans.get(name, "") for name in varied},
            fixed=fixed,
            definitions=self._table("let"),
        )

    def checked_claim(self, model: Model) -> Claim:
        claim = self.claim(model.id)
        for name, text in claim.definitions.items():
            with self.blaming(self.place("let", name)):
                parse(text)
                if _has_a_meaning(model, name):
                    raise InputError(f"{name} has a meaning already. Choose another name for it.")
        base = self._base(claim, model)
        ranges = {}
        for name, span in claim.ranges.items():
            with self.blaming(self.place("ranges", name) if span else self.place("vary")):
                ranges[setting := setting_name(model, name)] = span
                ends = span.split(":")
                if span and len(ends) == 2 and all(map(str.strip, ends)):
                    read_range(
                        base, setting, Range(*(checked(model, claim.expanded(x)) for x in ends))
                    )
                else:
                    read_range(base, setting, span or None)
        if self._get("vary") is None and not self._table("ranges"):
            ranges = dict.fromkeys(usually_varied(base, claim.fixed), "") | ranges
        for place, text in ((self.place("statement"), claim.statement), *self._assumptions()):
            with self.blaming(place):
                read_statement(model, claim.expanded(text))
        if claim.known is not None and claim.known.keys() != ranges.keys():
            problem = f"known needs a number for each setting that varies: {', '.join(ranges)}."
            raise self.document.error(self.place("known"), problem)
        claim = replace(claim, ranges=ranges)
        with self.blaming(self.place("ranges")):
            stated = claim.about(model)
        if claim.known is not None and not _is_inside(stated, claim.known):
            problem = "known lies outside the ranges, so it refutes nothing. Move it or widen them."
            raise self.document.error(self.place("known"), problem)
        return claim

    def text(self, key: str) -> str:
        if not isinstance(value := self._get(key, ""), str):
            raise self.document.error(self.place(key), f'Put it in quotes: {key} = "…".')
        return value

    def place(self, key: str, name: str = "") -> KeyPath:
        """Of the claim's own entry, or else the shared one, or else the claim."""
        for path, table in ((self.path, self.own), ((), self.document.data)):
            if key in table and not name:
                return (*path, key)
            for written in table.get(key, ()) if name else ():
                if canonical(written) == name:
                    return (*path, key, written)
        return self.path

    @contextmanager
    def blaming(self, place: KeyPath) -> Iterator[None]:
        try:
            yield
        except FileError:
            raise
        except InputError as error:
            raise self.document.error(place, str(error)) from None

    def _base(self, claim: Claim, model: Model) -> Settings:
        changes = {}
        for name, text in claim.fixed.items():
            with self.blaming(self.place("set", name)):
                changes[setting_name(model, name)] = claim.expanded(text)
        try:
            return Settings(model, changes)
        except ModelError as error:
            place = self.place("set", error.name if error.name in claim.fixed else "")
            raise self.document.error(place, str(error)) from None

    def _get(self, key: str, default: object = None) -> Any:
        return self.own.get(key, self.document.data.get(key, default))

    def _texts(self, key: str) -> list[str]:
        return self._listed(self.place(key), self._get(key, []))

    def _listed(self, place: KeyPath, value: object) -> list[str]:
        texts = [value] if isinstance(value, str) else value
        if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
            raise self.document.error(place, f'Write a list in quotes: {place[-1]} = ["…", "…"].')
        return texts

    def _assumptions(self) -> list[tuple[KeyPath, str]]:
        return [
            ((*path, "assume", index), text)
            for path, table in (((), self.document.data), (self.path, self.own))
            for index, text in enumerate(self._listed((*path, "assume"), table.get("assume", [])))
        ]

    def _table(self, key: str) -> dict[str, str]:
        found = {}
        for path, table in (((), self.document.data), (self.path, self.own)):
            if not isinstance(entries := table.get(key, {}), dict):
                raise self.document.error((*path, key), f'Write a table: {key} = {{ a = "…" }}.')
            for name, value in entries.items():
                parts = value if key == "ranges" and isinstance(value, list) else [value]
                if not all(type(part) in (str, int, float) and part != "" for part in parts):
                    problem = f"{name} needs a number, or a formula in quotes."
                    raise self.document.error((*path, key, name), problem)
                found[canonical(name)] = ":".join(map(str, parts)) or ":"
        return found

    def _known(self) -> dict[str, float] | None:
        if (known := self.own.get("known")) is None:
            return None
        if not isinstance(known, dict) or not all(map(_is_finite, known.values())):
            problem = "Write a number for each setting, as in known = { a = 1.5 }."
            raise self.document.error(self.place("known"), problem)
        return {canonical(name): value for name, value in known.items()}


def _has_a_meaning(model: Model, name: str) -> bool:
    try:
        checked(model, Name(name))
    except InputError:
        return False
    return True


def _is_inside(stated: Conjecture, point: Mapping[str, float]) -> bool:
    # Imported here, so that a screen can list the catalogue before NumPy has loaded.
    from predprey_tui.claims.space import contains

    try:
        return contains(stated, point)
    except (NoValue, ModelError):
        return False


def _is_finite(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e308
