"""A program in a real pseudo-terminal, with the time at which each piece of its output came."""

import fcntl
import os
import re
import select
import struct
import subprocess
import sys
import tempfile
import termios
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from predprey_tui.course.format.lesson import Explore
from predprey_tui.course.format.library import load_course

COLUMNS, ROWS = 140, 40
BRAILLE = re.compile(rb"\xe2[\xa0-\xa3]")
SHIFT_RIGHT = b"\x1b[1;2C"
_PATIENCE = 60


class PtyApp:
    def __init__(self, arguments, home):
        self._terminal, inner = os.openpty()
        fcntl.ioctl(inner, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, 0, 0))
        look = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LC_ALL": "C.UTF-8"}
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            [sys.executable, *arguments],
            stdin=inner,
            stdout=inner,
            stderr=inner,
            env={**os.environ, **look, "PREDPREY_HOME": home},
            start_new_session=True,
        )
        os.close(inner)

    def send(self, keys):
        sent = time.perf_counter()
        os.write(self._terminal, keys)
        return sent

    def read(self, seconds):
        ready, _, _ = select.select([self._terminal], [], [], max(seconds, 0))
        return os.read(self._terminal, 1 << 16) if ready else b""

    def wait_for(self, pattern):
        seen = b""
        while not pattern.search(seen):
            chunk = self.read(_PATIENCE)
            assert chunk, f"never saw {pattern.pattern}"
            seen = seen[-200:] + chunk
        return time.perf_counter()

    def wait_for_plots(self, quiet=1):
        self.wait_for(BRAILLE)
        self.last_plot_output(quiet, quiet)

    def last_plot_output(self, quiet=0.3, patience=2):
        """When the last of a plot came, once the output has ended. None if no plot changed."""
        last, wait = None, patience
        while chunk := self.read(wait):
            last, wait = time.perf_counter() if BRAILLE.search(chunk) else last, quiet
        return last

    def exit_status(self):
        # Linux reports the end of a terminal's output as an error.
        with suppress(OSError):
            while self.read(_PATIENCE):
                pass
        return self.process.wait(_PATIENCE)

    def cpu_seconds(self):
        tasks = Path(f"/proc/{self.process.pid}/task").iterdir()
        return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9

    def megabytes(self):
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self._terminal)


@contextmanager
def running(*arguments):
    with tempfile.TemporaryDirectory() as home:
        app = PtyApp(arguments, home)
        try:
            yield app
        finally:
            app.close()


def peer(name):
    return running(str(Path(__file__).with_name("peers") / f"{name}.py"))


def in_step(step):
    key = step.key
    return running("-m", "predprey_tui", "lesson", f"{key.lesson}/{key.part}/{key.step}")


def first_explorations():
    """Of each lesson, the first step in which the student turns knobs towards a goal."""
    lessons = load_course().lessons
    return [next(x for x in lesson.steps if isinstance(x.task, Explore)) for lesson in lessons]
