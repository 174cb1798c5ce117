"""Bounds on a formula, by interval arithmetic (Moore, Interval Analysis, 1966).

They may be too wide. They are too narrow only by rounding, and in that zero times anything is zero.
"""

import math
from collections.abc import Callable, Mapping

from predprey_tui.expressions import Apply, Name, Node, Number
from predprey_tui.expressions.functions import CONSTANTS, FUNCTIONS
from predprey_tui.expressions.tree import COMPARISONS, CONNECTIVES
from predprey_tui.models.terms import operands

Bounds = tuple[float, float]

ANY: Bounds = (-math.inf, math.inf)
NOT_NEGATIVE: Bounds = (0.0, math.inf)

_RISING = (
    *("sqrt", "cbrt", "exp", "expm1", "log", "ln", "log10", "log2", "log1p", "asin", "atan"),
    *("sinh", "tanh", "sign", "heav", "floor", "ceil", "round"),
)
_RANGES: dict[str, Bounds] = {
    "sin": (-1, 1),
    "cos": (-1, 1),
    "cosh": (1, math.inf),
    **dict.fromkeys((*COMPARISONS, *CONNECTIVES), (0, 1)),
}


def bounds(node: Node, known: Mapping[Node, Bounds]) -> Bounds:
    """`known` gives those of names, or of whole branches. Any other name may be anything."""
    if node in known:
        return known[node]
    if isinstance(node, Number):
        return node.value, node.value
    if not isinstance(node, Apply):
        value = CONSTANTS.get(node.name) if isinstance(node, Name) else None
        return ANY if value is None else (value, value)
    low, high = _applied(node, [bounds(arg, known) for arg in node.args])
    if node.op == "/" and _is_a_share(*node.args, known=known):
        high = min(high, 1)
    return (low, high) if low <= high else ANY


def product(first: Bounds, second: Bounds) -> Bounds:
    corners = [x * y if x and y else 0.0 for x in first for y in second]
    return min(corners), max(corners)


def _applied(node: Apply, args: list[Bounds]) -> Bounds:
    (low, high), (last_low, last_high) = args[0], args[-1]
    match node.op:
        case "+":
            return low + last_low, high + last_high
        case "-":
            return low - last_high, high - last_low
        case "neg":
            return -high, -low
        case "*":
            return product(*args)
        case "/":
            return product(args[0], _power(args[1], (-1, -1)))
        case "^":
            return _power(*args)
        case "abs":
            return max(low, -high, 0), max(-low, high)
        case "min" | "max":
            choose = FUNCTIONS[node.op].compute
            return choose(x for x, _ in args), choose(x for _, x in args)
        case "if":
            return min(args[1][0], last_low), max(args[1][1], last_high)
        case "mod" if last_low > 0:
            return 0, last_high
        case op if op in _RISING:
            compute = FUNCTIONS[op].compute
            # Where a root has no value the run stops, so those places do not count.
            least = 0.0 if op == "sqrt" else -math.inf
            return _or_else(least, compute, low), _or_else(math.inf, compute, high)
    return _RANGES.get(node.op, ANY)


def _power(base: Bounds, exponent: Bounds) -> Bounds:
    (low, high), power = base, exponent[0]
    if low >= 0:
        corners = [_or_else(math.inf, math.pow, x, y) for x in base for y in exponent]
    elif power != exponent[1] or power % 1 or (power < 0 and high >= 0):
        return ANY
    else:
        sign = -1 if power % 2 else 1
        corners = [_or_else(math.inf, math.pow, abs(x), power) * sign ** (x < 0) for x in base]
        corners += [0.0] * (high > 0)
    return min(corners), max(corners)


def _is_a_share(top: Node, bottom: Node, *, known: Mapping[Node, Bounds]) -> bool:
    """As n/(h + n) is, which plain intervals cannot tell."""
    parts = list(operands(bottom, "+"))
    return top in parts and all(bounds(part, known)[0] >= 0 for part in parts)


def _or_else(fallback: float, compute: Callable[..., float], *args: float) -> float:
    try:
        return compute(*args)
    except (ArithmeticError, ValueError):
        return fallback
