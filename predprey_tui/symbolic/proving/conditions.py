"""Statements about the signs of polynomials, joined by and and or: all that the solver is told."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from predprey_tui.symbolic.proving.rational import Polynomial, unknowns_in

Signs = frozenset[int]

NEGATIVE, ZERO, POSITIVE = frozenset({-1}), frozenset({0}), frozenset({1})
NOT_POSITIVE, NOT_ZERO, NOT_NEGATIVE = NEGATIVE | ZERO, NEGATIVE | POSITIVE, ZERO | POSITIVE
ANY_SIGN = NOT_ZERO | ZERO


@dataclass(frozen=True)
class HasSign:
    """The product of the factors has one of these signs."""

    factors: tuple[Polynomial, ...]
    signs: Signs


@dataclass(frozen=True)
class Joined:
    needs_all: bool
    parts: tuple["Condition", ...]

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def factors(self) -> frozenset[Polynomial]:
        return frozenset().union(*map(factors_of, self.parts))

    @cached_property
    def unknowns(self) -> frozenset[int]:
        return frozenset().union(*map(unknowns_of, self.parts))

    @cached_property
    def _hash(self) -> int:
        return hash((self.needs_all, self.parts))


Condition = bool | HasSign | Joined


def all_of(*parts: Condition) -> Condition:
    return _joined(True, parts)


def any_of(*parts: Condition) -> Condition:
    return _joined(False, parts)


def negated(condition: Condition) -> Condition:
    if isinstance(condition, bool):
        return not condition
    if isinstance(condition, HasSign):
        return HasSign(condition.factors, ANY_SIGN - condition.signs)
    return Joined(not condition.needs_all, tuple(map(negated, condition.parts)))


def rewritten(condition: Condition, change: Callable[[HasSign], Condition]) -> Condition:
    if isinstance(condition, Joined):
        return _joined(condition.needs_all, (rewritten(x, change) for x in condition.parts))
    return condition if isinstance(condition, bool) else change(condition)


def strictly(test: HasSign) -> Condition:
    """Without its boundary, so that it also holds all round any point where it holds."""
    return test.signs != ZERO and HasSign(test.factors, test.signs - ZERO)


def factors_of(condition: Condition) -> frozenset[Polynomial]:
    return frozenset() if isinstance(condition, bool) else frozenset(condition.factors)


def unknowns_of(condition: Condition) -> frozenset[int]:
    if isinstance(condition, Joined):
        return condition.unknowns
    return frozenset().union(*map(unknowns_in, factors_of(condition)))


def _joined(needs_all: bool, parts: Iterable[Condition]) -> Condition:
    kept: dict[Condition, None] = {}
    for part in parts:
        if isinstance(part, Joined) and part.needs_all == needs_all:
            kept |= dict.fromkeys(part.parts)
        elif not isinstance(part, bool):
            kept[part] = None
        elif part != needs_all:
            return part
    if any(isinstance(part, HasSign) and negated(part) in kept for part in kept):
        return not needs_all
    return Joined(needs_all, tuple(kept)) if len(kept) > 1 else next(iter(kept), needs_all)
