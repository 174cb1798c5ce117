"""Checking many built-in claims at once, one process a core."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection, wait

from predprey_tui.claims.catalogue import Claim, catalogue
from predprey_tui.claims.verify import Check, check

# Starting a process costs about as much as a few claims do.
_FEWEST_PER_PROCESS = 4


def check_all(claims: Sequence[Claim], examples: int | None, seed: int) -> Iterator[Check]:
    """In the order given, and the same whatever the number of cores."""
    processes = min(cores(), len(claims) // (1 if examples else _FEWEST_PER_PROCESS))
    if processes > 1:
        return _in_processes(partial(_check, examples, seed), [x.id for x in claims], processes)
    return (check(claim, examples, seed) for claim in claims)


def cores() -> int:
    # Windows cannot wait on more than 61 processes.
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(usable or 1, 60)


def _in_processes(job: Callable[[str], Check], ids: list[str], count: int) -> Iterator[Check]:
    # A fork shares the imports, but is safe only on Linux and without other threads.
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    if can_fork:
        import_module("predprey_tui.claims.search")
    context = multiprocessing.get_context("fork" if can_fork else "spawn")
    listener, alarm = context.Pipe(duplex=False)
    with listener, alarm, ProcessPoolExecutor(count, context, _prepare, (listener,)) as pool:
        try:
            yield from (future.result() for future in [pool.submit(job, each) for each in ids])
        except BaseException:
            alarm.send(None)
            raise


def _prepare(alarm: Connection) -> None:
    """Ctrl+C is the parent's to handle. A worker ends when told to, or when the parent dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent

    def watch() -> None:
        wait([alarm, parent.sentinel])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _check(examples: int | None, seed: int, claim_id: str) -> Check:
    return check(catalogue()[claim_id], examples, seed)
