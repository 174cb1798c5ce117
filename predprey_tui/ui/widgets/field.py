"""One line to type in, with its label."""

from textual import on
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.events import DescendantBlur, DescendantFocus, Paste
from textual.widgets import Input

from predprey_tui.expressions.parser import MOST_CHARACTERS
from predprey_tui.support.text import plain
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.pen import KEY, width_of
from predprey_tui.ui.widgets.text import Text

LINE_BREAK = ";"


class _PlainInput(Input):
    def validate_value(self, value: str) -> str:
        return plain(value)

    def on_paste(self, event: Paste) -> None:
        """Input would keep only the first line."""
        event.prevent_default().stop()
        lines = [line.strip() for line in event.text.splitlines()]
        self.replace(f"{LINE_BREAK} ".join(filter(None, lines)), *self.selection)


class InputLine(Horizontal):
    DEFAULT_CSS = """
    InputLine { height: 1; }
    InputLine > Input, InputLine > Input:focus {
        width: 1fr; background-tint: transparent;
        background: $background !important; color: $foreground !important;
    }
    InputLine > Input > .input--cursor {
        background: $background !important; color: $foreground !important;
    }
    """

    def __init__(self, label: str = "", text: str = "", idle_hint: str = "") -> None:
        super().__init__()
        self.input = _PlainInput(
            text, compact=True, max_length=MOST_CHARACTERS, select_on_focus=False
        )
        # A blinking cursor would keep an idle lab busy.
        self.input.cursor_blink = False
        self.input.placeholder = self._idle_hint = idle_hint
        self._label = label
        self._label_text = Text(lambda pen, _: [pen(self._label, KEY, bold=self.is_typing)])

    @property
    def is_typing(self) -> bool:
        return self.is_attached and self.screen.focused is self.input

    @property
    def text(self) -> str:
        return self.input.value

    def compose(self) -> ComposeResult:
        self.relabel(self._label)
        yield from (self._label_text, self.input)

    def relabel(self, label: str) -> None:
        self._label = label
        self._label_text.styles.width = min(width_of(app_of(self).pen(label)), 24)
        self._label_text.redraw()

    def hint_when_idle(self, hint: str) -> None:
        self._idle_hint = hint
        self.input.placeholder = "" if self.is_typing else hint

    def fill(self, text: str) -> None:
        self.input.value = text
        self.input.action_end()

    def begin(self) -> None:
        self.display = True
        self.screen.set_focus(self.input)

    def action_leave(self) -> None:
        if self.is_typing:
            self.screen.set_focus(None)

    async def action_submit(self) -> None:
        await self.input.action_submit()

    @on(DescendantFocus)
    @on(DescendantBlur)
    def _show_focus(self) -> None:
        self.input.placeholder = "" if self.is_typing else self._idle_hint
        self._label_text.redraw()
