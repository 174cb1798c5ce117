"""The keys that work now, at the foot of the screen. Unlike Footer, it makes them fit."""

from textual import events
from textual.binding import Binding

from predprey_tui.ui.base.keys import ANYWHERE, NOW, PINNED, labelled, section_of
from predprey_tui.ui.base.pen import KEY, QUIET, Pen, TextRow, width_of
from predprey_tui.ui.widgets.lines import Lines


class KeyBar(Lines):
    DEFAULT_CSS = "KeyBar { dock: bottom; height: 1; }"

    def __init__(self) -> None:
        super().__init__()
        self._cells: list[Binding] = []

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.redraw(), immediate=True)

    def make_rows(self, pen: Pen, width: int) -> list[TextRow]:
        active = [each for each in self.screen.active_bindings.values() if each.binding.show]
        if any(each.binding.group == NOW for each in active):
            passing = (NOW.description, ANYWHERE.description)
            active = [each for each in active if section_of(each).description in passing]
        entries = [
            (each, pen(f" {shown}", KEY, bold=True) + pen(f" {word} ", QUIET))
            for shown, (word, each) in labelled(active, "description").items()
        ]
        while sum(width_of(label) for _, label in entries) > width:
            least = min(reversed(entries), key=lambda entry: section_of(entry[0]).keep)
            entries.remove(entries[0] if section_of(least[0]).keep == PINNED else least)
        self._cells = [each.binding for each, label in entries for _ in range(width_of(label))]
        return [[piece for _, label in entries for piece in label]]

    def on_click(self, event: events.Click) -> None:
        """A label with a display of its own stands for several keys."""
        if event.x < len(self._cells) and not self._cells[event.x].key_display:
            self.app.simulate_key(self._cells[event.x].key)
