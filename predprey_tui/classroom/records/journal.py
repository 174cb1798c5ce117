"""The teacher's log: what happens in class, as lines of plain text."""

import logging
import os
import queue
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from predprey_tui.classroom.records.overview import Overview, Standing, poll
from predprey_tui.support.text import plain

LOG_NAME = "serve.log"

log = logging.getLogger("predprey.class")

_MOST_LOG_BYTES = 2_000_000
_MOST_LINES_WAITING = 2000
_MOST_ANSWERS = 6


class _Plain(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        """Later lines are indented, so that nothing in them can pass for an entry."""
        return plain(super().format(record), lines=True).rstrip().replace("\n", "\n    ")


class LogPrinter(logging.Handler):
    """Prints on a thread: a pipe that nobody reads must not hold up the class."""

    def __init__(self) -> None:
        super().__init__()
        self.setFormatter(_Plain("%(asctime)s %(message)s", "%H:%M:%S"))
        self.silent = False
        self._lines: queue.Queue[str] = queue.Queue(_MOST_LINES_WAITING)
        threading.Thread(target=self._print, daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        if not self.silent:
            with suppress(queue.Full):
                self._lines.put_nowait(f"{self.format(record)}\n")

    def flush(self) -> None:
        deadline = time.monotonic() + 1
        while self._lines.unfinished_tasks and time.monotonic() < deadline:
            time.sleep(0.01)

    def _print(self) -> None:
        while True:
            line = self._lines.get().encode(sys.stdout.encoding, "replace")
            with suppress(OSError):
                while line:
                    line = line[os.write(sys.stdout.fileno(), line) :]
            self._lines.task_done()


class _LogFile(RotatingFileHandler):
    """Lines that the disk will not take wait for the next one that it does."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            path, maxBytes=_MOST_LOG_BYTES, backupCount=1, encoding="utf-8", delay=True
        )
        self.setFormatter(_Plain("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
        self._waiting: deque[logging.LogRecord] = deque(maxlen=_MOST_LINES_WAITING)
        self._failed = False

    def emit(self, record: logging.LogRecord) -> None:
        self._waiting.append(record)
        while self._waiting:
            self._failed = False
            super().emit(self._waiting[0])
            if self._failed:
                return
            self._waiting.popleft()

    def handleError(self, record: logging.LogRecord) -> None:
        """The usual traceback would be printed over the teacher's screen."""
        self._failed = isinstance(sys.exception(), OSError)
        if self._failed and self.stream:
            with suppress(OSError):
                self.stream.close()
            self.stream = None


@contextmanager
def logging_to(folder: Path) -> Iterator[LogPrinter]:
    """The libraries' own errors go there too, and not over the teacher's screen."""
    file, printer, root = _LogFile(folder / LOG_NAME), LogPrinter(), logging.getLogger()
    log.setLevel(logging.INFO)
    root.addHandler(file)
    root.addHandler(printer)
    try:
        yield printer
    finally:
        for handler in (file, printer):
            root.removeHandler(handler)
            handler.flush()
            handler.close()


class Narrator:
    """What the teacher's screen shows, told as it changes."""

    def __init__(self, overview: Overview) -> None:
        self._overview = overview
        self._told: set[str] = set()

    def news(self, standings: Sequence[Standing]) -> list[str]:
        lines = {}
        for each in standings:
            name = each.student.name
            if each.presence and each.presence.arrived:
                lines[f"{name} at {each.where}"] = f"{name} is at {each.where}"
            if each.stuck:
                lines[f"{name} stuck {each.where}"] = (
                    f"{name} is stuck at {each.where} ({each.stuck})"
                )
        task = self._overview.current_task(standings)
        if task and (answers := poll(task, standings)).answered:
            shown = "; ".join(
                f"{bar.answer[:60]}{' (right)' * bar.right}: {bar.students}"
                for bar in answers.bars[:_MOST_ANSWERS]
            )
            line = f"first answers to {self._overview.label(task.key)}: {shown}"
            lines[line] = line
        fresh = [line for key, line in lines.items() if key not in self._told]
        self._told = set(lines)
        return fresh
