"""The classic slips of a stability analysis, recognised from the equations of any model."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, permutations

from predprey_tui.course.marking.question import Question, SamplePoint, value_in
from predprey_tui.expressions import (
    Apply,
    Name,
    Node,
    NoValue,
    names_in,
    parse,
    pretty,
    symbol,
    walk,
)
from predprey_tui.expressions.tree import replace
from predprey_tui.models.model import State, rate_symbol
from predprey_tui.support.errors import InputError

# Two formulas that agree at so many random points are the same.
_POINTS = 4
# A rate is zero if it is this small a share of the rate a little way off.
_ZERO = 1e-9


def slip_in(question: Question, node: Node) -> str:
    """What the student has done, or "" if this wrong answer is none of the classic ones."""
    return mix_up_in(question, node) or _sign_of_a_term(question, node)


def mix_up_in(question: Question, node: Node) -> str:
    """For the answer to another question, which may have symbols that this one's cannot."""
    if question.settings:
        for find in (_in_a_jacobian, _swapped_nullcline, _miscounted):
            with suppress(InputError, NoValue):
                if remark := find(question, node):
                    return remark
    return ""


def _in_a_jacobian(question: Question, node: Node) -> str:
    asked = entry = parse(question.task.asks or question.task.expected)
    while isinstance(entry, Apply) and entry.op in ("at", "eq"):
        entry = entry.args[0]
    match entry:
        case Apply("diff", (Apply("rate", (Name(row),)) as rate, Name(column))):
            pass
        case _:
            return ""
    assert question.settings

    def is_instead(of: Node, by: str) -> bool:
        other = replace(asked, {entry: Apply("diff", (of, Name(by)))})
        if asked is entry and (names_in(node) or question.task.is_formula):
            return question.agree(node, other, _points(question), solved=True)
        value, wanted = value_in(node, question.here), value_in(other, question.here)
        return value is not None and wanted is not None and question.is_near(value, wanted)

    if column not in question.settings.model.state_names:
        return ""
    if row != column and is_instead(Apply("rate", (Name(column),)), row):
        return (
            f"That is ∂{rate_symbol(column)}/∂{symbol(row)}: rows and columns are swapped."
            f" Here, differentiate {rate_symbol(row)} by {symbol(column)}."
        )
    if is_instead(Apply("/", (rate, Name(row))), column):
        return (
            f"That is the slope of the growth per head, {rate_symbol(row)}/{symbol(row)}."
            f" Differentiate all of {rate_symbol(row)}, with its factor {symbol(row)}."
        )
    return ""


def _swapped_nullcline(question: Question, node: Node) -> str:
    assert question.settings
    task, states = question.task, question.settings.model.states
    asks_for_a_place = task.asks in ("", *(f"{state.name}_eq" for state in states))
    if len(states) != 2 or not asks_for_a_place or question.needs_engine:
        return ""
    points = _points(question)
    for own, other in permutations(states):
        if (
            points
            and _holds_still(own, question.expected, points)
            and _holds_still(other, node, points)
        ):
            return (
                f"That is where {rate_symbol(other.name)} = 0: the nullclines are swapped."
                f" Here, set {rate_symbol(own.name)} to zero."
            )
    return ""


def _holds_still(state: State, curve: Node, points: list[SamplePoint]) -> bool:
    """Whether the curve, one state in terms of the other, is this one's nullcline off the axes."""

    def is_zero(point: SamplePoint, name: str) -> bool:
        if not (level := value_in(curve, point)):
            return False
        on, off = (
            value_in(state.equation, SamplePoint(point.settings, {**point.values, name: x}))
            for x in (level, 1.1 * level)
        )
        return on is not None and off is not None and abs(on) < _ZERO * abs(off)

    names = [x for x in points[0].settings.model.state_names if x not in names_in(curve)]
    return any(all(is_zero(point, name) for point in points) for name in names)


def _miscounted(question: Question, node: Node) -> str:
    if "n_equilibria" not in (question.task.asks, question.task.expected):
        return ""
    assert isinstance(question.here, SamplePoint)
    rests = [each.state for each in question.here.study.equilibria]
    count = value_in(node, question.here)
    if count is None or count == len(rests):
        return ""
    if count > len(rests):
        return "Too many. Leave out negative populations, and check that *every* rate is zero."
    if count >= sum(map(all, rests)):
        return "There are more. The easiest to miss are on an axis, where a population is zero."
    return "There are more. An equation may have two solutions."


def _sign_of_a_term(question: Question, node: Node) -> str:
    if not question.task.is_formula or not names_in(node):
        return ""
    for term, mended in _with_one_sign_changed(node):
        if question.agree(mended, question.expected, question.points):
            return f"Nearly: check the sign in front of {pretty(term)[:40]}."
    return ""


def _with_one_sign_changed(node: Node) -> Iterator[tuple[Node, Node]]:
    for part in walk(node):
        if isinstance(part, Apply) and part.op in ("+", "-"):
            first, second = part.args
            yield second, replace(node, {part: Apply("+-".replace(part.op, ""), part.args)})
            if not (isinstance(first, Apply) and first.op in ("+", "-")):
                yield first, replace(node, {part: Apply(part.op, (Apply("neg", (first,)), second))})


def _points(question: Question) -> list[SamplePoint]:
    """Each starts at its own states, since that is where the engine takes a slope."""
    points = []
    for point in islice(question.draws(question.varied * question.task.is_formula), _POINTS):
        states = {x.name: point.values[x.name] for x in point.settings.model.states}
        starts = {x.start: states[x.name] for x in point.settings.model.states}
        points.append(SamplePoint(point.settings.changed(starts), {**point.values, **states}))
    return points
