"""What the form of a model's equations says, before any number is put in."""

import math
from collections.abc import Collection, Iterator, Mapping

from predprey_tui.expressions import Apply, Name, Node, Number, names_in
from predprey_tui.expressions.algebra import ZERO, build
from predprey_tui.models.model import TIME, Model


def written_out(model: Model, node: Node) -> Node:
    """The formula in terms of t, the states and the constants alone."""
    if isinstance(node, Apply):
        return Apply(node.op, tuple(written_out(model, arg) for arg in node.args))
    if isinstance(node, Name) and node.name in model.varying and node.name in model.formulas:
        return written_out(model, model.formulas[node.name].value)
    return node


def with_zeros(node: Node, names: Collection[str]) -> Node:
    """The formula when these names are zero. A power of zero is taken to have a positive exponent,
    unless that exponent is itself zero."""
    if isinstance(node, Name) and node.name in names:
        return ZERO
    if not isinstance(node, Apply):
        return node
    args = [with_zeros(arg, names) for arg in node.args]
    simpler = build(node.op, *args)
    if isinstance(simpler, Apply) and simpler.op == "^" and simpler.args[0] == ZERO:
        exponent = simpler.args[1]
        return simpler if isinstance(exponent, Apply) and exponent.op == "neg" else ZERO
    return simpler


def looks_like_a_population(name: str, equations: Mapping[str, Node]) -> bool:
    """For a state whose file does not say: n and p are, and so is whatever cannot cross zero or
    only meets a fixed harvest there. The x of x' = v is not."""
    if name in ("n", "p"):
        return True
    at_zero = with_zeros(equations[name], {name})
    terms = signed_terms(equations[name])
    grows_in_proportion = any(with_zeros(term, {name}) == ZERO for term in terms)
    return grows_in_proportion and not {TIME, *equations}.intersection(names_in(at_zero))


def degree(node: Node, variables: Collection[str]) -> float:
    """As a polynomial in these variables; infinite if it is not one."""
    if not isinstance(node, Apply):
        return isinstance(node, Name) and node.name in variables
    degrees = [degree(arg, variables) for arg in node.args]
    if node.op in ("+", "-", "neg") or not any(degrees):
        return max(degrees)
    if node.op == "*" or (node.op == "/" and not degrees[1]):
        return sum(degrees)
    if node.op == "^" and node.args[1] in (Number(1), Number(2)):
        return degrees[0] * (2 if node.args[1] == Number(2) else 1)
    return math.inf


def signed_terms(node: Node) -> Iterator[Node]:
    """The terms of a sum, each with its sign, so that they add up to it."""
    match node:
        case Apply("+", (left, right)):
            yield from (*signed_terms(left), *signed_terms(right))
        case Apply("-", (left, right)):
            yield from (*signed_terms(left), *signed_terms(build("neg", right)))
        case Apply("neg", (inner,)):
            yield from (build("neg", term) for term in signed_terms(inner))
        case _:
            yield node
