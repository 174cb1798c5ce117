"""Exact numbers and formulas as a student reads them."""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from predprey_tui.course.format.prose import terms_of
from predprey_tui.course.practice.exact.polynomial import Polynomial
from predprey_tui.course.practice.exact.rational import Point, Rational, fraction
from predprey_tui.expressions import Apply, Name, Node, Number, pretty, source, symbol
from predprey_tui.expressions.algebra import build

Exact = Fraction | Rational | Node

# An equation beside the lab, at 80×24.
LINE_WIDTH = 30


def as_node(item: Exact) -> Node:
    if isinstance(item, Fraction):
        return Polynomial.of(item).node
    return item.node if isinstance(item, Rational) else item


def shown(item: Exact) -> str:
    return pretty(as_node(item))


def typed(item: Exact) -> str:
    """In the plain language, as a stored answer is written."""
    return source(as_node(item))


def factor(number: Fraction) -> str:
    """In brackets if it could not stand in a product without."""
    text = shown(number)
    return f"({text})" if number < 0 or "/" in text else text


def listed(items: Iterable[str], last: str = "and") -> str:
    *others, final = items
    return f"{', '.join(others)} {last} {final}" if others else final


def coordinates(point: Point) -> str:
    text = ", ".join(map(shown, point.values()))
    return f"({text})" if len(point) > 1 else text


def assignments(point: Point) -> str:
    return ", ".join(f"{symbol(name)} = {shown(x)}" for name, x in point.items())


def with_numbers(node: Node, values: Point) -> Node:
    """The same shape, with decimals for these names, and without factors of 1."""
    if isinstance(node, Name) and node.name in values:
        return Number(float(values[node.name]))
    if not isinstance(node, Apply):
        return node
    built = build(node.op, *(with_numbers(arg, values) for arg in node.args))
    if isinstance(built, Number) and node.op == "/":
        return Apply("/", tuple(with_numbers(arg, values) for arg in node.args))
    return Number(float(fraction(built.value))) if isinstance(built, Number) else built


def whole_numbers(polynomial: Polynomial, name: str) -> Polynomial:
    """The same equation in one name, by falling powers, with the smallest whole coefficients."""
    terms = sorted(polynomial.terms.items(), key=lambda term: -dict(term[0]).get(name, 0))
    scale = Fraction(
        math.lcm(*(x.denominator for _, x in terms)), math.gcd(*(x.numerator for _, x in terms))
    )
    return Polynomial(
        (monomial, x * (scale if terms[0][1] > 0 else -scale)) for monomial, x in terms
    )


def display(*equations: str, width: int = LINE_WIDTH) -> str:
    """As lines of prose that are equations. A long one is broken before a + or − between terms."""
    lines: list[str] = []
    for equation in equations:
        first, *others = terms_of(equation)
        lines.append(first)
        for piece in others:
            joined = f"{lines[-1]} {piece}"
            lines[-1:] = [joined] if len(joined) <= width else [lines[-1], piece]
    return "\n".join(f"    {line}" for line in lines)


def unbroken(text: str) -> str:
    """With the equations that `display` broke put back on one line."""
    return re.sub(r"\n {4}(?=[+−=] )", " ", text)


def matrix(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    cells = ("   ".join(map(str.rjust, row, widths)) for row in rows)
    return "\n".join(f"    [ {row} ]" for row in cells)
