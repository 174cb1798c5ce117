"""The Jacobian at any state."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from predprey_tui.expressions import Apply, Name
from predprey_tui.symbolic.algebra.system import Piece, System
from predprey_tui.symbolic.checks import check, entry
from predprey_tui.symbolic.derivation.derivation import Derivation
from predprey_tui.symbolic.derivation.setbacks import Setback
from predprey_tui.symbolic.sections.wording import (
    in_numbers,
    jacobian_letter,
    primed,
    rate_of,
    region,
)
from predprey_tui.symbolic.working import Block, Chain, Matrix, Section, Topic, prose

_MOST_STATES_LAID_OUT = 3  # With more, the pattern of the derivatives is left to the words.


def jacobian_sections(work: Derivation) -> Iterator[Section]:
    title = "The Jacobian" if len(work.names) > 1 else "The slope of the rate"
    yield Section(Topic.JACOBIAN, title, tuple(_blocks(work)))


def jacobian_in(system: System, piece: Piece) -> Matrix:
    rows = tuple(
        tuple(system.trees.sum_of([term.diff(x) for term in terms]) for x in system.states)
        for terms in piece.terms
    )
    for i, j in product(range(len(rows)), repeat=2):
        check([rows[i][j]], entry(i, j), system.probes_in(piece))
    return Matrix(rows)


def _blocks(work: Derivation) -> Iterator[Block]:
    names, letter = work.names, Name(jacobian_letter(work))
    yield prose(
        "Near an equilibrium, a small disturbance grows or fades as {} says. {} Write {} for {}.",
        letter,
        "Each row is one rate, differentiated by each state in turn."
        if len(names) > 1
        else "It is the derivative of the rate.",
        primed(names[0]),
        rate_of(names[0]),
    )
    if isinstance(work.algebra, Setback):
        yield in_numbers(work.algebra, "At each equilibrium it")
        return
    system = work.algebra.system
    pattern = Matrix(
        tuple(tuple(Apply("diff", (primed(x), Name(y))) for y in names) for x in names)
    )
    for piece in system.pieces:
        if piece.bounds:
            yield prose("Where {}:", region(system, piece))
        matrix = work.attempt(partial(jacobian_in, system, piece))
        if isinstance(matrix, Setback):
            yield in_numbers(matrix, "At each equilibrium it")
            continue
        is_laid_out = piece is system.pieces[0] and len(names) <= _MOST_STATES_LAID_OUT
        members = [pattern] * is_laid_out + [matrix]
        yield Chain(letter, tuple(("=", x if len(names) > 1 else x.rows[0][0]) for x in members))
