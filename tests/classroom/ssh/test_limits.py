"""Each limit, set low on a server that runs on a thread of this process."""

import asyncio
import signal
import socket
import threading
import time
from concurrent.futures import Future
from contextlib import ExitStack

import pytest

from predprey_tui.classroom.limits import Limits
from predprey_tui.classroom.ssh.server import open_class
from predprey_tui.course.format.library import Sources
from predprey_tui.course.progress.records import StepKey
from tests.classroom.school import CODE, ENTER, PIN, POND, Classroom
from tests.classroom.terminal import PATIENCE, until

EXPLORE = StepKey("pond", "all", "explore")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    classroom, opened, stop = Classroom(tmp_path_factory.mktemp("limits")), Future(), Future()

    async def serve():
        async with open_class(
            classroom.roster, "127.0.0.1", 0, CODE, Sources(POND), Limits()
        ) as parts:
            classroom.loop = asyncio.get_running_loop()
            opened.set_result(parts)
            await asyncio.wrap_future(stop)

    thread = threading.Thread(target=asyncio.run, args=[serve()])
    thread.start()
    classroom.room, board = opened.result(PATIENCE)
    classroom.port = int(board.command.split()[2])
    yield classroom
    stop.set_result(None)
    thread.join()


@pytest.fixture
def limited(server):
    def impose(**limits):
        server.room.limits = Limits(**limits)
        return server

    yield impose
    server.empty()
    until(lambda: not (server.room.connections or server.room.seats))


def test_a_full_class_turns_newcomers_away_but_not_those_who_return(limited):
    school = limited(seats=1)
    school.enrol("first")
    late = school.log_in("late", CODE)
    assert late.ends() == 1
    assert "The class is full: the limit is 1 at once." in late.text
    again = school.log_in("first", PIN)
    again.sees("tour of the keys")
    again.type("q")
    assert again.ends() == 0
    school.enrol("late")


def test_connections_that_never_log_in_make_room_for_a_student(limited):
    school = limited(arrivals=3)
    dawdler = school.dial("dawdler")
    dawdler.sees("password:")
    with ExitStack() as held:
        for _ in range(6):
            silent = held.enter_context(socket.create_connection(("127.0.0.1", school.port)))
            silent.recv(1)
        school.enrol("prompt")
        assert sum(each.waiting for each in school.room.connections) <= 3
    dawdler.press(CODE + ENTER, "More than 3 connections are waiting")


def test_joining_has_a_time_limit(limited):
    school = limited(login_time=0.2)
    student = school.dial("slow")
    student.until(lambda: "password:" in student.text or "at most" in student.text)
    until(lambda: not school.room.connections)
    if "at most" not in student.text:
        student.press(CODE + ENTER, "Joining may take 0.2 seconds at most.")


@pytest.mark.parametrize(
    ("limits", "keys", "words"),
    [
        ({"idle_time": 0.5}, "", "No key was pressed for 0.5 seconds."),
        ({"megabytes": 20}, "", "its limit of 20 MB of memory."),
        ({"computing_time": 1}, "f", "its limit of 1 second of computing."),
    ],
)
def test_a_visit_that_reaches_a_limit_is_told_which(limited, limits, keys, words):
    def is_told():
        if "Connection to" not in student.text and student.screen.is_full_screen:
            student.type(keys)
        return words in student.text

    school, name = limited(**limits), next(iter(limits))
    student = school.log_in(name, CODE)
    student.sees("New PIN:")
    student.type(f"{PIN}{ENTER}{PIN}{ENTER}")
    student.until(is_told)
    assert student.ends() == 1
    assert "Your work is saved." in student.text
    assert not student.screen.is_full_screen


def test_a_stalled_link_holds_up_only_its_own_lab_and_recovers(limited):
    def backs_up():
        school.loop.call_soon_threadsafe(session.data_received, b"f", None)
        time.sleep(0.1)
        return session._stalls > 0

    school = limited()
    other = school.at_step("brisk", EXPLORE)
    student = school.at_step("stalled", EXPLORE, size=(300, 100))
    session = school.room.seats[school.roster.find("stalled").id]
    link = session._channel.get_extra_info("socket")
    link.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
    student.process.send_signal(signal.SIGSTOP)
    until(backs_up)
    other.press(f"=1.25{ENTER}", "12.5")
    student.process.send_signal(signal.SIGCONT)
    student.press("m", "Free lab")
