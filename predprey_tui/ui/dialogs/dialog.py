"""The frame of every box, and the simplest: a text to read, and a question."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.dom import DOMNode
from textual.screen import ModalScreen

from predprey_tui.ui.base.keys import BOX, PINNED, KeyedScreen, Result
from predprey_tui.ui.base.pen import KEY, MakeRows, Pen, TextRow, width_of
from predprey_tui.ui.base.work import WorkerGroup
from predprey_tui.ui.widgets.key_bar import KeyBar
from predprey_tui.ui.widgets.text import ScrollingText, Text

# The border, the heading and the bar of keys.
_FRAME_ROWS = 4


class Dialog(KeyedScreen[Result], ModalScreen[Result]):
    """A subclass composes its `body`. The part of class `scrolls` gives way in a short window."""

    DEFAULT_CSS = """
    Dialog, Dialog:ansi { align: center middle; background: transparent; }
    Dialog > #box {
        width: 76; max-width: 100%; height: auto; max-height: 100%;
        padding: 0 1; border: round $accent; background: $background;
    }
    Dialog.-narrow > #box { width: 100%; }
    """
    # Slivers of the screen below, either side of the box, would only be noise.
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (90, "-wide")]
    BINDINGS = [BOX.key("escape", "close", "close this box", "{self.closing}", keep=PINNED)]
    closing = "close"
    rows_below = 0

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.heading = heading
        self.worker = WorkerGroup(self, "dialog", self.failed)

    def failed(self, problem: str) -> None:
        """The worker met bad input."""

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with Vertical(id="box"):
            yield Text(lambda pen, width: [pen.fit(pen(self.heading, KEY, bold=True), width)])
            yield from self.body()
        yield KeyBar()

    def on_screen_resume(self) -> None:
        """AUTO_FOCUS would leave a box deaf if it opened while another window was in front."""
        if not self.focused:
            self.focus_next()

    def on_resize(self) -> None:
        for part in self.query(".scrolls"):
            part.styles.max_height = max(self.app.size.height - _FRAME_ROWS - self.rows_below, 1)

    def action_close(self, result: Result | None = None) -> None:
        if self is self.app.screen:
            self.dismiss(result)


class Pager(Dialog[None]):
    BINDINGS = [Binding("enter", "close", tooltip="close this box")]

    def __init__(self, heading: str, rows: MakeRows) -> None:
        super().__init__(heading)
        self.page = ScrollingText(rows)

    def body(self) -> ComposeResult:
        yield self.page

    def key_owners(self) -> list[DOMNode]:
        return [self.page, *super().key_owners()]


class Report(Pager):
    """Headings, each with the paragraphs under it. All of it is plain text."""

    def __init__(self, heading: str, sections: Sequence[tuple[str, Sequence[str]]]) -> None:
        super().__init__(heading, self._rows)
        self.sections = sections

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        rows = []
        for heading, paragraphs in self.sections:
            title = pen(heading, KEY)
            rows += [pen.rule(width, pen.fit(title, min(width_of(title), width - 4)))] * bool(
                heading
            )
            for text in paragraphs:
                bullet = "- " * text.startswith("- ")
                rows += pen.wrap(pen(text.removeprefix(bullet)), width, pen(bullet))
        return rows


class Confirm(Dialog[bool]):
    """Only y says yes, so a key meant for the screen below does no harm."""

    BINDINGS = [
        Binding("y", "close(True)", "{self.yes}", tooltip="{self.yes}"),
        Binding("n", "close(False)", tooltip="{self.closing}"),
    ]

    def __init__(self, heading: str, question: str, yes: str = "yes", no: str = "no") -> None:
        super().__init__(heading)
        self.question, self.yes, self.closing = question, yes, no

    def body(self) -> ComposeResult:
        yield Text(self._rows)

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        answers = pen("y", KEY, bold=True) + pen(f" {self.yes}    ")
        answers += pen("esc", KEY, bold=True) + pen(f" {self.closing}")
        return [*pen.paragraph(self.question, width), [], answers]
