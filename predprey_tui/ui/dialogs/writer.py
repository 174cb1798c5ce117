"""A box for a paragraph of one's own words."""

import re
from collections.abc import Callable

from textual.app import ComposeResult
from textual.binding import Binding
from textual.dom import DOMNode
from textual.events import Paste
from textual.timer import Timer
from textual.widgets import TextArea

from predprey_tui.course.progress.progress import LONGEST_WRITING
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import counted, plain
from predprey_tui.ui.base.pen import BAD, QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Dialog
from predprey_tui.ui.widgets.lines import Lines
from predprey_tui.ui.widgets.text import Text

_DRAFT_DELAY = 2.0
_MOST_QUESTION_ROWS = 9


class _PlainArea(TextArea):
    def on_paste(self, event: Paste) -> None:
        event.prevent_default().stop()
        pasted = plain(re.sub(r"\s+", " ", event.text[: 2 * LONGEST_WRITING]))
        self.replace(pasted, *self.selection, maintain_selection_offset=False)


class Writer(Dialog[None]):
    """If `accept` raises InputError the box stays, and says why. `keep` is given each draft."""

    DEFAULT_CSS = """
    Writer TextArea, Writer TextArea:focus {
        height: 8; padding: 0; scrollbar-size-vertical: 0; background-tint: transparent;
        background: $background !important; color: $foreground !important;
    }
    Writer TextArea .text-area--cursor {
        background: $background !important; color: $foreground !important; text-style: reverse;
    }
    """
    BINDINGS = [Binding("enter", "submit", "hand it in", tooltip="hand it in")]
    closing, takes_sentences = "finish later", True

    def __init__(
        self,
        heading: str,
        question: str,
        draft: str,
        accept: Callable[[str], object],
        keep: Callable[[str], object],
    ) -> None:
        super().__init__(heading)
        self.question, self._accept, self._keep = question, accept, keep
        self.area = _PlainArea(draft, compact=True, highlight_cursor_line=False)
        # A blinking cursor would keep an idle lab busy.
        self.area.cursor_blink = False
        self.foot = Lines(self._foot_rows)
        self.problem = ""
        self._timer: Timer | None = None

    def body(self) -> ComposeResult:
        yield from (Text(self._question_rows), self.area, self.foot)

    def on_mount(self) -> None:
        self.area.move_cursor(self.area.document.end)

    def key_owners(self) -> list[DOMNode]:
        return [self, self.app]

    def on_text_area_changed(self) -> None:
        self.problem = ""
        self.foot.redraw()
        self._timer = self._timer or self.set_timer(_DRAFT_DELAY, self._keep_draft)

    def action_submit(self) -> None:
        try:
            self._accept(self.area.text)
        except InputError as error:
            self.problem = str(error)
            self.foot.redraw()
        else:
            self._stop_timer()
            super().action_close()

    def action_close(self, result: None = None) -> None:
        self._keep_draft()
        super().action_close()

    def _keep_draft(self) -> None:
        if self._stop_timer():
            self._keep(self.area.text)

    def _stop_timer(self) -> bool:
        timer, self._timer = self._timer, None
        if timer:
            timer.stop()
        return timer is not None

    def _question_rows(self, pen: Pen, width: int) -> list[TextRow]:
        return [*pen.prose(self.question, width)[-_MOST_QUESTION_ROWS:], pen.rule(width)]

    def _foot_rows(self, pen: Pen, width: int) -> list[TextRow]:
        text = self.area.text
        size = f"{counted(len(text.split()), 'word')}, {len(text)} of {LONGEST_WRITING} characters"
        is_wrong = self.problem or len(text) > LONGEST_WRITING
        return [pen.rule(width, pen(self.problem or size, BAD if is_wrong else QUIET))]
