"""However the server ends, work is kept and no process is left."""

import os
import re
import signal

from predprey_tui.course.progress.records import Status, StepKey
from tests.classroom.school import CODE, CTRL_C, ENTER, PIN, School, is_alive
from tests.classroom.terminal import until

ANSWER = StepKey("pond", "all", "answer")


def test_each_process_is_killed_in_turn_and_then_ctrl_c_tells_the_class(tmp_path):
    with School(tmp_path, on_terminal=(80, 24)) as school:
        school.teacher.sees("0 connected")
        _, frozen = school.with_lab(lambda: school.enrol("frozen"))
        os.kill(frozen, signal.SIGSTOP)
        ada = school.at_step("ada", ANSWER)
        ada.press(f"b/beta{ENTER}", "✓")
        processes = school.descendants()
        assert len(processes) == 4
        school.process.kill()
        assert ada.ends() == 255
        until(lambda: not any(map(is_alive, processes)))
        fingerprint = re.search(r"SHA256:\S+", school.printed)[0]
    assert school.history("ada").steps[ANSWER].status == Status.SOLVED

    with School(tmp_path, code=None, on_terminal=(80, 24)) as school:
        assert fingerprint in school.printed
        assert CODE in school.printed
        ada = school.log_in("ada", PIN)
        ada.sees("○○○●○ 4 of 5")
        school.teacher.sees("1 connected")
        screen_and_parent, labs = school.processes()
        for child in screen_and_parent:
            os.kill(child, signal.SIGKILL)
        ada.sees("the lab stopped unexpectedly")
        school.teacher.sees("the class goes on")
        assert not school.teacher.screen.is_full_screen
        ada, newcomer = school.log_in("ada", PIN), school.log_in("newcomer", CODE)
        ada.sees("○○○●○ 4 of 5")
        newcomer.sees("New PIN:")

        processes = labs | school.descendants()
        school.teacher.type(CTRL_C)
        for student in (ada, newcomer):
            assert student.ends() == 0
            assert "Your teacher has ended the class." in student.text
            assert not student.screen.is_full_screen
        assert school.teacher.ends() == 0
        assert not any(map(is_alive, processes))
        assert "Traceback" not in school.printed
        assert "the class has ended" in school.printed
