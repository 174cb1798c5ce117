"""Whether a statement holds at one example, and by how much.

Two sides that agree within their uncertainty count as equal. That is enough for ≤, ≥ and =, and
never enough to refute: a strict comparison between such sides is undecided.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from predprey_tui.claims.uncertainty import estimate, moved
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.vocabulary import is_statement
from predprey_tui.expressions import Apply, Name, Node, NoValue, Undecided, Value, evaluate, walk
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.functions import CLOSE_TOLERANCE, FORMS, OPERATORS
from predprey_tui.expressions.tree import COMPARISONS, CONNECTIVES, Number, Text

TOO_CLOSE = "the two sides agree to within rounding, which cannot settle a strict comparison"


class Evaluation(NamedTuple):
    holds: bool
    certain: bool
    """Whether the same would be found with exact arithmetic."""
    excess: float
    """From −1 to 1: how far the statement is past failing, relative to the size of its sides."""


def judge(statement: Node, study: Study) -> Evaluation:
    """Raises NoValue where a quantity does not exist, and Undecided where rounding would decide."""
    verdict = weigh(statement, study)
    if not verdict.holds and not verdict.certain:
        raise Undecided(TOO_CLOSE)
    return verdict


def weigh(node: Node, study: Study) -> Evaluation:
    match node:
        case Apply("not", (inner,)):
            holds, certain, excess = weigh(inner, study)
            return Evaluation(not holds, certain, -excess)
        case Apply("and" | "or"):
            return _connected(node, study)
        case Apply("at", (inner, *_)):
            return weigh(inner, moved(node, study))
        case Apply("if", (condition, then, otherwise)):
            test = weigh(condition, study)
            chosen = weigh(then if test.holds else otherwise, study)
            return chosen._replace(certain=chosen.certain and test.certain)
        case Apply("close"):
            return _closeness(node, study)
        case Apply(op) if op in COMPARISONS and not any(map(_is_word, node.args)):
            return _compared(node, study)
        case Apply("exists", (subject,)) if _is_lost_to_rounding(subject, study):
            return Evaluation(True, False, 0.0)
        case Apply("eq" | "start") if is_statement(node):
            value, error, _ = estimate(node, study)
            holds = bool(value) != bool(error)
            return Evaluation(holds, not error, -1.0 if holds else 1.0)
        case Name("stable") if "stable" not in study.model.constants:
            growth = estimate(Name("growth_rate"), study) if study.equilibrium.eigenvalues else None
            excess = growth.value / growth.size if growth and growth.size else 0.0
            return Evaluation(study.equilibrium.stable, True, excess)
    holds = bool(evaluate(node, study))
    return Evaluation(holds, True, -1.0 if holds else 1.0)


def parts(statement: Node, study: Study) -> tuple[tuple[Node, Value | NoValue], ...]:
    """The values of what the statement compares, but for plain numbers."""
    found: dict[Node, Value | NoValue] = {}
    for node in _sides(statement, study):
        if any(map(_is_computed, walk(node))):
            try:
                found[node] = evaluate(node, study)
            except NoValue as missing:
                found[node] = type(missing)(missing.reason)
    return tuple(found.items())


def _is_computed(node: Node) -> bool:
    return isinstance(node, Name) or (isinstance(node, Apply) and node.op != "neg")


def _sides(node: Node, study: Study) -> list[Node]:
    match node:
        case Apply(op, args) if op in (*CONNECTIVES, *COMPARISONS, "exists"):
            return [side for arg in args for side in _sides(arg, study)]
        case Apply("if", (condition, then, otherwise)) if is_statement(node):
            with suppress(NoValue):
                return _sides(then if evaluate(condition, study) else otherwise, study)
        case Apply("close", (left, right, *_)):
            return [left, right]
        case Name("stable"):
            return [Name("kind")]
    return [node]


def _is_word(node: Node) -> bool:
    if isinstance(node, Apply) and (node.op in FORMS or node.op == "if"):
        return any(map(_is_word, node.args))
    return isinstance(node, Text) or node == Name("kind")


def _is_lost_to_rounding(subject: Node, study: Study) -> bool:
    """Whether it has no value only because what is under a square root was rounded below zero."""

    def rooting(node: Node, guard: Callable[[Node], Node]) -> Node:
        if not isinstance(node, Apply):
            return node
        args = tuple(rooting(arg, guard) for arg in node.args)
        return Apply(node.op, (guard(args[0]),) if node.op == "sqrt" else args)

    mirrored = rooting(subject, lambda x: Apply("abs", (x,)))
    if mirrored == subject or _is_word(subject) or evaluate(Apply("exists", (subject,)), study):
        return False
    clipped = rooting(subject, lambda x: Apply("max", (x, Number(0))))
    try:
        first, second = estimate(mirrored, study), estimate(clipped, study)
    except NoValue:
        return False
    return abs(first.value - second.value) < first.error + second.error


def _connected(node: Apply, study: Study) -> Evaluation:
    """As in `evaluate`, one side can settle it even when the other has no value."""
    decisive = node.op == "or"
    verdicts: list[Evaluation] = []
    missing: NoValue | None = None
    for arg in node.args:
        try:
            verdicts.append(weigh(arg, study))
        except NoValue as error:
            missing = missing if isinstance(missing, Undecided) else error
            continue
        if verdicts[-1].holds == decisive and verdicts[-1].certain:
            return verdicts[-1]
    excess = (min if decisive else max)((each.excess for each in verdicts), default=0.0)
    if any(each.holds == decisive for each in verdicts):
        return Evaluation(decisive, False, excess)
    if missing:
        raise missing
    return Evaluation(not decisive, all(each.certain for each in verdicts), excess)


def _compared(node: Apply, study: Study) -> Evaluation:
    left, right = (estimate(arg, study) for arg in node.args)
    gap, error = left.value / 2 - right.value / 2, left.error / 2 + right.error / 2
    certain = abs(gap) > error or not error
    holds = OPERATORS[node.op](gap if certain else 0.0, 0.0)
    share = gap / (left.size / 2 + right.size / 2 or 1.0)
    excess = {"<": share, ">": -share, "=": abs(share), "!": -abs(share)}[node.op[0]]
    return Evaluation(holds, certain, excess)


def _closeness(node: Apply, study: Study) -> Evaluation:
    left, right = (estimate(arg, study) for arg in node.args[:2])
    given = [evaluate_number(arg, study) for arg in node.args[2:]]
    relative, absolute = (*given, *(CLOSE_TOLERANCE, 0.0)[len(given) :])
    scale = max(abs(left.value), abs(right.value)) if left.value and right.value else 1.0
    beyond = abs(left.value - right.value) - max(relative * scale, absolute)
    error = left.error + right.error
    excess = min(max(beyond / (left.size + right.size or 1.0), -1.0), 1.0)
    return Evaluation(beyond <= error, abs(beyond) > error or not error, excess)
