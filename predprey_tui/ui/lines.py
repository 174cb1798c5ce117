"""The base of our widgets: rows of styled text, made for the width at hand."""

from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from textual import events
from textual.dom import DOMNode
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from predprey_tui.ui.pen import KEY, Pen, Row

if TYPE_CHECKING:
    from predprey_tui.ui.app import PredpreyApp


def app_of(node: DOMNode) -> "PredpreyApp":
    return cast("PredpreyApp", node.app)


class Lines(Widget):
    """Give `rows`, or override `make_rows`. What does not fit scrolls, and says so.

    It bypasses Textual's styling, which would double the cost of a repaint: so it takes margins,
    but no border or padding.
    """

    DEFAULT_CSS = "Lines { height: auto; }"
    ALLOW_SELECT = False
    scroll_keys = "PgDn"

    def __init__(
        self, rows: Callable[[Pen, int], list[Row]] | None = None, *, id: str | None = None
    ) -> None:
        super().__init__(id=id)
        self._make = rows
        self._made: tuple[tuple[Pen, int], list[Row]] | None = None
        self.top = 0

    @property
    def pen(self) -> Pen:
        return app_of(self).pen

    def make_rows(self, pen: Pen, width: int) -> list[Row]:
        return self._make(pen, width) if self._make else []

    def rows(self, width: int | None = None) -> list[Row]:
        key = (self.pen, self.size.width if width is None else width)
        if self._made is None or self._made[0] != key:
            self._made = key, self.make_rows(*key) if key[1] > 0 else []
        return self._made[1]

    def redraw(self) -> None:
        before, self._made = self._made, None
        if not self.is_attached or (before and before[1] == self.rows(before[0][1])):
            return
        grown = before is None or len(before[1]) != len(self.rows(before[0][1]))
        is_auto = self.styles.height is not None and self.styles.height.is_auto
        self.refresh(layout=grown and is_auto)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.rows(width))

    def visible_rows(self) -> list[Row]:
        rows, pen, (width, height) = self.rows(), self.pen, self.size
        self.top = max(min(self.top, len(rows) - height), 0)
        shown = rows[self.top : self.top + height]
        if height > 2 and self.top + height < len(rows):
            shown[-1] = pen.rule(width, pen(f"▼ more: {self.scroll_keys}", KEY))
        if height > 2 and self.top:
            shown[0] = pen.rule(width, pen("▲", KEY))
        return shown

    def render_lines(self, crop: Region) -> list[Strip]:
        rows, paper = self.visible_rows(), self.pen.paper
        return [
            Strip(rows[y] if y < len(rows) else []).crop_extend(crop.x, crop.right, paper)
            for y in range(crop.y, crop.bottom)
        ]

    def scroll_rows(self, count: int) -> None:
        self.top = max(self.top + count, 0)
        self.refresh()

    def scroll_pages(self, count: int) -> None:
        self.scroll_rows(count * max(self.size.height - 3, 1))

    def bring_into_view(self, first: int, last: int) -> None:
        """Clear of the rows that say there is more. If not all fit, the first wins."""
        self.top = max(min(max(self.top, last + 2 - self.size.height), first - 1), 0)
        self.refresh()

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.scroll_rows(2)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.scroll_rows(-2)
