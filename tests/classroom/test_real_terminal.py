"""The app on a real pseudo-terminal, alone and in a class: a slow link, and one that drops."""

import re
import resource
import signal
import time

import pytest

from predprey_tui.course.progress.progress import read_history
from predprey_tui.course.progress.records import StepKey
from predprey_tui.support.keystrokes import ESC, SHORT_WAIT, STATUS_REPORT, STATUS_REQUEST
from predprey_tui.ui.lesson.screen import TYPING_PAUSE
from tests.classroom.school import CTRL_C, ENTER, PIN, POND, PREDPREY, Classroom, School
from tests.classroom.terminal import until

PREDICT, ANSWER = (StepKey("pond", "all", step) for step in ("predict", "answer"))
MOUSE, LEFT = "\x1b[<35;1;2M", "\x1b[D"


@pytest.fixture(scope="module")
def school(tmp_path_factory):
    with School(tmp_path_factory.mktemp("slow")) as school:
        yield school


@pytest.fixture
def desk(tmp_path):
    desk = Classroom(tmp_path)
    yield desk
    desk.empty()


def alone(desk, *words):
    terminal = desk.run([*PREDPREY, *words, "--lessons", POND], TMPDIR=str(desk.work))
    terminal.sees("help")
    return terminal


@pytest.fixture(params=["alone", "hosted"])
def at_step(request, desk):
    """Gives a terminal at a step, and a function that reads the step's record."""

    def open_alone(key):
        store = desk.home / "progress.sqlite3"
        return alone(desk, "lesson", key), lambda: read_history(store).steps[key]

    def open_hosted(key):
        school = request.getfixturevalue("school")
        return school.at_step(key.step, key), lambda: school.history(key.step).steps[key]

    return open_alone if request.param == "alone" else open_hosted


def in_two_pieces(terminal, sequence, then=""):
    for cut in range(1, len(sequence)):
        terminal.type(sequence[:cut])
        time.sleep(3 * SHORT_WAIT)
        terminal.type(sequence[cut:] + then)


def test_a_split_mouse_code_answers_no_prediction_and_escape_still_works(at_step):
    terminal, record = at_step(PREDICT)
    in_two_pieces(terminal, MOUSE)
    terminal.press("m", "Free lab")
    assert record().first_answer == ""
    terminal.leave(ESC, "Free lab")
    terminal.type("2")
    assert until(lambda: record().first_answer) == "More predators"


def test_nothing_split_is_typed_into_an_answer_if_the_terminal_answers_requests(at_step):
    terminal, record = at_step(ANSWER)
    terminal.type(f"{STATUS_REPORT}b/ta")
    in_two_pieces(terminal, MOUSE, STATUS_REPORT)
    in_two_pieces(terminal, LEFT, STATUS_REPORT)
    terminal.type(f"be{ENTER}")
    assert until(lambda: record().first_answer) == "b/beta"
    terminal.sees("Solved")
    time.sleep(2 * TYPING_PAUSE)  # Until then, a letter is taken for more of the answer.
    terminal.press("m", "Free lab")
    asked = terminal.everything.count(STATUS_REQUEST)
    terminal.type(ESC)
    terminal.until(lambda: terminal.everything.count(STATUS_REQUEST) > asked)
    terminal.leave(STATUS_REPORT, "Free lab")


def test_a_hosted_lab_outlasts_a_dropped_line(school):
    ada = school.at_step("ada", StepKey("pond", "all", "explore"))
    ada.press("L", "Lab ›")
    ada.press(f"=1.375{ENTER}", "1.375")
    ada.press("k", "This run is kept")
    ada.close()
    again = school.log_in("ada", PIN)
    again.sees("as you left it")
    again.sees("1.375")


def test_so_does_a_lab_run_alone(desk):
    terminal = alone(desk, "lab", "lv")
    terminal.press(f"=1.375{ENTER}k", "This run is kept")
    terminal.process.send_signal(signal.SIGHUP)
    terminal.ends()
    again = alone(desk, "lab")
    again.sees("1.375")
    again.press("q", "Your lab is saved.")


def test_alone_on_a_full_disk_the_screen_and_the_last_line_tell_the_truth(desk, predprey):
    def limit(size):
        resource.prlimit(terminal.process.pid, resource.RLIMIT_FSIZE, (size, -1))

    terminal = alone(desk, "lab", "lv")
    # Room for an export, but not for a page of the store.
    limit(4000)
    terminal.press(f"=1.375{ENTER}", "Your work is not being saved")
    limit(-1)
    terminal.sees("all the work is saved")
    assert "1.375" in str(read_history(desk.home / "progress.sqlite3").labs)
    limit(4000)
    terminal.press(f"=1.625{ENTER}", "Your work is not being saved")
    terminal.type(CTRL_C)
    terminal.ends()
    assert "Your latest work is NOT saved" in terminal.text
    assert "is saved" not in terminal.text
    copy = re.search(r"predprey progress import (\S+)", terminal.text)[1]
    assert "1 lab added" in predprey("progress", "import", copy).out
