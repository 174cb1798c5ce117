"""Drawn numbers, and parts on an unseen model."""

import pytest

from predprey_tui.course.format.library import load_course
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.practice.variants import SEED
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status

STEP = """
[[step]]
id = "{id}"
kind = "answer"
title = "T"
text = "{{a}} and {{b}}"
number = "a / b"
hints = ["H"]
solution = "{{a / b}}"
"""
DRAWN = 'drawn = { a = [2, 3, 5, 7, 11], b = [0.5, 4, 6, 8] }\ndrawn_if = ["a > b"]\n'


def student(tmp_path, seed):
    progress = Progress(tmp_path / f"{seed}.sqlite3")
    progress.set_preference(SEED, str(seed))
    return progress


def numbers(step, progress):
    attempt = Attempt(step, progress)
    return tuple(map(float, attempt.fill(attempt.step.text).split(" and ")))


@pytest.fixture(params=["lv", ""], ids=["settings", "no model"])
def step(request, write_lesson):
    folder = write_lesson(STEP.format(id="s") + DRAWN, model=request.param)
    return load_course(folder).lessons[0].steps[0]


def test_students_get_their_own_numbers_and_are_marked_by_them(step, tmp_path):
    drawn = [numbers(step, student(tmp_path, seed)) for seed in range(8)]
    assert len(set(drawn)) > 3 and all(a > b for a, b in drawn)
    (a, b), attempt = drawn[0], Attempt(step, student(tmp_path, 0))
    c, d = next((c, d) for c, d in drawn if c / d != a / b)
    assert not attempt.answer(f"{c}/{d}").right and attempt.answer(f"{a}/{b}").right


def test_numbers_stay_until_a_revealed_step_is_done_again(step):
    first = numbers(step, Progress())
    Attempt(step, Progress()).answer("{}/{}".format(*first))
    Attempt(step, Progress()).reset()
    seen = [first]
    for _ in range(4):
        assert numbers(step, Progress()) == seen[-1]
        attempt = Attempt(step, Progress())
        attempt.reveal()
        assert numbers(step, Progress()) == seen[-1] and "new numbers" in attempt.reset_warning
        attempt.reset()
        seen.append(numbers(step, Progress()))
    assert len(set(seen)) == len(seen)


def test_a_part_shares_its_numbers_and_draws_afresh_as_one(write_lesson):
    folder = write_lesson(DRAWN + STEP.format(id="one") + STEP.format(id="two"))
    (one, two), progress = load_course(folder).lessons[0].steps, Progress()
    first = numbers(one, progress)
    Attempt(one, progress).answer("{}/{}".format(*first))
    Attempt(two, progress).reveal()
    assert numbers(one, progress) == numbers(two, progress) == first
    assert Attempt(two, progress).reset() == one.key
    assert progress.record(one.key).status is Status.OPEN
    assert numbers(one, progress) == numbers(two, progress) != first


def test_revealing_as_many_steps_as_there_are_variants_still_brings_a_fresh_one(write_lesson):
    drawn = "drawn = { a = [2, 3], b = [4] }\n"
    steps = (
        load_course(write_lesson(STEP.format(id="x") + drawn + STEP.format(id="y") + drawn))
        .lessons[0]
        .steps
    )
    first = numbers(steps[0], Progress())
    for step in steps:
        Attempt(step, Progress()).reveal()
    Attempt(steps[1], Progress()).reset()
    assert numbers(steps[0], Progress()) == numbers(steps[1], Progress()) != first


def test_equations_are_written_with_the_drawn_numbers(attempt_at):
    attempt = attempt_at('drawn = { a = [7, 9] }\nwritten_as = { n = "n ({a} - alpha p)" }')
    assert attempt.equation_lines()[0] == f"ṅ = n ({attempt.start.value('a'):g} − α p)"


def test_each_lesson_ends_on_an_unseen_model_which_changes_after_a_reveal():
    progress = Progress()
    for lesson in load_course().lessons:
        assert lesson.parts[-1].title == "On your own"
    _, first, second, *_ = lesson.parts[-1].steps
    model = Attempt(first, progress).start.model
    assert Attempt(second, Progress()).equation_lines() == model.equation_lines()
    Attempt(first, progress).reveal()
    Attempt(first, progress).reset()
    assert Attempt(second, progress).start.model.id != model.id


def test_two_windows_opened_on_a_new_store_draw_the_same_numbers(step):
    first, second = Progress(), Progress()
    numbers(step, first)
    seed = first.preference(SEED)
    assert numbers(step, second) == numbers(step, first)
    assert Progress().preference(SEED) == seed
