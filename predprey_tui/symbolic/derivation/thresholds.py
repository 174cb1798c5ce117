"""The value of one parameter at which an equilibrium loses its stability, or meets another.

It is solved for in letters where that can be done, and otherwise located by continuation.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

import sympy as sp

from predprey_tui.dynamics.analysis import Analysis
from predprey_tui.dynamics.continuation.bifurcations import Diagram
from predprey_tui.dynamics.continuation.findings import Bifurcation
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.dynamics.system.drive import averaged
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.expressions import Node, NoValue
from predprey_tui.models.knobs import slider
from predprey_tui.support.errors import InputError
from predprey_tui.symbolic.algebra.elimination import Method, solved_for, vanishing_factors
from predprey_tui.symbolic.algebra.letters import Expr
from predprey_tui.symbolic.algebra.system import System
from predprey_tui.symbolic.algebra.trees import size
from predprey_tui.symbolic.budget import Budget
from predprey_tui.symbolic.checks import TRIALS, Probe, is_at_rest, with_setting
from predprey_tui.symbolic.derivation.criteria import Block, Criteria, leading_eigenvalue
from predprey_tui.symbolic.derivation.points import Point
from predprey_tui.symbolic.derivation.setbacks import attempt

_EITHER_SIDE = 1e-6  # The engine must see the sign change within this share of a threshold.
_LONGEST = 18  # In letters and numbers. A longer formula is left out, and its value stays.


@dataclass(frozen=True)
class Threshold:
    name: str
    formula: Node | None
    value: float
    is_above: bool
    """Whether above the value is where a disturbance grows or, at a fold, the equilibria exist."""
    probe: Probe
    """On the equilibrium, at that value."""


@dataclass
class Solved:
    found: list[Threshold] = field(default_factory=list)
    left: list[str] = field(default_factory=list)
    """The parameters that could not be solved for."""


def thresholds(criteria: Criteria, block: Block, expression: Expr | None) -> Solved | None:
    """The zeros of the expression at which the engine sees the block lose its stability, with the
    other settings as they are now. None if there may be some, but none has a formula."""
    system, solved = criteria.system, Solved()
    if expression is None or expression.has(*system.states):
        return None
    for name, formula in _zeros(system, expression):
        if formula:
            solved.found += _confirmed(criteria, block, name, formula)
        elif name not in solved.left:
            solved.left.append(name)
    return solved if solved.found or not solved.left else None


def folds(system: System, point: Point) -> list[Threshold]:
    """Where the two roots of a quadratic meet, so that the point exists on one side only."""
    assert point.solution
    now, found = next(iter(system.probes)), []
    for solving in (x for x in point.solution.case.held if x.method is Method.QUADRATIC):
        for name, formula in _zeros(system, solving.needs[0]):
            low, high = _sides(point, name, now.value(formula), now) if formula else (None, None)
            if formula and (inside := low or high) and not (low and high) and is_at_rest(inside):
                shown = formula if size(formula) <= _LONGEST else None
                found.append(Threshold(name, shown, now.value(formula), inside is high, inside))
    return found


def _zeros(system: System, expression: Expr) -> Iterator[tuple[str, Node | None]]:
    """Each parameter with each formula that makes the expression zero, or with None."""
    for name in system.letters.settings.model.parameters:
        letter = system.letters.named[name]
        for factor in vanishing_factors(expression, [letter]) if letter.is_Symbol else ():
            if not (roots := solved_for(sp.expand(factor), letter).roots):
                yield name, None
            for root in roots:
                if system.letters.number(root) * (system.letters.now[letter] or 1) > 0:
                    yield name, system.trees.neat(root)


def _confirmed(criteria: Criteria, block: Block, name: str, formula: Node) -> Iterator[Threshold]:
    probes = list(islice(criteria.system.probes, TRIALS + 1))
    (low, high), *elsewhere = (_sides(criteria.point, name, x.value(formula), x) for x in probes)
    if not (low and high):
        return
    below, above = (leading_eigenvalue(x.jacobian, block).real for x in (low, high))
    if below * above < 0:
        # Elsewhere another eigenvalue may be the leading one, so any may be the one that crosses.
        is_general = all(x.unstable_count != y.unstable_count for x, y in elsewhere if x and y)
        shown = formula if is_general and size(formula) <= _LONGEST else None
        yield Threshold(name, shown, probes[0].value(formula), above > 0, high)


def _sides(point: Point, name: str, value: float, probe: Probe) -> list[Probe | None]:
    """On the equilibrium, just below the value and just above. None where it does not exist."""
    if math.isfinite(value) and value * (probe.values[name] or 1) > 0:
        with suppress(InputError, NoValue):
            values = (value + way * _EITHER_SIDE * abs(value) for way in (-1, 1))
            flows = (averaged(Flow(with_setting(probe.flow.settings, name, x))) for x in values)
            return [point.placed(Probe(flow, probe.state)) for flow in flows]
    return [None, None]


@dataclass
class Search:
    ranges: dict[str, Interval] = field(default_factory=dict)
    """Of the parameters that there was time for."""
    found: list[tuple[str, Bifurcation]] = field(default_factory=list)
    left: list[str] = field(default_factory=list)


def searched(analysis: Analysis, budget: Budget) -> Search:
    """Along each parameter's slider, as a sweep would."""
    model, study = analysis.model, Study(analysis.settings)
    search = Search(left=[x for x in model.parameters if x in model.names_in_equations])

    def sweep() -> None:
        for name in list(search.left):
            with suppress(InputError, NoValue):
                track = slider(analysis.settings, name)
                interval = Interval(name, track.low, track.high)
                diagram = Diagram(Family.of(study, name), interval, cycles=False)
                list(diagram.fill())
                search.found += [(name, x) for x in diagram.bifurcations]
                search.ranges[name] = interval
                search.left.remove(name)

    # A sweep of a driven model follows its orbits, and not the averaged equilibria.
    if not analysis.flow.is_driven:
        attempt(budget, sweep)
    return search
