"""A line over the top of the screen that goes away by itself, and never takes a key press."""

from textual.widget import Widget

from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.pen import Pen, TextRow, width_of
from predprey_tui.ui.widgets.text import Text


class Notice(Text):
    DEFAULT_CSS = "Notice { dock: top; height: 1; }"

    def __init__(self, text: str, ending: str, seconds: float) -> None:
        super().__init__(self._rows)
        self._text, self._ending, self._seconds = text, ending, seconds

    @classmethod
    def show(cls, screen: Widget, text: str, ending: str = "", seconds: float = 5) -> None:
        """If the line is too short, `text` gives way to `ending`."""
        screen.query(cls).remove()
        screen.mount(cls(text, ending, seconds))

    def on_mount(self) -> None:
        self.set_timer(self._seconds, self.remove)

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        def ink(text: str) -> TextRow:
            return pen(text, Role.ACCENT, bold=True, reverse=True)

        ending = ink(f" {self._ending} ")
        text = ink(f" {self._text}")
        return [pen.spread(text + ink(" " * (width - width_of(text + ending))), ending, width)]
