"""A lesson's text: numbers filled in, then paragraphs, lists and equations, as plain data."""

import re
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from predprey_tui.expressions import NoValue, Value
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number

_BRACES = re.compile(r"\{\{|\}\}|\{([^{}]+?)(?::\s*(\d\d?))?\}|[{}]")
_LIST_ITEM = re.compile(r"\s*(?:[-*•]|(\d\d?\.))\s+(.*)")
# A star that touches a letter on its outer side, as in a*b*c, is a product.
_EMPHASIS = re.compile(r"(?<![\w*)])(\*{1,3})(?=[^\s*])(.+?)(?<=[^\s*])\1(?![\w*(])")
_SYMBOL = r"[^\W\d_][₀-₉]?(?![\w'-])"
_PRODUCT = re.compile(rf"(?<![\w'.-])(?:[\d.]*\d|{_SYMBOL})(?: {_SYMBOL})+")
_SUM = re.compile(r"[^ ]+(?: [+−×] [^ ]+)+")
_RELATION = re.compile(r"[^ ]+(?: (?:[=<>≤≥≈≠]|[<>!]=) [^ ]+)+")
TIE = "\N{NO-BREAK SPACE}"


class Phrase(NamedTuple):
    text: str
    bold: bool = False
    italic: bool = False


@dataclass(frozen=True)
class Block:
    """`prefix` starts the first line, and later lines are indented as far."""

    kind: Literal["paragraph", "item", "equation"]
    spans: tuple[Phrase, ...]
    prefix: str = ""
    gap_before: bool = False

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans)


def placeholders(text: str) -> list[str]:
    """The expressions in braces. Raises InputError at a brace that has no partner."""
    found = list(_BRACES.finditer(text))
    if any(match[0] in "{}" for match in found):
        raise InputError("A brace has no partner. For a brace itself, write {{ or }}.")
    return [match[1] for match in found if match[1]]


def fill(text: str, value_of: Callable[[str], Value]) -> str:
    def computed(match: re.Match[str]) -> str:
        if not match[1]:
            return match[0][0]
        try:
            return shown(value_of(match[1]), min(max(int(match[2] or 4), 1), 15))
        except NoValue:
            return "none"

    return _BRACES.sub(computed, text)


def rewritten(text: str, change: Callable[[str], str]) -> str:
    """With each expression in braces changed."""
    return _BRACES.sub(lambda x: x[0].replace(x[1], change(x[1]), 1) if x[1] else x[0], text)


def shown(value: Value, digits: int = 4) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    return "−" * (value < 0) + number(abs(value), digits)


def blocks(text: str) -> list[Block]:
    """Text whose numbers are already filled in."""
    found: list[Block] = []
    for paragraph in re.split(r"\n\s*\n", textwrap.dedent(text).strip("\n")):
        for index, (kind, prefix, words) in enumerate(_pieces(paragraph)):
            parts = (Phrase(words),) if kind == "equation" else spans(words)
            found.append(Block(kind, parts, prefix, gap_before=bool(found) and index == 0))
    return found


def spans(text: str, bold: bool = False, italic: bool = False) -> tuple[Phrase, ...]:
    """One line, such as a choice or a goal's label."""
    found: list[Phrase] = []
    position = 0
    for match in _EMPHASIS.finditer(text):
        stars = len(match[1])
        found.append(Phrase(text[position : match.start()], bold, italic))
        found.extend(spans(match[2], bold or stars > 1, italic or stars != 2))
        position = match.end()
    found.append(Phrase(text[position:], bold, italic))
    return tuple(span for span in found if span.text)


def tied(text: str, width: int) -> str:
    """With TIE for the spaces in short mathematics such as z p = n, which no line should split."""
    for pattern in (_PRODUCT, _SUM, _RELATION):
        text = pattern.sub(
            lambda x: x[0].replace(" ", TIE) if len(x[0]) <= width // 2 else x[0], text
        )
    return text


def terms_of(equation: str) -> list[str]:
    """Its pieces between the signs that are outside all brackets, where a line is best broken."""
    pieces = [""]
    for piece in re.split(r"(?= [+−=] )", equation):
        is_inside = pieces[-1].count("(") > pieces[-1].count(")")
        pieces[-1:] = [pieces[-1] + piece] if is_inside else [pieces[-1], piece]
    return [piece.strip() for piece in pieces if piece]


def wrapped(text: str, width: int) -> list[str]:
    """The rows that the text takes in a pane, without emphasis."""
    rows: list[str] = []
    for block in blocks(text):
        rows += [""] * block.gap_before + textwrap.wrap(
            tied(block.text, width - len(block.prefix)),
            width,
            initial_indent=block.prefix,
            subsequent_indent=" " * len(block.prefix),
            break_on_hyphens=False,
        )
    return rows


def _pieces(paragraph: str) -> Iterator[tuple[Literal["paragraph", "item", "equation"], str, str]]:
    lines = [line for line in paragraph.split("\n") if line.strip()]
    while lines:
        line = lines.pop(0)
        item = _LIST_ITEM.fullmatch(line)
        if not item and line.startswith("  "):
            yield "equation", "  ", line.strip()
            continue
        words = [item[2] if item else line]
        while lines and not _LIST_ITEM.fullmatch(lines[0]) and (item or lines[0][:2] != "  "):
            words.append(lines.pop(0))
        joined = " ".join(word.strip() for word in words)
        yield ("item", f"{item[1] or '•'} ", joined) if item else ("paragraph", "", joined)
