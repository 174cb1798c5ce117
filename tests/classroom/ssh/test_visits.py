"""What a student can and cannot do, through the real OpenSSH client."""

import base64
import os
import re
import select
import signal
import socket
import subprocess
import sys

import pytest

from predprey_tui.course.progress.records import Status, StepKey
from tests.classroom.school import (
    CODE,
    CTRL_C,
    DOWN,
    ENTER,
    ESCAPE,
    PIN,
    RIGHT,
    School,
    is_alive,
)
from tests.classroom.terminal import until

ONLY_THE_LAB = "predprey lab and nothing else"
EXPLORE = StepKey("pond", "all", "explore")


@pytest.fixture(scope="module")
def server(tmp_path_factory, lessons):
    with School(tmp_path_factory.mktemp("school"), lessons=lessons) as school:
        school.enrol("regular").close()
        yield school


@pytest.fixture
def school(server):
    yield server
    server.empty()
    until(lambda: not server.labs())


def test_the_board_has_the_command_the_code_and_the_fingerprint_that_ssh_sees(school):
    assert school.printed.startswith(f"Join with:    ssh -p {school.port} NAME@127.0.0.1\n")
    assert CODE in school.printed
    keygen = ["ssh-keygen", "-l", "-f", school.folder / "known_hosts"]
    assert subprocess.check_output(keygen, text=True).split()[1] in school.printed
    assert "\x1b" not in school.printed


def test_a_student_joins_answers_drops_and_resumes(school):
    ada = school.log_in("Ada", CODE.upper())
    ada.sees("New PIN:")
    ada.press(CODE + ENTER, "Everyone knows the class code")
    ada.press(f"{PIN}{ENTER}{PIN}{ENTER}", "tour of the keys")
    ada.press("n", "1 of 5")
    ada.press("n", "2 of 5")
    ada.press("1", "Look again.")
    school.prints("More prey: 1; More predators (right): 0")
    ada.press("2", "✓")
    ada.press("n", "Feed the predators.")
    ada.press(f"{DOWN}=0.625{ENTER}", "0.625")
    until(lambda: school.history("ada").place.settings.get("b") == "0.625")
    school.prints("Ada is at 1.1.3 Explore")
    ada.close()
    school.prints("Ada left: The connection dropped")

    ada = school.log_in("ada", CODE)
    ada.sees("That name is taken.")
    ada.until(lambda: ada.text.endswith("password:"))
    ada.press(PIN + ENTER, "Feed the predators.")
    ada.sees("0.625")
    ada.press("q", "Your work is saved.")
    assert ada.ends() == 0
    record = school.history("ada").steps[StepKey("pond", "all", "predict")]
    assert (record.status, record.wrong_tries) == (Status.SOLVED, 1)
    assert PIN not in ada.everything + school.printed
    stored = [path for path in school.home.rglob("*") if path.is_file()]
    assert stored
    assert not any(PIN.encode() in path.read_bytes() for path in stored)


def test_a_change_made_just_before_the_link_drops_is_kept(school):
    student = school.at_step("hasty", EXPLORE)
    student.press(f"=1.125{ENTER}", "a: prey birth rate")
    student.until(lambda: "11.25" in student.text)
    student.close()
    school.log_in("hasty", PIN).sees("1.125")


def test_the_lab_follows_the_window_up_to_its_limit(school):
    def size():
        lines = str(student.screen).splitlines()
        return lines and "quit" in lines[-1] and (max(map(len, lines)), len(lines))

    student = school.log_in("regular", PIN)
    student.until(lambda: size() == (80, 24))
    student.resize(132, 40)
    student.until(lambda: size() == (132, 40))
    student.resize(30, 10)
    student.sees("too small")
    student.resize(5000, 4000)
    student.sees("at most 300 columns and 100 rows")
    student.until(lambda: size() == (300, 100))


def test_the_look_suits_the_students_terminal(school):
    student = school.log_in("regular", PIN, TERM="linux")
    student.sees("n' = n")
    student.sees("individuals")
    assert student.text.isascii()


def test_a_second_window_takes_over(school):
    first = school.at_step("twice", EXPLORE)
    school.log_in("twice", PIN).sees("Feed the predators.")
    first.sees("connected from another window")
    assert not first.screen.is_full_screen
    assert len(school.labs()) == 1


def test_a_reset_pin_ends_the_visit_and_keeps_the_work(school):
    student = school.at_step("forgetful", EXPLORE)
    school.roster.reset_pin("Forgetful")
    student.sees("Your teacher reset your PIN.")
    student = school.log_in("forgetful", PIN)
    student.until(lambda: "try again" in student.text and student.text.endswith("password:"))
    student.press(CODE + ENTER, "New PIN:")
    student.press(f"2468{ENTER}2468{ENTER}", "Feed the predators.")
    school.roster.remove("forgetful")
    student.sees("off the class list")


def test_giving_up_at_the_pin_claims_no_name(school):
    student = school.log_in("shy", CODE)
    student.sees("New PIN:")
    student.press(CTRL_C, "No PIN was set.")
    assert student.ends() == 1
    assert school.roster.find("shy") is None


def test_wrong_passwords_lock_nobody_out(school):
    guessers = [school.log_in(name, "wrong") for name in ("regular", "nobody", "no.one")]
    for guesser in guessers:
        guesser.sees("Permission denied")
    school.prints("wrong password for nobody from 127.0.0.1")
    assert school.roster.find("nobody") is None
    school.enrol("newcomer")
    school.log_in("regular", PIN).sees("tour of the keys")


@pytest.mark.parametrize("name", ["=1+1", "../up", "[b]bold[/b]", "x" * 33])
def test_a_name_that_is_not_plain_is_refused(school, name):
    student = school.dial(name)
    assert student.ends() == 255
    assert "password:" not in student.text
    assert "A name starts with a letter" in student.text


@pytest.mark.parametrize(
    ("options", "command", "words"),
    [
        ([], ["touch ran"], ONLY_THE_LAB),
        (["-t"], ["touch ran"], ONLY_THE_LAB),
        (["-s"], ["netconf"], ONLY_THE_LAB),
        (["-T"], [], "The lab needs a terminal."),
    ],
)
def test_only_a_terminal_session_is_served(school, options, command, words):
    student = school.log_in("regular", PIN, *options, command=command)
    assert student.ends() == 1
    assert words in student.text
    assert not list(school.work.iterdir())


def test_nothing_is_forwarded(school):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        ours = f"127.0.0.1:{listener.getsockname()[1]}"
        outward = school.log_in("regular", PIN, "-W", ours)
        strictly = "-oExitOnForwardFailure=yes"
        inward = school.log_in("regular", PIN, "-N", strictly, "-R", f"127.0.0.1:0:{ours}")
        assert (outward.ends(), inward.ends()) == (255, 255)
        assert ONLY_THE_LAB in outward.text
        assert "remote port forwarding failed" in inward.text
        assert not select.select([listener], [], [], 0)[0]


def test_keys_that_leave_other_programs_do_nothing(school):
    student = school.at_step("curious", EXPLORE)
    suspend, quit_, palette, end_of_file, not_utf8 = b"\x1a", b"\x1c", b"\x10", b"\x04", b"\xff\xfe"
    student.type(suspend + quit_ + palette + end_of_file + not_utf8 + b"!:$")
    student.press(f"=__import__('os').system('touch ran'){ENTER}", "Feed the predators.")
    student.press(f"{ESCAPE}=1.25{ENTER}", "12.5")
    assert not list(school.work.iterdir())


def test_no_tool_reaches_the_servers_files(school, lessons):
    def files():
        return {
            x
            for x in school.folder.rglob("*")
            if not re.search("sqlite3|cache|class/files", str(x))
        }

    before = files() | {school.home / "class" / "students"}
    student = school.at_step("explorer", StepKey("tarn", "files", "counts"))
    student.press("L", "Lab › fish.toml")
    student.sees("misfit")
    tools = {
        "?": "Keys",
        "i": "prey at the start",
        "o": "Options of the view",
        "F": "Fitted",
        "p": "Presets",
        "w": "Live readouts",
        "E": "Equations",
        "g": "Glossary",
        "m": "Free lab",
        "d": "Paste a table",
    }
    for key, heading in tools.items():
        student.press(key, heading)
        assert "A file" not in student.text
        student.leave(ESCAPE, heading)
    student.press("t", "I claim")
    student.press(f"n_eq > 2{ENTER}", "see it in the lab")
    student.leave(ESCAPE, "I claim")
    for place in range(6):
        student.press("e", "The command that opens this view")
        student.press(DOWN * place + ENTER, "save as" if place < 5 else "predprey lab")
        if place < 5:
            student.press(f"{place}{ENTER}", "Sent to your clipboard")
        student.leave(ESCAPE, "Sent to your clipboard")
    exported = [path.read_text() for path in (school.home / "class/files").glob("*/*")]
    copied = re.findall("\x1b]52;c;([^\a]*)\a", student.everything)
    assert (len(exported), len(copied)) == (5, 6)
    for text in (*exported, *(base64.b64decode(each).decode() for each in copied)):
        assert len(text) > 20
        assert str(lessons) not in text
    for secret in (lessons.name, school.folder.name, sys.prefix, "Traceback", ".py", "regular"):
        assert secret not in student.everything
    assert files() | {school.home / "class" / "students"} == before


def test_a_crash_ends_one_visit_and_only_the_teacher_sees_why(school):
    other = school.at_step("bystander", EXPLORE)
    student, lab = school.with_lab(lambda: school.at_step("unlucky", EXPLORE))
    os.kill(lab, signal.SIGSEGV)
    student.sees("the lab stopped unexpectedly")
    assert not student.screen.is_full_screen
    assert ".py" not in student.everything
    school.prints("unlucky's lab ended with status -11")
    other.press(f"=1.25{ENTER}", "12.5")
    school.log_in("unlucky", PIN).sees("Feed the predators.")


def test_a_frozen_lab_is_ended_when_its_student_comes_back(school):
    _, lab = school.with_lab(lambda: school.at_step("frozen", EXPLORE))
    os.kill(lab, signal.SIGSTOP)
    school.log_in("frozen", PIN).sees("Feed the predators.")
    assert not is_alive(lab)


def test_a_long_search_gives_way_and_the_next_job_does_not(school):
    def niceness():
        found = set()
        for thread in os.listdir(f"/proc/{lab}/task"):
            try:
                found.add(os.getpriority(os.PRIO_PROCESS, int(thread)))
            except ProcessLookupError:
                continue
        return found

    other = school.at_step("nudger", EXPLORE)
    student, lab = school.with_lab(lambda: school.at_step("searcher", EXPLORE))
    usual = os.getpriority(os.PRIO_PROCESS, lab)
    student.press("L", "Lab ›")
    student.press("t", "I claim")
    student.type(f"n_low > 0 and period > 0 and n_mean > 0{ENTER}")
    until(lambda: usual == 19 or max(niceness()) > usual)
    other.press(f"=1.25{ENTER}", "12.5")
    while "I claim" in student.text:
        shown = student.text
        student.type(ESCAPE)
        student.until(lambda shown=shown: student.text != shown)
    until(lambda: niceness() == {usual})
    curves = student.screen.curves
    student.type(RIGHT)
    student.until(lambda: student.screen.curves != curves)
