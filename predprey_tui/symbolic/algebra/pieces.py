"""Equations with a kink or a switch, split into the pieces on which they are smooth."""

from collections.abc import Iterator

from predprey_tui.expressions import Apply, Node, Number, Values, names_in, walk
from predprey_tui.expressions.algebra import ONE, ZERO, build
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.tree import replace
from predprey_tui.models.model import TIME
from predprey_tui.symbolic.algebra.letters import Letters, NoClosedForm
from predprey_tui.symbolic.algebra.signs import Inequality, conditions_for

Rates = tuple[tuple[Node, ...], ...]
"""The terms of each state's rate."""

_KINKS = ("min", "max", "abs", "sign", "heav", "<", "<=", ">", ">=")


def smooth_pieces(
    rates: Rates, letters: Letters, known: tuple[Inequality, ...] = ()
) -> Iterator[tuple[tuple[Inequality, ...], Rates]]:
    """Each with the inequalities that bound it."""
    states = set(letters.settings.model.state_names)
    parts = [x for rate in rates for term in rate for x in walk(term) if isinstance(x, Apply)]
    for part in parts:
        if part.op == "if" and not names_in(part.args[0]):
            chosen = part.args[1 if evaluate_number(part.args[0], Values({})) else 2]
            yield from smooth_pieces(_with(rates, part, chosen), letters, known)
            return
    kinks = [x for x in parts if x.op in _KINKS and not states.isdisjoint(names_in(x))]
    if not kinks:
        yield known, tuple(tuple(map(_without_ifs, rate)) for rate in rates)
        return
    kink = min(kinks, key=lambda x: x.size)
    if TIME in names_in(kink):
        raise NoClosedForm("a switch depends on both the time and a state")
    test, strict, then, otherwise = _sides(kink)
    positive = letters.expression(test)
    for side, branch in (
        (Inequality(positive, strict), then),
        (Inequality(-positive, not strict), otherwise),
    ):
        if (bounds := conditions_for([side], known)) is not None:
            yield from smooth_pieces(_with(rates, kink, branch), letters, (*known, *bounds))


def _with(rates: Rates, old: Node, new: Node) -> Rates:
    return tuple(tuple(replace(term, {old: new}) for term in rate) for rate in rates)


def _without_ifs(node: Node) -> Node:
    """A choice that only the settings or the time make is a sum, with a weight of 1 on one side."""
    if not isinstance(node, Apply):
        return node
    args = tuple(map(_without_ifs, node.args))
    if node.op != "if":
        return Apply(node.op, args)
    on, off = (Apply("if", (args[0], *weights)) for weights in ((ONE, ZERO), (ZERO, ONE)))
    return build("+", build("*", on, args[1]), build("*", off, args[2]))


def _sides(kink: Apply) -> tuple[Node, bool, Node, Node]:
    """What is positive on one side, whether strictly, and the kink's value there and elsewhere."""
    first, *others = kink.args
    if kink.op in ("min", "max"):
        second = Apply(kink.op, tuple(others)) if len(others) > 1 else others[0]
        larger, smaller = (first, second) if kink.op == "max" else (second, first)
        return Apply("-", (larger, smaller)), False, first, second
    if kink.op.startswith(">"):
        return Apply("-", (first, others[0])), kink.op == ">", ONE, ZERO
    if kink.op.startswith("<"):
        return Apply("-", (others[0], first)), kink.op == "<", ONE, ZERO
    if kink.op == "abs":
        return first, False, first, Apply("neg", (first,))
    return (first, False, ONE, ZERO) if kink.op == "heav" else (first, True, ONE, Number(-1))
