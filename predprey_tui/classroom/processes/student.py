"""The life of one student's process, from the fork to its exit."""

import faulthandler
import os
import signal
import sys
import threading
import traceback
from pathlib import Path
from typing import NoReturn

from predprey_tui.classroom.homework.desk import Desk
from predprey_tui.classroom.limits import Limits
from predprey_tui.classroom.processes import usage
from predprey_tui.classroom.processes.launcher import OUT_OF_MEMORY
from predprey_tui.classroom.processes.link import ChildEnd, log_crash
from predprey_tui.classroom.processes.plain_student import PlainStudent
from predprey_tui.classroom.processes.student_app import StudentApp
from predprey_tui.classroom.records.backlog import saving_report, unpacked
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import PLAIN, StepKey
from predprey_tui.plots.look import Look
from predprey_tui.support.student_folder import StudentFolder

_TICK = 0.5
_TERMINALS = {
    "none": {"TERM": "xterm", "NO_COLOR": "1"},
    "16": {"TERM": "xterm"},
    "256": {"TERM": "xterm-256color"},
    "true": {"TERM": "xterm-256color", "COLORTERM": "truecolor"},
}


def run_lab(course: Course, terminal: int, errors: int, link: int) -> NoReturn:
    _attach(terminal, errors)
    try:
        lab = _Lab(course, ChildEnd(link))
    except EOFError:
        os._exit(os.EX_OK)
    except Exception:
        traceback.print_exc()
        os._exit(os.EX_SOFTWARE)
    lab.run()


def _attach(terminal: int, errors: int) -> None:
    """Only the app draws on the terminal. Warnings and tracebacks go to the teacher's log.

    It is not made the controlling terminal, which would take a session of its own: Linux shares
    the processor out between sessions first, and would then ignore the priority of long work.
    """
    for standard, descriptor in enumerate((terminal, terminal, errors)):
        os.dup2(descriptor, standard)
    os.close(terminal)
    os.close(errors)
    screen = open(1, "w", encoding="utf-8", errors="replace", closefd=False)  # noqa: SIM115
    # Textual draws on sys.__stderr__.
    sys.__stdout__ = sys.__stderr__ = screen  # type: ignore[misc]
    sys.stdout = sys.stderr
    faulthandler.enable(2)


class _Lab:
    def __init__(self, course: Course, link: ChildEnd) -> None:
        welcome = link.receive()
        look = Look(**welcome["look"])
        os.environ.update(_TERMINALS[look.colours])
        self._link, self._limits = link, Limits(**welcome["limits"])
        usage.impose(self._limits)
        self._saving: object = None
        unsaved = welcome["unsaved"] and unpacked(welcome["unsaved"])
        self._progress = Progress(Path(welcome["store"]), unsaved, self._report_saving)
        self._course, self._look, self._has_terminal = course, look, welcome["has_terminal"]
        self._folder = StudentFolder(**welcome["folder"]) if welcome["folder"] else None
        self._desk = Desk(Path(welcome["class_folder"]), welcome["student"], course, self._progress)
        self._app = self._new_app(welcome["plain"] or bool(self._progress.preference(PLAIN)))
        self._reported: object = None

    def run(self) -> NoReturn:
        threading.Thread(target=self._attend, daemon=True).start()
        try:
            self._app.run()
            while self._app.wants_the_other:
                self._app = self._new_app(isinstance(self._app, StudentApp))
                self._app.run()
        except Exception as error:
            self._crash(error)
        self._leave(os.EX_SOFTWARE if self._app.return_code else os.EX_OK)

    def _new_app(self, is_plain: bool) -> StudentApp | PlainStudent:
        if is_plain:
            return PlainStudent(self._course, self._progress, self._has_terminal, self._desk)
        app = StudentApp(self._course, self._progress, self._look, self._crash, self._desk)
        app.folder = self._folder
        return app

    def _attend(self) -> None:
        """On a thread, since the app's own may be waiting for a stalled link."""
        held = []
        try:
            while True:
                if news := self._link.receive(_TICK):
                    held.append(news)
                    if news.get("resized"):
                        os.kill(os.getpid(), signal.SIGWINCH)
                if homework := self._desk.news():
                    held.append({"homework": homework})
                if self._app.whereabouts:
                    while held:
                        self._app.tell(held.pop(0))
                    self._report(*self._app.whereabouts)
                if usage.peak_megabytes() > self._limits.megabytes:
                    self._leave(OUT_OF_MEMORY)
        except EOFError:
            self._leave(os.EX_OK)
        except Exception as error:
            self._crash(error)

    def _report(self, key: StepKey | None, elsewhere: str) -> None:
        now = (key, elsewhere, key and self._progress.record(key))
        if now != self._reported:
            self._reported = now
            self._link.send(step=str(key or ""), elsewhere=elsewhere)

    def _report_saving(self, progress: Progress) -> None:
        """At once, so that the server has the work even if this process is killed."""
        now = (progress.trouble, progress.trouble and progress.unsaved)
        if now != self._saving:
            self._saving = now
            self._link.send(saving=saving_report(progress))

    def _crash(self, error: Exception) -> NoReturn:
        if isinstance(error, MemoryError):
            self._leave(OUT_OF_MEMORY)
        log_crash(error)
        self._leave(os.EX_SOFTWARE)

    def _leave(self, status: int) -> NoReturn:
        try:
            # A free lab that brought the process down must not open by itself next time.
            if status != os.EX_OK and (place := self._progress.place()):
                self._progress.save_place(place.key, place.settings)
            self._progress.close()
        finally:
            os._exit(status)
