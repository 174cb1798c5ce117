"""One class from the teacher's terminal, with students on the real OpenSSH client."""

from predprey_tui.course.progress.records import StepKey
from tests.classroom.school import (
    CTRL_C,
    CTRL_O,
    CTRL_T,
    DOWN,
    ENTER,
    ESCAPE,
    PREDPREY,
    Classroom,
    School,
    is_alive,
)

ANSWER = StepKey("pond", "all", "answer")


def test_a_lesson_from_the_teachers_screen(tmp_path):
    with School(tmp_path, on_terminal=(80, 24)) as school:
        teacher = school.teacher
        teacher.sees(f"join with ssh -p {school.port} NAME@127.0.0.1")
        ada, ben = school.at_step("ada", ANSWER), school.enrol("ben")
        teacher.sees("2 connected")
        teacher.sees("ben the tour")
        for wrong, feedback in (("a/alpha", "predators."), ("2b", "✗"), ("3b", "✗")):
            tries = school.history("ada").steps[ANSWER].wrong_tries
            ada.press(f"\x15{wrong}{ENTER}", feedback)
            ada.until(lambda n=tries: school.history("ada").steps[ANSWER].wrong_tries > n)
        teacher.sees("1 stuck")
        teacher.sees("stuck (3 wrong), last answer: 3b")
        teacher.leave("p", "ada")
        teacher.sees("a/alpha 1")
        assert "ben" not in teacher.text

        teacher.press("[[i", "Step 1.1.2 Predict")
        teacher.press(ENTER, "Invited 2")
        for student in (ada, ben):
            student.sees("Your teacher invites you to “Predict”")
            student.press(CTRL_O, "go there")
        ada.leave(ESCAPE, "invites you")
        ben.press("y", "What does doubling a do?")
        ben.press("1", "Look again.")
        teacher.sees("More prey 1")
        assert "✓" not in teacher.text
        teacher.press("a", "✓ More predators 0")
        assert "Give the prey's level." in ada.text

        teacher.press("o", "Open a model")
        teacher.press(f"solar{ENTER}", "Lab ›")
        teacher.press(f"=0.375{ENTER}", "0.375")
        teacher.press(CTRL_O, "The lab, with your settings")
        teacher.press(ENTER, "Invited 2")
        ben.sees("invites you to the lab")
        ben.press(CTRL_O, "go there")
        ben.press("y", "These are your teacher's settings.")
        ben.sees("0.375")

        teacher.press(CTRL_T, "p names")
        teacher.press("p", "ben the lab")
        teacher.press(DOWN, "ben: the lab")
        teacher.press("r", "ben will have to join again")
        teacher.type("y")
        ben.sees("Your teacher reset your PIN.")

        processes = school.descendants()
        teacher.type(CTRL_C)
        ada.sees("Your teacher has ended the class.")
        assert teacher.ends() == 0
        assert not teacher.screen.is_full_screen
        assert not any(map(is_alive, processes))


def test_the_lab_runs_with_the_bare_environment_of_a_login_or_of_tmux(tmp_path):
    student = Classroom(tmp_path).run(PREDPREY, TERM="screen", LANG="")
    try:
        student.sees("tour of the keys")
        student.type("q")
        assert student.ends() == 0
    finally:
        student.close()
