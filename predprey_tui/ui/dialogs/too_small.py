"""What is shown while the window is too small to work in."""

from textual.app import App, ComposeResult
from textual.binding import Binding
from textual.dom import DOMNode

from predprey_tui.ui.base.keys import KeyedScreen
from predprey_tui.ui.base.pen import Pen, TextRow
from predprey_tui.ui.widgets.text import Text

LEAST_WIDTH, LEAST_HEIGHT = 60, 16


class TooSmall(KeyedScreen[None]):
    BINDINGS = [Binding("q", "quit")]

    @classmethod
    def keep_in_step(cls, app: App[None]) -> None:
        if not app.screen_stack:
            return
        if not _fits(app) and not isinstance(app.screen, cls):
            app.push_screen(cls())
        elif _fits(app) and isinstance(app.screen, cls):
            app.pop_screen()

    def compose(self) -> ComposeResult:
        yield Text(self._rows)

    def key_owners(self) -> list[DOMNode]:
        return [self]

    def action_quit(self) -> None:
        self.app.exit()

    def on_screen_resume(self) -> None:
        self.app.call_later(self.keep_in_step, self.app)

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        text = (
            f"The window is too small. predprey needs {LEAST_WIDTH}×{LEAST_HEIGHT}, and is best"
            " from 80×24. Enlarge it, or press q to quit."
        )
        return pen.paragraph(text, width)


def _fits(app: App[None]) -> bool:
    return app.size.width >= LEAST_WIDTH and app.size.height >= LEAST_HEIGHT
