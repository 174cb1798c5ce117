"""Work off the UI thread, where the newest request wins."""

import asyncio
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from contextvars import copy_context
from typing import Any, ClassVar, TypeVar

from textual.message_pump import MessagePump

from predprey_tui.support.errors import InputError
from predprey_tui.support.work import Cancelled, stop_when

T = TypeVar("T")

_IDLE_SECONDS = 5.0
_REPORT_EVERY = 0.1
_LONG_JOB_SECONDS = 0.15


class Background:
    """One job at a time. A job is an iterable, and each item goes to `deliver` on the UI thread.

    A newer job cancels the running one. With `grace`, that one may first take so many seconds to
    yield something, so that a held key cannot starve the screen of results.
    """

    give_way: ClassVar[Callable[[], None] | None] = None
    """On a shared machine, lowers the priority of the calling thread, whose job is a long one.
    A priority cannot be raised again, so the next job gets a new thread."""

    def __init__(
        self, owner: MessagePump, on_error: Callable[[str], object], grace: float = 0
    ) -> None:
        self._owner, self._on_error, self._grace = owner, on_error, grace
        self._changed = threading.Condition()
        self._waiting: Callable[[], bool] | None = None
        self._has_thread = False
        self._epoch = 0
        self._unfinished = 0

    @property
    def busy(self) -> bool:
        """Until the last result has been delivered."""
        return self._unfinished > 0

    def start(self, job: Callable[[], Iterable[T]], deliver: Callable[[T], object]) -> None:
        epoch = self._epoch
        give, complain = self._relay(deliver), self._relay(self._on_error)
        crash, finish = self._poster(_raise), self._poster(self._finished)

        def work() -> bool:
            safe_until = time.monotonic() + self._grace
            long_at, gave_way = time.thread_time() + _LONG_JOB_SECONDS, False

            def is_unwanted() -> bool:
                nonlocal gave_way
                if Background.give_way and not gave_way and time.thread_time() > long_at:
                    gave_way = True
                    Background.give_way()
                superseded = self._waiting is not None and time.monotonic() >= safe_until
                return superseded or epoch != self._epoch

            try:
                with stop_when(is_unwanted):
                    for item in job():
                        give(item)
                        safe_until = 0
                        if is_unwanted():
                            break
            except Cancelled:
                pass
            except InputError as error:
                complain(str(error))
            except Exception as error:
                crash(error)
            finish(gave_way)
            return gave_way

        with self._changed:
            self._unfinished += self._waiting is None
            self._waiting = work
            self._changed.notify_all()
            self._start_thread()

    def call(self, function: Callable[[], T], deliver: Callable[[T], object]) -> None:
        self.start(lambda: [function()], deliver)

    def cancel(self) -> None:
        """Nothing more is delivered from the jobs started so far."""
        with self._changed:
            self._epoch += 1
            self._unfinished -= self._waiting is not None
            self._waiting = None

    def pause(self, seconds: float) -> None:
        """For a job: lets the screen repaint before more work. A newer job ends the pause."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting is not None, seconds)

    def reporter(self, show: Callable[[T], object]) -> Callable[[T], None]:
        """For a job's progress callback: calls `show` on the UI thread, a few times a second."""
        relay, due = self._relay(show), 0.0

        def report(progress: T) -> None:
            nonlocal due
            if time.monotonic() >= due:
                due = time.monotonic() + _REPORT_EVERY
                relay(progress)

        return report

    def _relay(self, callback: Callable[[T], object]) -> Callable[[T], None]:
        epoch = self._epoch
        return self._poster(lambda item: callback(item) if epoch == self._epoch else None)

    def _poster(self, callback: Callable[..., object]) -> Callable[..., None]:
        loop, context = asyncio.get_running_loop(), copy_context()

        def run(*args: Any) -> None:
            # Textual would wait for whatever the callback returns, such as a new screen.
            callback(*args)

        def post(*args: Any) -> None:
            # The loop closes when the app quits.
            with suppress(RuntimeError):
                loop.call_soon_threadsafe(self._owner.call_later, run, *args, context=context)

        return post

    def _start_thread(self) -> None:
        """On the UI thread, whose priority it inherits."""
        if self._waiting and not self._has_thread:
            self._has_thread = True
            threading.Thread(target=self._serve, daemon=True).start()

    def _finished(self, thread_retired: bool) -> None:
        self._unfinished -= 1
        if thread_retired:
            with self._changed:
                self._has_thread = False
                self._start_thread()

    def _serve(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting is not None, _IDLE_SECONDS)
                work, self._waiting = self._waiting, None
                self._has_thread = work is not None
            if work is None or work():
                return


def _raise(error: Exception) -> None:
    raise error
