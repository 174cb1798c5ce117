"""The classic slips, in a teacher's steps that foresee none of them."""

import pytest

from predprey_tui.course.marking.sketchpad import Pin

ENTRY = 'formula = "lam p"\nasks = "diff(rate(p), n)"'
PREY_NULLCLINE = 'formula = "(a - b n) / c"'
SLIPS = [
    (ENTRY, "-c n", "rows and columns are swapped"),
    ('number = "eq(diff(rate(p), n))"', "-c k / lam", "rows and columns are swapped"),
    ('formula = "a - 2 b n - c p"\nasks = "diff(rate(n), n)"', "-b", "growth per head"),
    ('formula = "a - 2 b n - c p"\nasks = "diff(rate(n), n)"', "a - 2 b n + c p", "front of c p"),
    (PREY_NULLCLINE, "(a + b n) / c", "sign in front of b n"),
    (PREY_NULLCLINE, "k / lam", "nullclines are swapped"),
    ('formula = "k / lam"', "(a - b n) / c", "nullclines are swapped"),
    ('number = "n_equilibria"', "2", "on an axis"),
    ('number = "n_equilibria"', "4", "Too many"),
]


@pytest.mark.parametrize(("keys", "typed", "remark"), SLIPS)
def test_a_slip_is_named(attempt_at, keys, typed, remark):
    verdict = attempt_at(f'kind = "answer"\n{keys}', model="logistic").answer(typed)
    assert not verdict.right and remark in verdict.message


@pytest.mark.parametrize(("keys", "typed"), [(ENTRY, "lam n"), (PREY_NULLCLINE, "a / c")])
def test_another_mistake_is_not_called_one(attempt_at, keys, typed):
    message = attempt_at(f'kind = "answer"\n{keys}', model="logistic").answer(typed).message
    assert "swapped" not in message and "sign" not in message


def test_a_nullcline_may_be_just_the_other_state(attempt_at):
    assert attempt_at('kind = "answer"\nformula = "n"\nlabel = "p"').answer("p = n").right


def test_a_sketch_of_the_other_nullcline_is_named(attempt_at):
    view = 'views = [{ kind = "phase", x_range = [0, 60], y_range = [0, 30] }]'
    attempt = attempt_at(f'kind = "sketch"\ndraw = "nullcline"\nof = "n"\n{view}')
    attempt.pad.pins = [Pin((20.0, 2.0)), Pin((20.0, 28.0))]
    assert "nullclines are swapped" in attempt.check_sketch().message
