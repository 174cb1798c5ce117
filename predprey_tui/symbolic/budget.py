"""Giving up on one step of algebra, so that the next can go on.

SymPy has no checkpoints, so a signal interrupts it. Time is that of the processor: a busy machine
makes the working late, but does not change it.
"""

import math
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager

# No one step may take more than this share of the whole allowance.
_SHARE_OF_A_STEP = 0.2
_deadline = math.inf


class OutOfTime(BaseException):
    """Not an Exception, so that it passes through SymPy."""


class Budget:
    def __init__(self, seconds: float) -> None:
        self._step, self._end = _SHARE_OF_A_STEP * seconds, time.process_time() + seconds

    @contextmanager
    def step(self) -> Iterator[None]:
        global _deadline
        if (now := time.process_time()) >= self._end:
            raise OutOfTime
        try:
            _deadline = min(now + self._step, self._end)
            yield
        finally:
            _deadline = math.inf


def allow_interruptions() -> None:
    """On the main thread of a child. A Ctrl+C then does nothing: it is the parent's to handle."""

    def stop_if_late(*_: object) -> None:
        global _deadline
        if time.process_time() > _deadline:
            _deadline = math.inf
            raise OutOfTime

    signal.signal(signal.SIGINT, stop_if_late)


def interrupt_if_late() -> None:
    """From another thread. Unlike an alarm, this signal also works on Windows."""
    if time.process_time() > _deadline:
        signal.raise_signal(signal.SIGINT)
