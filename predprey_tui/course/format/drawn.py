"""A step whose numbers are drawn: the sets that it allows, and the step with one of them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from random import Random

from predprey_tui.course.format import prose, step_setup
from predprey_tui.course.format.lesson import Answer, Changes, Fields, Predict, Setup, Step, Task
from predprey_tui.dynamics.vocabulary import is_statement
from predprey_tui.expressions import Name, Node, NoValue, Values, evaluate, parse, source
from predprey_tui.expressions.tree import replace as with_branches
from predprey_tui.models.settings import setting_name
from predprey_tui.support.errors import InputError

_Rewrite = Callable[[str], str]


def draws(setup: Setup, seed: str) -> Iterator[Changes]:
    """Each set of numbers that `drawn_if` allows, once, in an order that the seed fixes."""
    for name in setup.drawn if setup.model else ():
        with step_setup.blamed_on(setup.origins["drawn"], "drawn", name):
            setting_name(step_setup.model_of(setup), name)
    names = sorted(setup.drawn)
    sets = list(product(*(setup.drawn[name] for name in names)))
    Random(seed).shuffle(sets)
    candidates = (dict(zip(names, each, strict=True)) for each in sets)
    return (numbers for numbers in candidates if _is_allowed(setup, numbers))


def with_numbers(step: Step, numbers: Changes) -> Step:
    setup = step.setup
    if not setup.model:
        return _written_in(step, numbers)
    setup = _with_settings(setup, numbers)
    if any("{" in text for text in setup.written_as.values()):
        values = Values(step_setup.settings_of(setup).values)
        with step_setup.blamed_on(setup.origins["written_as"], "written_as"):
            written = {
                state: prose.fill(text, lambda x: f"({evaluate(parse(x), values):.12g})")
                for state, text in setup.written_as.items()
            }
        setup = replace(setup, written_as=written)
    return replace(step, setup=setup)


def _with_settings(setup: Setup, numbers: Changes) -> Setup:
    origins = {f"set.{name}": setup.origins["drawn"] for name in numbers}
    return replace(
        setup, settings={**setup.settings, **numbers}, origins={**setup.origins, **origins}
    )


def _is_allowed(setup: Setup, numbers: Changes) -> bool:
    """Nothing is solved, so that a step opens at once."""
    if not setup.drawn_if:
        return True
    values = {name: float(text) for name, text in numbers.items()}
    if setup.model:
        values = dict(step_setup.settings_of(_with_settings(setup, numbers)).values)
    with step_setup.blamed_on(setup.origins["drawn_if"], "drawn_if"), suppress(NoValue):
        statements = [parse(text) for text in setup.drawn_if]
        if not all(map(is_statement, statements)):
            raise InputError('Each must be true or false of the settings, such as "a < b".')
        return all(evaluate(each, Values(values)) for each in statements)
    return False


def _written_in(step: Step, numbers: Changes) -> Step:
    """With no model there are no settings, so the numbers take the place of their names."""
    branches: dict[Node, Node] = {Name(name): parse(text) for name, text in numbers.items()}

    def expression(text: str) -> str:
        # What cannot be read is reported where it is used.
        with suppress(InputError):
            return source(with_branches(parse(text), branches))
        return text

    def words(text: str) -> str:
        return prose.rewritten(text, expression)

    return replace(
        step,
        text=words(step.text),
        hints=tuple(map(words, step.hints)),
        solution=words(step.solution),
        after=words(step.after),
        task=_task(step.task, expression, words),
    )


def _task(task: Task, expression: _Rewrite, words: _Rewrite) -> Task:
    if not isinstance(task, Fields):
        return _question(task, expression, words) if isinstance(task, Answer | Predict) else task
    fields = (
        replace(each, label=words(each.label), question=_question(each.question, expression, words))
        for each in task.fields
    )
    return replace(task, fields=tuple(fields))


def _question(
    question: Answer | Predict, expression: _Rewrite, words: _Rewrite
) -> Answer | Predict:
    follows = expression(question.follows)
    if isinstance(question, Predict):
        choices = (
            replace(x, text=words(x.text), feedback=words(x.feedback)) for x in question.choices
        )
        because = expression(question.because)
        return replace(question, choices=tuple(choices), because=because, follows=follows)
    wrong = (
        replace(x, answer=expression(x.answer), feedback=words(x.feedback)) for x in question.wrong
    )
    expected = expression(question.expected)
    return replace(question, expected=expected, wrong=tuple(wrong), follows=follows)
