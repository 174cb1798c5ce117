"""Formulas of the states, with rate(…), diff(…) and div written out, and no number rounded.

The engine's own differentiation is used, so both mean the same at a corner. It folds numbers in
floats, so each number is first hidden behind a name.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from predprey_tui.dynamics.vocabulary import DIVERGENCE
from predprey_tui.expressions import Apply, Name, Node, Number, names_in, walk
from predprey_tui.expressions.algebra import derivative, total
from predprey_tui.expressions.functions import CONSTANTS, FORMS
from predprey_tui.expressions.tree import COMPARISONS, CONNECTIVES
from predprey_tui.models.model import TIME, Model
from predprey_tui.models.structure import written_out
from predprey_tui.symbolic.proving.operations import as_typed
from predprey_tui.symbolic.proving.problem import OutOfReach
from predprey_tui.symbolic.proving.rational import TOO_LARGE

NUMBER_MARK = "="

_LARGEST_DIFFERENTIATED = 5000
# The rules of differentiation bring in whole numbers and halves, which floats hold exactly.
_EXACT_UP_TO = 2**20
_STEPS = (*COMPARISONS, *CONNECTIVES, "close", "heav", "sign")
_JUMPS = (*_STEPS, "if")


@lru_cache(maxsize=16)
def rates(model: Model) -> tuple[Node, ...]:
    return tuple(_hidden(written_out(model, state.equation)) for state in model.states)


def slope(tree: Node, name: str) -> Node:
    if isinstance(tree, Apply) and tree.size > _LARGEST_DIFFERENTIATED:
        raise OutOfReach(TOO_LARGE)
    for part in walk(tree):
        if isinstance(part, Apply) and part.op in _STEPS and name in names_in(part):
            raise OutOfReach("it needs the derivative of something that jumps")
    found = derivative(tree, name)
    for part in walk(found):
        if isinstance(part, Number) and max(map(abs, part.value.as_integer_ratio())) > _EXACT_UP_TO:
            raise OutOfReach("a derivative in it has no exact formula")
    return _hidden(found)


def rate_of(model: Model, tree: Node) -> Node:
    pairs = zip(model.state_names, rates(model), strict=True)
    terms = [
        Apply("*", (slope(tree, name), rate)) for name, rate in pairs if name in names_in(tree)
    ]
    return total([*terms, slope(tree, TIME)])


def expanded(model: Model, node: Node, quantity: Callable[[Node], Name]) -> Node:
    """As `Flow.formula` does it: `quantity` gives a name to each part such as n_eq."""

    def expand(node: Node) -> Node:
        match node:
            case Name(name) if name in model.varying:
                return _hidden(written_out(model, node))
            case Name(name) if name in model.constants or name in CONSTANTS:
                return node
            case Name(name) if name == DIVERGENCE:
                return total(map(slope, rates(model), model.state_names))
            case Apply("rate", (subject,)):
                return rate_of(model, expand(subject))
            case Apply("diff", (subject, Name(name))):
                return slope(expand(subject), name)
            case Apply(op, args) if op not in (*FORMS, "exists") and Name("kind") not in args:
                return Apply(op, tuple(map(expand, args)))
            case Name() | Apply():
                return quantity(node)
        return _hidden(node)

    return expand(node)


def corners(model: Model) -> list[Node]:
    """Formulas that are zero where the rates have a corner. A jump is out of reach."""
    found: list[Node] = []
    for part in (part for rate in rates(model) for part in walk(rate)):
        if isinstance(part, Apply) and model.varying.intersection(names_in(part)):
            if part.op in _JUMPS:
                raise OutOfReach("the equations switch from one formula to another")
            if part.op == "abs":
                found += part.args
            if part.op in ("min", "max"):
                args = part.args
                found += [Apply("-", (x, y)) for i, x in enumerate(args) for y in args[:i]]
    return found


def hidden_number(name: str) -> Fraction:
    return Fraction(name.removeprefix(NUMBER_MARK))


def _hidden(node: Node) -> Node:
    if isinstance(node, Number):
        return Name(f"{NUMBER_MARK}{as_typed(node)}")
    return Apply(node.op, tuple(map(_hidden, node.args))) if isinstance(node, Apply) else node
