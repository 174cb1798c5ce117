"""Checking many claims at once: a search on each core, and the prover beside them."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection, wait

from predprey_tui.claims.claim import Claim
from predprey_tui.claims.verify import Check, check, with_proofs

# Starting a process costs about as much as a few claims do.
_FEWEST_PER_PROCESS = 4


def check_all(claims: Sequence[Claim], examples: int | None, seed: int) -> Iterator[Check]:
    """In the order given, and the same whatever the number of cores."""
    processes = min(cores(), len(claims) // (1 if examples else _FEWEST_PER_PROCESS))
    job = partial(check, examples=examples, seed=seed)
    searches = _in_processes(job, claims, processes) if processes > 1 else (job(x) for x in claims)
    with closing(searches):
        yield from with_proofs(claims, searches)


def cores() -> int:
    # Windows cannot wait on more than 61 processes.
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(usable or 1, 60)


def _in_processes(
    job: Callable[[Claim], Check], claims: Sequence[Claim], count: int
) -> Generator[Check, None, None]:
    # A fork shares the imports, but is safe only on Linux and without other threads.
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    if can_fork:
        import_module("predprey_tui.claims.search")
    context = multiprocessing.get_context("fork" if can_fork else "spawn")
    listener, alarm = context.Pipe(duplex=False)
    with listener, alarm, ProcessPoolExecutor(count, context, _prepare, (listener,)) as pool:
        try:
            # A copy leaves the parsed model behind, so each process keeps one with its caches.
            futures = [pool.submit(job, replace(claim)) for claim in claims]
            yield from (future.result() for future in futures)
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
