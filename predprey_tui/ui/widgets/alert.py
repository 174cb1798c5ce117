"""A line that says when work is not being saved. It takes no room until then, and no keys."""

from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.pen import Pen, TextRow
from predprey_tui.ui.widgets.text import Text


class Alert(Text):
    def __init__(self) -> None:
        super().__init__(self._rows)

    def on_mount(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        self.display = bool(app_of(self).alert[0])
        super().redraw()

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        text, role = app_of(self).alert
        return [pen(" ") + row for row in pen.wrap(pen(text, role, bold=True), width - 1)]
