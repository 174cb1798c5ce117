"""When an expression is positive: by its factors, and by what is already known to be positive.

A known inequality F > 0 is used by solving F = s for one letter and putting that in, with s a new
positive letter. If every term then has one sign, so has the whole. This proves; it never guesses.
A square is taken to be positive, since it is zero only by coincidence.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from predprey_tui.symbolic.algebra.letters import Expr

_SLACK = sp.Symbol("#slack", positive=True)
_MOST_TERMS = 30  # Substituting into a longer sum is slow, and seldom decides it.


@dataclass(frozen=True)
class Inequality:
    positive: Expr
    strict: bool = True


Conditions = tuple[Inequality, ...] | None
"""All must hold. So () is always, and None is never."""


@lru_cache(maxsize=4096)
def factored(expression: Expr) -> Expr:
    if expression.is_Atom:
        return expression
    if not expression.has(sp.exp, sp.log):
        return sp.factor(expression)
    # Left to itself, SymPy would turn 1 − exp(−x) into (exp(x) − 1) exp(−x), and split ln(a/b).
    hidden = {x: sp.Dummy(positive=x.is_positive) for x in expression.atoms(sp.exp, sp.log)}
    return sp.factor(expression.xreplace(hidden)).xreplace({y: x for x, y in hidden.items()})


def factors_of(expression: Expr) -> list[tuple[Expr, Expr]]:
    """Each base with its power."""
    parts = sp.Mul.make_args(factored(expression))
    return [part.as_base_exp() if part.is_Pow else (part, sp.S.One) for part in parts]


def sign_of(expression: Expr, facts: Sequence[Inequality] = ()) -> int | None:
    """1, 0 or −1, or None where it depends on the numbers."""
    sign, undecided = _split(expression, tuple(facts))
    return None if undecided else sign


def conditions_for(wanted: Iterable[Inequality], facts: Sequence[Inequality] = ()) -> Conditions:
    """The same inequalities, without whatever is positive anyway."""
    found: list[Inequality] = []
    for inequality in wanted:
        if (more := _simplified(inequality, (*facts, *found))) is None:
            return None
        found += more
    return tuple(found)


def _simplified(inequality: Inequality, facts: tuple[Inequality, ...]) -> Conditions:
    sign, undecided = _split(inequality.positive, facts)
    if not undecided:
        return () if sign > 0 or (sign == 0 and not inequality.strict) else None
    if len(undecided) == 1:
        return (Inequality(_solved(sign * undecided[0]), inequality.strict),)
    if len(undecided) == 2 and inequality.strict:
        first, second = undecided
        cases = [(Inequality(x * first), Inequality(x * sign * second)) for x in (1, -1)]
        possible = [
            (a, b)
            for a, b in cases
            if _sign(a.positive, (b,)) != -1 and _sign(b.positive, (a,)) != -1
        ]
        if len(possible) < 2:
            return tuple(sorted(possible[0], key=_length)) if possible else None
    powers = dict(factors_of(inequality.positive))
    product = sp.Mul(sign, *(x ** sp.sign(powers[x]) for x in undecided))
    return (Inequality(product, inequality.strict),)


def _length(inequality: Inequality) -> int:
    return int(sp.count_ops(inequality.positive))


def _solved(expression: Expr) -> Expr:
    """ln x > 0 is x − 1 > 0."""
    sign, rest = expression.as_coeff_Mul()
    if isinstance(rest, sp.log):
        top, bottom = sp.fraction(factored(rest.args[0]))
        if bottom.is_positive:
            return sp.expand(sign * (top - bottom))
    return expression


def _split(expression: Expr, facts: tuple[Inequality, ...]) -> tuple[int, list[Expr]]:
    """The sign of all the factors that have one, and the others."""
    sign, undecided = 1, []
    for base, power in factors_of(expression):
        if base == 0:
            return 0, []
        if power.is_odd:
            if (known := _sign(base, facts)) is None:
                undecided.append(base)
            else:
                sign *= known
        elif base.is_Symbol and base.is_nonnegative and _sign(base, facts) is None:
            undecided.append(base)
    return sign, undecided


@lru_cache(maxsize=4096)
def _sign(base: Expr, facts: tuple[Inequality, ...]) -> int | None:
    """Of one factor."""
    if (sign := _evident_sign(base)) is not None:
        return sign
    if isinstance(base, sp.log):
        return sign_of(base.args[0] - 1, facts)
    known = [fact.positive for fact in facts if fact.strict]
    for fact in known:
        if fact in (base, -base):
            return 1 if fact == base else -1
    if len(sp.Add.make_args(base)) > _MOST_TERMS:
        return None
    for fact in known:
        for letter, value in _by_slack(fact):
            if base.has(letter):
                top, bottom = sp.fraction(sp.together(base.xreplace({letter: value})))
                if (above := _evident_sign(sp.expand(top))) and (below := _evident_sign(bottom)):
                    return above * below
    return None


def _evident_sign(expression: Expr) -> int | None:
    terms = sp.Add.make_args(expression) if expression.free_symbols else (expression,)
    if all(x.is_nonnegative for x in terms) and any(x.is_positive for x in terms):
        return 1
    if all(x.is_nonpositive for x in terms) and any(x.is_negative for x in terms):
        return -1
    letters = list(expression.free_symbols)
    if len(letters) == 1 and letters[0].is_positive and expression.is_polynomial(*letters):
        # Such as n² − n + 1, by Sturm's count of its positive roots.
        polynomial = sp.Poly(expression, *letters)
        if polynomial.domain.is_Exact and polynomial.domain.is_Numerical:
            return None if polynomial.count_roots(0) else int(sp.sign(polynomial.LC()))
    return None


@lru_cache(maxsize=512)
def _by_slack(fact: Expr) -> list[tuple[Expr, Expr]]:
    """Each letter that the fact can be solved for, with its value when the fact equals s."""
    solved = []
    for letter in sp.ordered(fact.free_symbols if fact.is_Add else ()):
        if (line := as_line(fact, letter)) and _evident_sign(line[0]):
            slope, rest = line
            if slope.is_positive:
                solved.append((letter, (_SLACK - rest) / slope))
            elif letter.is_positive:
                # The letter lies between 0 and its bound.
                solved.append((letter, -rest / slope / (1 + _SLACK)))
    return solved


def as_line(expression: Expr, letter: Expr) -> tuple[Expr, Expr] | None:
    """The slope and the rest, if a sum that is multiplied out is slope × letter + rest."""
    rest, moving = expression.as_independent(letter, as_Add=True)
    slope = sp.Add(*(term / letter for term in sp.Add.make_args(moving)))
    return None if moving == 0 or slope.has(letter) else (slope, rest)
