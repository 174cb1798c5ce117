"""At each equilibrium: the Jacobian, the conditions for stability, and the verdict now."""

from collections.abc import Iterator
from functools import partial

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.readouts import eigenvalue_text
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.expressions import Apply, Name, Node, Number
from predprey_tui.expressions.algebra import ZERO
from predprey_tui.symbolic.algebra.linearisation import block_of
from predprey_tui.symbolic.derivation.criteria import MEASURES, NEEDS, Criteria, Quantity
from predprey_tui.symbolic.derivation.criteria import Block as Indices
from predprey_tui.symbolic.derivation.derivation import Derivation
from predprey_tui.symbolic.derivation.points import Point
from predprey_tui.symbolic.derivation.setbacks import Setback
from predprey_tui.symbolic.sections.wording import (
    SUBSCRIPTS,
    absent_at,
    chain,
    coordinates,
    displayed,
    equals,
    in_numbers,
    jacobian_letter,
    name_of,
    primed,
    relation_to,
    title_of,
    unused,
    valued,
)
from predprey_tui.symbolic.working import (
    Block,
    Chain,
    Matrix,
    Phrase,
    Section,
    Table,
    Topic,
    listed,
    phrase,
    prose,
)

_VERDICTS = {
    Kind.STABLE_NODE: "a stable node: a small disturbance fades without swinging",
    Kind.STABLE_SPIRAL: "a stable spiral: a small disturbance swings as it fades",
    Kind.UNSTABLE_NODE: "an unstable node: a small disturbance grows without swinging",
    Kind.UNSTABLE_SPIRAL: "an unstable spiral: a small disturbance swings ever wider",
    Kind.SADDLE: "a saddle: paths come in along some directions, and leave along others",
    Kind.CENTER: "a center: to first order, a small swing neither grows nor fades",
    Kind.DEGENERATE: "degenerate: the Jacobian alone does not settle its kind",
}
_ORDINALS = [f"the {x}" for x in ("first", "second", "third", "fourth", "fifth", "sixth")]
_WHOLES = {1: "that", 2: "both"}
_ON_A_LINE = {
    Kind.STABLE_NODE: "stable: a small disturbance fades",
    Kind.UNSTABLE_NODE: "unstable: a small disturbance grows",
}


def stability_sections(work: Derivation) -> Iterator[Section]:
    for point in work.points:
        title = f"Stability of {title_of(work, point)}"
        yield Section(Topic.STABILITY, title, tuple(_blocks(work, point)))
    if len(work.points) > 1:
        rows = tuple(_summary_row(work, point) for point in work.points)
        table = Table(("equilibrium", "is now at", "and is"), rows)
        yield Section(Topic.STABILITY, "The equilibria, with these numbers", (table,))


def quantity_name(work: Derivation, quantity: Quantity, block: Indices) -> Node:
    letter, is_whole = jacobian_letter(work), len(block) == len(work.names)
    if quantity is Quantity.EIGENVALUE:
        return Name(letter if is_whole else f"{unused(work, 'lam', 'mu', 'sigma')}{block[0] + 1}")
    matrix = letter if is_whole else _block_name(work, block)
    tr, det, minors = Name(f"tr {matrix}"), Name(f"det {matrix}"), Name(unused(work, "M", "W", "V"))
    hurwitz = Apply("-", (det, Apply("*", (minors, tr))))
    names = {Quantity.TRACE: tr, Quantity.DETERMINANT: det, Quantity.MINORS: minors}
    return names.get(quantity, hurwitz)


def _block_name(work: Derivation, block: Indices) -> str:
    """With four states there may be two blocks, told apart by their first state."""
    index = str(block[0] + 1).translate(SUBSCRIPTS) * (len(work.names) > 3)
    return unused(work, "B", "C", "G") + index


def _blocks(work: Derivation, point: Point) -> Iterator[Block]:
    criteria, now = work.criteria(point), point.now.linear if point.now else None
    if now and now.jacobian is None:
        yield prose(
            "The equations have no derivative here, so there is no Jacobian, and its tests do not "
            "apply. Start near this point in the lab to see what happens."
        )
        return
    if isinstance(criteria, Setback):
        if not now:
            yield prose("No formula is given, since {}.", criteria.reason)
            return
        if criteria is not work.algebra:
            yield in_numbers(criteria)
        yield _jacobian(work, [], now)
        whole = tuple(range(len(work.names)))
        for quantity in (Quantity.TRACE, Quantity.DETERMINANT) * (len(whole) > 1):
            yield _worked(work, None, point, quantity, whole)
    else:
        yield _introduction(work, criteria)
        yield _jacobian(work, [Matrix(rows) for rows in criteria.matrices], now)
        yield from _tests(work, criteria)
    if now:
        yield from _verdict(work, point, now)
    elif not point.is_line:
        yield prose("With the present numbers {} does not exist.", Name(name_of(work, point)))


def _introduction(work: Derivation, criteria: Criteria) -> Block:
    point, absent = criteria.point, absent_at(work, criteria.point)
    assert point.solution
    per_head = zip(work.names, point.solution.face.piece.per_head, strict=True)
    resting = [Name(name) for name, has_form in per_head if has_form and name not in absent]
    start = phrase("Put {} into {}.", Name(name_of(work, point)), Name(jacobian_letter(work)))
    if not resting or not criteria.shows_stars:
        return prose("{}", start)
    rates = [Apply("/", (primed(x.name), x)) for x in resting]
    zeros = listed([equals(rate, ZERO) for rate in rates])
    place = "the diagonal" if work.names[1:] else "it"
    return prose("{} Here {}, which takes a term out of {}.", start, zeros, place)


def _jacobian(work: Derivation, matrices: list[Matrix], now: Equilibrium | None) -> Chain:
    links = [("=", matrix) for matrix in dict.fromkeys(matrices)]
    if now and now.jacobian is not None:
        numbers = Matrix(tuple(tuple(map(Number, row)) for row in now.jacobian.tolist()))
        if numbers not in matrices:
            links.append((relation_to(*now.jacobian.flat), numbers))
    members = ((sign, x if len(x.rows) > 1 else x.rows[0][0]) for sign, x in links)
    return Chain(Name(jacobian_letter(work)), tuple(members))


def _tests(work: Derivation, criteria: Criteria) -> Iterator[Block]:
    blocks, count = criteria.blocks, len(work.names)
    line = partial(_worked, work, criteria, criteria.point)
    if count == len(blocks) > 1:
        yield prose(
            "The matrix is triangular{}, so its eigenvalues are on its diagonal:",
            " once its states are put in order" * (count > 2),
        )
    elif len(blocks) > 1:
        yield prose(
            "Its zeros split the matrix into blocks, whose eigenvalues together are its own. {}",
            tuple(
                part
                for block in blocks
                if len(block) > 1
                for part in phrase(
                    "Write {} for the block of {}. ",
                    Name(_block_name(work, block)),
                    listed([Name(work.names[x]) for x in block]),
                )
            ),
        )
    if count == 1 and criteria.point.solution and criteria.point.solution.roots:
        yield line(Quantity.EIGENVALUE, blocks[0])
    for block in blocks if count > 1 else ():
        if len(block) == 3:
            yield prose(
                "For three states the Routh-Hurwitz test also needs {}, the sum of the three "
                "2 by 2 determinants along the diagonal.",
                quantity_name(work, Quantity.MINORS, block),
            )
            yield line(Quantity.MINORS, block)
        yield from (line(quantity, block) for quantity in NEEDS.get(len(block), ()))
    if count == len(blocks) == 2:
        yield prose("The trace is their sum, and the determinant their product:")
        yield from (line(quantity, (0, 1)) for quantity in NEEDS[2])
    if all(len(block) in NEEDS for block in blocks):
        yield from _conditions(work, criteria)
    else:
        yield prose("With more than three linked states, the conditions are too long to help.")


def _worked(
    work: Derivation, criteria: Criteria | None, point: Point, quantity: Quantity, block: Indices
) -> Block:
    name, value = quantity_name(work, quantity, block), None
    if point.now and (jacobian := point.now.linear.jacobian) is not None:
        value = float(MEASURES[quantity](block_of(jacobian.tolist(), block)))
        if len(block) == len(work.names):
            now = point.now.linear
            value = {Quantity.TRACE: now.trace, Quantity.DETERMINANT: now.det}.get(quantity, value)
    worked = work.attempt(partial(criteria.worked, quantity, block)) if criteria else None
    if isinstance(worked, Setback) and value is None:
        return prose("{} is left out, since {}.", name, worked.reason)
    if worked is None or isinstance(worked, Setback):
        return chain(name, [], value)
    # The matrix above has just shown a diagonal in the starred states.
    is_diagonal = criteria is not None and (len(block) == 1 or block not in criteria.blocks)
    return chain(name, worked.forms[-1:] if is_diagonal else worked.forms, value)


def _conditions(work: Derivation, criteria: Criteria) -> Iterator[Block]:
    point, name = criteria.point, Name(name_of(work, criteria.point))
    needs: dict[Apply, tuple[Apply, ...] | Setback | None] = {}
    zeros = []
    for block in criteria.blocks:
        for quantity, sign in NEEDS[len(block)].items():
            subject = quantity_name(work, quantity, block)
            need = Apply(">" if sign > 0 else "<", (subject, ZERO))
            needs[need] = found = work.attempt(partial(criteria.conditions, quantity, block, sign))
            if found is None and ZERO in criteria.worked(quantity, block).forms:
                zeros.append((need, subject))
    words = phrase("Stability needs {}.", listed(list(needs)))
    ordinals = dict(zip(needs, _ORDINALS if len(needs) > 1 else ["that"], strict=False))
    if never := [x for x, found in needs.items() if found is None and x not in dict(zeros)]:
        yield prose(
            "{} But {} cannot hold, so {} is never stable.", words, ordinals[never[0]], name
        )
        return
    if met := [ordinals[x] for x, found in needs.items() if found == ()]:
        subjects = _WHOLES.get(len(met), "all") if len(met) == len(needs) else listed(met)
        when = " wherever it exists" if point.conditions else ", whatever the numbers"
        words += phrase(" Here {} hold{}{}.", subjects, "s" * (len(met) == 1), when)
    if zeros:
        subjects = listed([equals(subject, ZERO) for _, subject in zeros])
        words += phrase(" But {} exactly, so this test cannot show stability.", subjects)
    if skipped := {ordinals[x]: y.reason for x, y in needs.items() if isinstance(y, Setback)}:
        reasons = listed(list(dict.fromkeys(skipped.values())))
        words += phrase(" Numbers must decide {}, since {}.", listed(list(skipped)), reasons)
    left = {ordinals[x]: found for x, found in needs.items() if isinstance(found, tuple) and found}
    if len(met) == len(needs):
        is_tied = point.solution and any(len(x.roots) > 1 for x in point.solution.case.held)
        words += phrase(" So {} is stable{}.", name, ", unless the two roots meet" * bool(is_tied))
    elif len(met) + len(left) == len(needs):
        words += phrase(" So {} is stable when", name)
    elif left:
        words += phrase(" As for {}, it needs", listed(list(left)))
    yield prose("{}", words)
    yield from map(displayed, dict.fromkeys(x for found in left.values() for x in found))


def _verdict(work: Derivation, point: Point, now: Equilibrium) -> Iterator[Block]:
    name = Name(name_of(work, point))
    if len(now.state) == 1:
        verdict = _ON_A_LINE.get(now.kind, _VERDICTS[Kind.DEGENERATE])
        yield prose("With these numbers {} is {}.", name, verdict)
        return
    values = listed(eigenvalue_text(now, 4).replace("-", "−").replace("e−", "e-").split(", "))
    verdict = _VERDICTS[now.kind]
    if now.kind is Kind.DEGENERATE and now.eigenvalues[0].real > 0:
        verdict = "degenerate, and unstable"
    why: Phrase = ()
    is_linked = now.jacobian is not None and now.jacobian[0, 1] and now.jacobian[1, 0]
    if len(now.state) == 2 and is_linked and now.trace and now.det and now.det > 0:
        tr, det = (quantity_name(work, x, (0, 1)) for x in NEEDS[2])
        square = Apply("^", (Apply("", (tr,)), Number(2)))
        value = now.trace**2 - 4 * now.det
        why = phrase(
            "{}, so the eigenvalues are {}: ",
            valued(Apply("-", (square, Apply("*", (Number(4), det)))), value),
            "complex" if now.eigenvalues[0].imag else "real",
        )
    yield prose(
        "With these numbers {}{}. So {} is {}.",
        why or "the eigenvalues are ",
        values,
        name,
        verdict,
    )


def _summary_row(work: Derivation, point: Point) -> tuple[Phrase, ...]:
    title = (title_of(work, point),)
    if not point.now:
        return title, (), ("a family of equilibria" if point.is_line else "not there",)
    now = point.now.whole
    verdicts = _VERDICTS | _ON_A_LINE if len(work.names) == 1 else _VERDICTS
    return title, (coordinates(map(Number, now.state)),), (verdicts[now.kind].partition(":")[0],)
