"""A limit on the size of files, put on the running class, stands for a full disk."""

import resource
from contextlib import suppress

from predprey_tui.course.progress.records import Status, StepKey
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
        ada.press(CTRL_C, "Your work is saved.")
        log = school.roster.folder / "serve.log"
        until(lambda: "ben's work is saved again" in log.read_text())
        assert "ben's work is NOT being saved: the disk" in log.read_text()
        assert "Traceback" not in school.printed
