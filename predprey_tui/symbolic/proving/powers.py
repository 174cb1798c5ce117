"""Roots, powers, logarithms and waves, as unknowns.

A root is pinned down by its equation. The others are not algebraic, so each is only an unknown with
a few true facts, such as n^q > 0. Powers are first split by the laws of exponents, so that
n^(q − 1) and n^q share one unknown. Each result means something only where the function is defined.
"""

import math
from fractions import Fraction
from functools import partial

from predprey_tui.symbolic.proving.conditions import (
    ANY_SIGN,
    NEGATIVE,
    NOT_NEGATIVE,
    NOT_POSITIVE,
    POSITIVE,
    ZERO,
    Condition,
    all_of,
    any_of,
)
from predprey_tui.symbolic.proving.rational import Rational, lone_unknown
from predprey_tui.symbolic.proving.reals import Function, Reals

POWER, SINE, COSINE = "power", "sin", "cos"
HIGHEST_ROOT = 4

_LARGEST_MULTIPLE = 8
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13)
# Each constant lies between these digits and the next number of as many.
_DIGITS = {"pi": "3.14159265358979323846", "e": "2.71828182845904523536"}


def constant(reals: Reals, name: str) -> Rational:
    low = reals.number(Fraction(_DIGITS[name]))
    high = low + reals.number(Fraction(1, 10**20))

    def between(x: Rational) -> Condition:
        return all_of(reals.has(x - low, POSITIVE), reals.has(x - high, NEGATIVE))

    return reals.applied(Function(name, lambda: low, lambda _: (), ()), POSITIVE, between)


def root(reals: Reals, value: Rational, degree: int = 2) -> Rational:
    """Of a value that is not negative. Whole powers come out, to leave a polynomial inside."""
    if value.is_zero:
        return value
    top, bottom = value.coefficient.as_integer_ratio()
    whole, left = _whole_root(top * bottom ** (degree - 1), degree)
    outside, inside = reals.number(Fraction(whole, bottom)), reals.number(left)
    for factor, exponent in value.factors.items():
        part, sign = reals.numbers.factor(factor), reals.sign(factor)
        if sign:
            times, left = divmod(exponent, degree)
            outside *= (part * sign) ** times
            inside *= (part * sign) ** left * sign ** abs(exponent)
        else:
            # Only an even power is sure to be that of the factor's size, whatever its sign.
            times = min(exponent // degree, 0)
            times -= times * degree % 2
            outside *= reals.size(part) ** times if times else 1
            inside *= part ** (exponent - times * degree)
    if inside.constant == 1:
        return outside

    def defined(x: Rational) -> Condition:
        fact = any_of(reals.has(inside, NEGATIVE), reals.has(x**degree - inside, ZERO, asks=False))
        reals.numbers.roots[min(x.unknowns)] = degree, inside
        return fact

    make = partial(root, reals, degree=degree)
    function = Function(f"root {degree}", make, lambda x: (x / inside / degree,), (inside,))
    signs = POSITIVE if reals.has(inside, POSITIVE) is True else NOT_NEGATIVE
    return outside * reals.applied(function, signs, defined)


def power(reals: Reals, base: Rational, exponent: Rational) -> Rational:
    """Of a base above zero."""
    result, rest = reals.number(1), base / reals.number(abs(base.coefficient))
    parts = [(reals.number(abs(base.coefficient)), 1)]
    for factor, times in base.factors.items():
        if sign := reals.sign(factor):
            parts.append((reals.numbers.factor(factor) * sign, times))
            rest /= parts[-1][0] ** times
    for part, times in (*parts, (rest, 1)):
        result *= _power_of_part(reals, part, exponent * times)
    return result


def _power_of_part(reals: Reals, base: Rational, exponent: Rational) -> Rational:
    if base.constant == 1:
        return base
    if base.coefficient == 1 and list(base.factors.values()) == [1]:
        index = lone_unknown(*base.factors)
        inner = None if index is None else reals.unknowns[index].function
        if inner and inner.name == POWER:
            return _power_of_part(reals, inner.arguments[0], inner.arguments[1] * exponent)
    result = reals.number(1)
    for term in reals.numbers.terms(exponent):
        times, share = term.coefficient.as_integer_ratio()
        if term.constant is not None and share <= HIGHEST_ROOT:
            result *= (base if share == 1 else root(reals, base, share)) ** times
        else:
            times = times if abs(times) <= _LARGEST_MULTIPLE else (1 if times > 0 else -1)
            result *= _plain_power(reals, base, term / times) ** times
    return result


def _plain_power(reals: Reals, base: Rational, exponent: Rational) -> Rational:
    def rises(x: Rational) -> Condition:
        undefined = any_of(
            reals.has(base, NOT_POSITIVE), reals.has(base.denominator * exponent.denominator, ZERO)
        )
        return any_of(undefined, _same_sign(reals, x - 1, (base - 1) * exponent))

    def slopes(x: Rational) -> tuple[Rational, Rational]:
        return x * exponent / base, x * logarithm(reals, base)

    function = Function(POWER, partial(power, reals), slopes, (base, exponent))
    return reals.applied(function, POSITIVE, rises)


def logarithm(reals: Reals, value: Rational) -> Rational:
    """Of a value above zero."""
    if value.constant == 1:
        return reals.number(0)

    def bounded(x: Rational) -> Condition:
        below_tangent = reals.has(x - value + 1, NOT_POSITIVE, asks=False)
        undefined = any_of(reals.has(value, NOT_POSITIVE), reals.has(value.denominator, ZERO))
        return any_of(undefined, all_of(below_tangent, _same_sign(reals, x, value - 1)))

    function = Function("ln", partial(logarithm, reals), lambda _: (value**-1,), (value,))
    return reals.applied(function, ANY_SIGN, bounded)


def exponential(reals: Reals, value: Rational) -> Rational:
    if value.is_zero:
        return reals.number(1)

    def bounded(x: Rational) -> Condition:
        above_tangent = reals.has(x - value - 1, NOT_NEGATIVE, asks=False)
        undefined = reals.has(value.denominator, ZERO)
        return any_of(undefined, all_of(above_tangent, _same_sign(reals, x - 1, value)))

    function = Function("exp", partial(exponential, reals), lambda x: (x,), (value,))
    return reals.applied(function, POSITIVE, bounded)


def wave(reals: Reals, name: str, phase: Rational) -> Rational:
    if phase.is_zero:
        return reals.number(name == COSINE)

    def slopes(_: Rational) -> tuple[Rational]:
        return (wave(reals, COSINE, phase) if name == SINE else -wave(reals, SINE, phase),)

    function = Function(name, partial(wave, reals, name), slopes, (phase,))
    return reals.applied(function, ANY_SIGN, lambda x: reals.has(x * x - 1, NOT_POSITIVE))


def _same_sign(reals: Reals, first: Rational, second: Rational) -> Condition:
    """The first holds a new unknown, of which the solver could say nothing yet."""
    signs = (NEGATIVE, ZERO, POSITIVE)
    return any_of(*(all_of(reals.has(first, x, asks=False), reals.has(second, x)) for x in signs))


def _whole_root(number: int, degree: int) -> tuple[int, int]:
    """Two whole numbers: the first to this degree, times the second, is the number."""
    whole = 1
    for divisor in (math.isqrt(abs(number)), *_SMALL_PRIMES):
        while divisor > 1 and number % divisor**degree == 0:
            whole, number = whole * divisor, number // divisor**degree
    return whole, number
