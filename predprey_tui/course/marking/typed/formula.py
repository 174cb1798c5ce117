"""Typed mathematics into a tree for each fair reading of it."""

import re

from predprey_tui.course.marking.typed.grouping import groupings
from predprey_tui.course.marking.typed.spelling import (
    number_readings,
    plain_characters,
    plain_operators,
)
from predprey_tui.course.marking.typed.symbols import Symbols
from predprey_tui.expressions import Node, parse
from predprey_tui.expressions.functions import FUNCTIONS
from predprey_tui.expressions.parser import MOST_CHARACTERS
from predprey_tui.expressions.tokens import Token
from predprey_tui.support.errors import InputError

HOW_TO_GET_A_HINT = "For a hint, press Esc, then h."

_PLEA = re.compile(r"\s*(?:h|\?+|hints?\??|help\??)\s*", re.IGNORECASE)
_ABOUT = re.compile(
    r"\b(?:about|approximately|approx|roughly|around|circa|nearly|exactly)\b\.?|\bca\.(?= ?\d)",
    re.IGNORECASE,
)


def asks_for_a_hint(typed: str) -> bool:
    return bool(_PLEA.fullmatch(typed))


def tidied(typed: str) -> str:
    """In plain characters, without "about" and the stop that ends a sentence."""
    if len(typed) > MOST_CHARACTERS:
        raise InputError(f"That is longer than {MOST_CHARACTERS} characters.")
    return _ABOUT.sub(" ", plain_characters(typed)).strip().rstrip(".?! ")


def trees(text: str, symbols: Symbols) -> list[Node]:
    """The first is as the parser would read it."""
    found = []
    for each in number_readings(plain_operators(text, symbols.states)):
        tokens = symbols.tokens(each)
        _require_whole(tokens)
        found += [parse(grouped) for grouped in groupings(tokens)]
    return list(dict.fromkeys(found))


def _require_whole(tokens: list[Token]) -> None:
    """Half-typed text is the usual state of a field, so it gets fewer words than the parser's."""
    marks = [text for kind, text in tokens if kind == "operator"]
    kind, last = tokens[-1] if tokens else ("end", "")
    if (kind == "operator" and last not in "()") or (kind == "name" and last in FUNCTIONS):
        raise InputError(f"Something must follow {last}")
    if marks.count("(") != marks.count(")"):
        missing = "A closing )" if marks.count("(") > marks.count(")") else "An opening ("
        raise InputError(f"{missing} is missing.")
