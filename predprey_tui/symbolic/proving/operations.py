"""The language's operators, on values that may be missing.

Each condition here is enough for what it names, and need not be necessary. Where none of a value's
conditions holds the prover does not know, and no proof can pass through such a place.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

from predprey_tui.expressions.functions import CLOSE_TOLERANCE
from predprey_tui.expressions.tree import Number, RoundedNumber
from predprey_tui.symbolic.proving import powers
from predprey_tui.symbolic.proving.conditions import (
    NEGATIVE,
    NOT_NEGATIVE,
    NOT_POSITIVE,
    NOT_ZERO,
    POSITIVE,
    ZERO,
    Condition,
    all_of,
    any_of,
    factors_of,
    negated,
)
from predprey_tui.symbolic.proving.problem import OutOfReach
from predprey_tui.symbolic.proving.rational import Rational
from predprey_tui.symbolic.proving.reals import Reals

RELATIONS = {
    "<": NEGATIVE,
    "<=": NOT_POSITIVE,
    ">": POSITIVE,
    ">=": NOT_NEGATIVE,
    "==": ZERO,
    "!=": NOT_ZERO,
}


@dataclass(frozen=True)
class Amount:
    value: Rational
    valid: Condition = True
    """Here the expression has that value."""
    none: Condition = False
    """Here it has none."""

    def provided(self, valid: Condition, none: Condition = False) -> "Amount":
        """For one that is computed only after something else."""
        return Amount(self.value, all_of(valid, self.valid), any_of(none, all_of(valid, self.none)))


@dataclass(frozen=True)
class Truth:
    yes: Condition
    no: Condition
    none: Condition = False

    @property
    def valid(self) -> Condition:
        return any_of(self.yes, self.no)

    @property
    def may_hold(self) -> Condition:
        return negated(any_of(self.no, self.none))

    def provided(self, valid: Condition, none: Condition = False) -> "Truth":
        yes, no, missing = (all_of(valid, x) for x in (self.yes, self.no, self.none))
        return Truth(yes, no, any_of(none, missing))

    def __invert__(self) -> "Truth":
        return Truth(self.no, self.yes, self.none)


def exactly(number: float) -> Fraction:
    """The decimal that was typed: 0.1 is a tenth, not the float next to it."""
    return Fraction(repr(number))


def as_typed(number: Number) -> Fraction:
    if isinstance(number, RoundedNumber):
        raise OutOfReach("a number has more digits than the lab keeps, which is about 15")
    return exactly(number.value)


def decided(test: Condition, *inputs: Amount) -> Truth:
    valid, none = all_of(*(x.valid for x in inputs)), any_of(*(x.none for x in inputs))
    return Truth(test, negated(test)).provided(valid, none)


def conjunction(parts: Sequence[Truth]) -> Truth:
    """As in the engine, one false part settles it even if another has no value."""
    none = all_of(any_of(*(x.none for x in parts)), *(any_of(x.yes, x.none) for x in parts))
    return Truth(all_of(*(x.yes for x in parts)), any_of(*(x.no for x in parts)), none)


def branched(test: Truth, then: Truth, otherwise: Truth) -> Truth:
    first, second = then.provided(test.yes), otherwise.provided(test.no)
    none = any_of(test.none, first.none, second.none, all_of(then.none, otherwise.none))
    return Truth(any_of(first.yes, second.yes), any_of(first.no, second.no), none)


def chosen(reals: Reals, test: Truth, then: Amount, otherwise: Amount) -> Amount:
    first, second = then.provided(test.yes), otherwise.provided(test.no)
    value = reals.choice(test.yes, then.value, otherwise.value)
    valid, none = any_of(first.valid, second.valid), any_of(test.none, first.none, second.none)
    return Amount(value, valid, none)


def compared(reals: Reals, op: str, left: Amount, right: Amount) -> Truth:
    return decided(reals.has_by_cases(left.value - right.value, RELATIONS[op]), left, right)


def close(reals: Reals, args: Sequence[Amount]) -> Truth:
    usual = [reals.number(exactly(CLOSE_TOLERANCE)), reals.number(0)]
    x, y, relative, absolute = [each.value for each in args] + usual[len(args) - 2 :]

    def within(slack: Rational) -> Condition:
        return all_of(*(reals.has(gap - slack, NOT_POSITIVE) for gap in (x - y, y - x)))

    at_zero = reals.has(x * y, ZERO)
    # Against the larger size, unless the tolerance is negative: then only the other one counts.
    scaled = any_of(*(within(relative * reals.size(side)) for side in (x, y)))
    test = any_of(
        within(absolute), all_of(at_zero, within(relative)), all_of(negated(at_zero), scaled)
    )
    return decided(test, *args)


def computed(reals: Reals, op: str, args: Sequence[Amount], *, is_constant: bool) -> Amount:
    """Outside its domain, a constant has no value, and so its settings are not allowed. Anything
    else is left unknown there, since the engine may find a limit or drop the term."""
    valid, none = all_of(*(x.valid for x in args)), any_of(*(x.none for x in args))
    result = _applied(reals, op, [x.value for x in args])
    if op in ("+", "-"):
        _note_sign(reals, args[0].value, args[1].value * (1 if op == "+" else -1), valid)
    return (result if is_constant else replace(result, none=False)).provided(valid, none)


def _note_sign(reals: Reals, first: Rational, second: Rational, valid: Condition) -> None:
    """A sum of squares is hard to recognise once it is multiplied out, so the solver is told."""
    if all(any(power % 2 == 0 for power in x.factors.values()) for x in (first, second)):
        for signs in (NOT_NEGATIVE, NOT_POSITIVE):
            if reals.has(first, signs) is True and reals.has(second, signs) is True:
                known = reals.has(first + second, signs)
                if longest := max(factors_of(known), key=len, default=None):
                    reals.lemmas.append((longest, any_of(negated(valid), known)))


def _applied(reals: Reals, op: str, args: Sequence[Rational]) -> Amount:
    x, y = args[0], args[-1]
    match op:
        case "+":
            return Amount(x + y)
        case "-":
            return Amount(x - y)
        case "neg":
            return Amount(-x)
        case "*":
            return Amount(x * y)
        case "/":
            inverse = _raised(reals, y, reals.number(-1))
            return replace(inverse, value=x * inverse.value)
        case "^":
            return _raised(reals, x, y)
        case "sqrt":
            return _raised(reals, x, reals.number(Fraction(1, 2)))
        case "cbrt":
            return replace(_raised(reals, x, reals.number(Fraction(1, 3))), none=False)
        case "ln" | "log":
            inside = reals.has(x, POSITIVE)
            return Amount(x if inside is False else powers.logarithm(reals, x), inside)
        case "exp":
            return Amount(powers.exponential(reals, x))
        case "sin" | "cos":
            return Amount(powers.wave(reals, op, x))
        case "abs":
            return Amount(reals.size(x))
        case "min" | "max":
            signs = NOT_POSITIVE if op == "min" else NOT_NEGATIVE
            return Amount(reduce(lambda a, b: reals.choice(reals.has(a - b, signs), a, b), args))
        case "heav":
            return Amount(indicator(reals, reals.has(x, NOT_NEGATIVE)))
        case "sign":
            above, below = (indicator(reals, reals.has(x, side)) for side in (POSITIVE, NEGATIVE))
            return Amount(above - below)
    raise OutOfReach(f"the prover has no algebra for {op}(…)")


def indicator(reals: Reals, test: Condition) -> Rational:
    return reals.choice(test, reals.number(1), reals.number(0))


def _raised(reals: Reals, base: Rational, exponent: Rational) -> Amount:
    ratio = exponent.constant
    if ratio is None or ratio.denominator > powers.HIGHEST_ROOT:
        if base.is_zero:
            return Amount(base, reals.has(exponent, POSITIVE))
        inside = reals.has(base, POSITIVE)
        return Amount(base if inside is False else powers.power(reals, base, exponent), inside)
    times, degree = ratio.as_integer_ratio()
    inside = all_of(
        degree == 1 or reals.has(base, NOT_NEGATIVE), times >= 0 or reals.has(base, NOT_ZERO)
    )
    if inside is False:
        return Amount(base, False, True)
    whole = base if degree == 1 else powers.root(reals, base, degree)
    return Amount(whole**times, inside, negated(inside))
