"""Plain text in a class, through the real OpenSSH client."""

import pytest

from predprey_tui.course.progress.records import Status, StepKey
from tests.classroom.school import CODE, DOWN, ENTER, PIN, School
from tests.classroom.terminal import until


@pytest.fixture(scope="module")
def school(tmp_path_factory):
    with School(tmp_path_factory.mktemp("school")) as school:
        yield school


@pytest.mark.parametrize("terminal", ["-t", "-T"])
def test_a_student_joins_in_plain_text_and_earns_a_record(school, terminal):
    name = f"plain{terminal.islower():d}"
    ada = school.log_in(name, CODE, terminal, command=["plain"])
    ada.sees("New PIN:")
    ada.press(f"{PIN}{ENTER}{PIN}{ENTER}", "Enter to go on")
    ada.press(ENTER, "Your choice")
    ada.press(f"9\x7f2{ENTER}", "Solved.")
    school.prints(f"{name} is at 1.1.2")
    ada.press(f"quit{ENTER}", "Your work is saved")
    assert school.history(name).steps[StepKey("pond", "all", "predict")].status is Status.SOLVED


def test_display_leads_to_plain_text_and_its_menu_leads_back(school):
    ben = school.at_step("ben", StepKey("pond", "all", "read"))
    ben.type("m")
    ben.choose("Display")
    ben.sees("plain text, line")
    ben.press(DOWN * 9 + ENTER, "Enter to go on")
    until(lambda: school.history("ben").preferences["plain"])
    ben.press(f"menu{ENTER}", "4. Use the full screen")
    ben.press(f"4{ENTER}", "1 of 5")
    until(lambda: ben.screen.is_full_screen)
    ben.close()
