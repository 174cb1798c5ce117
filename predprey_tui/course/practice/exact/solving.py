"""Every positive solution of a few equations, by substitution, with the moves that found them.

It goes only as far as a student would: a quadratic with rational roots. Whatever needs more raises
NotByHand, so a list that it does give is complete.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from predprey_tui.course.practice.exact.polynomial import Polynomial
from predprey_tui.course.practice.exact.rational import Point, Rational

Equations = Mapping[str, Rational]
"""By the state that each holds still, a formula that must be zero."""


class NotByHand(Exception):
    """The solutions are irrational, not isolated, or beyond substitution."""


class MoveKind(StrEnum):
    """The values name the phrases that tell of them."""

    ROOTS = "roots"
    NO_ROOT = "no-root"
    ISOLATED = "isolated"
    PUT_BACK = "put-back"


@dataclass(frozen=True)
class Move:
    """From `equation` = 0, which holds `state` still, `name` is one of `results`."""

    kind: MoveKind
    state: str
    equation: Rational
    name: str = ""
    results: tuple[Rational, ...] = ()


def solve(equations: Equations, unknowns: Sequence[str], moves: list[Move]) -> list[Point]:
    """The moves are added to `moves`."""
    left = {state: each for state, each in equations.items() if each.numerator}
    for state, each in left.items():
        if each.numerator.has_one_sign:
            moves.append(Move(MoveKind.NO_ROOT, state, each))
            return []
    if not left:
        if unknowns:
            raise NotByHand
        return [{}]
    state = min(left, key=lambda each: _difficulty(left[each]))
    names = [name for name in unknowns if name in left[state].numerator.names]
    found = (
        _by_roots(left, state, names[0], unknowns, moves)
        if len(names) == 1
        else _by_substitution(left, state, names, unknowns, moves)
    )
    return [point for point in found if all(_vanishes(each, point) for each in left.values())]


def isolated(equation: Rational, name: str) -> Rational | None:
    """The name in terms of the others, if the equation is linear in it."""
    numerator = equation.numerator
    if max(numerator.powers(name), default=0) != 1:
        return None
    rest, factor = numerator.coefficient(name, 0), numerator.coefficient(name, 1)
    if all(x < 0 for x in factor.terms.values()) or all(x > 0 for x in rest.terms.values()):
        # So that it reads with few minus signs.
        return Rational.of(rest) / Rational.of(-factor)
    return Rational.of(-rest) / Rational.of(factor)


def positive_roots(polynomial: Polynomial, name: str) -> list[Fraction]:
    if polynomial.has_one_sign:
        return []
    if not polynomial or max(polynomial.powers(name)) > 2:
        raise NotByHand
    c, b, a = (polynomial.coefficient(name, power).constant for power in range(3))
    if not a:
        return [-c / b]
    square = b * b - 4 * a * c
    if square < 0:
        return []
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    if root * root != square:
        raise NotByHand
    return sorted({x for sign in (-1, 1) if (x := (sign * root - b) / (2 * a)) > 0})


def _difficulty(equation: Rational) -> tuple[int, int]:
    numerator = equation.numerator
    degree = max(sum(power for _, power in monomial) for monomial in numerator.terms)
    return len(numerator.names), degree


def _by_roots(
    equations: Equations, state: str, name: str, unknowns: Sequence[str], moves: list[Move]
) -> list[Point]:
    first = equations[state]
    roots = positive_roots(first.numerator, name)
    kind = MoveKind.ROOTS if roots else MoveKind.NO_ROOT
    moves.append(Move(kind, state, first, name, tuple(map(Rational.of, roots))))
    remaining = [each for each in unknowns if each != name]
    return [
        {name: root, **point}
        for root in roots
        for point in solve(_others(equations, state, name, root), remaining, moves)
    ]


def _by_substitution(
    equations: Equations,
    state: str,
    names: list[str],
    unknowns: Sequence[str],
    moves: list[Move],
) -> list[Point]:
    first = equations[state]
    # Dividing by a factor that can be zero might lose a solution.
    safe = (x for x in names[::-1] if first.numerator.coefficient(x, 1).has_one_sign)
    name, formula = next(((x, y) for x in safe if (y := isolated(first, x))), ("", None))
    if formula is None:
        raise NotByHand
    moves.append(Move(MoveKind.ISOLATED, state, first, name, (formula,)))
    remaining = [each for each in unknowns if each != name]
    points = solve(_others(equations, state, name, formula), remaining, moves)
    values = [formula.at(point) for point in points]
    if values:
        moves.append(Move(MoveKind.PUT_BACK, state, first, name, tuple(map(Rational.of, values))))
    return [{**point, name: x} for point, x in zip(points, values, strict=True) if x > 0]


def _others(equations: Equations, used: str, name: str, value: Fraction | Rational) -> Equations:
    return {state: each.given({name: value}) for state, each in equations.items() if state != used}


def _vanishes(equation: Rational, point: Point) -> bool:
    try:
        return not equation.at(point)
    except ZeroDivisionError:
        return False
