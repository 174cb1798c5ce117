"""Keys as data, so that one table drives the screen, the bar at its foot, and the help."""

import asyncio
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from textual import events
from textual.screen import Screen

from predprey_tui.ui.field import TextInput
from predprey_tui.ui.lines import Lines
from predprey_tui.ui.pen import KEY, QUIET, Pen, Row, width_of

Action = Callable[[], object]
Result = TypeVar("Result")


@dataclass(frozen=True)
class Key:
    """`actions` are by character, or by Textual's name for the key."""

    shown: str
    help: str
    actions: Mapping[str, Action]
    bar: str = ""
    """A word for the bar, if the key is worth a place there now."""
    pinned: bool = False
    """It keeps its place when the bar is short of room."""
    extra: bool = False
    """It is the first to lose its place."""

    def off_the_bar(self) -> "Key":
        return replace(self, bar="")


def key(name: str, help: str, action: Action, bar: str = "", *, pinned: bool = False) -> Key:
    return Key({"escape": "esc"}.get(name, name), help, {name: action}, bar, pinned)


def extra_key(name: str, help: str, action: Action, bar: str) -> Key:
    return replace(key(name, help, action, bar), extra=True)


class KeyedScreen(Screen[Result]):
    """Of two keys with one name, the first wins."""

    DEFAULT_CSS = "KeyedScreen, KeyedScreen:ansi { background: $background; color: $foreground; }"
    AUTO_FOCUS = ""

    def __init__(self) -> None:
        super().__init__()
        self._ready = asyncio.Event()

    def key_groups(self) -> dict[str, list[Key]]:
        return {}

    def help_groups(self) -> dict[str, list[Key]]:
        return self.key_groups()

    def all_keys(self) -> list[Key]:
        return [each for group in self.key_groups().values() for each in group]

    def on_mount(self) -> None:
        self._ready.set()

    async def take_key(self, event: events.Key) -> bool:
        """Acts on a key before the next one is read, and says whether it had a use.

        Textual would pass it from queue to queue, where the keys of a fast typist or a slow link
        overtake each other: the h after an escape would still land in the field.
        """
        await self._ready.wait()
        field = self.focused
        if event.is_printable and field and event.character != "?":
            if isinstance(field, TextInput):
                field.replace(event.character or "", *sorted(field.selection))
            return isinstance(field, TextInput)
        name = event.character if event.is_printable and event.key != "space" else event.key
        for each in self.all_keys():
            if action := each.actions.get(name or ""):
                action()
                self.key_taken()
                self.redraw_bars()
                return True
        return isinstance(field, TextInput) and await self.app._check_bindings(event.key)

    def key_taken(self) -> None:
        pass

    def redraw_bars(self) -> None:
        for child in self.children:
            if isinstance(child, KeyBar):
                child.redraw()


class KeyBar(Lines):
    DEFAULT_CSS = "KeyBar { dock: bottom; height: 1; }"

    def __init__(self, keys: Callable[[], Iterable[Key]]) -> None:
        super().__init__()
        self._keys = keys
        self._places: list[tuple[int, Key]] = []

    def make_rows(self, pen: Pen, width: int) -> list[Row]:
        entries: dict[str, tuple[Key, Row]] = {}
        for each in self._keys():
            if each.bar and each.shown not in entries:
                label = pen(f" {each.shown}", KEY, bold=True) + pen(f" {each.bar} ", QUIET)
                entries[each.shown] = each, label
        shown = list(entries.values())
        while sum(width_of(label) for _, label in shown) > width:
            spare = [entry for entry in shown if entry[0].extra]
            spare = spare or [entry for entry in shown if not entry[0].pinned]
            shown.remove(spare[-1] if spare else shown[0])
        row: Row = []
        self._places = []
        for each, label in shown:
            row += label
            self._places.append((width_of(row), each))
        return [row]

    def on_click(self, event: events.Click) -> None:
        clicked = next((each for end, each in self._places if event.x < end), None)
        if clicked and len(clicked.actions) == 1:
            next(iter(clicked.actions.values()))()
            self.redraw()
