"""What a student is told after a natural slip in practice."""

import pytest

from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.practice.exact.writing import typed
from predprey_tui.course.practice.problems import problem_on
from predprey_tui.course.practice.templates import load_templates
from predprey_tui.course.progress.progress import Progress

TEMPLATES = load_templates()


def asked(structure, skill, step=None):
    problem = problem_on(TEMPLATES, TEMPLATES.structures[structure], skill, 1926)
    found = next(x for x in problem.part.steps if x.key.step == (step or skill))
    return Attempt(found, Progress()), problem.specimen


def test_a_swapped_nullcline_is_not_right_so_far_for_meeting_the_true_one():
    attempt, specimen = asked("territorial-predator", "nullclines")
    prey, _ = specimen.states
    level, slope = (question.expected for question in attempt.step.questions)
    assert "swapped" in attempt.enter(0, slope).message
    assert f"Should {prey} matter" in attempt.enter(0, f"7 {prey} + 1").message
    assert "Right so far" in attempt.enter(0, f"({level}) {prey} / {prey}").message
    assert "where" not in attempt.enter(1, f"{prey} = 3").message


@pytest.mark.parametrize("point", ["(0,0)", "(0, 0)", "0, 0"])
def test_a_whole_point_is_not_read_as_a_decimal(point):
    attempt, _ = asked("territorial-predator", "equilibria")
    assert "One at a time" in attempt.enter(0, point).message
    assert not attempt.reading(point, 0).readable and attempt.sheet.right[0] is None
    assert attempt.enter(0, "0,0").right


def test_a_slope_at_the_wrong_equilibrium_is_named():
    attempt, specimen = asked("territorial-predator", "jacobian")
    at_origin = specimen.slopes[0][0].at(dict.fromkeys(specimen.states, 0))
    assert "another equilibrium" in attempt.enter(0, typed(at_origin)).message
    assert "another" not in attempt.enter(0, "123").message


def test_a_species_left_out_is_not_called_the_right_symbols():
    attempt, specimen = asked("territorial-predator", "jacobian", "jacobian-formulas")
    prey, predator = specimen.states
    assert "left out" in attempt.enter(3, f"{prey} + 17").message
    assert "each term" in attempt.enter(3, f"{prey} + {predator} + 17").message


def test_an_allee_threshold_is_not_where_the_prey_settle():
    attempt, specimen = asked("allee-type1", "invasion")
    prey, predator = specimen.states
    least = min(x[prey] for x in specimen.equilibria if x[prey] and not x[predator])
    assert "unstable" in attempt.enter(0, typed(least)).message
