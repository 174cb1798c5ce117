"""Asking Z3 whether conditions can be met, by its complete method for real polynomials.

That is nlsat (Jovanović and de Moura, "Solving non-linear arithmetic", IJCAR 2012). It is named
outright because Z3's default for this logic switches methods by the clock. Z3 is given no division,
so its freedom with x/0 never comes into play.
"""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from functools import cache

import z3

from predprey_tui.symbolic.proving import conditions
from predprey_tui.symbolic.proving.conditions import Condition, HasSign, unknowns_of
from predprey_tui.symbolic.proving.problem import OUT_OF_TIME, OutOfReach
from predprey_tui.symbolic.proving.rational import Polynomial

Efforts = tuple[int, ...]

# Efforts are in Z3's own count of steps, so a slow machine gives the same verdict, only later.
GLANCE = (4_000,)
FULL_EFFORT = (30_000, 30_000, 30_000, 30_000, 150_000)
"""One try each, with the unknowns in another order: that matters more than patience."""

# In seconds. It stands behind the count, which does not see how large the numbers grow.
_TIME_OUT = 8
_DIGITS = 40

_RELATIONS = {
    conditions.NEGATIVE: "<",
    conditions.ZERO: "=",
    conditions.POSITIVE: ">",
    conditions.NOT_POSITIVE: "<=",
    conditions.NOT_ZERO: "distinct",
    conditions.NOT_NEGATIVE: ">=",
}

# Claims about one model ask much the same. What was once met can never be ruled out, so to remember
# it spares a question and proves nothing.
_MET: set[Condition] = set()


class Possible(Enum):
    YES = auto()
    NO = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Reply:
    possible: Possible
    values: dict[int, Fraction] = field(default_factory=dict)
    """Of the unknowns, where the conditions are met. An irrational one is rounded."""


class Solver:
    """One for each problem, so that no verdict depends on what was asked before it."""

    def __init__(self) -> None:
        self._context = z3.Context()
        self._method = z3.Tactic("qfnra-nlsat", self._context)
        self._ruled_out: dict[tuple[Condition, Efforts], bool] = {}

    def close(self) -> None:
        """Frees Z3's large tables for the next problem, without waiting for the cycle collector."""
        del self._method, self._context

    def meet(self, condition: Condition, efforts: Efforts) -> Reply:
        possible, solver = self._checked(condition, efforts)
        unknowns = unknowns_of(condition) if possible is Possible.YES else ()
        return Reply(possible, {index: self._value(solver, index) for index in unknowns})

    def rules_out(self, condition: Condition, efforts: Efforts) -> bool:
        if isinstance(condition, bool):
            return not condition
        if condition in _MET:
            return False
        if (key := (condition, efforts)) not in self._ruled_out:
            self._ruled_out[key] = self._checked(condition, efforts)[0] is Possible.NO
        return self._ruled_out[key]

    def contradicts_itself(self, condition: Condition) -> bool:
        """By logic alone, with each product taken for an unknown of its own. nlsat is slow to see
        that where the polynomials are long."""
        if isinstance(condition, bool):
            return not condition
        names: dict[tuple[Polynomial, ...], str] = {}
        text = _text(condition, lambda factors: names.setdefault(factors, f"y{len(names)}"))
        solver = z3.SimpleSolver(self._context)
        solver.set(rlimit=FULL_EFFORT[0])
        solver.from_string(_script(names.values(), text))
        return bool(solver.check() == z3.unsat)

    def _checked(self, condition: Condition, efforts: Efforts) -> tuple[Possible, z3.Solver]:
        names = (f"x{index}" for index in sorted(unknowns_of(condition)))
        script = _script(names, _text(condition, _product_text))
        for turn, effort in enumerate(efforts):
            method = self._method
            solver = (z3.With(method, shuffle_vars=True, seed=turn) if turn else method).solver()
            solver.set(rlimit=effort, timeout=1000 * _TIME_OUT)
            solver.from_string(script)
            started, result = time.monotonic(), solver.check()
            if result == z3.sat:
                _MET.add(condition)
            if result != z3.unknown:
                return Possible.YES if result == z3.sat else Possible.NO, solver
            if time.monotonic() - started >= _TIME_OUT:
                raise OutOfReach(OUT_OF_TIME)
        return Possible.UNKNOWN, solver

    def _value(self, solver: z3.Solver, index: int) -> Fraction:
        value = solver.model().eval(z3.Real(f"x{index}", self._context), model_completion=True)
        exact = value.approx(_DIGITS) if z3.is_algebraic_value(value) else value
        return Fraction(exact.as_fraction())


def _script(names: Iterable[str], assertion: str) -> str:
    return "".join(f"(declare-const {name} Real)" for name in names) + f"(assert {assertion})"


def _text(condition: Condition, product: Callable[[tuple[Polynomial, ...]], str]) -> str:
    """In SMT-LIB. It holds only numbers and numbered unknowns, never a user's names."""
    if isinstance(condition, bool):
        return str(condition).lower()
    if isinstance(condition, HasSign):
        return f"({_RELATIONS[condition.signs]} {product(condition.factors)} 0.0)"
    return _applied(
        "and" if condition.needs_all else "or", (_text(x, product) for x in condition.parts)
    )


def _product_text(factors: tuple[Polynomial, ...]) -> str:
    return _applied("*", map(_polynomial_text, factors))


@cache
def _polynomial_text(polynomial: Polynomial) -> str:
    def term(powers: tuple[int, ...], coefficient: int) -> str:
        number = f"{coefficient}.0" if coefficient > 0 else f"(- {-coefficient}.0)"
        return _applied("*", [number, *(f"x{i}" for i, k in enumerate(powers) for _ in range(k))])

    return _applied("+", (term(*each) for each in polynomial.terms()))


def _applied(operator: str, operands: Iterable[str]) -> str:
    first, *rest = operands
    return f"({operator} {first} {' '.join(rest)})" if rest else first
