"""A formula multiplied out: a sum of constant coefficients, each times a product that varies.

This shows what cancels, whether within one rate (g P − e g P) or between two (∓ b S I).
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache, reduce

from predprey_tui.expressions import Apply, Node, Number, Values, names_in
from predprey_tui.expressions.algebra import ONE, ZERO, build, total
from predprey_tui.expressions.evaluator import evaluate_number

Product = frozenset[tuple[Node, int]]
"""Factors that cannot be multiplied out, each with its power."""
Term = tuple[Node, Product]

CANCELLED = 1e-13
"""A sum that is this small a share of its parts is zero: a few hundred roundings."""

_MOST_TERMS = 200  # A larger product stays whole, which can hide a cancellation but not fake one.
_HIGHEST_POWER = 8


@lru_cache(maxsize=1024)
def terms(node: Node, varying: frozenset[str]) -> tuple[Term, ...]:
    if varying.isdisjoint(names_in(node)):
        return () if node == ZERO else ((node, frozenset()),)
    match node:
        case Apply("+", (x, y)):
            return terms(x, varying) + terms(y, varying)
        case Apply("-", (x, y)):
            return terms(x, varying) + terms(build("neg", y), varying)
        case Apply("neg", (x,)):
            return tuple((build("neg", factor), rest) for factor, rest in terms(x, varying))
        case Apply("*", (x, y)):
            factors = [terms(x, varying), terms(y, varying)]
        case Apply("/", (x, y)):
            factors = [terms(x, varying), (_inverse(y, varying),)]
        case Apply("^", (x, Number(power))) if power in range(1, _HIGHEST_POWER + 1):
            factors = [terms(x, varying)] * int(power)
        case _:
            factors = []
    if not factors or math.prod(map(len, factors)) > _MOST_TERMS:
        return ((ONE, frozenset({(_ordered(node), 1)})),)
    return reduce(lambda xs, ys: tuple(_times(x, y) for x in xs for y in ys), factors)


def collected(
    node: Node, varying: frozenset[str], constants: Mapping[str, float], *, zeros: bool = False
) -> dict[Product, tuple[float, float]]:
    """For each product, its coefficient and the size of the parts that were added up in that.
    Those that cancel are left out, or with `zeros` are zero. It raises NoValue if a coefficient
    has none."""
    sums: dict[Product, tuple[float, float]] = {}
    scope = Values(constants)
    for coefficient, product in terms(node, varying):
        value, (before, size) = evaluate_number(coefficient, scope), sums.get(product, (0.0, 0.0))
        sums[product] = before + value, size + abs(value)
    left = {key: (x, size) for key, (x, size) in sums.items() if abs(x) > CANCELLED * size}
    return {key: left.get(key, (0.0, size)) for key, (_, size) in sums.items()} if zeros else left


def multiplied_through(node: Node, divisor: Node, varying: frozenset[str]) -> Node:
    """The formula times a factor of its terms, which cancels where they are divided by that."""
    whole: Term = (ONE, frozenset({(divisor, 1)}))
    parts = (_times(term, whole) for term in terms(node, varying))
    return total(build("*", coefficient, formula_of(product)) for coefficient, product in parts)


def formula_of(product: Product) -> Node:
    formula: Node = ONE
    for factor, power in sorted(product, key=repr):
        formula = build("*" if power > 0 else "/", formula, build("^", factor, Number(abs(power))))
    return formula


def operands(node: Node, op: str) -> Iterator[Node]:
    """The parts of a chain such as a + b + c."""
    if isinstance(node, Apply) and node.op == op:
        for arg in node.args:
            yield from operands(arg, op)
    else:
        yield node


def _times(first: Term, second: Term) -> Term:
    powers = Counter(dict(first[1]))
    powers.update(dict(second[1]))
    return build("*", first[0], second[0]), frozenset(x for x in powers.items() if x[1])


def _inverse(node: Node, varying: frozenset[str]) -> Term:
    if isinstance(node, Apply) and node.op == "*":
        return _times(*(_inverse(arg, varying) for arg in node.args))
    if len(parts := terms(node, varying)) != 1:
        return ONE, frozenset({(_ordered(node), -1)})
    coefficient, product = parts[0]
    return build("/", ONE, coefficient), frozenset((factor, -power) for factor, power in product)


def _ordered(node: Node) -> Node:
    """So that k + P and P + k are one factor."""
    if not isinstance(node, Apply):
        return node
    if node.op not in ("+", "*"):
        return Apply(node.op, tuple(map(_ordered, node.args)))
    op = node.op
    parts = sorted(map(_ordered, operands(node, op)), key=repr)
    return reduce(lambda x, y: Apply(op, (x, y)), parts)
