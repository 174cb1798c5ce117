"""Every equilibrium, solved for as by hand, and when it exists."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import sympy as sp

from predprey_tui.expressions import Apply, Name, Node, Number
from predprey_tui.expressions.algebra import ZERO
from predprey_tui.symbolic.algebra.elimination import Method, Solving, Step
from predprey_tui.symbolic.algebra.equilibria import Face, Solution
from predprey_tui.symbolic.algebra.signs import sign_of
from predprey_tui.symbolic.algebra.system import System
from predprey_tui.symbolic.algebra.trees import size
from predprey_tui.symbolic.checks import Probe, check, check_zero, rate, rate_per_head
from predprey_tui.symbolic.derivation.criteria import LONGEST
from predprey_tui.symbolic.derivation.derivation import Derivation, FaceWork
from predprey_tui.symbolic.derivation.points import Point
from predprey_tui.symbolic.derivation.setbacks import Setback
from predprey_tui.symbolic.derivation.thresholds import folds
from predprey_tui.symbolic.sections.thresholds import threshold_row
from predprey_tui.symbolic.sections.wording import (
    all_of,
    capital,
    chain,
    company,
    coordinates,
    displayed,
    equals,
    in_numbers,
    name_of,
    rate_of,
    region,
    relation_to,
    starred,
    whether_now,
)
from predprey_tui.symbolic.working import (
    Block,
    Chain,
    Heading,
    Phrase,
    Section,
    Table,
    Topic,
    listed,
    phrase,
    prose,
)

_LONGEST_IN_A_SENTENCE = 16  # Letters and numbers, in all the conditions together.
_COUNTS = {2: "Two", 3: "Three"}
_DEGREES = {2: "a quadratic", 3: "a cubic", 4: "a quartic"}


def equilibrium_sections(work: Derivation) -> Iterator[Section]:
    yield Section(Topic.EQUILIBRIA, "Equilibria", tuple(_blocks(work)))


def _blocks(work: Derivation) -> Iterator[Block]:
    algebra = work.algebra
    faces = () if isinstance(algebra, Setback) else algebra.faces
    cases = " A population is either absent or present, so take each case in turn."
    rates = "every rate is" if len(work.names) > 1 else "the rate is"
    yield prose("At an equilibrium {} zero.{}", rates, cases * any(x.face.absent for x in faces))
    if len(work.names) > 1 and not isinstance(algebra, Setback):
        populations = sum(bool(x.is_positive) for x in algebra.system.states)
        if len({x.face.absent for x in faces}) < 2**populations:
            yield prose("A case is skipped if the rate of an absent population is not zero in it.")
    for each in faces:
        assert not isinstance(algebra, Setback)
        if len(faces) > 1:
            yield _heading(work, algebra.system, each.face)
        yield from _face(work, algebra.system, each)
    if others := [point for point in work.points if point.solution is None]:
        if faces:
            yield Heading(("Found numerically",))
        yield from (_in_numbers(work, point) for point in others)
    if left_out := len(work.all_points) - len(work.points):
        yield prose("Another {} lie further from the start, and are left out.", str(left_out))
    if work.analysis.continua and not any(point.is_line for point in work.points):
        for line in work.analysis.continua:
            through = coordinates(map(Number, line.through))
            yield prose("With these numbers a whole line of them passes through {}.", through)
    elif not work.points:
        yield prose("So there is no equilibrium." if faces else "There is none with these numbers.")


def _heading(work: Derivation, system: System, face: Face) -> Heading:
    words: Phrase = (capital(work, company(work, [x.name for x in face.absent])),)
    if words == ("",):
        alive = [Apply(">", (Name(x.name), ZERO)) for x in system.states if x.is_positive]
        bounds = map(system.trees.inequality, face.piece.bounds)
        return Heading(phrase("Where {}", listed([*alive, *bounds])))
    if not face.piece.bounds:
        return Heading(words)
    return Heading(phrase("{}, where {}", words, region(system, face.piece)))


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
            yield from _outcome(work, item, [x for x in work.points if x.solution is item])
    last = each.steps[-1] if each.steps else None
    if last is None or (isinstance(last, Step) and last.solvings):
        yield prose("That gives no equilibrium.")
    for point in [x for x in each.points if x.is_closed][-1:]:
        found = work.attempt(partial(folds, system, point))
        if found and not isinstance(found, Setback):
            rows = tuple(threshold_row(work, x) for x in found)
            yield prose(
                "The two roots meet and vanish, at a fold, where the square root is zero. "
                "Moving one parameter, with the rest held:"
            )
            yield Table(("they are real when", "now"), rows)


def _step(system: System, face: Face, step: Step, is_first: bool) -> list[Block]:
    """The equation is shown before the earlier answers are put in, while it is still short."""
    trees, name = system.trees, system.states[step.index].name
    is_per_head = face.piece.per_head[step.index]
    reference = (rate_per_head if is_per_head else rate)(step.index)
    equation = trees.terms_of(sp.Add.make_args(step.given))
    check([equation], reference, _probes(system, face, ()))
    known = [equals(Name(x.name), ZERO) for x in system.states if x in face.absent and is_first]
    lead = (
        phrase("Put {} in ", listed(known)) if known else ("Take " if is_first else "Next take ",)
    )
    divided = phrase(", and divide by {}", Name(name)) if is_per_head else ()
    blocks: list[Block] = [
        prose("{}{}{}:", lead, equals(rate_of(name), ZERO), divided),
        Chain(equation, (("=", ZERO),)),
    ]
    used = [Name(x.unknown.name) for x in step.earlier if step.given.has(x.unknown)]
    put_in = phrase("Put in {} from above. ", listed(used)) if used else ()
    if not step.solvings:
        if used and size(neat := trees.neat(step.equation)) <= LONGEST:
            check([neat], reference, _probes(system, face, step.earlier))
            blocks += [prose("{}That leaves", put_in), Chain(neat, (("=", ZERO),))]
        is_coincidence = sign_of(step.equation) is None
        when = "holds only by chance, so in general" if is_coincidence else "cannot hold, so"
        return [*blocks, prose("That {} there is no equilibrium here.", when)]
    factors = phrase("{} factors can be zero.", _COUNTS.get(len(step.solvings), "Several"))
    solved = [block for x in step.solvings for block in _solved(system, face, step, x)]
    if len(step.solvings) > 1:
        blocks.append(prose("{}{}", put_in, factors))
    elif used or (solved and isinstance(solved[0], Chain)):
        blocks.append(prose("{}Solve for {}.", put_in, Name(step.solvings[0].unknown.name)))
    return blocks + solved


def _solved(system: System, face: Face, step: Step, solving: Solving) -> Iterator[Block]:
    trees, unknown = system.trees, Name(solving.unknown.name)
    if solving.method in (Method.LINEAR, Method.INVERSE):
        is_last = len(step.earlier) + len(face.absent) + 1 == len(system.states)
        if not is_last and solving.factor != solving.unknown:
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
    yield prose("Multiplied out, that is {} in {}:", kind, unknown)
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
    for probe in system.probes.near_and_far():
        moved = (probe.moved([*absent, *formulas]) for formulas in product(*choices))
        yield from (there for there in moved if system.may_be_in(face.piece, there))


def _outcome(work: Derivation, solution: Solution, points: list[Point]) -> Iterator[Block]:
    if solution.conditions is None:
        which = "One root" if any(len(x.roots) > 1 for x in solution.case.held) else "That"
        place = ", or lies outside this piece" * bool(solution.face.piece.bounds)
        yield prose(
            "{} never gives an equilibrium: a population would be negative{}.", which, place
        )
    elif solution.is_closed and not points:
        yield prose(
            "One solution existed with none of the numbers that were tried, and is left out."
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
    name, formulas = Name(name_of(work, point)), dict((*point.formulas, *point.dependents))
    if point.is_line:
        free = listed([starred(x.name) for x in point.solution.case.free])
        yield prose("Nothing fixes {}, so {} is a whole family of equilibria:", free, name)
    elif len(point.solution.face.absent) == len(work.names):
        yield prose("Every rate is then zero. This is {}:", name)
    else:
        yield prose("This gives {}:", name)
    for state in (x for x in work.model.state_names if x in formulas):
        value = point.now.probe.value(formulas[state]) if point.now else None
        yield chain(starred(state), [formulas[state]], value)
    yield from _existence(work, point)


def _existence(work: Derivation, point: Point) -> Iterator[Block]:
    assert not isinstance(work.algebra, Setback)
    exists = point.placed(next(iter(work.algebra.system.probes))) is not None
    now = "" if point.is_line else whether_now(exists)
    if not point.conditions:
        yield prose("It always exists." if exists else "With the present numbers it has no value.")
    elif sum(map(size, point.conditions)) <= _LONGEST_IN_A_SENTENCE:
        yield prose("It exists when {}. {}", all_of(point.conditions), now)
    else:
        yield prose("It exists when")
        yield from map(displayed, point.conditions)
        yield from [prose(now)] * bool(now)


def _in_numbers(work: Derivation, point: Point) -> Chain:
    assert point.now
    state = point.now.whole.state
    names = coordinates(map(starred, work.model.state_names))
    links = ("=", names), (relation_to(*state), coordinates(map(Number, state)))
    return Chain(Name(name_of(work, point)), links)
