"""The built-in claims, one file a model. Needs no NumPy."""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from predprey_tui.claims.claim import Claim
from predprey_tui.claims.reader import read_claims
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.toml import read_document

_BUILT_IN = Path(__file__).parent / "builtin"
_COURSE_ORDER = (
    *("growth", "lv", "logistic", "solar", "forced", "oscillator"),
    *("holling", "capture", "allee", "hastings", "gause", "nakajima"),
)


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
    ids: Iterable[str] = (),
    models: Iterable[str] = (),
    lessons: Iterable[str] = (),
    among: Iterable[Claim] | None = None,
) -> list[Claim]:
    """Those of the catalogue, or of `among`, that any of these name; all if none is given.

    Among `ids`, a model's or a lesson's name also serves, unless a claim has that id.
    """
    claims = list(catalogue().values() if among is None else among)
    by_model, by_lesson = _grouped(claims, "model"), _grouped(claims, "lesson")
    by_id = by_lesson | by_model | _grouped(claims, "id")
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
    return [claim for claim in claims if not chosen or claim.id in chosen]


def _grouped(claims: Iterable[Claim], field: str) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for claim in claims:
        groups.setdefault(getattr(claim, field), []).append(claim.id)
    return groups
