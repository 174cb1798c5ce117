"""Stopping long work from outside: a cancel key, a newer request, or a time budget."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_stop_tests: ContextVar[tuple[Callable[[], bool], ...]] = ContextVar("stop_tests", default=())


class Cancelled(BaseException):
    """Not an Exception, so that it passes through Hypothesis and every `except Exception`."""


@contextmanager
def stop_when(should_stop: Callable[[], bool]) -> Iterator[None]:
    """Inside this block, on this thread, solvers raise Cancelled once should_stop() is true."""
    token = _stop_tests.set((*_stop_tests.get(), should_stop))
    try:
        yield
    finally:
        _stop_tests.reset(token)


def checkpoint() -> None:
    for should_stop in _stop_tests.get():
        if should_stop():
            raise Cancelled
