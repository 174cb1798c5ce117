"""Where cycles are born, at a Hopf point, or why there can be none."""

import math
from collections.abc import Iterator
from functools import partial, reduce

import numpy as np
import sympy as sp

from predprey_tui.dynamics.continuation.criticality import Criticality, criticality
from predprey_tui.dynamics.continuation.findings import BifurcationKind
from predprey_tui.dynamics.system.vector_field import Mode, VectorField
from predprey_tui.expressions import Apply, Name, Node, Number
from predprey_tui.expressions.algebra import ZERO
from predprey_tui.symbolic.algebra.signs import sign_of
from predprey_tui.symbolic.algebra.system import System
from predprey_tui.symbolic.checks import Probe, check, check_conditions
from predprey_tui.symbolic.derivation.criteria import (
    NEEDS,
    Criteria,
    Quantity,
    leading_eigenvalue,
)
from predprey_tui.symbolic.derivation.criteria import Block as Indices
from predprey_tui.symbolic.derivation.derivation import Derivation
from predprey_tui.symbolic.derivation.setbacks import TOO_LONG, Setback
from predprey_tui.symbolic.derivation.thresholds import Threshold, thresholds
from predprey_tui.symbolic.sections.stability import quantity_name
from predprey_tui.symbolic.sections.thresholds import (
    ONE_AT_A_TIME,
    Finding,
    left_out,
    located,
    threshold_row,
)
from predprey_tui.symbolic.sections.wording import (
    absent_at,
    chain,
    displayed,
    equals,
    name_of,
    primed,
    title_of,
    whether_now,
)
from predprey_tui.symbolic.working import Block, Heading, Section, Table, Topic, prose

_BIRTHS = {
    Criticality.SUPERCRITICAL: "stable",
    Criticality.SUBCRITICAL: "unstable",
    Criticality.DEGENERATE: "undecided",
}
_MEANINGS: dict[object, str] = {
    "stable": "A stable cycle grows gently from nothing: the Hopf point is supercritical.",
    "unstable": "An unstable cycle shrinks onto the equilibrium while that is still stable, so "
    "the change is abrupt: the Hopf point is subcritical.",
}


def cycling_sections(work: Derivation) -> Iterator[Section]:
    yield Section(Topic.CYCLING, "Thresholds of cycling", tuple(_blocks(work)))


def _blocks(work: Derivation) -> Iterator[Block]:
    if work.analysis.flow.is_driven:
        yield prose("The drive forces swings of its own. This is about cycles that need no drive.")
    if len(work.names) == 1:
        yield prose(
            "One state cannot cycle: it would have to both rise and fall at the same value."
        )
        return
    yield prose(
        "A cycle is born at a Hopf point, where a pair of complex eigenvalues crosses from fading "
        "to growing.{}",
        " With two states, that is where the trace is zero and the determinant is positive."
        * (len(work.names) == 2),
    )
    is_solved, has_candidates = not isinstance(work.algebra, Setback), False
    for point in work.points:
        if isinstance(criteria := work.criteria(point), Setback):
            is_solved &= not point.now or point.now.linear.jacobian is None
            continue
        # A swing of the absent would take them below zero.
        absent = set(map(work.names.index, absent_at(work, point)))
        for block in (x for x in criteria.blocks if len(x) > 1 and absent.isdisjoint(x)):
            has_candidates = True
            yield Heading((f"At {title_of(work, point)}",))
            found = work.attempt(partial(_hopf, work, criteria, block))
            if isinstance(found, Setback):
                found = [prose("No formula is given, since {}.", found.reason)], not point.now
            yield from found[0]
            is_solved &= found[1]
    if is_solved and not has_candidates:
        yield prose("No equilibrium here can swing, so there is no Hopf point.")
    if not isinstance(work.algebra, Setback):
        proof = work.attempt(partial(_dulac, work.algebra.system))
        if proof and not isinstance(proof, Setback):
            yield from proof
            return
    if not is_solved:
        yield from located(
            work,
            BifurcationKind.HOPF,
            "the new cycle is",
            lambda x: _BIRTHS[x.criticality or Criticality.DEGENERATE],
        )


def _hopf(work: Derivation, criteria: Criteria, block: Indices) -> Finding:
    point = criteria.point
    if len(block) not in NEEDS:
        return [prose("No formula is given, since {}.", TOO_LONG.reason)], not point.now
    quantity = Quantity.TRACE if len(block) == 2 else Quantity.HURWITZ
    worked, name = criteria.worked(quantity, block), quantity_name(work, quantity, block)
    if len(block) == 2 and criteria.conditions(Quantity.DETERMINANT, block, 1) is None:
        return [prose("The determinant is never positive, so there is no Hopf point.")], True
    if ZERO in worked.forms:
        return _neutral(work, criteria, block, name), True
    conditions = criteria.conditions(quantity, block, -NEEDS[len(block)][quantity])
    if not conditions:
        return [prose("Here {} never changes its sign, so there is no Hopf point.", name)], True
    past = "The threshold is {}, and {} is past it when"
    blocks: list[Block] = [
        prose(past, equals(name, ZERO), Name(name_of(work, point))),
        *map(displayed, conditions),
    ]
    if point.now:
        blocks.append(prose(whether_now(all(map(point.now.probe.holds, conditions)))))
    solved = thresholds(criteria, block, worked.full)
    found = solved.found if solved else []
    if swinging := [x for x in found if leading_eigenvalue(x.probe.jacobian, block).imag]:
        rows = tuple((*threshold_row(work, x), *_birth(x, block)) for x in swinging)
        blocks += [
            ONE_AT_A_TIME,
            Table(("swings grow when", "now", "period", "the new cycle is"), rows),
            prose(
                "The period is that of the first small cycle: {} over the imaginary part of the "
                "eigenvalues. {}",
                Apply("*", (Number(2), Name("pi"))),
                " ".join(dict.fromkeys(_MEANINGS.get(row[-1][0], "") for row in rows)),
            ),
        ]
    elif solved and not solved.left:
        blocks.append(prose("From the present numbers, no one parameter leads to a Hopf point."))
    return blocks + left_out(solved.left if solved else []), solved is not None or not point.now


def _birth(threshold: Threshold, block: Indices) -> tuple[tuple[Node], tuple[str]]:
    probe, count = threshold.probe, len(threshold.probe.state)
    period = 2 * math.pi / abs(leading_eigenvalue(probe.jacobian, block).imag)
    field = VectorField(probe.flow, (Mode.PLAIN,) * count, (1.0,) * count)
    with np.errstate(all="ignore"):
        return (Number(period),), (_BIRTHS[criticality(field, np.array(probe.state))],)


def _neutral(work: Derivation, criteria: Criteria, block: Indices, name: Node) -> list[Block]:
    blocks: list[Block] = [
        prose("{} is zero whatever the numbers, so there is no threshold to cross.", name)
    ]
    if len(block) == 2:
        det, now = criteria.worked(Quantity.DETERMINANT, block), criteria.point.now
        value = det.reference(now.probe) if now else 0
        turn = Apply("*", (Number(2), Name("pi")))
        forms = [quantity_name(work, Quantity.DETERMINANT, block), det.forms[-1]]
        first, second = (Apply("/", (turn, Apply("sqrt", (x,)))) for x in forms)
        blocks += [
            prose("To first order small swings go on for ever, with the period"),
            chain(first, [second], 2 * math.pi / math.sqrt(value) if value > 0 else None),
        ]
    return blocks


def _dulac(system: System) -> list[Block]:
    """Bendixson's test, with Dulac's usual weight of one over the populations that grow per head
    (Strogatz, Nonlinear Dynamics and Chaos, 7.2)."""
    if len(system.states) != 2 or len(system.pieces) > 1:
        return []
    piece = system.pieces[0]
    divisors = [index for index in (0, 1) if piece.per_head[index]]
    weight = sp.Mul(*(1 / system.states[index] for index in divisors))
    parts = [(weight * piece.rate(i)).diff(x) for i, x in enumerate(system.states)]
    if not (sign := sign_of(sp.Add(*parts), system.facts)):
        return []

    def divergence(probe: Probe) -> float:
        per_head = sum(probe.rates[index] / probe.state[index] for index in divisors)
        scale = math.prod(probe.state[index] for index in divisors)
        return float((np.trace(probe.jacobian) - per_head) / scale)

    tree = system.trees.sum_of(parts)
    check([tree], divergence, system.probes)
    check_conditions((), lambda probe: sign * divergence(probe), system.probes)
    names: list[Node] = [Name(system.states[index].name) for index in divisors]
    below = reduce(lambda x, y: Apply("*", (x, y)), names[1:], names[0]) if names else None
    rates = [primed(x.name) for x in system.states]
    weighted = [Apply("/", (x, below)) if below else x for x in rates]
    slopes = (
        Apply("diff", (x, Name(y.name))) for x, y in zip(weighted, system.states, strict=True)
    )
    return [
        Heading(("No cycle at all",)),
        prose("Divide both rates by {}, and take the divergence:", below)
        if below
        else prose("Take the divergence of the rates:"),
        chain(Apply("+", tuple(slopes)), [tree]),
        prose(
            "It is {} at every state. Inside a closed orbit it would have to add up to zero, so "
            "there is no closed orbit. This is the test of Bendixson and Dulac.",
            "positive" if sign > 0 else "negative",
        ),
    ]
