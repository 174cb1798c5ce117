"""Every family's keys against the numerical engine, and against the marking."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predprey_tui.course.check.keys import disagreements
from predprey_tui.course.format.lesson import Answer, Predict
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.marking.sketches import SketchMarker
from predprey_tui.course.practice.problems import draw_problem, problem_on, suits
from predprey_tui.course.practice.templates import ANALYSIS, load_templates
from predprey_tui.course.progress.progress import Progress
from predprey_tui.dynamics.study import Study

TEMPLATES = load_templates()
SEEDS = st.integers(0, 10**6)


def test_there_are_thirty_structures_that_differ():
    shapes = {
        frozenset((part.id, who) for part, who in each.parts)
        for each in TEMPLATES.structures.values()
    }
    assert len(shapes) == len(TEMPLATES.structures) >= 30


@pytest.mark.parametrize("structure", TEMPLATES.structures.values(), ids=TEMPLATES.structures)
def test_each_structure_agrees_with_the_engine(structure):
    skill = ANALYSIS if suits(TEMPLATES, ANALYSIS, structure) else "classify"
    assert list(disagreements(problem_on(TEMPLATES, structure, skill, 1926))) == []


@pytest.mark.parametrize("skill", TEMPLATES.skills)
@settings(max_examples=3)
@given(seed=SEEDS)
def test_each_skill_agrees_with_the_engine_and_takes_only_its_key(skill, seed):
    problem = draw_problem(TEMPLATES, skill, seed)
    assert list(disagreements(problem)) == []
    for step in filter(problem.skill_of, problem.part.steps):
        refuse_then_accept(Attempt(step, Progress()))


def refuse_then_accept(attempt):
    task = attempt.task
    if isinstance(task, Predict):
        for index, choice in sorted(enumerate(task.choices), key=lambda each: each[1].right):
            assert attempt.choose(index).right == choice.right
    elif attempt.pad:
        marker = SketchMarker(attempt.pad, Study(attempt.start))
        right = marker.solution()
        attempt.pad.pins = [spoilt(pin, attempt.pad) for pin in right]
        assert not attempt.check_sketch().right
        attempt.pad.pins = right
        attempt.check_sketch()
    elif attempt.sheet:
        for index, question in enumerate(attempt.step.questions):
            for wrong in wrong_answers(question):
                assert not attempt.enter(index, wrong).right, wrong
            assert attempt.enter(index, right_answer(question)).right
    else:
        assert not any(attempt.answer(wrong).right for wrong in wrong_answers(task))
        attempt.answer(task.expected)
    assert attempt.finished


def spoilt(pin, pad):
    if pin.name:
        return replace(pin, signs=(-pin.signs[0], *pin.signs[1:]))
    return replace(
        pin,
        at=tuple((x + 0.37 * top) % top for x, (_, top) in zip(pin.at, pad.limits, strict=True)),
    )


def right_answer(question):
    if isinstance(question, Answer):
        return question.expected
    return next(choice.text for choice in question.choices if choice.right)


def wrong_answers(question):
    if isinstance(question, Answer):
        return [
            f"1.03 ({question.expected}) + 0.013 sign({question.expected}) + 0.007",
            f"-({question.expected}) - 0.07",
        ]
    return [choice.text for choice in question.choices if not choice.right]


def a_little_off(answer):
    if isinstance(answer, bool):
        return not answer
    if isinstance(answer, dict):
        return {name: a_little_off(x) for name, x in answer.items()}
    if isinstance(answer, list):
        return [*answer[:-1], a_little_off(answer[-1])]
    if isinstance(answer, str):
        return answer if answer in ("above", "below") else f"{answer} + 0.01"
    return answer * 1.01 + 0.01


@pytest.mark.parametrize("skill", [x for x in TEMPLATES.skills if x != "fault"])
def test_the_engine_notices_a_wrong_key(skill):
    problem = draw_problem(TEMPLATES, skill, 3)
    for question in (each for each in problem.questions if each.keys):
        keys = [{**key, "answer": a_little_off(key["answer"])} for key in question.keys]
        assert list(disagreements(replace(problem, questions=(replace(question, keys=keys),))))


def test_the_engine_notices_a_missing_equilibrium_and_a_misnamed_fault():
    for skill, change in [
        ("equilibria", lambda key: {"answer": key["answer"][1:]}),
        ("fault", lambda key: {**key, "fault": "rest" if key["fault"] == "turn" else "turn"}),
    ]:
        problem = draw_problem(TEMPLATES, skill, 3)
        (question,) = (each for each in problem.questions if each.keys)
        changed = replace(question, keys=[change(question.keys[0])])
        assert list(disagreements(replace(problem, questions=(changed,)))) == [skill]
