"""What the name of a column tells, and which name a user means."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from predprey_tui.observations.series import PREDATOR, PREY

_WORDS = {
    "time": "t time year yr date datetime timestamp day week month hour hr minute generation"
    " jahr zeit tag datum annee temps jour ano anno tiempo tempo fecha dia jaar tijd",
    PREY: "prey beute proie presa preda prooi",
    PREDATOR: "predator pred rauber raeuber predateur depredador predador predatore roofdier",
    "prey species": "hare rabbit moose elk deer caribou sheep vole lemming mouse mice alga algae"
    " chlorella phytoplankton paramecium aphid yeast bacteria host eotetranychus lepus"
    " hase hasen schneehase schneehasen kaninchen lievre lapin liebre conejo lebre lepre",
    "predator species": "lynx wolf wolves fox coyote stoat weasel owl shark rotifer brachionus"
    " zooplankton daphnia didinium ladybird ladybug parasitoid typhlodromus"
    " luchs luchse fuchs fuchse loup renard lince lobo zorro",
    "species": "species taxon organism animal population variable series name role state",
    "count": "count value individual abundance density number n population pelt biomass size",
    "group": "treatment replicate rep site plot experiment trial run region location tank flask",
}
_KINDS = {kind: frozenset(words.split()) for kind, words in _WORDS.items()}
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\bper\b.*|\bin\b.*")


def is_named(kind: str, name: str) -> bool:
    return _has(kind, _words(_UNIT.sub(" ", name)))


def role_of(name: str) -> str | None:
    """The role that a name gives away. The words prey and predator outrank a species' name."""
    words = _words(name)
    for suffix in ("", " species"):
        if found := [role for role in (PREY, PREDATOR) if _has(role + suffix, words)]:
            return found[0] if len(found) == 1 else None
    return None


def bare(name: str) -> str:
    """A name without its case, spacing and unit."""
    return "".join(_words(_UNIT.sub(" ", name)))


def matching(typed: str, names: Sequence[str]) -> list[int]:
    """The indices of the names that are most like what was typed."""
    words = set(_words(typed))
    tests: tuple[Callable[[str], object], ...] = (
        lambda name: name == typed,
        lambda name: words and "".join(_words(name)) == "".join(_words(typed)),
        lambda name: bare(typed) and bare(name) == bare(typed),
        lambda name: words and not typed.isdigit() and words <= _with_singulars(_words(name)),
    )
    for test in tests:
        if found := [index for index, name in enumerate(names) if test(name)]:
            return found
    return []


def _has(kind: str, words: list[str]) -> bool:
    return not _KINDS[kind].isdisjoint(_with_singulars(words))


def _with_singulars(words: list[str]) -> set[str]:
    return {word.removesuffix(ending) for word in words for ending in ("", "s", "es")}


def _words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name[:200]))
    unaccented = "".join(char for char in letters if not unicodedata.combining(char))
    return re.findall(r"[^\W\d_]+|\d+", unaccented.casefold())
