"""Answers that are right so far: a state, a rate or a named formula is still to be put in."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from predprey_tui.course.marking.question import Question, SamplePoint, Scope, value_in
from predprey_tui.course.marking.typed.echo import echo
from predprey_tui.expressions import Apply, Name, Node, NoValue, names_in, parse, walk
from predprey_tui.expressions.tree import replace
from predprey_tui.models.model import TIME
from predprey_tui.support.errors import InputError

# The equilibrium that is meant may exist at only some of the points, and no chance gives this many.
_FEWEST_AGREEING = 4


class Unfinished(InputError):
    """Right so far. The message says what is left to do."""


def still_to_put_in(question: Question, node: Node) -> list[Node]:
    """The parts that may stand in working, though not in the answer. Nothing is solved."""
    if not question.settings:
        return []
    model, task = question.settings.model, question.task
    names = {*model.varying, *(f"{state}_eq" for state in model.state_names), *task.without}
    names -= {*question.names, *(question.withheld - {*task.without})}
    parts: set[Node] = {Name(name) for name in names}
    rates = {Apply("rate", (Name(state),)) for state in model.state_names}
    parts |= rates
    parts -= {parse(task.asks or "0")}
    found, rest = [], node
    for part in walk(node):
        if part in parts and part in walk(rest):
            found.append(part)
            rest = replace(rest, {part: Name("pi")})
    return found


def left_to_do(parts: list[Node]) -> str:
    names = " and ".join(map(echo, parts))
    if Name(TIME) in parts:
        return f"write it without {names}"
    return f"put in what {names} {'equal' if parts[1:] else 'equals'}"


def is_right_so_far(question: Question, node: Node) -> bool:
    """A name alone is no working: it only says again what is asked for."""
    assert question.settings
    model = question.settings.model
    if isinstance(node, Name):
        return False
    rates: dict[Node, Node] = {Apply("rate", (Name(x.name),)): x.equation for x in model.states}
    expanded = replace(node, rates)
    if question.task.is_nullcline:
        return _agrees(question, expanded, question.points)
    states_are_free = question.task.is_formula and question.mentioned & model.varying
    uses_states = question.uses(names_in(expanded)).intersection(model.state_names)
    points: Sequence[Scope] = question.points if question.task.is_formula else [question.here]
    if uses_states and not states_are_free:
        agreeing = (x for x in points if _agrees_somewhere(question, expanded, x))
        wanted = min(_FEWEST_AGREEING, len(points))
        return len(list(islice(agreeing, wanted))) == wanted
    return _agrees(question, expanded, points)


def _agrees(question: Question, node: Node, points: Sequence[Scope]) -> bool:
    if question.task.is_formula:
        return question.agree(node, question.expected, points, solved=True)
    value, wanted = value_in(node, points[0]), value_in(question.expected, question.here)
    return value is not None and wanted is not None and question.is_near(value, wanted)


def _agrees_somewhere(question: Question, node: Node, point: Scope) -> bool:
    assert isinstance(point, SamplePoint)
    return any(_agrees(question, node, [place]) for place in _places(point))


def _places(point: SamplePoint) -> Iterator[SamplePoint]:
    """Where a question may have put the states: at the start, or at any equilibrium."""
    settings = point.settings

    def at(state: tuple[float, ...]) -> SamplePoint:
        states = dict(zip(settings.model.state_names, state, strict=True))
        return SamplePoint(settings, {TIME: point.values[TIME], **states}, point.data)

    yield at(settings.start)
    with suppress(NoValue):
        yield from (at(each.state) for each in point.study.equilibria)
