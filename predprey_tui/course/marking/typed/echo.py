"""A reading shown back to the student, with brackets wherever the order could be mistaken."""

import unicodedata
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple, TypeVar

from predprey_tui.course.marking.typed.spelling import DOT_ABOVE
from predprey_tui.expressions import Apply, Name, Node, Number, pretty, symbol

_WIDTH = 30
_RAISED_WHEN_SHOWN = (Number(2), Number(3))

_T = TypeVar("_T")


class LiveLine(NamedTuple):
    """How the text so far is being read, or else what stops it from being read."""

    text: str
    readable: bool = True


def echo(node: Node) -> str:
    return pretty(_bracketed(node))


def likeliest_first(readings: Sequence[_T], words: Callable[[_T], str] = str) -> list[_T]:
    """People leave out brackets that do not nest, and of those, ones around a whole run."""

    def depth(reading: _T) -> int:
        return max(accumulate((x == "(") - (x == ")") for x in words(reading)))

    widest_first = reversed(readings)
    return sorted(widest_first, key=depth)


def live_line(readings: Sequence[str]) -> LiveLine:
    """The order of the readings never depends on which of them is right."""
    shown = list(dict.fromkeys(likeliest_first(readings)))
    if len(shown) == 1 or len(" or ".join(shown)) <= _WIDTH:
        return LiveLine(" or ".join(shown))
    return LiveLine(f"{shown[0]} (or regrouped)")


def _bracketed(node: Node) -> Node:
    """The printer drops spare brackets, so a branch that keeps its own is passed as a name."""
    match node:
        case Apply("rate", (Name(name),)):
            return Name(unicodedata.normalize("NFC", symbol(name) + DOT_ABOVE))
        case Apply(op, args):
            return Apply(
                op,
                tuple(
                    Name(f"({echo(arg)})") if _could_mislead(op, arg, i == 0) else _bracketed(arg)
                    for i, arg in enumerate(args)
                ),
            )
    return node


def _could_mislead(op: str, arg: Node, is_first: bool) -> bool:
    if not isinstance(arg, Apply):
        return False
    if arg.op == "/":
        return op in ("+", "-") or (op == "/" and is_first)
    if op in ("+", "-") and is_first:
        return arg.op == "sqrt" and _is_open_ended(arg)
    return op in ("*", "/") and is_first and _is_open_ended(arg)


def _is_open_ended(node: Node) -> bool:
    """Whether it ends in a root or a power that could be thought to cover what follows."""
    match node:
        case Apply("sqrt", (Name() | Number(),)):
            return True
        case Apply("^", (_, Name() | Number() as power)):
            return power not in _RAISED_WHEN_SHOWN
        case Apply("*" | "neg", args):
            return _is_open_ended(args[-1])
    return False
