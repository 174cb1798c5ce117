"""Text into tokens, forgiving the characters that word processors and keyboards produce."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from predprey_tui.expressions.symbols import LETTERS, canonical
from predprey_tui.support.errors import InputError

TokenKind = Literal["number", "name", "text", "operator", "end"]

_SAME_MEANING = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("×·⋅∙∗", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("‘’", "'")
    | {"≤": "<=", "≥": ">=", "≠": "!=", "[": "(", "]": ")", "½": "(1/2)", "¼": "(1/4)"}
)
_SPELLINGS = {"**": "^", "=": "==", "<>": "!=", "&&": "and", "||": "or", "=<": "<="}
_TAIL = r"[0-9₀-₉]*(?:_[A-Za-z0-9_]+)?"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<name>[{LETTERS}]{_TAIL}|[A-Za-z][A-Za-z0-9_]*(?:[₀-₉]{_TAIL})?)"
    r"""|(?P<text>"[^"]*"|'[^']*')"""
    r"|(?P<power>⁻?[⁰¹²³⁴-⁹]+)"
    r"|(?P<operator>\*\*|<=|>=|==|!=|<>|=<|&&|\|\||[-+*/^(),<>=√])"
    r"|(?P<space>\s+)"
)
_MENDS = {
    ".": "A point belongs only inside a number.",
    "%": "Write 5% as 0.05, and a remainder as mod(x, y).",
    "|": "Write abs(x) for a size, and 'or' between statements.",
    "&": "Write 'and' between statements.",
    "!": "Write 'not', or != for 'differs from'.",
    '"': "Close the quotation.",
    "'": "Write rate(n) for the rate of change of n.",
}


class Token(NamedTuple):
    kind: TokenKind
    text: str


def tokenize(text: str) -> Iterator[Token]:
    text = text.translate(_SAME_MEANING)
    position = 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if not match:
            char = text[position]
            raise InputError(f"{char!r} has no meaning here. {_MENDS.get(char, 'Remove it.')}")
        position = match.end()
        word = match[0]
        if word in ("and", "or", "not") or match.lastgroup == "operator":
            yield Token("operator", _SPELLINGS.get(word, word))
        elif match.lastgroup == "number":
            yield Token("number", word)
        elif match.lastgroup == "name":
            yield Token("name", canonical(word))
        elif match.lastgroup == "text":
            yield Token("text", word[1:-1])
        elif match.lastgroup == "power":
            yield Token("operator", "^")
            if word[0] == "⁻":
                yield Token("operator", "-")
            yield Token("number", unicodedata.normalize("NFKC", word.lstrip("⁻")))
    yield Token("end", "")
