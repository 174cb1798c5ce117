"""Polynomials in several names, with exact coefficients. A power may be negative, as in n/K."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache, reduce

from predprey_tui.expressions import Apply, Name, Node, Number
from predprey_tui.expressions.algebra import ONE, ZERO, build, signed_sum

Monomial = tuple[tuple[str, int], ...]

# A fraction is written as a decimal if it ends within two places.
_DECIMAL = 100


class Polynomial:
    """Immutable. Its terms keep the order in which they were written."""

    def __init__(self, terms: Iterable[tuple[Monomial, Fraction]] = ()) -> None:
        sums: dict[Monomial, Fraction] = {}
        for monomial, coefficient in terms:
            sums[monomial] = sums[monomial] + coefficient if monomial in sums else coefficient
        self.terms = {monomial: x for monomial, x in sums.items() if x}

    @classmethod
    def of(cls, value: Fraction | int | str) -> "Polynomial":
        if isinstance(value, str):
            return cls([(((value, 1),), Fraction(1))])
        return cls([((), Fraction(value))])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial([*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> "Polynomial":
        return Polynomial((monomial, -x) for monomial, x in self.terms.items())

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + -other

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        if self is UNIT or other is UNIT:
            return other if self is UNIT else self
        return Polynomial(
            (_product(first, second), x * y)
            for first, x in self.terms.items()
            for second, y in other.terms.items()
        )

    def __pow__(self, power: int) -> "Polynomial":
        """A negative power is for a single term only."""
        if power < 0:
            ((monomial, x),) = self.terms.items()
            return Polynomial([(tuple((name, -n) for name, n in monomial), 1 / x)]) ** -power
        return reduce(Polynomial.__mul__, [self] * power, UNIT)

    @property
    def names(self) -> set[str]:
        return {name for monomial in self.terms for name, _ in monomial}

    @property
    def constant(self) -> Fraction:
        return self.terms.get((), Fraction(0))

    @property
    def has_one_sign(self) -> bool:
        """So that it is not zero at any positive values."""
        return len({x > 0 for x in self.terms.values()}) == 1

    def powers(self, name: str) -> list[int]:
        return [dict(monomial).get(name, 0) for monomial in self.terms]

    def coefficient(self, name: str, power: int) -> "Polynomial":
        return Polynomial(
            (_product(monomial, ((name, -power),)), x)
            for monomial, x in self.terms.items()
            if dict(monomial).get(name, 0) == power
        )

    def slope(self, name: str) -> "Polynomial":
        return Polynomial(
            (_product(monomial, ((name, -1),)), x * dict(monomial).get(name, 0))
            for monomial, x in self.terms.items()
        )

    def cleared(self) -> "Polynomial":
        """With the same positive roots, but no negative power and no name as a common factor."""
        lowest = tuple((name, -min(self.powers(name))) for name in self.names)
        return Polynomial((_product(monomial, lowest), x) for monomial, x in self.terms.items())

    def signed_terms(self) -> list[tuple[bool, Node]]:
        """Whether each is taken away, and its size."""
        return [(x < 0, _term(monomial, abs(x))) for monomial, x in self.terms.items()]

    @property
    def node(self) -> Node:
        return sum_of(self.signed_terms())


@lru_cache(maxsize=1024)
def _product(first: Monomial, second: Monomial) -> Monomial:
    if not second:
        return first
    powers = Counter(dict(first))
    powers.update(dict(second))
    return tuple(sorted((name, power) for name, power in powers.items() if power))


UNIT = Polynomial.of(1)


def sum_of(terms: Iterable[tuple[bool, Node]], *, reorder: bool = True) -> Node:
    """As it would be written: with a term that is added in front, if there is one."""
    listed = list(terms)
    if not listed:
        return ZERO
    first = next((i for i, (minus, _) in enumerate(listed) if not minus), 0) * reorder
    return signed_sum([listed.pop(first), *listed])


def _term(monomial: Monomial, size: Fraction) -> Node:
    is_decimal = _DECIMAL % size.denominator == 0
    above: Node = Number(float(size if is_decimal else size.numerator))
    below: Node = ONE if is_decimal else Number(float(size.denominator))
    for name, power in monomial:
        factor = build("^", Name(name), Number(float(abs(power))))
        if power > 0:
            above = build("*", above, factor)
        else:
            below = build("*", below, factor)
    return above if below == ONE else Apply("/", (above, below))
