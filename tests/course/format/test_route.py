import pytest

from predprey_tui.course.format import route
from predprey_tui.course.format.library import load_course
from predprey_tui.course.progress.records import Record, Status

SOLVED = Record(Status.SOLVED)
QUIZ = 'kind = "answer"\nnumber = 1\nquiz = true'


def step(name, keys=""):
    return f'[[step]]\nid = "{name}"\ntitle = "T"\ntext = "Text"\n{keys}\n'


@pytest.fixture
def course(write_lesson):
    write_lesson(
        'question = "Why?"\n' + step("x", "optional = true") + step("a"),
        "optional = true\n" + step("y"),
        step("teach") + step("more") + step("q1", QUIZ) + step("q2", QUIZ),
        name="one",
    )
    return load_course(write_lesson(step("b"), name="two").parent)


@pytest.fixture
def steps(course):
    return {each.key.step: each for lesson in course.lessons for each in lesson.steps}


def walk(move, course, step, records):
    following = move(course, step, records)
    return [following.key.step, *walk(move, course, following, records)] if following else []


def test_the_main_path_leaves_optional_steps_to_the_end_of_their_lesson(course, steps):
    done = {steps[name].key: SOLVED for name in ("teach", "more", "q1", "q2", "x")}
    assert route.first_unfinished(course, {}) is steps["a"]
    assert walk(route.after, course, steps["a"], done) == ["teach", "more", "q1", "q2", "b"]
    assert walk(route.after, course, steps["x"], done) == ["y", "b"]
    assert walk(route.before, course, steps["y"], done) == ["x", "q2", "q1", "more", "teach", "a"]
    assert route.before(course, steps["b"], done) is steps["q2"]
    assert route.offered_after(course, steps["q2"], done) == [steps["y"]]
    assert route.offered_after(course, steps["a"], done) == []
    assert route.first_unfinished(course, {}, "one", "part2") is steps["y"]


def test_a_part_opens_with_its_question(steps):
    assert (steps["a"].text, steps["x"].text) == ("**Why?**\n\nText", "Text")


def test_passing_the_quiz_replaces_the_part(course, steps):
    part = course.part_of(steps["teach"])
    assert route.quiz_instead_of(part, steps["teach"], {}) is steps["q1"]
    records = {steps[name].key: SOLVED for name in ("a", "q1")}
    assert route.after(course, steps["q1"], records) is steps["q2"]
    records[steps["q2"].key] = SOLVED
    assert route.after(course, steps["q2"], records) is steps["b"]
    assert route.first_unfinished(course, records) is steps["b"]
    assert route.main_steps([part], records) == [steps["q1"], steps["q2"]]
    assert route.after(course, steps["teach"], records) is steps["more"]


@pytest.mark.parametrize(
    "miss",
    [Record(Status.SOLVED, hints=1), Record(Status.SOLVED, wrong_tries=1), Record(Status.REVEALED)],
)
def test_a_miss_leads_back_to_the_teaching(course, steps, miss):
    records = {steps["q1"].key: miss}
    assert route.after(course, steps["q1"], records) is steps["teach"]
    assert route.quiz_instead_of(course.part_of(steps["q1"]), steps["teach"], records) is None
