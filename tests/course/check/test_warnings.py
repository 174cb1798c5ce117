import pytest

from predprey_tui.course.check.step_check import StepCheck

HELP = 'hints = ["H"]\nsolution = "S"\n'
CHOICE = 'kind = "fields"\n[[step.field]]\nlabel = "n"\nright = "0"\nfeedback = "No."\n'
BOATS = (
    'kind = "break"\nstatement = "exists(n_eq)"\nvary = { f = [0, 2], a = [0.5, 2] }\n'
    "counterexample = { f = 1.5 }\n"
)


def answer(formula, changes):
    return f'kind = "answer"\nformula = "{formula}"\nset = {{ {changes} }}'


def explore(knob, value, goal, after, because=""):
    return (
        f'kind = "explore"\nknobs = ["{knob}"]\nsolved_by = {{ {knob} = {value} }}\n'
        f'after = "{after}"\nbecause = "{because}"\n[[step.goal]]\nlabel = "G"\nwhen = "{goal}"'
    )


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        (answer("a / alpha", ""), "Here a = 1, which would hide a slip"),
        (answer("a / b", "a = 1.5"), "Here a = b, which"),
        (answer("(b + f) / beta", ""), "Here f = 0, which"),
        (answer("a / b", "a = 2"), ""),
        (answer("b / beta", ""), ""),
        ('kind = "answer"\nnumber = "20"\nreadouts = ["n_eq"]', "n_eq gives the answer away"),
        ('kind = "answer"\nnumber = "20"\nreadouts = ["p_eq"]', ""),
        (BOATS + 'repair = "f < 0.5"', "where this repair fails"),
        (BOATS + 'repair = "f < 0.5"\nlimited = true', ""),
        (BOATS + 'repair = "f < a"', ""),
        (CHOICE + 'choices = ["0", "1"]', "Typing 1 could mean either"),
        (CHOICE + 'choices = ["1", "0"]', ""),
        (explore("p0", 2, "p0 < 3", "{period}"), "at p₀ = 0, where {period} is none"),
        (explore("p0", 2, "0 < p0 < 3", "{period}"), ""),
        (explore("p0", 2, "p0 < 3", "About {n_eq}"), "there is no p, so {n_eq} is never reached"),
        (explore("b", 3, "b != 1.5", "More", "n_eq > 20"), "where because is false"),
        (explore("b", 3, "b > 2", "More", "n_eq > 20"), ""),
        (explore("b", 3, "b != 1.5", "Up from {at(n_eq, b = 1.5)} to {n_eq}"), "change places"),
    ],
)
def test_what_could_mislead_a_student_is_a_warning_and_no_fault(attempt_at, keys, warning):
    check = StepCheck(attempt_at(HELP + keys).step).run()
    assert not check.faults
    assert [warning in each.problem for each in check.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        (explore("b", 3, "b > 2", "More", "n_eq < 20"), "false at the settings in solved_by"),
        (answer("b / beta", "") + '\nunit = "3 + 4"', "Write a unit as"),
    ],
)
def test_a_false_because_and_an_unreadable_unit_are_faults(attempt_at, keys, fault):
    (found,) = StepCheck(attempt_at(HELP + keys).step).run().faults
    assert fault in found.problem
