"""What the name of a column tells, and which name a user means."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from predprey_tui.observations.series import PREDATOR, PREY

_WORDS = {
    "year": "year yr jahr annee ano anno jaar",
    "month": "month mon mo monat mois mes maand",
    "quarter": "quarter qtr",
    "week": "week wk woche semaine semana",
    "day": "day dy tag jour dia dag doy yday jday julian",
    "day of year": "doy yday jday julian",
    "hour": "hour hr hh stunde heure hora",
    "minute": "minute min",
    "second": "second sec",
    "date": "date datetime timestamp datum fecha epoch unix serial",
    "clock": "time clock hour hr hhmm zeit uhrzeit heure hora tijd",
    "time": "t time year yr date datetime timestamp day week month hour hr minute generation"
    " winter season step tick doy epoch clock"
    " jahr zeit uhrzeit tag datum annee temps jour ano anno tiempo tempo fecha dia jaar tijd",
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
    "amount": "count total mean number no of n individual abundance density population pop pelt",
    "spread": "sd se sem std stdev var cv ci error min max lower upper log ln",
    "group": "treatment replicate rep site plot experiment trial run region location tank flask"
    " replica repl repeat pond lake island cage jar bottle beaker tube vial dish culture"
    " microcosm mesocosm chemostat enclosure transect station block batch group condition",
    "treatment": "treatment condition group",
}
_KINDS = {kind: frozenset(words.split()) for kind, words in _WORDS.items()}
_FILLERS = ("of", "the", "survey", "sample", "sampling", "census", "number", "no", "id")
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\bper\b.*|\bin\b.*")


def is_named(kind: str, name: str) -> bool:
    return _has(kind, _without_unit(name))


def is_only(kind: str, name: str) -> bool:
    """Whether the name says nothing else, but for a unit: "Time (h)", and not "handling time"."""
    words = [word for word in _without_unit(name) if word not in _FILLERS]
    return bool(words) and all(_has(kind, [word]) for word in words)


def time_words(name: str) -> tuple[str, ...]:
    """The words of a name that speak of time, and its unit."""
    unit = words_of(" ".join(_UNIT.findall(name)))
    words = [word.removesuffix("s") for word in _without_unit(name) if _has("time", [word])]
    return (*words, *(word for word in unit if not role_of(word)))


def most_exact(names: Sequence[str]) -> list[int]:
    """The indices of the names that are a species and least else: "moose", not "moose calves"."""

    def is_species(words: list[str]) -> bool:
        return bool(words) and all(map(role_of, words))

    def is_amount(name: str) -> bool:
        words = [word for word in _without_unit(name) if not _has("amount", [word])]
        return is_species(words) and not _has("spread", words_of(name))

    exact = [index for index, name in enumerate(names) if is_species(words_of(name))]
    return exact or [index for index, name in enumerate(names) if is_amount(name)]


def is_logarithm(name: str) -> bool:
    logs = (re.fullmatch(r"(?:log(?:ged|arithm\w*|e)?|ln|lg)(.*)", word) for word in words_of(name))
    return any(
        log and (len(log[1]) < 2 or role_of(log[1]) or _has("amount", [log[1]])) for log in logs
    )


@lru_cache(maxsize=4096)
def folded(cell: str) -> str:
    """The same for cells that differ only in case, or in ways that cannot be seen."""
    letters = unicodedata.normalize("NFKC", cell).casefold()
    return " ".join("".join(c for c in letters if unicodedata.category(c) != "Cf").split())


def spellings(cells: Iterable[str]) -> list[str]:
    """The first spelling of each different cell."""
    first: dict[str, str] = {}
    for cell in dict.fromkeys(cells):
        first.setdefault(folded(cell), " ".join(cell.split()))
    return list(first.values())


def role_of(name: str) -> str | None:
    """The role that a name gives away. The words prey and predator outrank a species' name."""
    words = words_of(name)
    for suffix in ("", " species"):
        if found := [role for role in (PREY, PREDATOR) if _has(role + suffix, words)]:
            return found[0] if len(found) == 1 else None
    return None


def bare(name: str) -> str:
    """A name without its case, spacing and unit."""
    return "".join(words_of(_UNIT.sub(" ", name)))


def matching(typed: str, names: Sequence[str]) -> list[int]:
    """The indices of the names that are most like what was typed."""
    words = set(words_of(typed))
    tests: tuple[Callable[[str], object], ...] = (
        lambda name: name == typed,
        lambda name: words and "".join(words_of(name)) == "".join(words_of(typed)),
        lambda name: bare(typed) and bare(name) == bare(typed),
        lambda name: words and not typed.isdigit() and words <= _with_singulars(words_of(name)),
    )
    for test in tests:
        if found := [index for index, name in enumerate(names) if test(name)]:
            return found
    return []


def _without_unit(name: str) -> list[str]:
    # NetLogo's own columns are all in brackets: [step].
    return words_of(_UNIT.sub(" ", name)) or words_of(name)


def _has(kind: str, words: list[str]) -> bool:
    return not _KINDS[kind].isdisjoint(_with_singulars(words))


def _with_singulars(words: list[str]) -> set[str]:
    return {word.removesuffix(ending) for word in words for ending in ("", "s", "es")}


def words_of(name: str) -> list[str]:
    letters = unicodedata.normalize(
        "NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z](?:[a-z]|$))", " ", name[:200])
    )
    unaccented = "".join(char for char in letters if not unicodedata.combining(char))
    return re.findall(r"[^\W\d_]+|\d+", unaccented.casefold())
