"""Where each rate is zero, and on which side of that it is positive."""

import math
from collections.abc import Iterator
from functools import partial

import sympy as sp

from predprey_tui.expressions import Apply, Name, Node, names_in
from predprey_tui.expressions.algebra import ZERO
from predprey_tui.symbolic.algebra.elimination import (
    Method,
    Solving,
    solved_for,
    vanishing_factors,
)
from predprey_tui.symbolic.algebra.letters import Expr, exact
from predprey_tui.symbolic.algebra.signs import factored, sign_of
from predprey_tui.symbolic.algebra.system import Piece, System
from predprey_tui.symbolic.checks import check, check_zero, rate
from predprey_tui.symbolic.derivation.derivation import Derivation
from predprey_tui.symbolic.derivation.setbacks import Setback
from predprey_tui.symbolic.sections.wording import chain, equals, rate_of, region, relation_to
from predprey_tui.symbolic.typeset.notation import numbers_in
from predprey_tui.symbolic.working import Block, Chain, Heading, Section, Topic, phrase, prose


def nullcline_sections(work: Derivation) -> Iterator[Section]:
    """With one state there are none: its rate is zero only at the equilibria."""
    if len(work.names) > 1:
        yield Section(Topic.NULLCLINES, "Nullclines", tuple(_blocks(work)))


def _blocks(work: Derivation) -> Iterator[Block]:
    shape = "curves" if len(work.names) == 2 else "surfaces"
    yield prose("The nullclines of a state are the {} on which its rate is zero.", shape)
    if isinstance(work.algebra, Setback):
        yield _no_formula(work.algebra)
        return
    system = work.algebra.system
    for index, name in enumerate(work.names):
        yield Heading(phrase("Where {}", equals(rate_of(name), ZERO)))
        rates = {piece.rate(index) for piece in system.pieces}
        for piece in system.pieces if len(rates) > 1 else system.pieces[:1]:
            if len(rates) > 1:
                yield prose("In the piece where {}:", region(system, piece))
            blocks = work.attempt(partial(_nullclines, system, piece, index))
            yield from [_no_formula(blocks)] if isinstance(blocks, Setback) else blocks


def _no_formula(setback: Setback) -> Block:
    return prose("No formula is given, since {}. The lab's phase plane draws them.", setback.reason)


def _nullclines(system: System, piece: Piece, index: int) -> list[Block]:
    state, terms = system.states[index], system.equation_terms(piece, index)
    expression, inner = sp.Add(*terms), system.trees.terms_of(terms)
    is_per_head = piece.per_head[index]
    whole = Apply("*", (Name(state.name), inner)) if is_per_head else inner
    if is_per_head and not expression.is_Add:
        whole = system.trees.plain(piece.rate(index))
    check([whole], rate(index), system.probes_in(piece))
    blocks: list[Block] = [chain(rate_of(state.name), [whole])]
    if expression == 0:
        return [*blocks, prose("So {} is at rest everywhere.", Name(state.name))]
    axes = [x for x in system.states if x.is_positive and system.vanishes_with(piece, index, x)]
    factors = vanishing_factors(expression, system.states)
    on_axes = [part for x in axes for part in (" or ", equals(Name(x.name), ZERO))][1:]
    if not factors:
        only = prose("This is zero only where {}.", tuple(on_axes))
        return [*blocks, only if axes else prose("This is never zero.")]
    lead = phrase("This is zero where {}, and where", tuple(on_axes))
    for number, factor in enumerate(factors):
        blocks.append(
            prose("{}", "and where" if number else lead if axes else "This is zero where")
        )
        solving = _solving(system, factor)
        blocks += _curves(system, piece, index, solving)
        if len(factors) == 1 and solving.method is Method.LINEAR:
            blocks += _direction(system, piece, index, solving)
    return blocks


def _solving(system: System, factor: Expr) -> Solving:
    """For the state that is drawn upwards, unless another is easier."""
    ways = [solved_for(factor, x) for x in reversed(system.states) if factor.has(x)]
    return min(ways, key=lambda way: way.method.value)


def _curves(system: System, piece: Piece, index: int, solving: Solving) -> Iterator[Block]:
    trees, name = system.trees, solving.unknown.name
    if not solving.roots:
        # A factor of the rate, which has just been checked whole.
        yield Chain(trees.plain(solving.factor), (("=", ZERO),))
        yield prose("That cannot be solved for one state in closed form.")
    for root in solving.roots:
        tree = trees.root(root) if solving.is_held else trees.neat(root)
        moved = (probe.moved([(name, tree)]) for probe in system.probes.near_and_far())
        check_zero(rate(index), (x for x in moved if system.is_in(piece, x)))
        yield _with_numbers(system, chain(Name(name), [tree]), root, tree)


def _with_numbers(system: System, line: Chain, root: Expr, tree: Node) -> Chain:
    now = next(iter(system.probes))
    if not root.has(*system.states):
        return chain(line.first, [tree], now.value(tree))
    if all(x in now.flow.names for x in names_in(tree)) or not system.has_value_now(root):
        return line
    numeric = system.trees.with_numbers(root)
    if math.isfinite(now.value(tree)):
        check([numeric], lambda probe: probe.value(tree), [now])
    return Chain(line.first, (*line.links, (relation_to(*numbers_in(numeric)), numeric)))


def _direction(system: System, piece: Piece, index: int, solving: Solving) -> Iterator[Block]:
    """The rate is the distance from the nullcline times something. That may have one sign."""
    unknown = solving.unknown
    now = {letter: exact(value) for letter, value in system.letters.now.items()}
    ratio = factored(piece.rate(index) / (unknown - solving.roots[0]))
    if system.has_value_now(solving.roots[0]) and (sign := sign_of(ratio.xreplace(now))):
        yield prose(
            "With these numbers {} rises if {} is {} that, and falls if it is {}.",
            Name(system.states[index].name),
            Name(unknown.name),
            *("above", "below")[::sign],
        )
