"""The pen's text in Textual's Static, and in a box that scrolls."""

from collections.abc import Callable
from functools import lru_cache

from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.css.styles import RulesMap
from textual.geometry import Region
from textual.strip import Strip
from textual.style import Style
from textual.visual import RenderOptions, Visual
from textual.widgets import Static

from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.pen import MakeRows, TextRow
from predprey_tui.ui.widgets.lines import page_of, with_more_signs


class PenVisual(Visual):
    """`rows` gets the width, and the style that the widget would have it in."""

    def __init__(self, rows: Callable[[int, Style], list[TextRow]]) -> None:
        self.rows = rows

    def render_strips(
        self, width: int, height: int | None, style: Style, options: RenderOptions
    ) -> list[Strip]:
        return [
            Strip(row).crop_extend(0, width, style.rich_style) for row in self.rows(width, style)
        ]

    def get_optimal_width(self, rules: RulesMap, container_width: int) -> int:
        return container_width

    def get_height(self, rules: RulesMap, width: int) -> int:
        return len(self.rows(width, Style()))


class Text(Static):
    def __init__(self, rows: MakeRows, *, id: str | None = None) -> None:
        super().__init__(PenVisual(lambda width, style: self.rows(width)), id=id)
        self._make = lru_cache(1)(rows)

    def rows(self, width: int | None = None) -> list[TextRow]:
        width = self.size.width if width is None else width
        return self._make(app_of(self).pen, width) if width > 0 else []

    def redraw(self) -> None:
        self._make.cache_clear()
        self.refresh(layout=True)

    def render_lines(self, crop: Region) -> list[Strip]:
        strips = super().render_lines(crop)
        if not isinstance(window := self.parent, ScrollingText):
            return strips
        top = window.scroll_offset.y
        seen = crop.translate((0, -top))
        return with_more_signs(strips, seen, window, top, self.size.height, "PgDn")


class ScrollingText(VerticalScroll, can_focus=False):
    DEFAULT_CSS = "ScrollingText { height: auto; scrollbar-size-vertical: 0; }"
    BINDINGS = [
        Binding("up", "scroll_by(-1)", "scroll", key_display="↑↓", tooltip="scroll"),
        Binding("down", "scroll_by(1)"),
        Binding("pageup", "page(-1)"),
        Binding("pagedown", "page(1)"),
    ]

    def __init__(self, rows: MakeRows) -> None:
        self.text = Text(rows)
        super().__init__(self.text, classes="scrolls")

    def start_again(self) -> None:
        self.text.redraw()
        self.scroll_home(animate=False, immediate=True)

    def action_scroll_by(self, rows: int) -> None:
        self.scroll_relative(y=rows, animate=False, immediate=True)

    def action_page(self, count: int) -> None:
        self.action_scroll_by(count * page_of(self))
