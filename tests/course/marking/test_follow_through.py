import pytest

from predprey_tui.course.format.library import load_course
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.practice.problems import draw_problem
from predprey_tui.course.practice.templates import ANALYSIS, load_templates
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status

PART = """
[[step]]
id = "prey"
kind = "answer"
title = "T"
text = "T"
number = "n_eq"
name = "rest"

[[step]]
id = "double"
kind = "answer"
title = "T"
text = "Double {rest}."
number = "2 n_eq"
follows = "2 rest"
"""


@pytest.fixture
def attempts(write_lesson):
    steps, progress = load_course(write_lesson(PART)).lessons[0].steps, Progress()
    return (Attempt(step, progress) for step in steps)


def test_a_wrong_answer_is_carried_on_and_the_marking_says_so(attempts):
    first = next(attempts)
    first.answer("7")
    first.skip()
    second = next(attempts)
    assert second.fill(second.step.text).startswith("Double 7.\n\n*This goes on from your own")
    assert not second.answer("15").right
    verdict = second.answer("14")
    assert verdict.right and "your own earlier answer" in verdict.message
    assert second.status is Status.SOLVED


@pytest.mark.parametrize("then", [lambda x: x.answer("20"), Attempt.reveal])
def test_an_answer_that_was_put_right_is_not_carried_on(attempts, then):
    first = next(attempts)
    first.answer("7")
    then(first)
    second = next(attempts)
    assert second.fill(second.step.text) == "Double 20."
    assert not second.answer("14").right
    assert second.answer("40").message == ""


def analysis():
    problem = draw_problem(load_templates(), ANALYSIS, 1, structure="logistic-type1")
    progress, steps = Progress(), {step.key.step: step for step in problem.part.steps}
    return problem.specimen, lambda name: Attempt(steps[name], progress)


def test_a_wrong_equilibrium_is_carried_through_the_jacobian_to_its_kind():
    specimen, attempt_at = analysis()
    prey, predator = specimen.states
    own = {prey: specimen.focus[prey], predator: 50 * specimen.focus[predator]}
    rests, others = attempt_at("equilibria"), specimen.equilibria[:-1]
    for index, x in enumerate(x for point in (own, *others) for x in point.values()):
        assert rests.enter(index, str(x)).right == (index != 1)
    rests.skip()

    matrix, rows = attempt_at("jacobian"), specimen.jacobian(own)
    assert f"{predator} = {own[predator]}" in matrix.fill(matrix.step.text)
    verdicts = [matrix.enter(i, str(x)) for i, x in enumerate(rows[0] + rows[1])]
    assert all(x.right for x in verdicts) and "your own" in verdicts[-1].message

    kind, ((a, b), (c, d)) = attempt_at("classify"), rows
    assert (a + d) ** 2 > 4 * (a * d - b * c) > 0
    assert kind.enter(0, str(a + d)).right and kind.enter(1, str(a * d - b * c)).right
    assert not kind.enter(2, "saddle").right
    assert kind.enter(2, "stable node").right and kind.finished


def test_what_followed_from_an_entry_is_asked_again_when_that_is_mended():
    _, attempt_at = analysis()
    kind = attempt_at("classify")
    trace, det, _ = kind.step.questions
    kind.enter(0, trace.expected)
    assert not kind.enter(1, "-77").right
    assert "your own" in kind.enter(2, "saddle").message
    assert "“kind” again" in kind.enter(1, det.expected).message
    assert not kind.finished and not kind.enter(2, "saddle").right
