import pytest

from predprey_tui.course.format.lesson import Read
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.practice.problems import draw_problem
from predprey_tui.course.practice.templates import ANALYSIS, load_templates
from predprey_tui.course.progress.progress import Progress
from predprey_tui.support.errors import InputError

TEMPLATES = load_templates()


@pytest.mark.parametrize("skill", [*TEMPLATES.skills, ANALYSIS])
def test_every_step_opens_and_has_hints_and_a_solution(skill):
    progress = Progress()
    for step in draw_problem(TEMPLATES, skill, 1).part.steps:
        attempt = Attempt(step, progress)
        texts = [attempt.fill(step.text)]
        if not isinstance(step.task, Read):
            texts += [attempt.next_hint(), attempt.reveal().message]
        assert all(text and not {*text} & {*"${}"} for text in texts)


def test_a_seed_and_a_structure_give_the_problem_again():
    first = draw_problem(TEMPLATES, "classify", 7)
    other = draw_problem(TEMPLATES, "classify", 7, avoid=[first.structure])
    again = draw_problem(TEMPLATES, "classify", 7, structure=other.structure)
    assert other.structure != first.structure
    assert [x.text for x in again.part.steps] == [x.text for x in other.part.steps]


def test_an_unknown_skill_is_named():
    with pytest.raises(InputError, match="jacobian"):
        draw_problem(TEMPLATES, "jacobain", 1)
