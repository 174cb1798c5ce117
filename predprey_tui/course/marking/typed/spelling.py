"""Characters and numbers as people write them, into those that the parser knows."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import islice, product

from predprey_tui.expressions.functions import ALIASES, ARITIES

DOT_ABOVE = "\N{COMBINING DOT ABOVE}"

_SAME_MEANING = str.maketrans(
    dict.fromkeys("ßϐ", "β")
    | dict.fromkeys("ɑ∝⍺", "α")
    | dict.fromkeys("≥⩾≧", ">=")
    | dict.fromkeys("≤⩽≦", "<=")
    | dict.fromkeys("′´", "'")
    | dict.fromkeys("−–—", "-")
    | dict.fromkeys("•✕⨯", "*")
    | dict.fromkeys("≃≅∼", "≈")
    | {"{": "(", "}": ")", "ˆ": "^", "¾": "(3/4)", "⅓": "(1/3)", "⅔": "(2/3)"}
)
_RAISED = re.compile("[⁰¹²³⁴-⁹⁺⁻⁽⁾ᐟⁿⁱᵃᵇᶜᵈᵉʰᵏᵐᵖʳˢᵗˣʸᶻᵅᵝᵞ]+")
_WHOLE_POWER = re.compile("⁻?[⁰¹²³⁴-⁹]+")
_LOWERED = re.compile("[ₐₑₕₖₗₘₙₒₚₛₜₓ]+")
_WIDE = re.compile("[！-～\U0001d400-\U0001d7ff]")
_TIMES = re.compile(r"(?<=\d)\s*[xX]\s*(?=\d)")
_SIZE = re.compile(r"(?<!\|)\|([^|]+)\|(?!\|)")
_SPACED_THOUSANDS = re.compile(r"(?<![\w.,^])[1-9]\d{0,2}(?: \d{3})+(?!\d)")
_WITH_COMMAS = re.compile(r"(?<![\w.])\d[\d.]*(?:,\d+)+(?:\.\d+)?|(?<=[^\W\d])\d+,\d+")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")
_POINTS_FOR_THOUSANDS = re.compile(r"(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+),\d+")
_BRACKET = re.compile(r"(\w*)\(|\)")
_MOST_NUMBER_READINGS = 4


def plain_characters(text: str) -> str:
    text = _WIDE.sub(_flat, unicodedata.normalize("NFC", text))
    text = _RAISED.sub(lambda x: x[0] if _WHOLE_POWER.fullmatch(x[0]) else f"^({_flat(x)})", text)
    text = _LOWERED.sub(lambda x: f"_{_flat(x)}", text).translate(_SAME_MEANING)
    text = text.replace("ᐟ", "/").replace("=>", ">=").replace("=<", "<=")
    return " ".join(text.split())


def plain_operators(text: str, states: Iterable[str]) -> str:
    """3 x 4, |x|, and a state's rate of change as ṗ, p′, p_dot or dp/dt."""
    text = _SIZE.sub(r" abs(\1)", _TIMES.sub("*", text))
    for state in states:
        dotted = unicodedata.normalize("NFC", state + DOT_ABOVE)
        alone = rf"(?<![A-Za-z_'])(?:d{state} ?/ ?dt|{state}_?dot)(?![A-Za-z0-9_])"
        text = re.sub(rf"{dotted}|{alone}|(?<![A-Za-z_']){state}'", f" rate({state})", text)
    return text


def number_readings(text: str) -> list[str]:
    """With decimal commas and marks for thousands gone. 1,500 may be either, and gives both."""
    text = _SPACED_THOUSANDS.sub(lambda x: x[0].replace(" ", ""), text)
    pieces, position = [], 0
    for match in _WITH_COMMAS.finditer(text):
        if not _separates_arguments(text[: match.start()]):
            pieces += [[text[position : match.start()]], _numbers(match[0])]
            position = match.end()
    pieces.append([text[position:]])
    return ["".join(each) for each in islice(product(*pieces), _MOST_NUMBER_READINGS)]


def _numbers(written: str) -> list[str]:
    found = []
    if _POINTS_FOR_THOUSANDS.fullmatch(written):
        found.append(written.replace(".", "").replace(",", "."))
    if _THOUSANDS.fullmatch(written):
        found.append(written.replace(",", ""))
    return found or [written]


def _separates_arguments(before: str) -> bool:
    """Whether a comma that follows this text is directly inside a call such as max(1,2)."""
    calls: list[str] = []
    for bracket in _BRACKET.finditer(before):
        calls = calls[:-1] if bracket[0] == ")" else [*calls, bracket[1].lstrip("0123456789")]
    return bool(calls) and ARITIES.get(ALIASES.get(calls[-1], calls[-1]), (1, 1))[1] > 1


def _flat(match: re.Match[str]) -> str:
    return unicodedata.normalize("NFKC", match[0])
