"""An OptionList with headings, and a detail at the right of each item."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from textual.binding import Binding
from textual.geometry import Region
from textual.strip import Strip
from textual.style import Style
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.pen import KEY, QUIET, TextRow, width_of
from predprey_tui.ui.widgets.lines import page_of, with_more_signs
from predprey_tui.ui.widgets.text import PenVisual


@dataclass(frozen=True)
class Item:
    """With no action, it is a heading. `detail` stands at the right, and `about` below the list."""

    label: str
    action: Callable[[], object] | None = None
    detail: str = ""
    about: str = ""
    role: Role = Role.TEXT


class MenuList(OptionList):
    DEFAULT_CSS = """
    MenuList, MenuList:focus { scrollbar-size-vertical: 0; background-tint: transparent; }
    MenuList > .option-list--option-highlighted { text-style: bold !important; }
    """
    BINDINGS = [
        Binding("up", "move(-1)", "move", key_display="↑↓", tooltip="move"),
        Binding("down", "move(1)"),
        Binding("pageup", "page(-1)"),
        Binding("pagedown", "page(1)"),
        Binding("enter", "select", "{self.verb}", tooltip="{self.verb}"),
    ]

    def __init__(self, items: Sequence[Item], start: int = 0, verb: str = "choose") -> None:
        self.items, self.verb = list(items), verb
        prompts = [PenVisual(partial(self._row, index)) for index in range(len(items))]
        options = [Option(x, disabled=not y.action) for x, y in zip(prompts, items, strict=True)]
        super().__init__(*options, compact=True, classes="scrolls")
        self.action_move(start - self.index)

    @property
    def index(self) -> int:
        return self.highlighted or 0

    def change(self, index: int, item: Item) -> None:
        self.items[index] = item
        self.replace_option_prompt_at_index(index, PenVisual(partial(self._row, index)))

    def action_move(self, by: int) -> None:
        """To the nearest item that is no heading. It stops at the ends."""
        usable = [index for index, item in enumerate(self.items) if item.action] or [0]
        ahead = [index for index in usable if (index - self.index - by) * by >= 0]
        self.highlighted = min(ahead or usable, key=lambda index: abs(index - self.index - by))

    def action_page(self, count: int) -> None:
        self.action_move(count * page_of(self))

    def scroll_to_highlight(self, top: bool = False) -> None:
        """With its heading, and clear of the signs that there is more."""
        if self.is_mounted:
            around = Region(0, max(self.index - 2, 0), 1, min(self.index, 2) + 2)
            self.scroll_to_region(around, animate=False, force=True, immediate=True)

    def on_resize(self) -> None:
        self.call_after_refresh(self.scroll_to_highlight)

    def render_lines(self, crop: Region) -> list[Strip]:
        strips = super().render_lines(crop)
        return with_more_signs(strips, crop, self, self.scroll_offset.y, len(self.items), "↓")

    def _row(self, index: int, width: int, style: Style) -> list[TextRow]:
        pen, item, here = app_of(self).pen, self.items[index], bool(style.bold)
        marker = pen("▸ " if here else "  " * bool(item.action), KEY)
        label = pen(item.label, KEY if here else item.role, bold=here or not item.action)
        detail = pen(f" {item.detail}", QUIET)
        room = min(width_of(detail), max(width - width_of(label) - 2, width // 4))
        return [pen.spread(marker + label, pen.fit(detail, room), width)]
