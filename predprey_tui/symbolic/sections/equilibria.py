"""Every equilibrium, solved for as by hand, and when it exists."""

from collections.abc import Iterator
from functools import partial
from itertools import islice, product

import sympy as sp

from predprey_tui.expressions import Apply, Name, Node, Number
from predprey_tui.expressions.algebra import ZERO
from predprey_tui.symbolic.algebra.elimination import Method, Solving, Step
from predprey_tui.symbolic.algebra.equilibria import Face, Solution
from predprey_tui.symbolic.algebra.system import System
from predprey_tui.symbolic.algebra.trees import size
from predprey_tui.symbolic.checks import Probe, check, check_zero, rate, rate_per_head
from predprey_tui.symbolic.derivation.criteria import LONGEST
from predprey_tui.symbolic.derivation.derivation import Derivation, FaceWork
from predprey_tui.symbolic.derivation.points import Point
from predprey_tui.symbolic.derivation.setbacks import Setback
from predprey_tui.symbolic.sections.wording import (
    all_of,
    capital,
    chain,
    company,
    coordinates,
    equals,
    in_numbers,
    name_of,
    rate_of,
    region,
    relation_to,
    starred,
)
from predprey_tui.symbolic.working import (
    Block,
    Chain,
    Heading,
    Phrase,
    Section,
    Topic,
    listed,
    phrase,
    prose,
)

_DEGREES = {2: "a quadratic", 3: "a cubic", 4: "a quartic"}


def equilibrium_sections(work: Derivation) -> Iterator[Section]:
    yield Section(Topic.EQUILIBRIA, "Equilibria", tuple(_blocks(work)))


def _blocks(work: Derivation) -> Iterator[Block]:
    algebra = work.algebra
    faces = () if isinstance(algebra, Setback) else algebra.faces
    cases = " A population is either absent or present, so take each case in turn."
    rates = "every rate is" if len(work.names) > 1 else "the rate is"
    yield prose("At an equilibrium {} zero.{}", rates, cases * any(x.face.absent for x in faces))
    for each in faces:
        assert not isinstance(algebra, Setback)
        if len(faces) > 1:
            yield _heading(work, algebra.system, each.face)
        yield from _face(work, algebra.system, each)
    if others := [point for point in work.points if point.solution is None]:
        if faces:
            yield Heading(("Found numerically",))
        yield from (_in_numbers(work, point) for point in others)
    if work.analysis.continua and not any(point.is_line for point in work.points):
        for line in work.analysis.continua:
            through = coordinates(map(Number, line.through))
            yield prose("With these numbers a whole line of them passes through {}.", through)
    elif not work.points:
        yield prose("So there is no equilibrium." if faces else "There is none with these numbers.")


def _heading(work: Derivation, system: System, face: Face) -> Heading:
    words = capital(work, company(work, [x.name for x in face.absent]))
    if not face.piece.bounds:
        return Heading((words,))
    return Heading(phrase("{}here {}", f"{words}, w" if words else "W", region(system, face.piece)))


def _face(work: Derivation, system: System, each: FaceWork) -> Iterator[Block]:
    if each.setback:
        yield in_numbers(each.setback, "Any equilibrium here")
        return
    if each.face.equations is None:
        yield prose("A rate has no value here, so this is not an equilibrium.")
        return
    for item in each.steps:
        if isinstance(item, Step):
            blocks = work.attempt(partial(_step, system, each.face, item, item is each.steps[0]))
            if isinstance(blocks, Setback):
                blocks = [prose("One step is left out, since {}.", blocks.reason)]
            yield from blocks
        else:
            yield from _outcome(work, item, [x for x in each.points if x.solution is item])
    if not any(isinstance(x, Solution) for x in each.steps):
        yield prose("So there is no equilibrium here.")


def _step(system: System, face: Face, step: Step, is_first: bool) -> list[Block]:
    trees, name = system.trees, system.states[step.index].name
    is_per_head = face.piece.per_head[step.index]
    reference = (rate_per_head if is_per_head else rate)(step.index)
    equation = trees.terms_of(sp.Add.make_args(step.equation))
    if size(equation) > LONGEST:
        equation = trees.neat(step.equation)
    check([equation], reference, _probes(system, face, step.earlier))
    known = [equals(Name(x.name), ZERO) for x in system.states if x in face.absent and is_first]
    used = [Name(x.unknown.name) for x in step.earlier if step.given.has(x.unknown)]
    lead = phrase("Put {} in ", listed(known)) if known else ("Take ",)
    if used:
        lead = phrase("Put {} {} in ", "that" if len(used) == 1 else "those", listed(used))
    divided = phrase(", and divide by {}", Name(name)) if is_per_head else ()
    blocks: list[Block] = [prose("{}{}{}:", lead, equals(rate_of(name), ZERO), divided)]
    if size(equation) <= 2 * LONGEST:
        blocks.append(Chain(equation, (("=", ZERO),)))
    if not step.solvings:
        return [*blocks, prose("That cannot hold.")]
    if len(step.solvings) > 1:
        blocks.append(prose("That has {} factors that can be zero.", str(len(step.solvings))))
    for solving in step.solvings:
        blocks += _solved(system, face, step, solving)
    return blocks


def _solved(system: System, face: Face, step: Step, solving: Solving) -> Iterator[Block]:
    trees, unknown = system.trees, Name(solving.unknown.name)
    if solving.method in (Method.LINEAR, Method.INVERSE):
        is_last = len(step.earlier) + len(face.absent) + 1 == len(system.states)
        if len(step.solvings) > 1 or not is_last:
            check_zero(rate(step.index), _probes(system, face, (*step.earlier, solving)))
            yield Chain(unknown, (("=", trees.neat(solving.roots[0])),))
        return
    degree = len(solving.coefficients) - 1
    if degree < 2:
        yield prose("That cannot be solved for {} in closed form.", unknown)
        return
    kind = _DEGREES.get(degree, f"an equation of degree {degree}")
    polynomial = trees.polynomial(solving.coefficients, solving.unknown)
    if size(polynomial) > 2 * LONGEST:
        yield prose("That is {} in {}, too long to be of help.", kind, unknown)
        return
    # It stands for the factor: the two must be in one ratio, whatever the unknown is.
    ratio = sp.cancel(solving.factor / sp.Poly(solving.coefficients, solving.unknown).as_expr())
    factor, scaled = trees.plain(solving.factor), Apply("*", (trees.plain(ratio), polynomial))
    check([scaled], lambda probe: probe.value(factor), system.probes)
    yield prose("That comes to {} in {}:", kind, unknown)
    yield Chain(polynomial, (("=", ZERO),))
    if degree > 2:
        yield prose("Its roots have no short formula, so they are found numerically.")


def _probes(system: System, face: Face, solvings: tuple[Solving, ...]) -> Iterator[Probe]:
    """On the face, and wherever the equations that are solved so far hold."""
    absent: list[tuple[str, Node]] = [(x.name, ZERO) for x in face.absent]
    choices = [
        [(x.unknown.name, system.trees.plain(root)) for root in x.roots]
        for x in reversed(solvings)
        if x.roots
    ]
    for probe, formulas in product(system.probes, list(product(*choices))):
        there = probe.moved([*absent, *formulas])
        if system.may_be_in(face.piece, there):
            yield there


def _outcome(work: Derivation, solution: Solution, points: list[Point]) -> Iterator[Block]:
    if solution.conditions is None:
        which = "One root" if any(len(x.roots) > 1 for x in solution.case.held) else "That"
        place = ", or lies outside this piece" * bool(solution.face.piece.bounds)
        yield prose(
            "{} never gives an equilibrium: a population would be negative{}.", which, place
        )
    elif solution.is_closed:
        yield from _closed(work, points[0])
    else:
        if solution.case.stuck:
            left = listed([Name(x.name) for x in solution.case.stuck])
            yield prose("The equations for {} have no solution in closed form.", left)
        yield prose("With these numbers {}", "that gives" if points else "there is none here.")
        yield from (_in_numbers(work, point) for point in points)


def _closed(work: Derivation, point: Point) -> Iterator[Block]:
    assert point.solution
    name, formulas = Name(name_of(work, point)), dict(point.formulas)
    if point.is_line:
        free = listed([starred(x.name) for x in point.solution.case.free])
        yield prose("Nothing fixes {}, so {} is a whole family of equilibria:", free, name)
    elif all(x == ZERO for x in formulas.values()):
        yield prose("Nothing changes here. This is {}:", name)
    else:
        yield prose("This gives {}:", name)
    values = dict(zip(work.names, point.now.probe.state, strict=True)) if point.now else {}
    for state in (x for x in work.names if x in formulas):
        yield chain(starred(state), [formulas[state]], values.get(state))
    for total in work.totals if point.now else ():
        assert point.now
        value = point.now.whole.state[work.model.state_names.index(total.dependent)]
        yield chain(starred(total.dependent), [], value)
    yield prose("{}", _existence(work, point))


def _existence(work: Derivation, point: Point) -> Phrase:
    if not point.conditions:
        return ("It always exists." if point.now or point.is_line else "It does not exist now.",)
    when = phrase("It exists when {}.", all_of(point.conditions))
    if point.is_line:
        return when
    assert not isinstance(work.algebra, Setback)
    (now,) = islice(work.algebra.system.probes, 1)
    return (*when, " That is so now." if point.placed(now) else " That is not so now.")


def _in_numbers(work: Derivation, point: Point) -> Chain:
    assert point.now
    state = point.now.whole.state
    names = coordinates(map(starred, work.model.state_names))
    links = ("=", names), (relation_to(*state), coordinates(map(Number, state)))
    return Chain(Name(name_of(work, point)), links)
