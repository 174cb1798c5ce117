"""Units in words: "hares per year", "yr⁻¹" and "W/m²", and finding one at the end of an answer."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable

Unit = frozenset[tuple[str, int]]
"""Each base with its power. A base is a measure such as "hour", or a thing counted."""

TIME, PERCENT = "time", "%"
TIMES = ("second", "minute", "hour", "day", "week", "month", "year", "decade", "generation")

_ABBREVIATIONS = {
    "second": "s sec",
    "minute": "min",
    "hour": "h hr",
    "day": "d",
    "week": "wk",
    "month": "mo",
    "year": "y yr annum",
    "watt": "w",
    "kilowatt": "kw",
    "metre": "m meter",
    "centimetre": "cm centimeter",
    "kilometre": "km kilometer",
    "hectare": "ha",
    "gram": "g",
    "kilogram": "kg",
    "tonne": "ton",
    "litre": "l liter",
    "millilitre": "ml milliliter",
    "radian": "rad",
    "degree": "deg °",
    "hertz": "hz",
    "individual": "ind animal",
    PERCENT: "percent pct",
}
MEASURES = {base: base for base in (*TIMES, TIME, *_ABBREVIATIONS)} | {
    short: base for base, shorts in _ABBREVIATIONS.items() for short in shorts.split()
}

_PHRASES = {
    r"time units?|units? (?:of )?time": TIME,
    r"per cent\b": PERCENT,
    r"(?:square|sq\.?) (\w+)": r"\g<1>2",
    r"(\w+) squared": r"\g<1>2",
    r"^1 ?/": "/",
}
_FACTOR = re.compile(
    r"[ *·]*(?P<under>/ ?|per |an? )?(?P<word>[^\W\d_]+|[%°])\^?(?P<power>-[123]|[23])?"
)
_WHERE_A_UNIT_MAY_START = re.compile(r"(?<=[\d)²³π])(?=[^\W\d_])|(?<=\S)(?=[ /%°])")
_IRREGULAR = {"mice": "mouse", "geese": "goose", "people": "person", "bacteria": "bacterium"}
_ENDINGS = {"ies": "y", "lves": "lf", "xes": "x", "shes": "sh", "ches": "ch", "ss": "ss", "s": ""}
_LONGEST_UNIT = 50


def base_of(word: str) -> str:
    """One spelling for the singular, the plural and the abbreviations."""
    word = _IRREGULAR.get(word.lower(), word.lower())
    ending = next((ending for ending in _ENDINGS if word.endswith(ending)), "")
    if ending and len(word) > 2:
        word = word.removesuffix(ending) + _ENDINGS[ending]
    return MEASURES.get(word, word)


def read_unit(text: str, is_unit: Callable[[str], bool] = bool) -> Unit | None:
    """None unless all of the text is a unit, and `is_unit` passes each of its words."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    for phrase, short in _PHRASES.items():
        text = re.sub(phrase, short, text, flags=re.IGNORECASE)
    powers: Counter[str] = Counter()
    position = 0
    while (factor := _FACTOR.match(text, position)) and is_unit(factor["word"]):
        powers[base_of(factor["word"])] += int(factor["power"] or 1) * (-1) ** bool(factor["under"])
        position = factor.end()
    # An angle in radians is a pure number.
    unit = frozenset(item for item in powers.items() if item[0] != "radian")
    return unit if text and position == len(text) else None


def split_unit(text: str, is_unit: Callable[[str], bool]) -> tuple[str, str]:
    """The text before the longest unit that ends it, and that unit, which may be empty."""
    for place in _WHERE_A_UNIT_MAY_START.finditer(text, max(len(text) - _LONGEST_UNIT, 0)):
        value, unit = text[: place.start()], text[place.start() :].strip()
        if value[-1] not in "+-*/^(<>=" and read_unit(unit, is_unit) is not None:
            return value, unit
    return text, ""
