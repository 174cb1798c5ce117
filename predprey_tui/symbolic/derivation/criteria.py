"""The Jacobian at one equilibrium, and the tests of its stability, each with when it passes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from itertools import product

import numpy as np
import sympy as sp

from predprey_tui.expressions import Apply, Node
from predprey_tui.symbolic.algebra.letters import Expr, NoClosedForm
from predprey_tui.symbolic.algebra.linearisation import (
    Measure,
    block_of,
    determinant,
    hurwitz,
    linearised,
    minors,
    put_in,
    trace,
)
from predprey_tui.symbolic.algebra.signs import Inequality, conditions_for, factored, sign_of
from predprey_tui.symbolic.algebra.system import System
from predprey_tui.symbolic.algebra.trees import size
from predprey_tui.symbolic.checks import Probe, Reference, check, check_conditions, entry
from predprey_tui.symbolic.derivation.points import Point
from predprey_tui.symbolic.derivation.setbacks import TOO_LONG

LONGEST = 60
"""A formula with more letters and numbers than this is not shown."""

_MOST_OPERATIONS = 150  # Factoring a longer expression takes seconds, and never ends up short.

Block = tuple[int, ...]


class Quantity(Enum):
    """Of a block of the Jacobian."""

    EIGENVALUE = auto()
    TRACE = auto()
    DETERMINANT = auto()
    MINORS = auto()
    HURWITZ = auto()


MEASURES: dict[Quantity, Measure] = {
    Quantity.EIGENVALUE: trace,
    Quantity.TRACE: trace,
    Quantity.DETERMINANT: determinant,
    Quantity.MINORS: minors,
    Quantity.HURWITZ: hurwitz,
}
NEEDS = {
    1: {Quantity.EIGENVALUE: -1},
    2: {Quantity.TRACE: -1, Quantity.DETERMINANT: 1},
    3: {Quantity.TRACE: -1, Quantity.DETERMINANT: -1, Quantity.HURWITZ: 1},
}
"""For a block of each size, the signs that make it stable."""


@dataclass(frozen=True)
class Worked:
    """One quantity: first in the starred states, then with their formulas put in."""

    starred: Expr
    full: Expr | None
    """None if it is too long."""
    forms: tuple[Node, ...]
    reference: Reference


class Criteria:
    def __init__(self, system: System, point: Point) -> None:
        assert point.solution
        self.system, self.point, self._solution = system, point, point.solution
        self._trees = system.starred
        self._facts = (*system.facts, *(point.solution.conditions or ()))
        if (linear := linearised(system, point.solution)) is None:
            raise NoClosedForm("the equations have no derivative there")
        self._linear = linear
        self.blocks: list[Block] = [tuple(block) for block in linear.blocks]
        self.matrices = [self._matrix(linear.starred)]
        if point.is_closed and linear.full != linear.starred:
            full = self._matrix(linear.full)
            self.matrices += [full] * all(size(x) <= LONGEST for row in full for x in row)
        self.worked = cache(self._worked)

    def conditions(self, quantity: Quantity, block: Block, sign: int) -> tuple[Apply, ...] | None:
        """For it to have this sign, where the equilibrium exists. None is never."""
        worked = self.worked(quantity, block)
        if (known := sign_of(worked.starred, self._facts)) is not None:
            found: tuple[Inequality, ...] | None = () if known == sign else None
        else:
            expression = worked.starred if worked.full is None else worked.full
            found = conditions_for([Inequality(sign * expression)], self._facts)
        trees = None if found is None else tuple(map(self._trees.inequality, found))
        if any(size(x) > LONGEST for x in trees or ()):
            raise NoClosedForm(TOO_LONG.reason)
        check_conditions(trees, lambda x: sign * worked.reference(x), self.point.probes)
        return trees

    def _matrix(self, rows: Sequence[Sequence[Expr]]) -> tuple[tuple[Node, ...], ...]:
        trees = tuple(tuple(map(self._trees.neat, row)) for row in rows)
        for i, j in product(range(len(rows)), repeat=2):
            check([trees[i][j]], entry(i, j), self.point.probes)
        return trees

    def _worked(self, quantity: Quantity, block: Block) -> Worked:
        measure = MEASURES[quantity]
        starred = measure(block_of(self._linear.starred, block))
        if sp.count_ops(starred) > _MOST_OPERATIONS:
            raise NoClosedForm(TOO_LONG.reason)
        full = self._in_constants(starred)
        forms = [self._trees.neat(x) for x in (starred, full) if x is not None]
        forms = [x for x in dict.fromkeys(forms) if size(x) <= LONGEST]
        if not forms:
            raise NoClosedForm(TOO_LONG.reason)

        def reference(probe: Probe) -> float:
            return float(measure(block_of(probe.jacobian.tolist(), block)))

        check(forms, reference, self.point.probes)
        return Worked(starred, full, tuple(forms), reference)

    def _in_constants(self, starred: Expr) -> Expr | None:
        solution = self._solution
        if not solution.is_closed:
            return None
        if sp.count_ops(solution.case.put_in(starred)) > 2 * _MOST_OPERATIONS:
            return None
        full = put_in(solution, starred)
        return min(self._with_roots(full), key=lambda x: (x.has(*solution.roots), sp.count_ops(x)))

    def _with_roots(self, full: Expr) -> Iterator[Expr]:
        """A root with a radical is put in only where that leaves a single product."""
        yield full
        if full.has(*self._solution.roots) and sp.count_ops(full) < _MOST_OPERATIONS / 10:
            closed = factored(full.xreplace(self._solution.roots))
            if sp.count_ops(closed) < _MOST_OPERATIONS / 10:
                yield closed


def leading_eigenvalue(jacobian: np.ndarray, block: Block) -> complex:
    """The engine's, with the largest real part. NaN where there is no Jacobian."""
    part = jacobian[np.ix_(block, block)]
    if not np.isfinite(part).all():
        return complex(np.nan)
    return complex(max(np.linalg.eigvals(part), key=lambda value: value.real))
