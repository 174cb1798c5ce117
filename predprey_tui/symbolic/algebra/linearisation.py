"""The Jacobian at an equilibrium, and what must hold of it for stability.

For three states those are the Routh-Hurwitz conditions (Murray, Mathematical Biology I, 2002,
appendix B). A Jacobian whose states can be ordered so that it is block triangular has the
eigenvalues of its blocks, and so each block is tested by itself.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import sympy as sp
from sympy.utilities.iterables import strongly_connected_components

from predprey_tui.symbolic.algebra.equilibria import Solution
from predprey_tui.symbolic.algebra.letters import Expr
from predprey_tui.symbolic.algebra.limits import has_value, when_absent
from predprey_tui.symbolic.algebra.signs import factored
from predprey_tui.symbolic.algebra.system import System

Rows = Sequence[Sequence[Any]]
"""Of expressions or of numbers: each measure below serves both."""
Measure = Callable[[Rows], Any]


def trace(rows: Rows) -> Any:
    return sum(row[index] for index, row in enumerate(rows))


def determinant(rows: Rows) -> Any:
    if len(rows) == 1:
        return rows[0][0]
    minors = ([[*row[:j], *row[j + 1 :]] for row in rows[1:]] for j in range(len(rows)))
    return sum((-1) ** j * rows[0][j] * determinant(minor) for j, minor in enumerate(minors))


def minors(rows: Rows) -> Any:
    """The sum of the principal 2 × 2 minors."""
    return sum(determinant(block_of(rows, pair)) for pair in combinations(range(len(rows)), 2))


def hurwitz(rows: Rows) -> Any:
    """a₁ a₂ − a₃, for λ³ + a₁ λ² + a₂ λ + a₃."""
    return determinant(rows) - trace(rows) * minors(rows)


def block_of(rows: Rows, block: Sequence[int]) -> list[list[Any]]:
    return [[rows[i][j] for j in block] for i in block]


@dataclass(frozen=True)
class Linearisation:
    starred: list[list[Expr]]
    """The Jacobian in the states that are present."""
    full: list[list[Expr]]
    """With their formulas put in."""

    @property
    def blocks(self) -> list[list[int]]:
        indices = range(len(self.full))
        edges = [(i, j) for i in indices for j in indices if self.full[i][j] != 0]
        return sorted(map(sorted, strongly_connected_components((list(indices), edges))))


def linearised(system: System, solution: Solution) -> Linearisation | None:
    """None where the equations have no derivative.

    For a population x that is present, with rate x g, the row is x times the slopes of g: the other
    part of the product rule is g itself, which is zero here.
    """
    face, starred = solution.face, []
    for index, state in enumerate(system.states):
        per_head = face.piece.per_head[index] and state not in face.absent
        terms = system.equation_terms(face.piece, index) if per_head else face.piece.terms[index]
        slopes = [
            sp.Add(*(factored((state if per_head else 1) * term.diff(x)) for term in terms))
            for x in system.states
        ]
        starred.append([when_absent(slope, face.absent, system.letters) for slope in slopes])
    if any(entry is None for row in starred for entry in row):
        return None
    full = [[put_in(solution, entry) for entry in row] for row in starred]
    return Linearisation(starred, full) if all(has_value(x) for row in full for x in row) else None


def put_in(solution: Solution, expression: Expr) -> Expr:
    case = solution.case
    if any(not power.exp.is_Rational for power in expression.atoms(sp.Pow)):
        # One answer at a time, so that with p = d n/c, the n cancels from (p/n)^α.
        for solving in (x for x in case.solvings[:-1] if x not in case.held):
            expression = expression.xreplace({solving.unknown: solving.roots[0]})
            expression = factored(sp.expand_power_exp(sp.expand_power_base(expression)))
    return factored(case.put_in(factored(case.put_in(expression))))
