"""Practice by key presses, at 80x24."""

from itertools import count

import pytest

from predprey_tui.course.format.library import load_course
from tests.ui.lesson.solving import solve
from tests.ui.student import student

COURSE = load_course()


@pytest.fixture(autouse=True)
def seeded(monkeypatch):
    seeds = count(1)
    monkeypatch.setattr("secrets.randbelow", lambda _: next(seeds))


def finish_problem(pupil):
    while "How it went" not in pupil.screen:
        solve(pupil)
        pupil.press("n")


def test_three_unaided_problems_master_a_skill_and_it_travels(predprey, tmp_path, home):
    with student(lambda app: app.open_practice(), course=COURSE) as pupil:
        assert "0 of 14 mastered" in pupil.screen
        pupil.choose("Classify an equilibrium")
        for standing in ("1 of 3 in a row", "2 of 3 in a row"):
            finish_problem(pupil)
            assert standing in pupil.screen
            pupil.choose("Next problem")
        finish_problem(pupil)
        assert "mastered, back tomorrow" in pupil.screen
    predprey("progress", "export", tmp_path / "me.json")
    for path in home.iterdir():
        path.unlink()
    assert "mastered" not in predprey("progress").out
    predprey("progress", "import", tmp_path / "me.json")
    assert "classify    mastered" in predprey("progress").out


def test_a_full_analysis_keeps_its_plot_covered_and_is_taken_up_again():
    with student(lambda app: app.practise("analysis"), course=COURSE) as pupil:
        pupil.press("n")
        assert pupil.app.workspace.attempt.plot_hidden
        solve(pupil)
        pupil.press("n")
        left_at = pupil.app.current_step.key
    with student(lambda app: app.open_practice(), course=COURSE) as pupil:
        pupil.choose("Carry on")
        assert pupil.app.current_step.key == left_at
        finish_problem(pupil)
        assert "shaky" not in pupil.screen


def test_a_skill_links_to_the_part_that_teaches_it():
    with student(lambda app: app.open_practice(), course=COURSE) as pupil:
        while "“Tool: the Jacobian” teaches it" not in pupil.screen:
            pupil.press("down")
        pupil.press("l")
        assert pupil.app.current_step.key.part == "jacobian"
