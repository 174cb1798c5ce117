"""The unknowns of one problem, what is known of each, and the signs that follow.

A root, a power or a choice between two values is a new unknown with a fact about it. Each fact can
be met whatever the settings are, so it never rules a setting out.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeGuard

from predprey_tui.symbolic.proving.conditions import (
    ANY_SIGN,
    NOT_NEGATIVE,
    NOT_POSITIVE,
    NOT_ZERO,
    POSITIVE,
    ZERO,
    Condition,
    HasSign,
    Joined,
    Signs,
    all_of,
    any_of,
    factors_of,
    negated,
    unknowns_of,
)
from predprey_tui.symbolic.proving.problem import OutOfReach
from predprey_tui.symbolic.proving.rational import (
    Field,
    Polynomial,
    Rational,
    lone_unknown,
    unknowns_in,
)
from predprey_tui.symbolic.proving.solver import GLANCE, Efforts, Reply, Solver

NOT_SMOOTH = "it needs the slope of something that has no smooth formula"

# The sign of a longer factor is left to the final question.
_MOST_TERMS_GLANCED_AT = 3
_MOST_SPLITS = 3


@dataclass(frozen=True)
class Function:
    """How an unknown is made from other values. `slopes` gives its partial derivatives."""

    name: str
    make: Callable[..., Rational]
    slopes: Callable[..., Sequence[Rational]]
    arguments: tuple[Rational, ...]


@dataclass
class Unknown:
    value: Rational
    signs: Signs
    follows: frozenset[int]
    """All the unknowns that it depends on, and itself."""
    function: Function | None = None
    fact: Condition = True
    cases: tuple[Condition, Rational, Rational] | None = None
    """For a choice: the test, and its value where that holds and where it does not."""


@dataclass
class Reals:
    solver: Solver
    numbers: Field = field(default_factory=Field)
    unknowns: list[Unknown] = field(default_factory=list)
    premises: list[Condition] = field(default_factory=list)
    lemmas: list[tuple[Polynomial, Condition]] = field(default_factory=list)
    """Each is true for all settings, and goes with any question about its polynomial."""
    _signs: dict[Polynomial, int] = field(default_factory=dict)
    _unsigned: set[Polynomial] = field(default_factory=set)

    def number(self, value: Fraction | int) -> Rational:
        return self.numbers.number(value)

    def fresh(self, signs: Signs = ANY_SIGN, follows: Iterable[int] = ()) -> Unknown:
        index = len(self.unknowns)
        made = Unknown(self.numbers.unknown(index), signs, self.followed(follows) | {index})
        self.unknowns.append(made)
        return made

    def applied(
        self, function: Function, signs: Signs, fact: Callable[[Rational], Condition]
    ) -> Rational:
        """The same unknown for the same function of equal arguments."""
        for each in self.unknowns:
            if each.function and each.function.name == function.name:
                pairs = zip(each.function.arguments, function.arguments, strict=True)
                if all(x.unknowns == y.unknowns and (x - y).is_zero for x, y in pairs):
                    return each.value
        made = self.fresh(signs, (index for x in function.arguments for index in x.unknowns))
        made.function, made.fact = function, fact(made.value)
        return made.value

    def choice(self, test: Condition, then: Rational, otherwise: Rational) -> Rational:
        if isinstance(test, bool):
            return then if test else otherwise
        made = self.fresh(follows=unknowns_of(test) | then.unknowns | otherwise.unknowns)
        made.cases = test, then, otherwise
        made.fact = all_of(
            any_of(negated(test), self.equal_if_finite(made.value, then)),
            any_of(test, self.equal_if_finite(made.value, otherwise)),
        )
        return made.value

    def size(self, value: Rational) -> Rational:
        return self.choice(self.has(value, NOT_NEGATIVE), value, -value)

    def equal_if_finite(self, unknown: Rational, value: Rational) -> Condition:
        return any_of(
            self.has(value.denominator, ZERO), self.has(unknown - value, ZERO, asks=False)
        )

    def followed(self, indices: Iterable[int]) -> frozenset[int]:
        return frozenset().union(*(self.unknowns[index].follows for index in indices))

    def depends(self, value: Rational | Condition, *on: Rational) -> bool:
        own = value.unknowns if isinstance(value, Rational) else unknowns_of(value)
        return any(each.unknowns & self.followed(own) for each in on)

    def assume(self, condition: Condition) -> None:
        if isinstance(condition, Joined) and condition.needs_all:
            for part in condition.parts:
                self.assume(part)
        elif condition is not True:
            if _is_of_one_unknown(condition):
                each = self.unknowns[min(unknowns_of(condition))]
                each.signs = each.signs & condition.signs or each.signs
            self.premises.append(condition)
            about = unknowns_of(condition)
            self._unsigned = {
                x for x in self._unsigned if not about & self.followed(unknowns_in(x))
            }

    def has(self, value: Rational, signs: Signs, *, asks: bool = True) -> Condition:
        """That the value has one of these signs. It says nothing where a divisor is zero.

        With `asks`, the solver may be consulted to find the factors that have only one sign.
        """
        if value.is_zero:
            return 0 in signs
        turn = 1 if value.coefficient > 0 else -1
        odd: list[Polynomial] = []
        zeros: list[Condition] = []
        for factor, power in value.factors.items():
            if known := self.sign(factor) if asks else self._plain_sign(factor):
                turn *= known ** abs(power)
            elif power % 2 and signs not in (ZERO, NOT_ZERO):
                odd.append(factor)
            elif power > 0:
                zeros.append(HasSign((factor,), ZERO))
        signs = frozenset(turn * sign for sign in signs)
        rest = HasSign(tuple(odd), signs) if odd else 1 in signs
        return any_of(rest, *zeros) if 0 in signs else all_of(rest, *map(negated, zeros))

    def has_by_cases(self, value: Rational, signs: Signs, most: int = _MOST_SPLITS) -> Condition:
        """As `has`, but with each choice made both ways, so that an identity cancels in each."""
        choices = [x for i in sorted(value.unknowns) if (x := self.unknowns[i]).cases]
        if most and choices and (cases := choices[-1].cases):
            with suppress(OutOfReach):
                then, otherwise = (
                    self.has_by_cases(
                        self.substituted(value, choices[-1].value, x), signs, most - 1
                    )
                    for x in cases[1:]
                )
                return any_of(all_of(cases[0], then), all_of(negated(cases[0]), otherwise))
        return self.has(value, signs)

    def sign(self, factor: Polynomial) -> int:
        """1 or −1 if the premises leave it no other sign; else 0."""
        if factor not in self._signs and factor not in self._unsigned:
            if found := self._plain_sign(factor) or self._solved_sign(factor):
                self._signs[factor] = found
            else:
                self._unsigned.add(factor)
        return self._signs.get(factor, 0)

    def meet(self, condition: Condition, efforts: Efforts) -> Reply:
        """Whether it can hold together with the premises."""
        return self.solver.meet(self._with_facts(all_of(*self.premises, condition)), efforts)

    def contradicts(self, condition: Condition) -> bool:
        return self.solver.contradicts_itself(self._with_facts(all_of(*self.premises, condition)))

    def rules_out(self, condition: Condition, efforts: Efforts) -> bool:
        """With only the premises that are about its own unknowns: fewer make an easier question."""
        own = self.followed(unknowns_of(condition))
        near = [each for each in self.premises if unknowns_of(each) <= own]
        return self.solver.rules_out(self._with_facts(all_of(*near, condition)), efforts)

    def substituted(self, value: Rational, old: Rational, new: Rational) -> Rational:
        """With a value in place of an unknown, also inside roots and powers."""
        images = {min(old.unknowns): new}
        for index in sorted(value.unknowns - old.unknowns):
            each = self.unknowns[index]
            if self.depends(each.value, old):
                if not each.function:
                    raise OutOfReach(NOT_SMOOTH)
                arguments = (self.substituted(x, old, new) for x in each.function.arguments)
                images[index] = each.function.make(*arguments)
        result = self.number(value.coefficient)
        for factor, power in value.factors.items():
            result *= self._image(factor, images) ** power
        return result

    def derivative(self, value: Rational, by: Rational) -> Rational:
        terms = []
        for factor, power in value.factors.items():
            others = value * power / self.numbers.factor(factor)
            for index in sorted(unknowns_in(factor)):
                if not (inner := self._slope_of(self.unknowns[index], by)).is_zero:
                    terms.append(others * self.numbers.partial(factor, index) * inner)
        return self.numbers.total(terms)

    def _slope_of(self, unknown: Unknown, by: Rational) -> Rational:
        if unknown.value.unknowns == by.unknowns or not self.depends(unknown.value, by):
            return self.number(unknown.value.unknowns == by.unknowns)
        if not (function := unknown.function):
            raise OutOfReach(NOT_SMOOTH)
        slopes = zip(function.slopes(unknown.value), function.arguments, strict=True)
        return self.numbers.total(x * self.derivative(inner, by) for x, inner in slopes)

    def _image(self, factor: Polynomial, images: Mapping[int, Rational]) -> Rational:
        if unknowns_in(factor).isdisjoint(images):
            return self.numbers.factor(factor)
        terms = []
        for powers, coefficient in factor.terms():
            term = self.number(int(coefficient))
            for index in unknowns_in(factor):
                term *= images.get(index, self.unknowns[index].value) ** powers[index]
            terms.append(term)
        return self.numbers.total(terms)

    def _plain_sign(self, factor: Polynomial) -> int:
        """1 if no term can be negative and one is positive."""
        if any(coefficient < 0 for coefficient in factor.values()):
            return 0
        signs = {index: self.unknowns[index].signs for index in unknowns_in(factor)}
        for index in signs if lone_unknown(factor) is None else ():
            if self.sign(*self.unknowns[index].value.factors) > 0:
                signs[index] = POSITIVE
        if any(-1 in signs[index] and powers[index] % 2 for powers in factor for index in signs):
            return 0
        unsure = [index for index in signs if 0 in signs[index]]
        return int(any(not any(powers[index] for index in unsure) for powers in factor))

    def _solved_sign(self, factor: Polynomial) -> int:
        own = self.followed(unknowns_in(factor))
        is_tied = any(self.unknowns[index].fact is not True for index in own) or any(
            unknowns_of(each) <= own and not _is_of_one_unknown(each) for each in self.premises
        )
        if is_tied and len(factor) <= _MOST_TERMS_GLANCED_AT:
            for sign, others in ((1, NOT_POSITIVE), (-1, NOT_NEGATIVE)):
                if self.rules_out(HasSign((factor,), others), GLANCE):
                    return sign
        return 0

    def _with_facts(self, condition: Condition) -> Condition:
        asked = factors_of(condition)
        condition = all_of(*(y for x, y in self.lemmas if x in asked), condition)
        facts: dict[int, Condition] = {}
        waiting = sorted(unknowns_of(condition))
        while waiting:
            if (index := waiting.pop()) not in facts:
                each = self.unknowns[index]
                signed = each.signs == ANY_SIGN or HasSign(tuple(each.value.factors), each.signs)
                facts[index] = all_of(signed, each.fact)
                waiting += sorted(unknowns_of(each.fact))
        return all_of(*facts.values(), condition)


def _is_of_one_unknown(condition: Condition) -> TypeGuard[HasSign]:
    is_single = isinstance(condition, HasSign) and len(condition.factors) == 1
    return is_single and lone_unknown(*factors_of(condition)) is not None
