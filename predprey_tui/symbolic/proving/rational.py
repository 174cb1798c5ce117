"""Exact ratios of polynomials, kept as products of factors, since a sign is read off the factors.

A sum is multiplied out by SymPy, so an identity always comes to zero. It is then divided by the
factors met so far: that finds most of what a full factorisation would, at a bounded cost.
"""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from random import Random
from typing import Any

from sympy import ZZ, ring

from predprey_tui.symbolic.proving.problem import OutOfReach

Polynomial = Any
"""An element of SymPy's sparse ring: a mapping from tuples of exponents to whole numbers."""

TOO_LARGE = "its formulas grow too large"

MOST_UNKNOWNS = 56
# Limits that count work, not time, so that every machine gives up at the same place.
_MOST_PRODUCTS = 400_000
_MOST_TERMS = 1500
_HIGHEST_POWER = 64
_MOST_BITS = 8192

_RING, *_UNKNOWNS = ring([f"x{index}" for index in range(MOST_UNKNOWNS)], ZZ)
# A divisor's value here divides its multiple's, which rules out most divisions at once.
_PROBE = Random(0).sample(range(1000, 100_000), MOST_UNKNOWNS)


class Rational:
    """The coefficient times each factor to its power. It means nothing where a divisor is zero."""

    def __init__(
        self, field: "Field", coefficient: Fraction, factors: Mapping[Polynomial, int]
    ) -> None:
        self.field, self.coefficient = field, coefficient
        self.factors = {x: power for x, power in factors.items() if power and coefficient}
        bits = coefficient.numerator.bit_length() + coefficient.denominator.bit_length()
        if bits > _MOST_BITS or any(abs(x) > _HIGHEST_POWER for x in self.factors.values()):
            raise OutOfReach(TOO_LARGE)

    @property
    def is_zero(self) -> bool:
        return not self.coefficient

    @property
    def constant(self) -> Fraction | None:
        return None if self.factors else self.coefficient

    @property
    def unknowns(self) -> frozenset[int]:
        return frozenset().union(*map(unknowns_in, self.factors))

    @property
    def numerator(self) -> "Rational":
        above = {x: power for x, power in self.factors.items() if power > 0}
        return Rational(self.field, self.coefficient, above)

    @property
    def denominator(self) -> "Rational":
        below = {x: -power for x, power in self.factors.items() if power < 0}
        return Rational(self.field, Fraction(1), below)

    def __add__(self, other: "Rational | int") -> "Rational":
        return self.field.total((self, self.field.number(other)))

    def __sub__(self, other: "Rational | int") -> "Rational":
        return self + -other

    def __neg__(self) -> "Rational":
        return Rational(self.field, -self.coefficient, self.factors)

    def __mul__(self, other: "Rational | int") -> "Rational":
        other, factors = self.field.number(other), dict(self.factors)
        for factor, power in other.factors.items():
            factors[factor] = factors.get(factor, 0) + power
        return self.field.product(self.coefficient * other.coefficient, factors)

    def __truediv__(self, other: "Rational | int") -> "Rational":
        return self * self.field.number(other) ** -1

    def __pow__(self, exponent: int) -> "Rational":
        if abs(exponent) > _MOST_BITS:
            raise OutOfReach(TOO_LARGE)
        if self.is_zero and exponent < 0:
            raise OutOfReach("it divides by zero")
        factors = {x: power * exponent for x, power in self.factors.items()}
        return self.field.product(self.coefficient**exponent, factors)


class Field:
    """The arithmetic of one problem: its known factors, its roots, and the work done so far."""

    def __init__(self) -> None:
        self.roots: dict[int, tuple[int, Rational]] = {}
        """For an unknown that is a root: its degree, and the polynomial that it is the root of."""
        self._known: dict[Polynomial, int] = {}
        self._products = 0

    def number(self, value: "Rational | Fraction | int") -> Rational:
        return value if isinstance(value, Rational) else Rational(self, Fraction(value), {})

    def unknown(self, index: int) -> Rational:
        if index >= MOST_UNKNOWNS:
            raise OutOfReach("it has too many unknowns")
        return self.factor(_UNKNOWNS[index])

    def factor(self, polynomial: Polynomial) -> Rational:
        return Rational(self, Fraction(1), {polynomial: 1})

    def product(self, coefficient: Fraction, factors: Mapping[Polynomial, int]) -> Rational:
        for index, (degree, radicand) in self.roots.items():
            if whole := int(factors.get(root := _UNKNOWNS[index], 0) / degree):
                rest = {**factors, root: factors[root] - whole * degree}
                return Rational(self, coefficient, rest) * radicand**whole
        return Rational(self, coefficient, factors)

    def total(self, parts: Iterable[Rational]) -> Rational:
        terms = [part for part in parts if not part.is_zero]
        if len(terms) <= 1:
            return terms[0] if terms else self.number(0)
        factors = dict.fromkeys(factor for term in terms for factor in term.factors)
        shared = {x: min(term.factors.get(x, 0) for term in terms) for x in factors}
        scale = math.lcm(*(term.coefficient.denominator for term in terms))
        summed = _RING.zero
        for term in terms:
            rest = {x: term.factors.get(x, 0) - power for x, power in shared.items()}
            summed += self._multiplied(rest) * int(term.coefficient * scale)
        return Rational(self, Fraction(1, scale), shared) * self.factored(summed)

    def by_powers(self, value: Rational, index: int) -> dict[int, Rational]:
        """The coefficient of each power of one unknown, which no divisor may hold."""
        inside = {x: power for x, power in value.factors.items() if index in unknowns_in(x)}
        assert all(power > 0 for power in inside.values())
        outside = {x: power for x, power in value.factors.items() if x not in inside}
        return {
            power: Rational(self, value.coefficient, outside) * self.factored(part)
            for power, part in _by_powers(self._multiplied(inside), index).items()
        }

    def terms(self, value: Rational) -> list[Rational]:
        """With the numerator multiplied out. They add up to the value."""
        scale = self.number(value.coefficient) / value.denominator
        expanded = self._multiplied(value.numerator.factors)
        return [scale * self.factored(_RING({powers: x})) for powers, x in expanded.terms()]

    def partial(self, factor: Polynomial, index: int) -> Rational:
        return self.factored(factor.diff(_UNKNOWNS[index]))

    def factored(self, polynomial: Polynomial) -> Rational:
        polynomial = self._without_whole_roots(polynomial)
        if not polynomial:
            return self.number(0)
        if len(polynomial) > _MOST_TERMS:
            raise OutOfReach(TOO_LARGE)
        content = math.gcd(*map(int, polynomial.values())) * (1 if polynomial.LC > 0 else -1)
        lowest = [min(column) for column in zip(*polynomial, strict=True)]
        factors = {_UNKNOWNS[index]: power for index, power in enumerate(lowest) if power}
        rest = polynomial.quo_term((tuple(lowest), content))
        probed = _probed(rest)
        for known, divisor in self._known.items():
            while len(rest) > 1 and divisor and probed % divisor == 0:
                self._spend(len(rest) * len(known))
                quotient, remainder = rest.div(known)
                if remainder:
                    break
                rest, probed = quotient, probed // divisor
                factors[known] = factors.get(known, 0) + 1
        if rest != _RING.one:
            # SymPy caches a hash even while it builds a quotient in place, so take a fresh copy.
            rest = rest.copy()
            self._known[rest] = probed
            factors[rest] = factors.get(rest, 0) + 1
        return Rational(self, Fraction(content), factors)

    def _without_whole_roots(self, polynomial: Polynomial) -> Polynomial:
        """The newest first, since its radicand may hold older ones."""
        for index, (degree, radicand) in reversed(self.roots.items()):
            if any(powers[index] >= degree for powers in polynomial):
                parts, polynomial = _by_powers(polynomial, index), _RING.zero
                inside = self._multiplied(radicand.factors) * int(radicand.coefficient)
                for power, part in parts.items():
                    whole, left = divmod(power, degree)
                    rest = part * _UNKNOWNS[index] ** left
                    for _ in range(whole):
                        rest = self._times(rest, inside)
                    polynomial += rest
        return polynomial

    def _multiplied(self, factors: Mapping[Polynomial, int]) -> Polynomial:
        result = _RING.one
        for factor, power in sorted(factors.items(), key=lambda item: len(item[0])):
            for _ in range(power):
                result = self._times(result, factor)
        return result

    def _times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        self._spend(len(first) * len(second))
        return first * second

    def _spend(self, products: int) -> None:
        self._products += products
        if self._products > _MOST_PRODUCTS:
            raise OutOfReach(TOO_LARGE)


@cache
def unknowns_in(polynomial: Polynomial) -> frozenset[int]:
    columns = zip(*polynomial, strict=True)
    return frozenset(index for index, column in enumerate(columns) if any(column))


def lone_unknown(polynomial: Polynomial) -> int | None:
    """Which unknown a factor is, if it is no more than one."""
    return min(unknowns_in(polynomial)) if polynomial.is_generator else None


def _by_powers(polynomial: Polynomial, index: int) -> dict[int, Polynomial]:
    parts: dict[int, dict[tuple[int, ...], int]] = {}
    for powers, coefficient in polynomial.items():
        others = (*powers[:index], 0, *powers[index + 1 :])
        parts.setdefault(powers[index], {})[others] = coefficient
    return {power: _RING(part) for power, part in parts.items()}


def _probed(polynomial: Polynomial) -> int:
    return sum(
        int(coefficient) * math.prod(x**k for x, k in zip(_PROBE, powers, strict=True) if k)
        for powers, coefficient in polynomial.items()
    )
