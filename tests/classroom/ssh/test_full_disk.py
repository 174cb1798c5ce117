"""A limit on the size of files, put on the running class, stands for a full disk."""

import re
import resource
import shutil
from contextlib import suppress
from pathlib import Path

from predprey_tui.course.progress.records import Status, StepKey
from predprey_tui.course.progress.transfer import read_export
from tests.classroom.school import CODE, CTRL_C, ENTER, PIN, School
from tests.classroom.terminal import until

ANSWER = StepKey("pond", "all", "answer")
FULL, ROOMY = 0, resource.RLIM_INFINITY


def set_disk(school, size):
    for process in (school.process.pid, *school.descendants()):
        with suppress(ProcessLookupError):
            resource.prlimit(process, resource.RLIMIT_FSIZE, (size, ROOMY))


def is_solved(school, name):
    return school.history(name).steps[ANSWER].status == Status.SOLVED


def test_everyone_hears_the_truth_and_the_work_is_saved_as_soon_as_it_can_be(tmp_path):
    with School(tmp_path, on_terminal=(80, 24)) as school:
        ada, ben, cleo = (school.at_step(name, ANSWER) for name in ("ada", "ben", "cleo"))
        set_disk(school, FULL)
        for student in (ada, ben, cleo):
            student.press(f"b/beta{ENTER}", "✓")
            student.sees("Your work is not being saved: the disk")
        school.teacher.sees("NOT saving the work of 3 students: the disk")
        for student in (ben, cleo):
            student.press(CTRL_C, "Your latest work is NOT saved yet")
            assert "Your work is saved" not in student.everything
        late = school.log_in("late", CODE)
        late.sees("New PIN:")
        late.press(f"{PIN}{ENTER}{PIN}{ENTER}", "Your PIN could not be saved: the disk")
        cleo = school.log_in("cleo", PIN)
        cleo.sees("○○○●○ 4 of 5")
        assert not any(is_solved(school, name) for name in ("ada", "ben", "cleo"))

        set_disk(school, ROOMY)
        until(lambda: all(is_solved(school, name) for name in ("ada", "ben", "cleo")))
        for screen in (ada, cleo, school.teacher):
            screen.sees("all the work is saved")
        ada.press(CTRL_C, "Your work is saved.")
        log = school.roster.folder / "serve.log"
        until(lambda: "ben's work is saved again" in log.read_text())
        assert "ben's work is NOT being saved: the disk" in log.read_text()

        school.roster.path.unlink()
        school.teacher.sees("the class list was missing")
        until(lambda: school.roster.setting("code") == CODE)
        ben = school.log_in("ben", PIN)
        ben.sees("○○○●○ 4 of 5")

        # Room for an export, but not for a page of the store.
        set_disk(school, 4000)
        ben.press(ENTER, "not being saved")
        school.process.terminate()
        ben.sees("ended the class. Your latest work is NOT saved")
        school.teacher.ends()
        copy = Path(re.search(r"predprey report --import (\S+)", school.printed)[1])
        assert read_export(copy).student == "ben"
        shutil.rmtree(copy.parent)
        assert "Traceback" not in school.printed
