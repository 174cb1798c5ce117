"""A worksheet or an exam: problems for paper, with their key, as text or as plain data."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, islice
from random import Random
from typing import Any

from predprey_tui.course.format import prose
from predprey_tui.course.format.lesson import Predict, Step
from predprey_tui.course.practice.composer import Question, plain
from predprey_tui.course.practice.exact.writing import typed, unbroken
from predprey_tui.course.practice.problems import Problem, draw_problem
from predprey_tui.course.practice.templates import ANALYSIS, Templates

WIDTH = 78
_LABEL = 4


def draw_sheet(
    templates: Templates, count: int, seed: int, skill: str | None = None, level: int | None = None
) -> list[Problem]:
    """No structure comes again until all have come. A longer sheet starts as a shorter one does."""
    random = Random(f"sheet/{seed}")
    skills = cycle([skill]) if skill else _mixed(templates, random, level)
    problems: list[Problem] = []
    for each in islice(skills, count):
        avoid = [problem.structure for problem in problems]
        own_seed = random.randrange(10**6)
        problems.append(draw_problem(templates, each, own_seed, avoid, level, on_paper=True))
    return problems


def _mixed(templates: Templates, random: Random, level: int | None) -> Iterator[str]:
    """Full analyses, in turn with the skills that they leave out or only sometimes reach."""
    chained = {step for chain in ("1", "2") for step in templates.chains[chain]}
    structures = [x for x in templates.structures.values() if not level or x.level <= level]
    others = [
        skill.id
        for skill in templates.skills.values()
        if chained.isdisjoint(skill.steps) and any(map(skill.suits, structures))
    ]
    random.shuffle(others)
    return (skill for other in cycle(others) for skill in (ANALYSIS, other))


def as_data(problem: Problem, *, with_key: bool) -> dict[str, Any]:
    specimen = problem.specimen
    model = {
        "equations": {state: typed(rate) for state, rate in specimen.cast.rates.items()},
        "parameters": plain(specimen.values),
        "species": specimen.cast.nouns,
    }
    questions = [
        {"skill": each.skill, "text": _flat(each.paper), **key}
        | ({"solution": _flat(each.step.solution)} if with_key else {})
        for each in _tasks(problem)
        for key in each.keys
    ]
    return {
        "structure": problem.structure,
        "title": problem.part.title,
        "story": _flat(problem.questions[0].paper),
        "model": model,
        "questions": questions,
    }


def question_lines(
    problems: Sequence[Problem], plot_of: Callable[[Step], list[str]]
) -> Iterator[str]:
    for number, problem in enumerate(problems, 1):
        yield from ("", f"{number}. {problem.part.title}", "")
        yield from _rows(problem.questions[0].paper)
        for label, question in _labelled(problem):
            task = question.step.task
            yield from ("", *_rows(question.paper, label))
            if isinstance(task, Predict):
                if task.uncovered:
                    yield from ("", *plot_of(question.step))
                yield ""
                for index, choice in enumerate(task.choices, 1):
                    yield from _rows(f"[{index}] {choice.text}", " " * _LABEL)


def key_lines(problems: Sequence[Problem]) -> Iterator[str]:
    for number, problem in enumerate(problems, 1):
        yield from ("", f"{number}. {problem.part.title}")
        for label, question in _labelled(problem):
            task, text = question.step.task, question.step.solution
            if isinstance(task, Predict):
                index = next(i for i, choice in enumerate(task.choices) if choice.right)
                text = f"[{index + 1}] {task.choices[index].text}\n\n{text}"
            yield from ("", *_rows(text, label))


def _tasks(problem: Problem) -> list[Question]:
    return [each for each in problem.questions if each.skill]


def _labelled(problem: Problem) -> Iterator[tuple[str, Question]]:
    tasks = _tasks(problem)
    for index, question in enumerate(tasks):
        yield f"({chr(ord('a') + index)}) " * (len(tasks) > 1), question


def _rows(text: str, label: str = "", width: int = WIDTH) -> list[str]:
    # The first line keeps a text that is all equations from losing its indent.
    rows = prose.wrapped(f".\n\n{unbroken(text)}", width - len(label))[2:]
    margins = [label, *[" " * len(label)] * len(rows)]
    return [(x + y).replace(prose.TIE, " ").rstrip() for x, y in zip(margins, rows, strict=False)]


def _flat(text: str) -> str:
    """A line to each paragraph."""
    return re.sub(r"\n\n+", "\n", "\n".join(_rows(text, width=10**4)))
