"""An equilibrium in letters, checked, and paired with the one that the engine finds now."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import sympy as sp

from predprey_tui.dynamics.equilibria.stability import Equilibrium, classify
from predprey_tui.expressions import Apply, Name, Node
from predprey_tui.expressions.algebra import ZERO
from predprey_tui.symbolic.algebra.equilibria import Solution
from predprey_tui.symbolic.algebra.signs import Inequality
from predprey_tui.symbolic.algebra.system import System
from predprey_tui.symbolic.checks import TRIALS, Probe, Unchecked, check, is_at_rest, is_root
from predprey_tui.symbolic.working import STAR

# The engine finds a double root to about the square root of rounding.
_SAME_STATE = 1e-6


@dataclass(frozen=True, eq=False)
class Present:
    """An equilibrium with the present settings."""

    whole: Equilibrium
    """As the engine gives it, in all the states."""
    probe: Probe
    """In the states that are left when conserved totals are used."""

    @cached_property
    def linear(self) -> Equilibrium:
        """In those same states."""
        if len(self.whole.state) == len(self.probe.state):
            return self.whole
        return classify(self.probe.flow, np.array(self.probe.state))


@dataclass(frozen=True, eq=False)
class Point:
    """With no solution, it is known only in numbers."""

    now: Present | None = None
    solution: Solution | None = None
    formulas: tuple[tuple[str, Node], ...] = ()
    """Of the states that have one. A later one may use an earlier state, starred."""
    dependents: tuple[tuple[str, Node], ...] = ()
    """Likewise, of the states that follow from conserved totals."""
    conditions: tuple[Apply, ...] = ()
    """For it to exist."""
    probes: tuple[Probe, ...] = ()
    """On it, at each choice of settings with which it exists."""

    @property
    def is_closed(self) -> bool:
        return self.solution is not None and self.solution.is_closed

    @property
    def is_line(self) -> bool:
        return self.solution is not None and bool(self.solution.case.free)

    def placed(self, probe: Probe) -> Probe | None:
        """On it, with that probe's settings, if it exists with them."""
        there = probe.moved(self.formulas)
        exists = np.isfinite(there.state).all() and all(map(there.holds, self.conditions))
        return there if exists else None


def points_of(system: System, solution: Solution, present: Sequence[Present]) -> list[Point]:
    """One for a closed form, if it exists with any settings that are tried. Otherwise one for each
    of the engine's that fits the solution."""
    if solution.conditions is None:
        return []
    point = Point(
        solution=solution,
        formulas=tuple(_formulas(system, solution)),
        conditions=tuple(
            dict.fromkeys(_condition(system, solution, x) for x in solution.conditions)
        ),
    )
    if not solution.is_closed:
        fitting = (x for x in present if fits(system, point, x.probe))
        return [replace(point, now=x, probes=(x.probe,)) for x in fitting]
    probes = _checked(system, point, system.probes) or _checked(system, point, system.probes.far())
    if not probes:
        return []
    point = replace(point, dependents=tuple(_dependents(system, solution, probes)))
    here = point.placed(next(iter(system.probes)))
    if here is None or point.is_line:
        return [replace(point, probes=probes)]
    now = next((x for x in present if _is_same(x.probe.state, here.state)), None)
    return [replace(point, now=now, probes=probes)]


def _condition(system: System, solution: Solution, condition: Inequality) -> Apply:
    """That a root with a radical is positive is said in just those words."""
    quadratics = [x.unknown for x in solution.case.held if len(x.roots) > 1]
    has_radical = any(x.exp.is_Rational and x.exp.q == 2 for x in condition.positive.atoms(sp.Pow))
    if has_radical and len(quadratics) == len(solution.case.held) == 1:
        return Apply(">", (Name(quadratics[0].name + STAR), ZERO))
    return system.starred.inequality(condition)


def _formulas(system: System, solution: Solution) -> Iterator[tuple[str, Node]]:
    trees = system.starred
    for state in solution.face.absent:
        yield state.name, ZERO
    for state, root in solution.roots.items():
        yield state.name, trees.root(root)
    for state in solution.case.values:
        yield state.name, trees.neat(solution.value(state))


def _dependents(
    system: System, solution: Solution, probes: Sequence[Probe]
) -> Iterator[tuple[str, Node]]:
    for name, formula in system.dependents.items():
        there = formula.xreplace({x: solution.value(x) for x in system.states})
        tree = system.starred.neat(there)
        check([tree], partial(Probe.value, tree=system.trees.plain(formula)), probes)
        yield name, tree


def _checked(system: System, point: Point, among: Iterable[Probe]) -> tuple[Probe, ...]:
    """Its conditions must hold just where its formulas give a state of rest that is allowed."""
    probes: list[Probe] = []
    for probe in among:
        there = probe.moved(point.formulas)
        if any(map(there.is_tied, point.conditions)):
            probes += [there] * (point.placed(probe) is not None and is_at_rest(there))
            continue
        is_claimed = point.placed(probe) is not None
        is_allowed = _is_allowed(system, point, there)
        if is_claimed != is_allowed and (is_claimed or is_at_rest(there)):
            raise Unchecked
        if is_claimed:
            if len(probes) < TRIALS and not is_at_rest(there):
                raise Unchecked
            probes.append(there)
    return tuple(probes)


def _is_allowed(system: System, point: Point, probe: Probe) -> bool:
    assert point.solution
    face = point.solution.face
    for state, value in zip(system.states, probe.state, strict=True):
        if not math.isfinite(value) or (
            state.is_positive and value <= 0 and state not in face.absent
        ):
            return False
    pools = map(system.trees.inequality, system.pools(()))
    return system.may_be_in(face.piece, probe) and all(map(probe.holds, pools))


def fits(system: System, point: Point, probe: Probe) -> bool:
    """Whether one of the engine's equilibria is this one, or on this line."""
    assert point.solution
    unsolved = (x.factor for x in point.solution.case.held if not x.roots)
    return (
        _is_allowed(system, point, probe)
        and _is_same(probe.moved(point.formulas).state, probe.state)
        and all(is_root(system.trees.plain(x), probe) for x in unsolved)
        and all(map(probe.holds, point.conditions))
    )


def _is_same(one: Sequence[float], other: Sequence[float]) -> bool:
    return all(math.isclose(x, y, rel_tol=_SAME_STATE) for x, y in zip(one, other, strict=True))
