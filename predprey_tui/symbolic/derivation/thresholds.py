"""The value of one parameter at which an eigenvalue's real part passes through zero.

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
from predprey_tui.symbolic.algebra.elimination import solved_for, vanishing_factors
from predprey_tui.symbolic.algebra.letters import Expr
from predprey_tui.symbolic.algebra.trees import size
from predprey_tui.symbolic.budget import Budget
from predprey_tui.symbolic.checks import TRIALS, Probe, with_setting
from predprey_tui.symbolic.derivation.criteria import Block, Criteria, leading_eigenvalue
from predprey_tui.symbolic.derivation.setbacks import attempt

_EITHER_SIDE = 1e-6  # The engine must see the sign change within this share of a threshold.
_LONGEST = 30  # In letters and numbers. A longer formula is left out, and its value stays.


@dataclass(frozen=True)
class Threshold:
    name: str
    formula: Node | None
    value: float
    grows_above: bool
    """Whether the real part is positive above the value."""
    probe: Probe
    """On the equilibrium, at that value."""


def thresholds(criteria: Criteria, block: Block, expression: Expr | None) -> list[Threshold]:
    """The zeros of the expression at which the engine sees the block lose its stability, with the
    other settings as they are now."""
    system = criteria.system
    if expression is None or expression.has(*system.states):
        return []
    found: list[Threshold] = []
    for name in system.letters.settings.model.parameters:
        letter = system.letters.named[name]
        for factor in vanishing_factors(expression, [letter]) if letter.is_Symbol else ():
            for root in solved_for(sp.expand(factor), letter).roots:
                if math.isfinite(system.letters.number(root)):
                    found += _confirmed(criteria, block, name, system.trees.neat(root))
    return found


def _confirmed(criteria: Criteria, block: Block, name: str, formula: Node) -> Iterator[Threshold]:
    now, *others = islice(criteria.system.probes, TRIALS + 1)
    sides = _sides(criteria, name, now.value(formula), now)
    growth = [leading_eigenvalue(x.jacobian, block).real for x in sides]
    if not growth or not growth[0] * growth[1] < 0:
        return
    # Elsewhere another eigenvalue may be the leading one, so any may be the one that crosses.
    elsewhere = filter(None, (_sides(criteria, name, x.value(formula), x) for x in others))
    is_general = all(low.unstable_count != high.unstable_count for low, high in elsewhere)
    shown = formula if is_general and size(formula) <= _LONGEST else None
    yield Threshold(name, shown, now.value(formula), growth[1] > 0, sides[1])


def _sides(criteria: Criteria, name: str, value: float, probe: Probe) -> list[Probe]:
    """On the equilibrium, just below the value and just above. Empty unless it exists at both."""
    if not value * (probe.values[name] or 1) > 0:
        return []
    with suppress(InputError, NoValue):
        values = (value + way * _EITHER_SIDE * abs(value) for way in (-1, 1))
        flows = (averaged(Flow(with_setting(probe.flow.settings, name, x))) for x in values)
        low, high = (criteria.point.placed(Probe(flow, probe.state)) for flow in flows)
        if low and high:
            return [low, high]
    return []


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
