"""Textual's thread workers, stopped at the solvers' checkpoints."""

import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from textual.widget import Widget
from textual.worker import Worker, get_current_worker

from predprey_tui.support.errors import InputError
from predprey_tui.support.work import Cancelled, stop_when
from predprey_tui.ui.base.app import app_of

T = TypeVar("T")

_REPORT_EVERY = 0.1


class WorkerGroup:
    """An exclusive group of a widget's workers, whose results are posted to that widget.

    With `grace`, a cancelled worker still has so many seconds from its start to yield one result,
    so that a held key cannot starve the screen.
    """

    def __init__(
        self, owner: Widget, name: str, on_error: Callable[[str], object], grace: float = 0
    ) -> None:
        self.owner, self.name, self.on_error, self.grace = owner, name, on_error, grace
        self._newest: Worker[None] | None = None
        # A cancelled thread runs on to its next checkpoint, and shares a Study with the next.
        self._one_at_a_time = threading.Lock()

    @property
    def busy(self) -> bool:
        """Until the last result has been delivered."""
        return self._newest is not None

    def start(self, job: Callable[[], Iterable[T]], deliver: Callable[[T], object]) -> None:
        app = app_of(self.owner)

        def work() -> None:
            worker = get_current_worker()
            with self._one_at_a_time, suppress(Cancelled), app.while_working():
                try:
                    self._run(worker, job, deliver)
                except InputError as error:
                    self._post(self.on_error, str(error))
                except Exception as error:
                    self._post(app.work_crashed, error)
            self._post(self._finished, worker)

        self._newest = self.owner.run_worker(work, group=self.name, exclusive=True, thread=True)

    def call(self, function: Callable[[], T], deliver: Callable[[T], object]) -> None:
        self.start(lambda: [function()], deliver)

    def cancel(self) -> None:
        if self._newest:
            self._newest.cancel()
        self._newest = None

    def reporter(self, show: Callable[[T], object]) -> Callable[[T], None]:
        """For a job's progress callback: calls `show` on the UI thread, a few times a second."""
        due = 0.0

        def report(progress: T) -> None:
            nonlocal due
            if time.monotonic() >= due:
                due = time.monotonic() + _REPORT_EVERY
                self._post(show, progress)

        return report

    def _run(
        self, worker: Worker[None], job: Callable[[], Iterable[T]], deliver: Callable[[T], object]
    ) -> None:
        safe_until = time.monotonic() + self.grace
        with stop_when(lambda: worker.is_cancelled and time.monotonic() >= safe_until):
            for result in () if worker.is_cancelled else job():
                self._post(deliver, result, even_if_cancelled=bool(self.grace))
                safe_until = 0
                if worker.is_cancelled:
                    break

    def _post(self, take: Callable[[T], object], item: T, even_if_cancelled: bool = False) -> None:
        def hand_over(worker: Worker[Any]) -> None:
            if even_if_cancelled or not worker.is_cancelled:
                take(item)

        self.owner.call_later(partial(hand_over, get_current_worker()))

    def _finished(self, worker: Worker[None]) -> None:
        if worker is self._newest:
            self._newest = None


def pause(seconds: float) -> None:
    """In a job: lets the screen repaint before more work. A newer job ends the pause."""
    get_current_worker().cancelled_event.wait(seconds)
