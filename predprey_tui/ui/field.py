"""One line to type in, with its label."""

from collections.abc import Callable

from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Input

from predprey_tui.expressions.parser import MOST_CHARACTERS
from predprey_tui.support.text import plain
from predprey_tui.ui.lines import Lines, app_of
from predprey_tui.ui.pen import KEY, width_of


class TextInput(Input):
    def __init__(self) -> None:
        super().__init__(compact=True, max_length=MOST_CHARACTERS, select_on_focus=False)
        # A blinking cursor would keep an idle lab busy.
        self.cursor_blink = False

    def validate_value(self, value: str) -> str:
        return plain(value)


class InputLine(Horizontal):
    DEFAULT_CSS = """
    InputLine { height: 1; }
    InputLine > Lines { height: 1; }
    InputLine > TextInput, InputLine > TextInput:focus {
        width: 1fr; background-tint: transparent;
        background: $background !important; color: $foreground !important;
    }
    InputLine > TextInput > .input--cursor {
        background: $background !important; color: $foreground !important;
    }
    """

    def __init__(
        self, label: str = "", on_submit: Callable[[str], object] | None = None, idle_hint: str = ""
    ) -> None:
        super().__init__()
        self.on_submit = on_submit
        self.on_edit: Callable[[str], object] | None = None
        self.input = TextInput()
        self.input.placeholder = self._idle_hint = idle_hint
        self._label = label
        self._label_lines = Lines(lambda pen, _: [pen(self._label, KEY, bold=self.is_typing)])

    @property
    def is_typing(self) -> bool:
        return self.is_attached and self.screen.focused is self.input

    @property
    def text(self) -> str:
        return self.input.value

    def compose(self) -> ComposeResult:
        yield self._label_lines
        yield self.input

    def on_mount(self) -> None:
        self.relabel(self._label)

    def relabel(self, label: str) -> None:
        self._label = label
        self._label_lines.styles.width = min(width_of(app_of(self).pen(label)), 24)
        self._label_lines.redraw()

    def fill(self, text: str, *, selected: bool = False) -> None:
        self.input.value = text
        self.input.cursor_position = len(self.input.value)
        if selected:
            self.input.select_all()

    def begin(self) -> None:
        self.display = True
        self.screen.set_focus(self.input)

    def leave(self) -> None:
        if self.is_typing:
            self.screen.set_focus(None)

    def submit(self) -> None:
        if self.on_submit:
            self.on_submit(self.text)

    def on_input_changed(self, event: Input.Changed) -> None:
        if self.on_edit:
            self.on_edit(event.value)

    def on_descendant_focus(self) -> None:
        self._show_focus()

    def on_descendant_blur(self) -> None:
        self._show_focus()

    def _show_focus(self) -> None:
        self.input.placeholder = "" if self.is_typing else self._idle_hint
        self._label_lines.redraw()
