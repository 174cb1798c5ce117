"""What a formula needs before people read it: rounded numbers, stars, and a few more brackets."""

from collections.abc import Iterator

from predprey_tui.expressions import Apply, Name, Node, Number, pretty, symbol, walk
from predprey_tui.support.text import number
from predprey_tui.symbolic.working import BRACKETS, STAR

VALUE_RELATIONS = (" = ", " ≈ ")
"""In a phrase, these tie a formula to its value."""

_RAISED = (Number(2), Number(3))
_DIGITS = 4
_MOST_EXACT_DIGITS = 6
_ROUNDING = 1e-12


def is_short(value: float) -> bool:
    """Whether it is shown in full, and so follows = rather than ≈."""
    return abs(float(number(value, _MOST_EXACT_DIGITS)) - value) <= _ROUNDING * abs(value)


def numbers_in(node: Node) -> list[float]:
    return [part.value for part in walk(node) if isinstance(part, Number)]


def rounded(value: float) -> float:
    return float(number(value, _MOST_EXACT_DIGITS if is_short(value) else _DIGITS))


def dressed(node: Node) -> Node:
    """With names as they are shown. It is for printing only, and has no value."""
    match node:
        case Number(value):
            return Number(rounded(value))
        case Name(name):
            return Name(symbol(name.removesuffix(STAR)) + STAR * name.endswith(STAR))
        case Apply("^", (Name(name) as base, power)) if (
            name.endswith(STAR) and power not in _RAISED
        ):
            return Apply("^", (Apply(BRACKETS, (dressed(base),)), dressed(power)))
        case Apply("+" | "-" as op, (left, right)) if is_negative(right):
            return Apply(op, (dressed(left), Apply(BRACKETS, (dressed(right),))))
        case Apply("neg", (Apply("*" | "/" as op, (left, right)),)):
            return dressed(Apply(op, (Apply("neg", (left,)), right)))
        case Apply(op, args):
            return Apply(op, tuple(map(dressed, args)))
    return node


def is_negative(node: Node) -> bool:
    """Whether it is written with a minus sign in front."""
    if isinstance(node, Apply):
        return node.op == "neg" or (node.op in ("*", "/") and is_negative(node.args[0]))
    return isinstance(node, Number) and node.value < 0


def unsigned(node: Node) -> Node:
    """Without the minus sign in front."""
    match node:
        case Number(value):
            return Number(abs(value))
        case Apply("neg", (inner,)):
            return inner
        case Apply("*" | "/" as op, (left, right)):
            return Apply(op, (unsigned(left), right))
    return node


def addends(node: Node) -> Iterator[tuple[str, Node]]:
    """The terms of a sum, each with its sign. The first has none unless it is negative."""
    if isinstance(node, Apply) and node.op in ("+", "-"):
        yield from addends(node.args[0])
        right = node.args[1]
        is_sum = isinstance(right, Apply) and right.op in ("+", "-")
        yield node.op, Apply(BRACKETS, (right,)) if is_sum else right
    elif is_negative(node):
        bare = unsigned(node)
        is_sum = isinstance(bare, Apply) and bare.op in ("+", "-")
        yield "-", Apply(BRACKETS, (bare,)) if is_sum else bare
    else:
        yield "", node


def on_one_line(node: Node) -> str:
    """Of a dressed formula."""
    return pretty(_with_derivatives(node))


def _with_derivatives(node: Node) -> Node:
    match node:
        case Apply("rate", (subject,)):
            return Name(f"d{_named(subject)}/dt")
        case Apply("diff", (subject, variable)):
            return Name(f"∂{_named(subject)}/∂{_named(variable)}")
        case Apply(op, args):
            return Apply(op, tuple(map(_with_derivatives, args)))
    return node


def _named(node: Node) -> str:
    return node.name if isinstance(node, Name) else f"({on_one_line(node)})"
