"""Building trees with the zeros and ones folded away, and differentiating them."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache, partial

from predprey_tui.expressions.evaluator import NoValue, Values, evaluate_number
from predprey_tui.expressions.functions import COMPUTE
from predprey_tui.expressions.parser import parse
from predprey_tui.expressions.tree import Apply, Name, Node, Number

ZERO, ONE = Number(0.0), Number(1.0)

# The derivative of each function of one argument, at x. Those not listed are flat.
_SLOPES = {
    "sqrt": "0.5/sqrt(x)",
    "cbrt": "1/(3 cbrt(x)^2)",
    "exp": "exp(x)",
    "expm1": "exp(x)",
    "log": "1/x",
    "ln": "1/x",
    "log10": "1/(x log(10))",
    "log2": "1/(x log(2))",
    "log1p": "1/(1 + x)",
    "sin": "cos(x)",
    "cos": "-sin(x)",
    "tan": "1 + tan(x)^2",
    "asin": "1/sqrt(1 - x^2)",
    "acos": "-1/sqrt(1 - x^2)",
    "atan": "1/(1 + x^2)",
    "sinh": "cosh(x)",
    "cosh": "sinh(x)",
    "tanh": "1 - tanh(x)^2",
    "abs": "sign(x)",
}


def build(op: str, *args: Node) -> Node:
    """Apply, simplified. A zero factor wins even where the other factor has no value."""
    first, last = args[0], args[-1]
    if op in COMPUTE and all(isinstance(arg, Number) for arg in args):
        with suppress(NoValue):
            return Number(evaluate_number(Apply(op, args), Values({})) + 0.0)
    if op in "*/" and (first == ZERO or (op == "*" and last == ZERO)):
        return ZERO
    if (op in "+-" and last == ZERO) or (op in "*/^" and last == ONE):
        return first
    if (op == "+" and first == ZERO) or (op == "*" and first == ONE):
        return last
    if op == "-" and first == ZERO:
        return build("neg", last)
    if op == "^" and last == ZERO:
        return ONE
    if op == "neg" and isinstance(first, Apply) and first.op == "neg":
        return first.args[0]
    if op == "if" and (isinstance(first, Number) or args[1] == last):
        return last if first == ZERO else args[1]
    return Apply(op, args)


_times = partial(build, "*")


def signed_sum(terms: Iterable[tuple[bool, Node]]) -> Node:
    """As it is written, from left to right. Each term comes with whether it is subtracted."""
    (minus, first), *rest = terms
    node = _negated(first) if minus else first
    for minus, term in rest:
        node = Apply("-" if minus else "+", (node, term))
    return node


def _negated(node: Node) -> Node:
    """−2 n p, and not −(2 n p)."""
    if isinstance(node, Apply) and node.op in ("*", "/"):
        return Apply(node.op, (_negated(node.args[0]), node.args[1]))
    return build("neg", node)


def total(terms: Iterable[Node]) -> Node:
    """A balanced sum, so that many terms make a shallow tree."""
    nodes = list(terms)
    if len(nodes) <= 1:
        return nodes[0] if nodes else ZERO
    half = len(nodes) // 2
    return build("+", total(nodes[:half]), total(nodes[half:]))


def substitute(node: Node, replacements: Mapping[str, Node]) -> Node:
    if isinstance(node, Name):
        return replacements.get(node.name, node)
    if isinstance(node, Apply):
        return build(node.op, *[substitute(arg, replacements) for arg in node.args])
    return node


@lru_cache(maxsize=8192)
def derivative(node: Node, name: str) -> Node:
    if not isinstance(node, Apply):
        return ONE if node == Name(name) else ZERO
    op, args = node.op, node.args
    slopes = [derivative(arg, name) for arg in args]
    if all(slope == ZERO for slope in slopes):
        return ZERO
    if op in ("+", "-", "neg"):
        return build(op, *slopes)
    if op in _SLOPES:
        return build("*", substitute(parse(_SLOPES[op]), {"x": args[0]}), slopes[0])
    if op == "if":
        return build("if", args[0], *slopes[1:])
    if op in ("min", "max"):
        chosen = slopes[0]
        for arg, slope in zip(args[1:], slopes[1:], strict=True):
            chosen = build("if", Apply("<=" if op == "min" else ">=", (arg, node)), slope, chosen)
        return chosen
    if op in ("*", "/", "^", "atan2", "mod"):
        return total(map(_times, _partials(node), slopes))
    return ZERO


def _partials(node: Apply) -> tuple[Node, Node]:
    x, y = node.args
    if node.op == "*":
        return y, x
    if node.op == "/":
        return build("/", ONE, y), build("neg", build("/", node, y))
    if node.op == "^":
        return _times(y, build("^", x, build("-", y, ONE))), _times(node, build("log", x))
    if node.op == "mod":
        return ONE, build("neg", build("floor", build("/", x, y)))
    square = build("+", _times(x, x), _times(y, y))
    return build("/", y, square), build("neg", build("/", x, square))
