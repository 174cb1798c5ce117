"""XPPAUT's formulas as our trees. Its grammar differs from ours: 2^3^2 is 64, for one."""

import math
import re
from collections.abc import Callable, Mapping
from itertools import accumulate

from predprey_tui.expressions import Apply, Node, Number
from predprey_tui.expressions.algebra import ZERO
from predprey_tui.expressions.functions import FUNCTIONS
from predprey_tui.expressions.parser import MOST_CHARACTERS, MOST_DEPTH, MOST_SIZE
from predprey_tui.expressions.tree import COMPARISONS
from predprey_tui.support.errors import InputError

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
NAME = r"[A-Za-z][A-Za-z0-9_.]*"

_SHARED = "sin cos tan asin acos atan atan2 sinh cosh tanh exp ln log log10 sqrt abs heav sign"
BUILT_IN_FUNCTIONS = {name: name for name in f"{_SHARED} mod min max not".split()}
BUILT_IN_FUNCTIONS["flr"] = "floor"
NEWER_FUNCTIONS = ("ceil",)
"""XPPAUT 6.11 lacks these, so a file may use their names for its own ends."""
_OTHERS = "delay del_shft shift ishift sum int ran normal poisson hom_bcs erf erfc lgamma"
_UNSUPPORTED = frozenset(f"{_OTHERS} besselj bessely besseli".split())

_TOKEN = re.compile(rf"{NUMBER}|{NAME}|\*\*|[<>=!]=|\S")
_OURS = {"**": "^", "&": "and", "|": "or"}
_SIGN = 5
_ARITHMETIC = {"+": 4, "-": 4, "*": 5, "/": 5, "^": 6, "**": 6}
_USUAL = _ARITHMETIC | {"|": 1, "&": 2} | dict.fromkeys(COMPARISONS, 3)
_XPPAUT = _ARITHMETIC | {"|": 4, "&": 5} | dict.fromkeys(COMPARISONS, 6)

NameLookup = Callable[[str], Node]
CallLookup = Callable[[str, list[Node]], Node]


def parse_formula(text: str, name: NameLookup, call: CallLookup) -> Node:
    """`name` gives the tree of a name, and `call` that of a call to one of the file's functions."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"The formula is longer than {MOST_CHARACTERS} characters.")
    tokens = _TOKEN.findall(text)
    for token in tokens:
        if token.lower() in ("int", "sum") and re.search(rf"(?i)\b{token}\s*[({{\[]", text):
            raise unsupported(token.lower())
    _refuse_loose_not(tokens)
    node = _Parser(tokens, _XPPAUT, name, call).whole()
    has_logic = any(token in COMPARISONS or token in "&|" for token in tokens)
    if has_logic and node != _Parser(tokens, _USUAL, name, call).whole():
        raise InputError(
            "XPPAUT compares before it does arithmetic, so it reads x<a+b as (x<a)+b."
            " Add brackets to say which is meant."
        )
    return node


def _refuse_loose_not(tokens: list[str]) -> None:
    """In XPPAUT not is an operator that binds like *, so 2*not(0) is 1, and not(1)<2 is 0."""
    for index, token in enumerate(tokens):
        if token.lower() != "not":
            continue
        depths = accumulate((each == "(") - (each == ")") for each in tokens[index + 1 :])
        end = index + next((count for count, depth in enumerate(depths, 2) if not depth), 0)
        earlier, before = ["(", "(", *tokens[:index]][-2:]
        is_negated = before == "-" and not re.fullmatch(rf"\)|{NUMBER}|{NAME}", earlier)
        after = "".join(tokens[end : end + 1])
        if is_negated or _XPPAUT.get(before, 0) >= _SIGN or _XPPAUT.get(after, 0) > _SIGN:
            raise InputError(
                "XPPAUT does not treat not(…) as a function here, and gives another value than"
                " you would expect. Put it in brackets: (not(…))."
            )


def exact_mod(x: Node, y: Node) -> Node:
    """XPPAUT adds y to C's fmod(x, y) if that is negative. Ours differs only where y < 0."""
    usual = Apply("mod", (x, y))
    is_below = Apply("and", (Apply("<", (x, ZERO)), Apply("<", (usual, ZERO))))
    otherwise = (is_below, Apply("+", (usual, y)), Apply("mod", (x, Apply("neg", (y,)))))
    return bounded(Apply("if", (Apply(">", (y, ZERO)), usual, Apply("if", otherwise))))


def _operation(op: str, left: Node, right: Node) -> Node:
    if op in ("==", "!="):  # Ours forgive rounding, except against zero.
        left, right = Apply("-", (left, right)), ZERO
    return bounded(Apply(_OURS.get(op, op), (left, right)))


def plain_number(name: str, text: str) -> str:
    if not re.fullmatch(rf"[-+]?{NUMBER}", text[:400]):
        # XPPAUT would read 1/2 as 1, and a name as 0, without a word.
        raise InputError(
            f"{name[:40]} needs a plain number here, not '{text[:40]}'."
            " A parameter that is a formula goes on its own line: !name=formula."
        )
    return text.removeprefix("+")


def unsupported(what: str) -> InputError:
    return InputError(f"'{what}' is outside the part of XPPAUT that predprey reads.")


def bounded(node: Node) -> Node:
    if isinstance(node, Apply) and (node.size > MOST_SIZE or node.depth > MOST_DEPTH):
        raise InputError(
            f"Written out, this passes the limit of {MOST_SIZE} operations or {MOST_DEPTH} levels."
        )
    return node


def check_arguments(function: str, wanted: int, args: list[Node]) -> None:
    if len(args) != wanted:
        raise InputError(
            f"{function} takes {wanted} argument{'s' * (wanted > 1)}, not {len(args)}."
        )


class _Parser:
    def __init__(
        self, tokens: list[str], binding: Mapping[str, int], name: NameLookup, call: CallLookup
    ) -> None:
        self.waiting = ["", *reversed(tokens)]
        self.binding, self.name, self.call = binding, name, call
        self.nesting = 0

    def whole(self) -> Node:
        node = self._expression()
        self._expect("")
        return node

    def _take(self, word: str) -> bool:
        found = self.waiting[-1].lower() == word
        if found:
            self.waiting.pop()
        return found

    def _expect(self, word: str) -> None:
        if not self._take(word):
            found = self.waiting[-1][:20]
            wanted = f"'{word}'" if word else "An operator"
            raise InputError(
                f"{wanted} is missing {f'before {found!r}' if found else 'at the end'}."
            )

    def _expression(self, least_binding: int = 0) -> Node:
        self.nesting += 1
        if self.nesting > MOST_DEPTH:
            raise InputError(f"The formula is nested more than {MOST_DEPTH} levels deep.")
        node = self._operand()
        while self.binding.get(op := self.waiting[-1], -1) >= least_binding:
            self.waiting.pop()
            right = self._expression(self.binding[op] + 1)
            node = _operation(op, node, right)
        self.nesting -= 1
        return node

    def _bracketed(self) -> list[Node]:
        self._expect("(")
        args = [self._expression()]
        while self._take(","):
            args.append(self._expression())
        self._expect(")")
        return args

    def _single(self) -> Node:
        self._expect("(")
        node = self._expression()
        self._expect(")")
        return node

    def _operand(self) -> Node:
        word = self.waiting[-1]
        if word == "(":
            return self._single()
        if not re.fullmatch(rf"[-+]|{NUMBER}|{NAME}", word):
            place = f"before {word!r}" if word else "at the end"
            raise InputError(f"A number or a name is missing {place}.")
        self.waiting.pop()
        if word in "-+":
            node = self._expression(_SIGN + 1)
            return Apply("neg", (node,)) if word == "-" else node
        if not word[0].isalpha():
            if not math.isfinite(float(word)):
                raise InputError(f"{word[:20]} is too large. Numbers end at 1e308.")
            return Number(float(word))
        if self.waiting[-1] == "(":
            return bounded(self._call(word))
        return self.name(word)

    def _call(self, word: str) -> Node:
        key = word.lower()
        if key in _UNSUPPORTED:
            raise unsupported(key)
        if key == "if":
            parts = [self._single()]
            for keyword in ("then", "else"):
                self._expect(keyword)
                parts.append(self._single())
            return Apply("if", tuple(parts))
        args = self._bracketed()
        if key not in BUILT_IN_FUNCTIONS:
            return self.call(word, args)
        op = BUILT_IN_FUNCTIONS[key]
        check_arguments(key, FUNCTIONS[op].least if op in FUNCTIONS else 1, args)
        return Apply(op, tuple(args))
