"""Whether an assumption merely assumes the conclusion.

Logic cannot tell: the best repair of all is equivalent to the statement. What counts is what the
assumption talks about. It must name causes, such as settings, and not results of the model.
"""

from collections.abc import Iterator

from predprey_tui.course.marking.typed.echo import echo
from predprey_tui.dynamics.vocabulary import measured_names
from predprey_tui.expressions import Apply, Name, Node
from predprey_tui.expressions.functions import CONSTANTS, FORMS
from predprey_tui.expressions.tree import CONNECTIVES
from predprey_tui.models.model import Model


def objection(model: Model, statement: Node, assumption: Node, stored_repair: Node) -> str:
    """Why the assumption is circular, or "" if it is not."""
    concluded, assumed = _terms(model, statement), _terms(model, assumption)
    causes = {Name(name) for name in model.settings} | _terms(model, stored_repair)
    if not any(isinstance(term, Apply) and term.op == "eq" for term in concluded):
        causes |= {Apply("eq", (Name(state),)) for state in model.state_names}
    if results := sorted(assumed - causes, key=lambda term: (term not in concluded, echo(term))):
        if results[0] in concluded:
            return (
                f"That assumes the conclusion: {echo(results[0])} is what the claim is about."
                " Assume something about the settings."
            )
        return (
            f"{echo(results[0])} is a result of the model, so that comes close to assuming the"
            " conclusion. Assume something about the settings."
        )
    claims = [terms for part in _comparisons(statement) if (terms := _terms(model, part))]
    for part in _comparisons(assumption):
        if any(terms <= _terms(model, part) for terms in claims):
            return "That is the claim again, rearranged. Find what makes it true."
    return ""


def _comparisons(node: Node) -> Iterator[Node]:
    if isinstance(node, Apply) and node.op in CONNECTIVES:
        for arg in node.args:
            yield from _comparisons(arg)
    else:
        yield node


def _terms(model: Model, node: Node) -> set[Node]:
    """The settings and the computed quantities that an expression uses, each in one spelling."""
    match node:
        case Name(name) if name in model.settings:
            return {node}
        case Name(name) if name in model.formulas:
            return _terms(model, model.formulas[name].value)
        case Name(name) if name in model.state_names:
            return {Name(model.states[model.state_names.index(name)].start)}
        case Name(name) if name in measured_names(model):
            return _terms(model, measured_names(model)[name])
        case Name(name) if name not in CONSTANTS:
            return {node}
        case Apply(op) if op in FORMS and op != "start":
            return {node}
        case Apply(_, args):
            return {term for arg in args for term in _terms(model, arg)}
    return set()
