"""What is shown while the window is too small to work in."""

from textual.app import App, ComposeResult

from predprey_tui.ui.keys import Key, KeyedScreen, key
from predprey_tui.ui.lines import Lines
from predprey_tui.ui.pen import Pen, Row

LEAST_WIDTH, LEAST_HEIGHT = 60, 16


class TooSmall(KeyedScreen[None]):
    @classmethod
    def keep_in_step(cls, app: App[None]) -> None:
        if not app.screen_stack:
            return
        if not _fits(app) and not isinstance(app.screen, cls):
            app.push_screen(cls())
        elif _fits(app) and isinstance(app.screen, cls):
            app.pop_screen()

    def compose(self) -> ComposeResult:
        yield Lines(self._rows)

    def key_groups(self) -> dict[str, list[Key]]:
        return {"": [key("q", "quit", self.app.exit)]}

    def on_screen_resume(self) -> None:
        self.app.call_later(self.keep_in_step, self.app)

    def _rows(self, pen: Pen, width: int) -> list[Row]:
        text = (
            f"The window is too small. predprey needs {LEAST_WIDTH}×{LEAST_HEIGHT}, and is best"
            " from 80×24. Enlarge it, or press q to quit."
        )
        return pen.paragraph(text, width)


def _fits(app: App[None]) -> bool:
    return app.size.width >= LEAST_WIDTH and app.size.height >= LEAST_HEIGHT
