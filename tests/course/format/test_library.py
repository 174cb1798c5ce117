import subprocess
import sys

import pytest

from predprey_tui.course.format import prose, route
from predprey_tui.course.format.library import load_course
from predprey_tui.course.format.prose import Phrase
from predprey_tui.course.progress.records import Record, Status, StepKey
from predprey_tui.support.errors import InputError


def step(name, keys=""):
    return f'[[step]]\nid = "{name}"\ntitle = "T"\ntext = "Text"\n{keys}\n'


@pytest.fixture
def course(write_lesson):
    write_lesson(step("a") + step("b"), step("c"), name="one")
    folder = write_lesson(step("d"), name="first").parent
    write_lesson(step("e"), name="extra")
    (folder / "course.toml").write_text('lessons = ["first", "one"]')
    return load_course(folder)


def test_the_way_through_a_course_crosses_parts_and_lessons(course):
    steps = [each for lesson in course.lessons for each in lesson.steps]
    assert [each.key.step for each in steps] == ["d", "a", "b", "c", "e"]
    assert [route.after(course, each, {}) for each in steps] == [*steps[1:], None]
    assert [route.before(course, each, {}) for each in steps] == [None, *steps[:-1]]
    assert course.part_of(course.step(StepKey("one", "part2", "c"))).id == "part2"
    assert course.step(StepKey("gone", "part2", "c")) is None
    with pytest.raises(InputError, match="Did you mean first"):
        course.lesson("frist")


def test_skipped_steps_are_offered_again_once_all_else_is_done(course):
    a, b, c = course.lesson("one").keys
    records = {a: Record(Status.REVEALED), b: Record(Status.SKIPPED)}
    assert route.first_unfinished(course, records, "one").key == c
    assert route.first_unfinished(course, records, "one", "part1").key == b
    records |= dict.fromkeys((b, c), Record(Status.SOLVED))
    assert route.first_unfinished(course, records, "one").key == a


def test_parts_are_in_the_order_of_their_numbers(write_lesson):
    (lesson,) = load_course(write_lesson(*[step("s")] * 11)).lessons
    assert [part.id for part in lesson.parts] == [f"part{number}" for number in range(1, 12)]


def test_a_step_adds_to_its_parts_lab_unless_it_names_another_model(write_lesson):
    part = 'set = { a = 2, b = 3 }\nknobs = ["a"]\nviews = "phase"\n'
    part += step("one", 'set = { b = 4, "α" = 1 }\nknobs = []') + step("two", 'model = "solar"')
    one, two = (each.setup for each in load_course(write_lesson(part)).lessons[0].steps)
    assert (one.settings, one.knobs) == ({"a": "2", "b": "4", "alpha": "1"}, ())
    assert (one.views, two.views, two.settings, two.knobs) == (("phase",), (), {}, ())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_saved_by_notepad_load(write_lesson, encoding):
    folder = write_lesson(step("s").replace('"Text"', '"""\nCafé\n\nau lait"""'))
    for file in folder.iterdir():
        file.write_text(file.read_text("utf-8"), encoding, newline="\r\n")
    assert load_course(folder).lessons[0].steps[0].text == "Café\n\nau lait"


def test_a_teachers_folder_with_a_fault_is_refused_by_line(write_lesson):
    with pytest.raises(InputError, match=r"1\.toml:7: Unknown key 'knob'. Did you mean knobs"):
        load_course(write_lesson(step("s", 'knob = ["a"]')))


def test_a_teachers_glossary_adds_to_the_built_in_one(example):
    terms = {entry.term: entry for entry in load_course(example).glossary}
    assert terms["yield"].symbol == "Y"
    assert "nullcline" in terms
    assert "yield" not in [entry.term for entry in load_course().glossary]


def test_showing_a_lessons_text_reads_one_lesson_and_imports_no_engine():
    script = """
import sys
from predprey_tui.course.marking.attempt import Attempt, Progress
from predprey_tui.course.format.library import load_course
course = load_course()
for step in course.lessons[0].steps:
    assert Attempt(step, Progress()).fill(step.text, quick=True)
print([lesson.id for lesson in course.lessons[1:] if "drafts" in vars(lesson)])
print({"numpy", "scipy", "plotext", "hypothesis", "textual"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\nset()\n"


def test_numbers_are_filled_in():
    values = {"x": -1234.5678, "kind": "saddle", "stable": False}
    text = "{x} {x:6} {kind} {stable} {{x}}"
    assert prose.fill(text, values.get) == "−1235 −1234.57 saddle no {x}"
    assert prose.placeholders(text) == ["x", "x", "kind", "stable"]


def test_emphasis_leaves_products_and_brackets_alone():
    assert prose.spans("**a** *b c* a*b*c 2 * 3 * 4 [red]") == (
        Phrase("a", bold=True),
        Phrase(" "),
        Phrase("b c", italic=True),
        Phrase(" a*b*c 2 * 3 * 4 [red]"),
    )


def test_paragraphs_lists_and_equations():
    text = "One\ntwo three:\n    x = *y*\n\n- four five\n  six\n2. seven\n"
    rows = ["One two", "three:", "  x = *y*", "", "• four five", "  six", "2. seven"]
    assert prose.wrapped(text, 11) == rows
