"""Every equilibrium of a system in letters, one set of absent populations at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

import sympy as sp

from predprey_tui.symbolic.algebra.elimination import Case, Step, eliminated, root_conditions
from predprey_tui.symbolic.algebra.letters import Expr
from predprey_tui.symbolic.algebra.limits import has_value, when_absent
from predprey_tui.symbolic.algebra.signs import Conditions, Inequality, conditions_for, factored
from predprey_tui.symbolic.algebra.system import Piece, System


@dataclass(frozen=True)
class Face:
    """A piece of the system, with some populations absent."""

    piece: Piece
    absent: tuple[Expr, ...]
    equations: dict[int, Expr] | None
    """For each state that is present, its rate or its rate per head. None if one has no value."""
    needs: tuple[Inequality, ...]
    """For the absent to stay absent."""


@dataclass(frozen=True)
class Solution:
    face: Face
    case: Case
    roots: dict[Expr, Expr]
    """Which root each held state takes, where it has a formula."""
    conditions: Conditions

    @property
    def is_closed(self) -> bool:
        return len(self.roots) == len(self.case.held) and not self.case.stuck

    def value(self, state: Expr) -> Expr:
        """In the constants and the held states."""
        if state in self.face.absent:
            return sp.S.Zero
        value = self.case.values.get(state, state)
        return min(value, factored(self.case.put_in(value)), key=sp.count_ops)


def faces(system: System) -> Iterator[Face]:
    """From the emptiest."""
    populations = [x for x in system.states if x.is_positive]
    for count in range(len(populations), -1, -1):
        for absent, piece in product(combinations(populations[::-1], count), system.pieces):
            if face := _face(system, piece, absent):
                yield face


def _face(system: System, piece: Piece, absent: tuple[Expr, ...]) -> Face | None:
    letters, needs = system.letters, list[Inequality]()
    equations = {}
    for index, state in enumerate(system.states):
        if state not in absent:
            equation = sp.Add(*system.equation_terms(piece, index))
            equations[index] = when_absent(equation, absent, letters)
        elif (rate := when_absent(piece.rate(index), absent, letters, needs)) is None or factored(
            rate
        ) != 0:
            return None
    for bound in piece.bounds:
        if (there := when_absent(bound.positive, absent, letters)) is None:
            return None
        needs.append(Inequality(there, bound.strict))
    if conditions_for(needs, system.facts) is None:
        return None
    have_values = all(x is not None for x in equations.values())
    return Face(piece, absent, equations if have_values else None, tuple(needs))


def solved(system: System, face: Face) -> Iterator[Step | Solution]:
    """The steps, each solution coming after the step that completes it."""
    present = [x for x in system.states if x not in face.absent]
    for item in () if face.equations is None else eliminated(face.equations, present, Case()):
        if isinstance(item, Step):
            yield item
        elif all(map(has_value, item.values.values())):
            solvable = [x for x in item.held if x.roots]
            for roots in product(*(x.roots for x in solvable)):
                chosen = {x.unknown: root for x, root in zip(solvable, roots, strict=True)}
                yield Solution(face, item, chosen, _conditions(system, face, item, chosen))


def _conditions(system: System, face: Face, case: Case, roots: dict[Expr, Expr]) -> Conditions:
    wanted = []
    for solving in case.solvings:
        if solving.unknown in roots:
            wanted += root_conditions(solving, roots[solving.unknown])
        elif solving not in case.held:
            wanted += [Inequality(case.put_in(x)) for x in solving.needs]
    order = sorted(case.values, key=lambda x: sp.count_ops(case.values[x]))
    wanted += [Inequality(case.put_in(x)) for x in order if x.is_positive]
    others = (*face.needs, *system.pools(face.absent))
    wanted += [Inequality(case.put_in(x.positive), x.strict) for x in others]
    if not all(has_value(x.positive) for x in wanted):
        return None
    return conditions_for(wanted, system.facts)
