"""Formulas of + − × / and whole powers, kept as a sum of fractions, as one would write them."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property, lru_cache, reduce

from predprey_tui.course.practice.exact.polynomial import UNIT, Polynomial, sum_of
from predprey_tui.expressions import Apply, Name, Node, Number, pretty, walk
from predprey_tui.expressions.algebra import build
from predprey_tui.support.errors import InputError

Point = Mapping[str, Fraction]
_Denominator = tuple[Polynomial, int]
"""A sum of several terms, and its power."""

_WHOLE: _Denominator = (UNIT, 1)
_POWERS = (1, 2, 3)


class Rational:
    """Immutable. Dividing by zero raises ZeroDivisionError."""

    def __init__(self, fractions: Iterable[tuple[_Denominator, Polynomial]] = ()) -> None:
        sums: dict[_Denominator, Polynomial] = {}
        for below, above in fractions:
            sums[below] = sums[below] + above if below in sums else above
        self.fractions = {below: above for below, above in sums.items() if above}

    @classmethod
    def of(cls, value: Polynomial | Fraction | int | str) -> "Rational":
        return cls([(_WHOLE, value if isinstance(value, Polynomial) else Polynomial.of(value))])

    def __add__(self, other: "Rational") -> "Rational":
        return Rational([*self.fractions.items(), *other.fractions.items()])

    def __neg__(self) -> "Rational":
        return Rational((below, -above) for below, above in self.fractions.items())

    def __sub__(self, other: "Rational") -> "Rational":
        return self + -other

    def __mul__(self, other: "Rational") -> "Rational":
        return Rational(
            (_common(first, second), x * y)
            for first, x in self.fractions.items()
            for second, y in other.fractions.items()
        )

    def __truediv__(self, other: "Rational") -> "Rational":
        above, below = other.ratio()
        if not above:
            raise ZeroDivisionError
        if len(above.terms) == 1:
            return self * Rational.of(below * above**-1)
        return self * Rational([((above, 1), below)])

    @property
    def names(self) -> set[str]:
        return {x for (base, _), above in self.fractions.items() for x in base.names | above.names}

    @property
    def is_polynomial(self) -> bool:
        whole = self.fractions.get(_WHOLE, Polynomial())
        is_whole = set(self.fractions) <= {_WHOLE}
        return is_whole and all(min(whole.powers(name)) >= 0 for name in whole.names)

    def ratio(self) -> tuple[Polynomial, Polynomial]:
        """Over one denominator."""
        above, below = Polynomial(), UNIT
        for (base, power), top in self.fractions.items():
            bottom = base**power
            above, below = above * bottom + top * below, below * bottom
        return above, below

    @cached_property
    def numerator(self) -> Polynomial:
        """A polynomial that is zero at every positive root of this."""
        return self.ratio()[0].cleared()

    def slope(self, name: str) -> "Rational":
        """By the quotient rule."""

        def of(base: Polynomial, power: int, above: Polynomial) -> tuple[_Denominator, Polynomial]:
            if name not in base.names:
                return (base, power), above.slope(name)
            lost = above * base.slope(name) * Polynomial.of(power)
            return (base, power + 1), above.slope(name) * base - lost

        return Rational(of(*below, above) for below, above in self.fractions.items())

    def given(self, values: Mapping[str, "Fraction | Rational"]) -> "Rational":
        return rational(self.node, values)

    def at(self, point: Point) -> Fraction:
        return value(self.node, point)

    @cached_property
    def node(self) -> Node:
        terms: list[tuple[bool, Node]] = []
        for (base, power), above in self.fractions.items():
            if base == UNIT:
                terms += above.signed_terms()
                continue
            minus = all(x < 0 for x in above.terms.values())
            below = build("^", base.node, Number(float(power)))
            terms.append((minus, Apply("/", ((-above if minus else above).node, below))))
        return sum_of(terms)


def _common(first: _Denominator, second: _Denominator) -> _Denominator:
    if _WHOLE in (first, second):
        return second if first == _WHOLE else first
    if first[0] == second[0]:
        return first[0], first[1] + second[1]
    return first[0] ** first[1] * second[0] ** second[1], 1


def require_rational(node: Node) -> None:
    for part in walk(node):
        match part:
            case Name() | Number() | Apply("+" | "-" | "*" | "/" | "neg"):
                continue
            case Apply("^", (_, Number(power))) if power in _POWERS:
                continue
        raise InputError(
            f"{pretty(part)[:60]} cannot be worked exactly. Use + - * /, squares and cubes."
        )


@lru_cache(maxsize=1024)
def fraction(number: float) -> Fraction:
    """The decimal as it was written, and not its binary neighbour."""
    return Fraction(f"{number:.12g}")


def rational(node: Node, values: Mapping[str, Fraction | Rational] | None = None) -> Rational:
    """With these values put in for their names."""
    match node:
        case Number(number):
            return Rational.of(fraction(number))
        case Name(name):
            found = (values or {}).get(name, name)
            return found if isinstance(found, Rational) else Rational.of(found)
        case Apply("neg", (x,)):
            return -rational(x, values)
        case Apply("^", (x, Number(power))):
            return reduce(Rational.__mul__, [rational(x, values)] * int(power))
        case Apply(op, (x, y)):
            first, second = rational(x, values), rational(y, values)
            if op in ("+", "-"):
                return first + second if op == "+" else first - second
            return first * second if op == "*" else first / second
    raise ValueError(node)


def value(node: Node, point: Point) -> Fraction:
    match node:
        case Number(number):
            return fraction(number)
        case Name(name):
            return point[name]
        case Apply("neg", (x,)):
            return -value(x, point)
        case Apply("^", (x, Number(power))):
            return value(x, point) ** int(power)
        case Apply(op, (x, y)):
            first, second = value(x, point), value(y, point)
            if op in ("+", "-"):
                return first + second if op == "+" else first - second
            return first * second if op == "*" else first / second
    raise ValueError(node)
