"""docs/course.md against the `covers` of the lessons' steps."""

import re
from pathlib import Path

import pytest

from predprey_tui.claims.catalogue import catalogue
from predprey_tui.course.format.library import load_course
from predprey_tui.models.library import load_model

PAGE = (Path(__file__).parents[2] / "docs/course.md").read_text("utf-8")
STEPS = {
    f"{lesson.id}/{step.key.part}/{step.key.step}": step
    for lesson in load_course().lessons
    for step in lesson.steps
}
FIGURES = {
    **{f"Part I, fig. {number}": f"part1-fig{number}" for number in range(1, 13)},
    **{f"Part II, fig. {number}": f"part2-fig{number}" for number in range(1, 16)},
    **{f"chapter, fig. {number}": f"chapter-fig{number}" for number in ("5.5", "5.6")},
}


def names_in_row(heading):
    (row,) = re.findall(rf"^\| {re.escape(heading)} \|.*", PAGE, re.MULTILINE)
    return re.findall("`(.+?)`", row)


@pytest.mark.parametrize("figure", FIGURES)
def test_a_figure_has_its_step_and_presets(figure):
    step, model, *presets = names_in_row(figure)
    assert FIGURES[figure] in STEPS[step].covers
    assert presets
    for name in presets:
        preset = load_model(model).presets[name]
        assert re.match(rf"Fig\. {figure.split()[-1]}\D", preset.title)
        assert preset.view


@pytest.mark.parametrize("number", range(1, 15))
def test_a_slip_has_its_step_and_its_refuted_claim(number):
    step, claim = names_in_row(str(number))
    assert f"slip-{number}" in STEPS[step].covers
    assert catalogue()[claim].expected == "refuted"


def test_whatever_a_step_covers_is_on_the_page():
    tables, *lessons = PAGE.split("\n### ")
    listed = re.findall(r"`([a-z-]+/[\w/-]+)`", tables)
    for section in lessons:
        listed += [f"{section.split()[0]}/{x}" for x in re.findall(r"`(\S+/\S+)`", section)]
    assert all(STEPS[path].covers for path in listed)
    assert {tag for path in listed for tag in STEPS[path].covers} == {
        tag for step in STEPS.values() for tag in step.covers
    }
