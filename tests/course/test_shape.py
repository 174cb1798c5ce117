"""What the built-in course promises a student."""

import pytest

from predprey_tui.course.format.lesson import Fields
from predprey_tui.course.format.library import load_course
from tests.stored import FIXTURES

COURSE = load_course()
PARTS = {f"{lesson.id}/{part.id}": part for lesson in COURSE.lessons for part in lesson.parts}


def test_the_main_path_keeps_at_most_180_steps_of_the_first_release():
    first = set((FIXTURES / "version1/steps.txt").read_text("utf-8").split())
    main = {str(x.key) for lesson in COURSE.lessons for x in lesson.steps if not x.optional}
    assert 100 < len(first & main) <= 180


@pytest.mark.parametrize("part", PARTS.values(), ids=PARTS)
def test_a_part_opens_with_a_question_and_has_its_results_recalled(part):
    assert part.question.endswith("?")
    steps = [step for step in part.steps if not step.optional] or part.steps
    assert any(isinstance(step.task, Fields) or step.exercise for step in steps[-3:])


def test_every_tool_can_be_skipped_by_a_few_questions():
    tools = [part for part in PARTS.values() if part.title.startswith("Tool")]
    assert len(tools) == 6
    assert all(2 <= sum(step.quiz for step in part.steps) <= 4 for part in tools)
