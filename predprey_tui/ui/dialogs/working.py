"""A box that shows long work going on, and lets the student stop it."""

from collections.abc import Callable
from typing import Generic, TypeVar

from textual.app import ComposeResult

from predprey_tui.ui.base.pen import BAD, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Dialog
from predprey_tui.ui.widgets.text import Text

T = TypeVar("T")


class Working(Dialog[None], Generic[T]):
    """`work` gets a function to tell its share done. The box closes before `done` is called."""

    closing = "stop"

    def __init__(
        self,
        heading: str,
        work: Callable[[Callable[[float], None]], T],
        done: Callable[[T], object],
    ) -> None:
        super().__init__(heading)
        self.text = Text(self._rows)
        self._work, self._done = work, done
        self._share, self._problem = 0.0, ""
        self._result: list[T] = []

    def body(self) -> ComposeResult:
        yield self.text

    def on_mount(self) -> None:
        report = self.worker.reporter(self._advanced)
        self.worker.call(lambda: self._work(report), self._finished)

    def on_screen_resume(self) -> None:
        if self._result and self is self.app.screen:
            self.dismiss()
            self.app.call_next(self._done, self._result.pop())

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        if self._problem:
            return pen.paragraph(self._problem, width, BAD)
        return [pen.bar(self._share, width)]

    def _advanced(self, share: float) -> None:
        self._share = share
        self.text.redraw()

    def _finished(self, result: T) -> None:
        self._result.append(result)
        self.on_screen_resume()

    def failed(self, problem: str) -> None:
        self._problem, self.closing = problem, "close"
        self.text.redraw()
        self.refresh_bindings()
