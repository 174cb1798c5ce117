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
_LARGEST_MATRIX = 32  # In letters and numbers. A larger one is left in the starred states.
_LONGEST_NEEDLESS = 14  # The same, for a form that is not needed to see the sign.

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
        is_explicit = point.is_closed and not point.solution.case.held
        present = len(system.states) - len(point.solution.face.absent)
        self.shows_stars = not is_explicit or present > 1 or len(system.states) == 1
        """Where one population is alone, its formula is simply put in."""
        self.matrices = [self._matrix(linear.starred if self.shows_stars else linear.full)]
        if is_explicit and self.shows_stars and sp.count_ops(linear.full) < _MOST_OPERATIONS:
            full = self._matrix(linear.full)
            self.matrices += [full] * (sum(size(x) for row in full for x in row) <= _LARGEST_MATRIX)
        self.worked = cache(self._worked)

    def conditions(self, quantity: Quantity, block: Block, sign: int) -> tuple[Apply, ...] | None:
        """For it to have this sign, where the equilibrium exists. None is never."""
        worked = self.worked(quantity, block)
        found = conditions_for([Inequality(sign * worked.starred)], self._facts)
        if worked.full is not None and any(
            x.positive.has(*self.system.states) for x in found or ()
        ):
            found = conditions_for([Inequality(sign * worked.full)], self._facts)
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
        shown = (starred, full) if self.shows_stars or full is None else (full,)
        forms = [self._trees.neat(x) for x in shown if x is not None]
        if quantity is Quantity.TRACE and not self.shows_stars:
            apart = self._trees.sum_of([self._linear.full[x][x] for x in block])
            forms = [min(*forms, apart, key=size)]
        if len(forms) > 1 and size(forms[1]) > (
            _LONGEST_NEEDLESS if sign_of(starred) else LONGEST / 2
        ):
            del forms[1]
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
            if not closed.is_Add and sp.count_ops(closed) < _MOST_OPERATIONS / 5:
                yield closed


def leading_eigenvalue(jacobian: np.ndarray, block: Block) -> complex:
    """The engine's, with the largest real part. NaN where there is no Jacobian."""
    part = jacobian[np.ix_(block, block)]
    if not np.isfinite(part).all():
        return complex(np.nan)
    return complex(max(np.linalg.eigvals(part), key=lambda value: value.real))
