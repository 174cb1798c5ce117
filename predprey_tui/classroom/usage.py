"""Keeping one lab to its share of the machine."""

import os
import resource
import sys
import threading
from contextlib import suppress
from pathlib import Path

from predprey_tui.classroom.limits import Limits

_LOWEST_PRIORITY = 19
_BUSY_SHARE = 0.6
_LONG_WORK_SECONDS = 0.15


def impose(limits: Limits) -> None:
    """What the kernel enforces, even on a lab that is stuck inside a library."""
    # Address space runs well ahead of memory in use, so this only stops a sudden huge request.
    data = (2 * limits.megabytes + 1000) << 20
    for kind, soft, hard in (
        (resource.RLIMIT_CORE, 0, 0),
        (resource.RLIMIT_CPU, limits.computing_time, limits.computing_time + 5),
        (resource.RLIMIT_DATA, data, data),
    ):
        # The server may itself run under a lower limit.
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (soft, hard))


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)


class LongWork:
    """Gives a thread that computes without a break the lowest priority, on Linux.

    A search then runs in the time that the class's key presses leave over. The thread that reads
    this student's own keys is left alone, so the search can still be stopped at once.
    """

    def __init__(self) -> None:
        self._seen: dict[int, tuple[float, float, float]] = {}
        """By thread: seconds run, seconds run or ready to, and seconds run at its last break."""

    def demote(self, seconds_passed: float) -> None:
        before, self._seen = self._seen, {}
        for thread, ran, wanted in _workers():
            _, wanted_before, ran_at_break = before.get(thread, (0.0, 0.0, 0.0))
            if wanted - wanted_before < _BUSY_SHARE * seconds_passed:
                ran_at_break = ran
            elif ran - ran_at_break > _LONG_WORK_SECONDS:
                with suppress(OSError):
                    os.setpriority(os.PRIO_PROCESS, thread, _LOWEST_PRIORITY)
            self._seen[thread] = ran, wanted, ran_at_break


def _workers() -> list[tuple[int, float, float]]:
    found = []
    for thread in threading.enumerate():
        is_worker = thread.daemon and not thread.name.startswith("textual")
        if is_worker and thread.native_id and thread is not threading.current_thread():
            with suppress(OSError, ValueError):
                times = Path(f"/proc/self/task/{thread.native_id}/schedstat").read_bytes().split()
                ran, waited = (int(nanoseconds) / 1e9 for nanoseconds in times[:2])
                found.append((thread.native_id, ran, ran + waited))
    return found
