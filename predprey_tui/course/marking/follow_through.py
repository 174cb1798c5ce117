"""Marking a later answer from the student's own earlier ones, as an examiner would.

An answer with a `name` can be used in a later one's `follows`, and in braces in later text. It
stands for the student's last entry if that was wrong, and otherwise for the true answer.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property

from predprey_tui.course.format import prose, step_setup
from predprey_tui.course.format.lesson import Answer, Fields, Predict, Step
from predprey_tui.course.marking.answers import Marker
from predprey_tui.course.marking.question import value_in
from predprey_tui.course.progress.records import Record, Status, StepKey
from predprey_tui.expressions import Name, Node, NoValue, Number, evaluate, names_in, parse, pretty
from predprey_tui.expressions.tree import replace
from predprey_tui.support.errors import InputError

SEPARATOR = " | "
"""Between the entries of a step's fields, as its record keeps them."""
USES_YOUR_OWN = "*This goes on from your own earlier answer, which was not right.*"
FOLLOWED = (
    "**Marked from your own earlier answer.** That one was not right, but this follows from it."
)

_A_FRACTION = re.compile(r"−?\d+/\d+")


class EarlierAnswers:
    """The named answers of a step and of those before it. `variant` gives each as it was asked."""

    def __init__(
        self, step: Step, records: Callable[[StepKey], Record], variant: Callable[[Step], Step]
    ) -> None:
        self._step, self._records, self._variant = step, records, variant
        self.names = {name for each in step.earlier for name in each.named}

    @cached_property
    def _steps(self) -> list[Step]:
        return [*map(self._variant, self._step.earlier), self._step]

    @cached_property
    def true(self) -> dict[str, Node]:
        return {
            name: _true(question, step)
            for step in self._steps
            for name, question in step.named.items()
        }

    @cached_property
    def astray(self) -> dict[str, Node]:
        """The student's own answers to earlier steps, where they are not the true ones."""
        return {
            name: node
            for step in self._steps[:-1]
            for name, node in _astray(step, self._records(step.key))
        }

    def uses_own(self) -> bool:
        used = (names_in(parse(x.follows)) for x in self._step.questions if x.follows)
        return any(name in self.astray for names in used for name in names)

    def put_in(self, text: str, also: Mapping[str, Node] | None = None) -> Node:
        """`also` has the wrong entries of the step in hand."""
        values = {**self.true, **self.astray, **(also or {})}
        return replace(parse(text), {Name(name): node for name, node in values.items()})

    def shown(self, name: str) -> str:
        node = self.put_in(name)
        if isinstance(node, Number):
            return prose.shown(node.value)
        return pretty(node)

    def follows(
        self,
        question: Answer | Predict,
        given: Node | str,
        marker: Marker,
        also: Mapping[str, Node] | None = None,
    ) -> bool:
        """Whether a value, or a choice's text, is right given the wrong answers before it."""
        used = names_in(parse(question.follows)) if question.follows else ()
        if not any(name in self.astray or name in (also or {}) for name in used):
            return False
        target = self.put_in(question.follows, also)
        # A wrong answer may leave no value, or no allowed setting.
        with suppress(NoValue, InputError):
            if isinstance(given, str):
                return evaluate(target, marker.here) == given
            return marker.matches(given, target)
        return False


def followed(truth: str) -> str:
    """What to say at the end of a step, so that no wrong result is left standing."""
    return f"{FOLLOWED}\n\nFrom the right one, you would have had {truth}."


def marker_of(question: Answer, step: Step) -> Marker:
    setup = step.setup
    settings = step_setup.settings_of(setup) if setup.model else None
    data = step_setup.observations_of(setup) if settings else None
    return Marker(question, settings, setup.knobs, data, step.text)


def is_a_fraction(node: Node) -> bool:
    """Such as 2/3, which is easier to go on with than 0.6667."""
    return bool(_A_FRACTION.fullmatch(pretty(node)))


def _true(question: Answer, step: Step) -> Node:
    node = parse(question.expected)
    if question.is_formula or is_a_fraction(node):
        return node
    return _as_number(node, marker_of(question, step))


def _as_number(node: Node, marker: Marker) -> Node:
    """A later step may have other settings."""
    value = value_in(node, marker.here)
    return node if value is None else Number(value)


def _astray(step: Step, record: Record) -> Iterator[tuple[str, Node]]:
    task, questions = step.task, step.questions
    entries = record.last_answer.split(SEPARATOR)
    if record.status is Status.REVEALED or len(entries) != len(questions):
        return
    if isinstance(task, Fields) and task.any_order:
        entries = _lined_up(step, task, entries)
    for question, typed in zip(questions, entries, strict=True):
        if isinstance(question, Answer) and question.name:
            marker = marker_of(question, step)
            node = _read(marker, typed)
            if node and not marker.matches(node, marker.expected):
                yield question.name, own_value(marker, node)


def own_value(marker: Marker, node: Node) -> Node:
    is_kept = marker.task.is_formula or is_a_fraction(node)
    return node if is_kept else _as_number(node, marker)


def _read(marker: Marker, typed: str) -> Node | None:
    with suppress(InputError):
        return marker.judge(typed).value if typed.strip() else None
    return None


def _lined_up(step: Step, task: Fields, entries: list[str]) -> list[str]:
    """For each true row that the student lacks, the nearest of their wrong rows that has its zeros
    in the same places: the equilibrium that they meant by it."""
    markers = [marker_of(x, step) for x in step.questions if isinstance(x, Answer)]
    nodes = list(map(_read, markers, entries))
    rows = [range(first, first + task.columns) for first in range(0, len(entries), task.columns)]
    given = [node and value_in(node, x.here) for x, node in zip(markers, nodes, strict=True)]
    true = [value_in(x.expected, x.here) or 0.0 for x in markers]

    def pairs(own: range, row: range) -> list[tuple[float, int]]:
        return [(x, j) for i, j in zip(own, row, strict=True) if isinstance(x := given[i], float)]

    def is_right(own: range, row: range) -> bool:
        return all(markers[j].is_near(x, true[j]) for x, j in pairs(own, row))

    whole = [own for own in rows if len(pairs(own, own)) == task.columns]
    wrong = [own for own in whole if not any(is_right(own, row) for row in rows)]
    found: list[str] = []
    for row in rows:
        alike = {
            own: sum(abs(x - true[j]) for x, j in pairs(own, row))
            for own in wrong
            if all((x == 0) == (true[j] == 0) for x, j in pairs(own, row))
        }
        if alike and not any(is_right(own, row) for own in whole):
            found += [entries[i] for i in min(alike, key=alike.__getitem__)]
        else:
            found += [""] * task.columns
    return found
