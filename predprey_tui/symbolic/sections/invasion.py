"""Whether a population that is absent from an equilibrium can grow there when it is rare."""

from collections.abc import Iterator
from functools import partial

from predprey_tui.dynamics.continuation.findings import BifurcationKind
from predprey_tui.expressions import Name, Number
from predprey_tui.symbolic.checks import check_conditions
from predprey_tui.symbolic.derivation.criteria import (
    NEEDS,
    Criteria,
    Quantity,
    leading_eigenvalue,
)
from predprey_tui.symbolic.derivation.criteria import Block as Indices
from predprey_tui.symbolic.derivation.derivation import Derivation
from predprey_tui.symbolic.derivation.points import Point
from predprey_tui.symbolic.derivation.setbacks import NO_FORMULA, Setback
from predprey_tui.symbolic.derivation.thresholds import thresholds
from predprey_tui.symbolic.sections.stability import quantity_name
from predprey_tui.symbolic.sections.thresholds import located, threshold_row
from predprey_tui.symbolic.sections.wording import (
    absent_at,
    all_of,
    chain,
    in_numbers,
    labels,
    name_of,
    title_of,
)
from predprey_tui.symbolic.working import Block, Heading, Section, Table, Topic, prose


def invasion_sections(work: Derivation) -> Iterator[Section]:
    if points := [point for point in work.points if absent_at(work, point)]:
        yield Section(Topic.INVASION, "Thresholds of invasion", tuple(_blocks(work, points)))


def _blocks(work: Derivation, points: list[Point]) -> Iterator[Block]:
    yield prose(
        "Add a few of a population to an equilibrium that lacks it. They invade if their growth "
        "rate per head is positive there. That rate is an eigenvalue of the Jacobian."
    )
    is_solved = True
    for point in points:
        yield Heading((f"At {title_of(work, point)}",))
        absent = tuple(map(work.names.index, absent_at(work, point)))
        criteria = work.criteria(point)
        if isinstance(criteria, Setback):
            yield from _in_numbers(work, point, absent, criteria)
            is_solved &= not point.now or point.now.linear.jacobian is None
            continue
        for block in (x for x in criteria.blocks if set(x) <= set(absent)):
            found = work.attempt(partial(_invasion, work, criteria, block))
            if isinstance(found, Setback):
                found = list(_in_numbers(work, point, block, found)), False
            yield from found[0]
            is_solved &= found[1]
    if not is_solved:
        yield from located(
            work,
            BifurcationKind.TRANSCRITICAL,
            "the invaders",
            lambda x: labels(work, [work.model.state_names[index] for index in x.invaders]),
        )


def _invasion(work: Derivation, criteria: Criteria, block: Indices) -> tuple[list[Block], bool]:
    """Also whether that leaves no threshold to be looked for."""
    point, who = criteria.point, labels(work, [work.names[index] for index in block])
    if len(block) not in NEEDS:
        return list(_in_numbers(work, point, block, NO_FORMULA)), False
    quantity = Quantity.EIGENVALUE if len(block) == 1 else Quantity.DETERMINANT
    worked, name = criteria.worked(quantity, block), quantity_name(work, quantity, block)
    conditions = criteria.conditions(quantity, block, -NEEDS[len(block)][quantity])
    check_conditions(conditions, lambda x: leading_eigenvalue(x.jacobian, block).real, point.probes)
    value = None
    if point.now and (jacobian := point.now.linear.jacobian) is not None:
        value = leading_eigenvalue(jacobian, block).real
    if len(block) == 1:
        lead = prose("The growth rate of {}, when rare, is", who)
        line = chain(name, worked.forms[-1:], value)
    else:
        lead = prose(
            "{} grow or fade together. An eigenvalue of their block is zero where this is:", who
        )
        line = chain(
            name, worked.forms[-1:], worked.reference(point.now.probe) if point.now else None
        )
    if not conditions:
        never = (
            "So invasion always fails." if conditions is None else "So invasion always succeeds."
        )
        return [lead, line, prose(never)], True
    now = "" if value is None else " That is so now." if value > 0 else " That is not so now."
    blocks: list[Block] = [
        lead,
        line,
        prose("So invasion succeeds when {}.{}", all_of(conditions), now),
    ]
    found = thresholds(criteria, block, worked.full)
    if found:
        rows = tuple(threshold_row(work, x) for x in found)
        blocks += [
            prose("Moving one parameter, with the rest held:"),
            Table(("it succeeds when", "now"), rows),
        ]
    return blocks, bool(found) or point.is_line or not point.now


def _in_numbers(work: Derivation, point: Point, block: Indices, why: Setback) -> Iterator[Block]:
    if not point.now or (jacobian := point.now.linear.jacobian) is None:
        reason = "the equations have no derivative there" if point.now else why.reason
        yield prose("No growth rate is given at {}, since {}.", Name(name_of(work, point)), reason)
        return
    growth = leading_eigenvalue(jacobian, block).real
    yield in_numbers(why)
    yield prose(
        "The highest growth rate of {}, when rare, is {}. So invasion {}.",
        labels(work, [work.names[index] for index in block]),
        Number(growth),
        "succeeds" if growth > 0 else "fails" if growth < 0 else "is on its threshold",
    )
