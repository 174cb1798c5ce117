"""Tokens into a tree, by precedence climbing. Implicit products bind like `*`."""

import math
from collections.abc import Collection
from functools import lru_cache, reduce

from predprey_tui.expressions.functions import ALIASES, ARITIES, CONSTANTS, FORMS
from predprey_tui.expressions.tokens import Token, tokenize
from predprey_tui.expressions.tree import (
    COMPARISONS,
    Apply,
    Name,
    Node,
    Number,
    RoundedNumber,
    Text,
)
from predprey_tui.support.errors import InputError

MOST_CHARACTERS = 4000
MOST_DEPTH = 100
MOST_SIZE = 5000

OR, AND, NOT, COMPARE, SUM, PRODUCT, SIGN, POWER, ATOM = range(9)
BINDING = {"or": OR, "and": AND, "+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "^": POWER}
BINDING |= dict.fromkeys(COMPARISONS, COMPARE)

_TOO_DEEP = f"The expression is nested more than {MOST_DEPTH} levels deep. Split it up."


def parse(text: str, split_into: Collection[str] = ()) -> Node:
    """The tree of an expression. With `split_into`, `ab` may stand for the product a·b."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"The expression is longer than {MOST_CHARACTERS} characters.")
    return _parse(text, frozenset(split_into))


@lru_cache(maxsize=1024)
def _parse(text: str, split_into: frozenset[str]) -> Node:
    tokens = [piece for token in tokenize(text) for piece in _split(token, split_into)]
    if len(tokens) == 1:
        raise InputError("Nothing was typed. Give a number or a formula.")
    return _Parser(tokens).whole()


def _split(token: Token, names: frozenset[str]) -> list[Token]:
    word = token.text
    if token.kind != "name" or not names or word in names or word in ARITIES or word in ALIASES:
        return [token]
    pieces = sorted((*names, *CONSTANTS.keys() - {"e"}), key=len, reverse=True)
    splits: dict[int, list[str]] = {0: []}
    for position in range(len(word)):
        for piece in pieces:
            if position in splits and word.startswith(piece, position):
                splits.setdefault(position + len(piece), [*splits[position], piece])
    return [Token("name", piece) for piece in splits.get(len(word), [word])]


def _number(word: str) -> Number:
    value = float(word)
    if not math.isfinite(value):
        raise InputError(f"{word[:20]} is too large. Numbers end at 1e308.")
    return Number(value) if _digits(word) == _digits(repr(value)) else RoundedNumber(value)


def _digits(number: str) -> str:
    return number.lower().partition("e")[0].replace(".", "").strip("0")


def _apply(op: str, *args: Node) -> Apply:
    node = Apply(op, args)
    if node.depth > MOST_DEPTH:
        raise InputError(_TOO_DEEP)
    if node.size > MOST_SIZE:
        raise InputError(f"The expression has more than {MOST_SIZE} operations.")
    return node


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.position = 0
        self.nesting = 0

    def whole(self) -> Node:
        node = self._expression(OR)
        if self._next.kind != "end":
            raise self._unexpected()
        return node

    @property
    def _next(self) -> Token:
        return self.tokens[self.position]

    def _take(self, operator: str) -> bool:
        found = self._next == ("operator", operator)
        self.position += found
        return found

    def _expression(self, least_binding: int) -> Node:
        self.nesting += 1
        if self.nesting > MOST_DEPTH:
            raise InputError(_TOO_DEEP)
        node = self._operand()
        while True:
            kind, op = self._next
            if kind == "name" or (kind == "operator" and op in "(√"):
                op = "*"
            elif kind != "operator":
                break
            if BINDING.get(op, -1) < least_binding:
                break
            if op in COMPARISONS:
                node = self._comparisons(node)
            else:
                self._take(op)
                node = _apply(op, node, self._expression(SIGN if op == "^" else BINDING[op] + 1))
        self.nesting -= 1
        return node

    def _comparisons(self, left: Node) -> Node:
        links: list[Node] = []
        while (op := self._next.text) in COMPARISONS and self._take(op):
            right = self._expression(SUM)
            links.append(_apply(op, left, right))
            left = right
        return reduce(lambda first, second: _apply("and", first, second), links)

    def _operand(self) -> Node:
        kind, word = self._next
        if self._take("-"):
            return _apply("neg", self._expression(SIGN))
        if self._take("+"):
            return self._expression(SIGN)
        if self._take("√"):
            return _apply("sqrt", self._expression(ATOM))
        if self._take("not"):
            return _apply("not", self._expression(NOT))
        if self._take("("):
            node = self._expression(OR)
            self._close()
            return node
        if kind in ("operator", "end"):
            place = "at the end" if kind == "end" else f"before '{word}'"
            raise InputError(f"A number or a name is missing {place}.")
        self.position += 1
        if kind == "number":
            return _number(word)
        return Text(word) if kind == "text" else self._name_or_call(word)

    def _name_or_call(self, word: str) -> Node:
        op = ALIASES.get(word, word)
        if op not in ARITIES:
            return Name(word)
        if not self._take("("):
            if op in FORMS:
                return Name(word)
            raise InputError(f"{word} is a function. Write {word}(…) with brackets.")
        args = [self._expression(OR)]
        while self._take(","):
            args.append(self._expression(OR))
        self._close()
        least, most = ARITIES[op]
        if not least <= len(args) <= most:
            wanted = str(least) if least == most else f"{least} to {most}"
            mend = " Write decimals with a point." if len(args) > most else ""
            raise InputError(
                f"{word} takes {wanted} argument{'s' * (most > 1)}, not {len(args)}.{mend}"
            )
        return _apply(op, *args)

    def _close(self) -> None:
        if not self._take(")"):
            raise self._unexpected()

    def _unexpected(self) -> InputError:
        kind, word = self._next
        if kind == "end":
            return InputError("A bracket is not closed. Add ')'.")
        if (kind, word) == ("operator", ")"):
            return InputError("A ')' has no '(' to match it.")
        if (kind, word) == ("operator", ","):
            return InputError("A comma is out of place. Write decimals with a point: 0.5, not 0,5.")
        return InputError(f"An operator is missing before '{word[:20]}'. Write * to multiply.")
