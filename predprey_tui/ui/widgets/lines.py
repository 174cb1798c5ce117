"""Textual's line API, for what repaints on every key."""

from textual import events
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.pen import KEY, MakeRows, Pen, TextRow


class Lines(Widget):
    """Give `rows`, or override `make_rows`. What does not fit scrolls, and says so.

    It bypasses Textual's styling, which would double the cost of a repaint: so it takes margins,
    but no border or padding.
    """

    DEFAULT_CSS = "Lines { height: auto; }"
    ALLOW_SELECT = False
    scroll_keys = "PgDn"

    def __init__(self, rows: MakeRows | None = None, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._make = rows
        self._made: tuple[tuple[Pen, int], list[TextRow]] | None = None
        self.top = 0

    def make_rows(self, pen: Pen, width: int) -> list[TextRow]:
        return self._make(pen, width) if self._make else []

    def rows(self, width: int | None = None) -> list[TextRow]:
        key = (app_of(self).pen, self.size.width if width is None else width)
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

    def render_lines(self, crop: Region) -> list[Strip]:
        rows, paper = self.rows(), app_of(self).pen.paper
        self.top = max(min(self.top, len(rows) - self.size.height), 0)
        strips = [
            Strip(rows[y] if y < len(rows) else []).crop_extend(crop.x, crop.right, paper)
            for y in range(self.top + crop.y, self.top + crop.bottom)
        ]
        return with_more_signs(strips, crop, self, self.top, len(rows), self.scroll_keys)

    def scroll_rows(self, count: int) -> None:
        self.top = max(self.top + count, 0)
        self.refresh()

    def action_page(self, count: int) -> None:
        self.scroll_rows(count * page_of(self))

    def bring_into_view(self, first: int, last: int) -> None:
        """Clear of the rows that say there is more. If not all fit, the first wins."""
        self.top = max(min(max(self.top, last + 2 - self.size.height), first - 1), 0)
        self.refresh()

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.scroll_rows(2)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.scroll_rows(-2)


def with_more_signs(
    strips: list[Strip], crop: Region, window: Widget, top: int, total: int, keys: str
) -> list[Strip]:
    """The window's first and last rows say if there is more, and by which keys, as a scroll bar
    would not."""
    pen, (width, height) = app_of(window).pen, window.size
    signs = {0: "▲" * bool(top), height - 1: f"▼ more: {keys}" * (top + height < total)}
    return [
        Strip(pen.rule(width, pen(signs[y], KEY))).crop(crop.x, crop.right)
        if height > 2 and signs.get(y)
        else strip
        for y, strip in enumerate(strips, crop.y)
    ]


def page_of(window: Widget) -> int:
    """The rows between the two signs, less one to read on from."""
    return max(window.size.height - 3, 1)
