"""Running a generator in a new process, which can be killed at once and takes its memory with it.

The job goes in by standard input, and results come back by standard output, as pickles. A fresh
Python is used on every system: a fork is not safe beside threads, and Windows has none.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from enum import Enum, auto
from importlib import import_module
from typing import IO, Any, NoReturn

from predprey_tui.support.collector import collect_less_often
from predprey_tui.support.processes import python_running
from predprey_tui.support.work import checkpoint
from predprey_tui.symbolic.budget import allow_interruptions, interrupt_if_late

_LOOK_EVERY = 0.02  # For a request to stop, in seconds.
_PULSE_EVERY = 0.1


class ChildFailed(Exception):
    """It crashed, could not start, or hung."""


class _News(Enum):
    RESULT = auto()
    PULSE = auto()
    FINISHED = auto()
    FAILED = auto()


def streamed(
    module: str, function: str, arguments: tuple[object, ...], silence: float, niceness: int = 0
) -> Generator[Any, None, None]:
    """What the function yields. The child is killed when this is closed or cancelled, or when it
    gives no sign of life for `silence` seconds."""
    job = pickle.dumps((module, function, arguments))
    try:
        child = subprocess.Popen(
            python_running(__name__, niceness),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # A fixed order of sets makes SymPy's results the same every time.
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0"},
        )
    except OSError as error:
        raise ChildFailed(f"it could not start ({error.strerror})") from None
    inbox: queue.SimpleQueue[tuple[_News, Any]] = queue.SimpleQueue()
    threading.Thread(target=_exchange, args=(child, job, inbox.put), daemon=True).start()
    try:
        yield from _results(inbox, silence)
    finally:
        child.kill()
        child.wait()


def _results(inbox: "queue.SimpleQueue[tuple[_News, Any]]", silence: float) -> Iterator[Any]:
    quiet = 0.0  # Counted in waits, so that a laptop's sleep is not taken for silence.
    while quiet < silence:
        checkpoint()
        try:
            news, content = inbox.get(timeout=_LOOK_EVERY)
        except queue.Empty:
            quiet += _LOOK_EVERY
            continue
        quiet = 0.0
        if news is _News.FINISHED:
            return
        if news is _News.FAILED:
            raise ChildFailed(content)
        if news is _News.RESULT:
            yield content
    raise ChildFailed("it ran out of time")


def _exchange(
    child: "subprocess.Popen[bytes]", job: bytes, post: Callable[[tuple[_News, Any]], None]
) -> None:
    """On a thread, since Windows cannot wait on a pipe with a time limit."""
    assert child.stdin and child.stdout
    with suppress(OSError, EOFError, pickle.UnpicklingError), child.stdout:
        with child.stdin:
            child.stdin.write(job)
        while True:
            post(pickle.load(child.stdout))
    post((_News.FAILED, "it stopped unexpectedly"))


def main() -> NoReturn:
    allow_interruptions()
    collect_less_often()
    if sys.platform != "win32":
        os.nice(int(sys.argv[1]))
    send = _sender(sys.stdout.buffer)
    sys.stdout = sys.stderr

    def pulse() -> None:
        while True:
            send(_News.PULSE, None)
            time.sleep(_PULSE_EVERY)
            interrupt_if_late()

    threading.Thread(target=pulse, daemon=True).start()
    try:
        module, function, arguments = pickle.load(sys.stdin.buffer)
        for result in getattr(import_module(module), function)(*arguments):
            send(_News.RESULT, result)
    except Exception as error:
        send(_News.FAILED, traceback.format_exception_only(error)[-1].strip())
    else:
        send(_News.FINISHED, None)
    os._exit(0)


def _sender(pipe: IO[bytes]) -> Callable[[_News, object], None]:
    lock = threading.Lock()

    def send(news: _News, content: object) -> None:
        data = pickle.dumps((news, content))
        try:
            with lock:
                pipe.write(data)
                pipe.flush()
        except OSError:
            # The parent is gone, so nobody is left to kill this process.
            os._exit(1)

    return send
