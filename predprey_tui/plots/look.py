"""What a terminal can show: braille or ASCII, how many colours, and on what background."""

import os
import re
import sys
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal, TextIO

Colours = Literal["none", "16", "256", "true"]

_TERMINALS_WITHOUT_BRAILLE = re.compile(r"linux|dumb|vt\d+|ansi|cons25")
_LIGHT_BACKGROUNDS = ("7", "15")


@dataclass(frozen=True)
class Look:
    ascii: bool = False
    colours: Colours = "256"
    light: bool = False

    def text(self, text: str) -> str:
        return to_ascii(text) if self.ascii else text


def detect_look(environment: Mapping[str, str] | None = None, *, terminal: bool = True) -> Look:
    """The look that suits these variables (by default, this process's)."""
    variables = os.environ if environment is None else environment
    term = variables.get("TERM", "")
    colours: Colours = "16"
    if not terminal or variables.get("NO_COLOR") or term == "dumb":
        colours = "none"
    elif variables.get("COLORTERM") in ("truecolor", "24bit") or "WT_SESSION" in variables:
        colours = "true"
    elif "256" in term:
        colours = "256"
    no_braille = _TERMINALS_WITHOUT_BRAILLE.fullmatch(term.partition("-")[0]) is not None
    return Look(
        ascii=(terminal and no_braille) or not _locale_is_utf8(variables),
        colours=colours,
        light=variables.get("COLORFGBG", "").rpartition(";")[2] in _LIGHT_BACKGROUNDS,
    )


def look_for_stream(stream: TextIO) -> Look:
    """The look for printing to this stream: no escape codes unless it is a terminal."""
    look = detect_look(terminal=stream.isatty())
    unicode = (stream.encoding or "utf").lower().startswith("utf")
    return Look(look.ascii or not unicode, look.colours, look.light)


def _locale_is_utf8(variables: Mapping[str, str]) -> bool:
    locale = variables.get("LC_ALL") or variables.get("LC_CTYPE") or variables.get("LANG")
    # Python turns LANG=C into LC_CTYPE=C.UTF-8 as it starts, which says nothing of the terminal.
    coerced = variables is os.environ and sys.flags.utf8_mode and locale == "C.UTF-8"
    if coerced and not variables.get("LC_ALL"):
        locale = variables.get("LANG")
    # With no locale at all (Windows, containers, many SSH logins) UTF-8 is the better guess.
    return not locale or "utf8" in locale.lower().replace("-", "")


_ONE_FOR_ONE = {
    "-": "−–—‐‑─━╌┄┈╴╶╸╺¯░",
    "|": "│┃╎┆┊║▏▕▌▐▎▊",
    "+": "┌┐└┘├┤┬┴┼╭╮╰╯┏┓┗┛╔╗╚╝▒",
    "=": "═≡",
    "*": "·⋅•∙★",
    "@": "●",
    "O": "○",
    "C": "◎",
    "o": "◦°∘",
    "?": "◇\ufffd",
    "x": "×✗✘",
    "X": "✕",
    "S": "■",
    "#": "█▀▄◆",
    "%": "▓",
    ":": "∷",
    "/": "÷⁄∕╱↗↙",
    "\\": "╲↖↘",
    ">": "▶▸►›»⟩",
    "<": "◀◂◄‹«⟨",
    "^": "▲▴↑",
    "v": "▼▾↓✓✔",
    "!": "†⚠",
    "~": "≈∼∝",
    "'": "‘’′",
    '"': "“”″",
    "d": "∂",
}
_SPELLED = {
    **{char: plain for plain, chars in _ONE_FOR_ONE.items() for char in chars},
    **{"≤": "<=", "≥": ">=", "≠": "!=", "±": "+/-", "∓": "-/+", "√": "sqrt", "∞": "inf"},
    **{"→": "->", "←": "<-", "↔": "<->", "⇒": "=>", "∫": "integral", "∇": "grad", "∑": "sum"},
    **{"§": "sec. ", "⏎": "enter", "↵": "enter", "ß": "ss", "☐": "[ ]", "☑": "[x]"},
}
_ACCENTS = {"\u0307": "'", "\u0308": "", "\u0303": "~"}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ"
_GREEK = "Α-Ωα-ωϕϵµ"
_POWER = re.compile(f"[{_SUPERSCRIPTS}]+")
# Spelled out, αn would read as one name.
_JOINED = re.compile(f"(?<=[{_GREEK}₀-₉])(?=[A-Za-z{_GREEK}])|(?<=[A-Za-z])(?=[{_GREEK}])")


def to_ascii(text: str) -> str:
    """Any of our text in pure ASCII: "ṅ = α₀ n²" becomes "n' = alpha0 n^2"."""
    if text.isascii():
        return text
    text = _JOINED.sub(" ", _POWER.sub(r"^\g<0>", text))
    return "".join(map(_char_in_ascii, text))


@cache
def _char_in_ascii(char: str) -> str:
    if char.isascii():
        return char
    if char in _SPELLED:
        return _SPELLED[char]
    if (parts := unicodedata.normalize("NFKD", char)) != char:
        return "".join(map(_char_in_ascii, parts))
    if unicodedata.combining(char):
        return _ACCENTS.get(char, "")
    name = unicodedata.name(char, "")
    if name.startswith("GREEK") and " LETTER " in name:
        letter = name.split()[-1].lower().replace("lamda", "lambda")
        return letter.title() if "CAPITAL" in name else letter
    if name.startswith("BRAILLE"):
        return " " if name.endswith("BLANK") else "."
    return "+" if name.startswith("BOX") else "#" if "BLOCK" in name else "?"
