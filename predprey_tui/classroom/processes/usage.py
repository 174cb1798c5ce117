"""Keeping one lab to its share of the machine."""

import os
import resource
import sys
from contextlib import suppress

from predprey_tui.classroom.limits import Limits

_LONG_WORK_NICENESS = 10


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


def give_way() -> None:
    """Lets this thread's search run in the time that the class's key presses leave over.

    Only on Linux is a priority a thread's own. The lowest of all would starve this student's
    keys too, since they wait for the interpreter lock that the search holds.
    """
    if sys.platform == "linux":
        os.nice(_LONG_WORK_NICENESS)
