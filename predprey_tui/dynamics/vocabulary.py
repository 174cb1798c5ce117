"""The names that an expression may use with a model. Needs no NumPy, so lessons load quickly."""

from enum import StrEnum
from functools import lru_cache

from predprey_tui.expressions import Apply, Name, Node, Text, parse, pretty
from predprey_tui.expressions.functions import CONSTANTS, MEASURES
from predprey_tui.expressions.tree import COMPARISONS, CONNECTIVES
from predprey_tui.models.model import Model
from predprey_tui.models.settings import setting_name
from predprey_tui.models.validation import unknown_name
from predprey_tui.support.errors import InputError, unknown


class Kind(StrEnum):
    """Of an equilibrium. The values are what expressions and JSON call them."""

    CENTER = "center"
    SADDLE = "saddle"
    STABLE_NODE = "stable node"
    STABLE_SPIRAL = "stable spiral"
    UNSTABLE_NODE = "unstable node"
    UNSTABLE_SPIRAL = "unstable spiral"
    DEGENERATE = "degenerate"


KINDS = tuple(kind.value for kind in Kind)

QUANTITIES = {
    "kind": "the kind of the coexistence equilibrium",
    "stable": "whether every small disturbance of it dies away",
    "trace": "the trace of the Jacobian there",
    "det": "the determinant of the Jacobian there",
    "growth_rate": "the largest real part of its eigenvalues",
    "period_lin": "the period of small swings about it",
    "n_equilibria": "how many equilibria there are, on the axes too; none if they form a line",
    "div": "the divergence of the flow at the start",
    "period": "the period of the orbit that the start settles on",
    "floquet": "the modulus of that orbit's largest nontrivial Floquet multiplier",
    "lyapunov": "the largest Lyapunov exponent: how fast nearby paths part",
    "lyapunov_error": "its uncertainty; 0 at rest and on a periodic orbit",
    "chaotic": "whether the path keeps moving, with that exponent above zero",
    "t_extinct": "when a population reaches zero",
    "tau": "the width of the growth-rate bell at half height",
    "eps_c": "the drive at which the linear response first touches zero",
    "omega_1": "the inner angular frequency",
    "omega_a": "the drive frequency at which the driven state responds most",
    "omega_b": "the drive frequency at which the other state responds most",
    "misfit": "the root-mean-square log error against the observations",
}

SUFFIXES = {
    "eq": "at the coexistence equilibrium",
    "start": "at the start",
    "end": "at the end of the run",
    "peak": "at its highest in the run",
    "low": "at its lowest in the run",
    "mean": "averaged over the settled orbit",
    "amp": "half its swing on the settled orbit",
    "lag": "how long after the drive it peaks",
    "amp_lin": "half its swing, by linear response",
    "lag_lin": "its lag, by linear response",
}

DIVERGENCE = "div"

# Each one multiplies the work by nine or more.
_MOST_NESTED_SLOPES = 3


def checked(model: Model, expression: str | Node) -> Node:
    """The parsed expression, or an InputError if it uses a name that the model does not have."""
    node = parse(expression) if isinstance(expression, str) else expression
    node = model.respelled(node, known_names(model))
    _check(model, node)
    return node


def is_statement(node: Node) -> bool:
    """Whether the expression is true or false, rather than a number."""
    if isinstance(node, Apply) and node.op in ("at", "if", *MEASURES[:3]):
        branches = node.args[1:] if node.op == "if" else node.args[:1]
        return all(map(is_statement, branches))
    if isinstance(node, Apply):
        return node.op in (*COMPARISONS, *CONNECTIVES, "close", "exists")
    return node in (Name("stable"), Name("chaotic"))


@lru_cache(maxsize=64)
def measured_names(model: Model) -> dict[str, Apply]:
    """What each name such as eta_peak is short for."""
    subjects = [*model.state_names, *(x for x in model.formulas if x in model.varying), DIVERGENCE]
    return {
        f"{subject}_{suffix}": Apply(suffix, (Name(subject),))
        for subject in subjects
        for suffix in SUFFIXES
    }


@lru_cache(maxsize=64)
def known_names(model: Model) -> tuple[str, ...]:
    names = (*model.constants, *sorted(model.varying), *QUANTITIES, *measured_names(model))
    return tuple(dict.fromkeys(names))


def meaning(model: Model, name: str) -> str:
    """A few words on any name that an expression may use."""
    if entry := model.settings.get(name) or model.formulas.get(name):
        return entry.meaning
    labels = {state.name: state.label for state in model.states}
    if measure := measured_names(model).get(name):
        subject = pretty(measure.args[0])
        return f"{labels.get(subject, subject)}: {SUFFIXES[measure.op]}"
    return labels.get(name) or QUANTITIES.get(name, "")


def assignments(model: Model, node: Apply) -> dict[str, Node]:
    """The changes that at(EXPR, name = EXPR, …) asks for."""
    changes = {}
    for arg in node.args[1:]:
        match arg:
            case Apply("==", (Name(name), value)):
                changes[setting_name(model, name)] = value
            case _:
                raise InputError("Write at(quantity, setting = value), as in at(n_eq, a = 2 a).")
    return changes


def _slopes_within(node: Node) -> int:
    if not isinstance(node, Apply):
        return 0
    return (node.op == "slope") + max(map(_slopes_within, node.args))


def _check(model: Model, node: Node) -> None:
    match node:
        case Name(name) if name not in known_names(model) and name not in CONSTANTS:
            raise InputError(unknown_name(name, known_names(model)))
        case Text(word):
            raise InputError(f'"{word[:40]}" in quotes can only be compared with kind.')
        case Apply("==" | "!=", (other, Text(word)) | (Text(word), other)):
            if word not in KINDS:
                raise unknown("kind", word, KINDS)
            _check(model, other)
        case Apply("==" | "!=", (Name("kind"), other)) if "kind" not in model.constants:
            if other == Name("kind") or not isinstance(other, Apply) or other.op != "at":
                raise InputError('Put the kind in quotes, as in kind == "stable spiral".')
            _check(model, other)
        case Apply("at", (subject, *_)):
            for part in (subject, *assignments(model, node).values()):
                _check(model, part)
        case Apply("slope", (subject, Name(name))):
            setting_name(model, name)
            if _slopes_within(node) > _MOST_NESTED_SLOPES:
                raise InputError(f"At most {_MOST_NESTED_SLOPES} slopes can be nested.")
            _check(model, subject)
        case Apply("diff", (subject, Name(name))) if name in (*model.state_names, "t"):
            _check(model, subject)
        case Apply("slope" | "diff"):
            raise InputError("Write slope(quantity, setting), or diff(formula, state).")
        case Apply(_, args):
            for arg in args:
                _check(model, arg)
