"""The process from which every student's lab is forked.

It loads the code and the lessons once, so that labs start at once and share that memory. It is
a fresh Python with one thread, and is only ever handed file descriptors: a lab inherits no host
key, no PIN, no network socket and nothing about another student.
"""

import gc
import os
import select
import signal
import socket
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from predprey_tui.classroom.processes.launcher import KILL, ORDER, READY
from predprey_tui.support.collector import collect_less_often

_TIME_TO_SAVE = 2.0
# The server, which carries everyone's key presses, goes first.
_NICENESS = 2


def main() -> None:
    from predprey_tui.classroom.processes.preload import preload
    from predprey_tui.classroom.processes.shared_work import SharedWork
    from predprey_tui.classroom.processes.student import run_lab
    from predprey_tui.course.format.library import Sources
    from predprey_tui.symbolic.sharing import share_through

    control = socket.socket(fileno=int(sys.argv[1]))
    course = preload(Sources.from_texts(*sys.argv[3:]), Path(sys.argv[2]))
    share_through(SharedWork().results, background=SharedWork(most_turns=1).results)
    os.nice(_NICENESS)
    # The collector writes to every object that it visits, which would unshare their pages.
    gc.collect()
    gc.freeze()
    collect_less_often()
    _Parent(control, lambda descriptors: run_lab(course, *descriptors)).serve()


class _Parent:
    def __init__(self, control: socket.socket, run: Callable[[Sequence[int]], NoReturn]) -> None:
        self._control, self._run = control, run
        self._labs: dict[int, int] = {}
        """Numbers by process id."""
        self._woken, self._waker = socket.socketpair()
        self._waker.setblocking(False)
        signal.set_wakeup_fd(self._waker.fileno(), warn_on_full_buffer=False)
        signal.signal(signal.SIGCHLD, lambda *_: None)

    def serve(self) -> NoReturn:
        with suppress(EOFError, ConnectionError):
            self._control.sendall(READY)
            while True:
                readable = select.select([self._control, self._woken], [], [])[0]
                if self._woken in readable:
                    self._woken.recv(4096)
                    self._reap()
                if self._control in readable:
                    self._obey()
        # The server is gone. Each lab sees that too, saves and exits; a stuck one is killed.
        deadline = time.monotonic() + _TIME_TO_SAVE
        while self._labs and time.monotonic() < deadline:
            time.sleep(0.02)
            self._reap()
        for process in self._labs:
            os.kill(process, signal.SIGKILL)
            os.waitpid(process, 0)
        os._exit(0)

    def _obey(self) -> None:
        order, descriptors, _, _ = socket.recv_fds(self._control, ORDER.size, 3)
        if not order:
            raise EOFError
        number, what = ORDER.unpack(order)
        if what == KILL:
            for process in [process for process, its in self._labs.items() if its == number]:
                os.kill(process, signal.SIGKILL)
        else:
            self._fork(number, descriptors)

    def _fork(self, number: int, descriptors: Sequence[int]) -> None:
        try:
            process = os.fork()
        except OSError:
            self._report(number, os.EX_OSERR)
        else:
            if process == 0:
                self._become_lab(descriptors)
            self._labs[process] = number
        for descriptor in descriptors:
            os.close(descriptor)

    def _become_lab(self, descriptors: Sequence[int]) -> NoReturn:
        try:
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            for inherited in (self._control, self._woken, self._waker):
                inherited.close()
            self._run(descriptors)
        finally:
            os._exit(os.EX_SOFTWARE)

    def _reap(self) -> None:
        while self._labs:
            process, status = os.waitpid(-1, os.WNOHANG)
            if not process:
                return
            if number := self._labs.pop(process, 0):
                self._report(number, os.waitstatus_to_exitcode(status))

    def _report(self, number: int, status: int) -> None:
        with suppress(ConnectionError):
            self._control.sendall(ORDER.pack(number, status))
