"""Whether a population that is absent from an equilibrium can grow there when it is rare."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations

import numpy as np
from scipy.sparse.csgraph import connected_components

from predprey_tui.dynamics.continuation.findings import BifurcationKind
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import Number
from predprey_tui.expressions.algebra import ZERO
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
from predprey_tui.symbolic.derivation.setbacks import TOO_LONG, Setback
from predprey_tui.symbolic.derivation.thresholds import thresholds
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
    all_of,
    chain,
    equals,
    in_numbers,
    labels,
    title_of,
    whether_now,
)
from predprey_tui.symbolic.working import Block, Heading, Section, Table, Topic, prose


def invasion_sections(work: Derivation) -> Iterator[Section]:
    blocks: list[Block] = []
    is_solved = True
    for point in (x for x in work.points if absent_at(work, x)):
        found = list(_invasions(work, point))
        if lines := [line for lines, _ in found for line in lines]:
            blocks += [Heading((f"At {title_of(work, point)}",)), *lines]
        is_solved &= all(solved for _, solved in found)
    if not blocks:
        return
    if not is_solved:
        names = work.model.state_names
        blocks += located(
            work,
            BifurcationKind.TRANSCRITICAL,
            "the invaders",
            lambda x: labels(work, [names[index] for index in x.invaders]),
        )
    opening = prose(
        "Add a few of a population to an equilibrium that lacks it. They invade if their growth "
        "rate per head is positive there. That rate is an eigenvalue of the Jacobian."
    )
    yield Section(Topic.INVASION, "Thresholds of invasion", (opening, *blocks))


def _invasions(work: Derivation, point: Point) -> Iterator[Finding]:
    absent = tuple(map(work.names.index, absent_at(work, point)))
    if isinstance(criteria := work.criteria(point), Setback):
        yield _in_numbers(work, point, absent, criteria)
        return
    for block in (x for x in criteria.blocks if set(x) <= set(absent)):
        if _feed_each_other(point.probes[0].jacobian, block):
            found = work.attempt(partial(_invasion, work, criteria, block))
            yield _in_numbers(work, point, block, found) if isinstance(found, Setback) else found


def _feed_each_other(jacobian: Array, block: Indices) -> bool:
    """As young and adults do. If one takes from another that is absent, as where predators per
    prey count, no eigenvalue is a growth rate."""
    return all(jacobian[i, j] >= 0 for i, j in permutations(block, 2))


def _invasion(work: Derivation, criteria: Criteria, block: Indices) -> Finding:
    point, who = criteria.point, labels(work, [work.names[index] for index in block])
    if len(block) not in NEEDS:
        return _in_numbers(work, point, block, TOO_LONG)
    quantity = Quantity.EIGENVALUE if len(block) == 1 else Quantity.DETERMINANT
    worked, name = criteria.worked(quantity, block), quantity_name(work, quantity, block)
    conditions = criteria.conditions(quantity, block, -NEEDS[len(block)][quantity])
    check_conditions(conditions, lambda x: leading_eigenvalue(x.jacobian, block).real, point.probes)
    form, now = worked.forms[-1], point.now and point.now.linear.jacobian is not None
    assert point.solution
    if conditions is None and not all(point.solution.face.piece.per_head[x] for x in block):
        # It is only ever fed by others, as the recovered are.
        return [], True
    if len(block) == 1 and not conditions:
        outcome = (
            "is positive: invasion succeeds" if conditions == () else "is negative: invasion fails"
        )
        if form == ZERO:
            outcome = "decides nothing"
        return [prose("For {} it is {}, which {}.", who, equals(name, form), outcome)], True
    lead = prose("For {} it is", who)
    if len(block) > 1:
        lead = prose("Here {} grow or fade together. Their growth rate is zero where this is:", who)
    value = worked.reference(point.now.probe) if point.now and now else None
    blocks: list[Block] = [lead, chain(name, [form], value)]
    if not conditions:
        outcome = "fails" if conditions is None else "succeeds"
        return [*blocks, prose("That is never zero, and invasion always {}.", outcome)], True
    is_so = whether_now(all(map(point.now.probe.holds, conditions))) if point.now else ""
    blocks.append(prose("So invasion succeeds when {}. {}", all_of(conditions), is_so))
    if (solved := thresholds(criteria, block, worked.full)) and solved.found:
        rows = tuple(threshold_row(work, x) for x in solved.found)
        blocks += [ONE_AT_A_TIME, Table(("it succeeds when", "now"), rows), *left_out(solved.left)]
    return blocks, solved is not None or not point.now


def _in_numbers(work: Derivation, point: Point, block: Indices, why: Setback) -> Finding:
    if not point.now or (jacobian := point.now.linear.jacobian) is None:
        reason = "the equations have no derivative there" if point.now else why.reason
        return [prose("No growth rate is given, since {}.", reason)], True
    lines: list[Block] = [] if why is work.algebra else [in_numbers(why)]
    links = jacobian[np.ix_(block, block)] != 0
    count, groups = connected_components(links, connection="strong")
    for part in (tuple(np.compress(groups == x, block).tolist()) for x in range(count)):
        if _feed_each_other(jacobian, part):
            growth = leading_eigenvalue(jacobian, part).real
            who = labels(work, [work.names[index] for index in part])
            outcome = "succeeds" if growth > 0 else "fails" if growth < 0 else "is on its threshold"
            lines.append(prose("For {} it is {}, so invasion {}.", who, Number(growth), outcome))
    return lines, False
