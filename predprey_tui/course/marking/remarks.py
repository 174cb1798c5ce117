"""What to say about a wrong answer that the lesson has no feedback of its own for."""

import math
from collections.abc import Callable
from itertools import islice

from predprey_tui.course.marking.question import POINTS, Question, Scope, value_in
from predprey_tui.expressions import Node, Number, names_in, pretty, symbol, walk
from predprey_tui.expressions.functions import CONSTANTS
from predprey_tui.models.knobs import follows

_ROUGHLY = 0.01  # A slip is recognised in an answer that was rounded to three digits.
_FACTORS = {2: "2", 4: "4", 10: "10", 100: "100", 1000: "1000", math.pi: "π", math.tau: "2π"}


def remark_on(question: Question, node: Node) -> str:
    scopes: list[Scope] = [*question.points] if question.task.is_formula else [question.here]
    pairs = [(value_in(node, scope), value_in(question.expected, scope)) for scope in scopes]
    known = [(got, wanted) for got, wanted in pairs if got is not None and wanted is not None]
    if 2 * len(known) <= len(pairs):
        return f"{pretty(node)[:60]} has no value here. Look for a root or a division."

    def always(test: Callable[[float, float], float], target: float) -> bool:
        return all(
            got and wanted and math.isclose(test(got, wanted), target, rel_tol=_ROUGHLY)
            for got, wanted in known
        )

    if always(lambda got, wanted: got / wanted, -1):
        return "Nearly: check the sign."
    if question.task.is_formula and (remark := _formula_remark(question, node)):
        return remark
    if always(lambda got, wanted: got * wanted, 1):
        return "That is upside down: it is 1 over the answer."
    got, wanted = known[0]
    if question.task.is_formula:
        if wanted and always(lambda got, wanted: got / wanted, got / wanted):
            return "The form is right, but it is off by a constant factor."
        return _dependence_remark(question, node)
    for factor, name in _FACTORS.items():
        if always(lambda got, wanted: max(got / wanted, wanted / got), factor):
            return f"That is off by a factor of {name}."
    if abs(got - wanted) <= 4 * max(question.task.tolerance * abs(wanted), question.task.within):
        return "Close, but not close enough. Keep another digit."
    return "That is too high." if got > wanted else "That is too low."


def _formula_remark(question: Question, node: Node) -> str:
    settings = question.settings
    assert settings
    tied = [name for name in question.varied if follows(settings, name)]
    free = [name for name in question.varied if name not in tied]
    if tied and question.agree(node, question.expected, islice(question.draws(free), POINTS)):
        names = " and ".join(symbol(name) for name in tied)
        return f"That holds only with the present formula for {names}. Keep it general."
    if _has_numbers_put_in(question, node) and question.agree(
        node, question.expected, [question.here]
    ):
        return "That is right only at the current numbers. Give a formula that always holds."
    if not set(names_in(node)) - CONSTANTS.keys():
        return "Give a formula in the symbols, not a number."
    return ""


def _has_numbers_put_in(question: Question, node: Node) -> bool:
    """Otherwise a formula that agrees at the current numbers does so by coincidence."""
    assert question.settings
    if not set(names_in(node)) - CONSTANTS.keys():
        return True
    left_out = question.mentioned - question.uses(names_in(node))
    values = [value for name, value in question.settings.values.items() if name in left_out]
    typed = {part.value for part in walk(node) if isinstance(part, Number)}
    typed -= {1, *(part.value for part in walk(question.expected) if isinstance(part, Number))}
    return bool(typed) and any(value not in (0, 1) for value in values)


def _dependence_remark(question: Question, node: Node) -> str:
    if question.needs_engine:
        return "That is not it."
    used = question.uses(names_in(node))
    if spare := sorted(set(names_in(node)) - question.uses(question.mentioned) - CONSTANTS.keys()):
        return f"That is not it. Should {symbol(spare[0])} matter here?"
    assert question.settings
    states = question.settings.model.state_names
    if question.mentioned.intersection([*question.varied, *states]) - used:
        return "That is not it. The answer depends on something that you left out."
    if question.mentioned <= {*states}:
        return "That is not it. Check each term: its number, its sign and its power."
    return "The right symbols are there, but not yet in the right places."
