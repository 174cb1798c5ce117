"""The settings on offer, each with a slider: nudged by key, dragged, or typed."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from textual import events

from predprey_tui.expressions import Number, names_in, pretty, symbol
from predprey_tui.models.knobs import dragged, nudged, slider
from predprey_tui.models.settings import Settings
from predprey_tui.plots.palette import Role
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number
from predprey_tui.ui.field import InputLine
from predprey_tui.ui.keys import Key, key
from predprey_tui.ui.lines import Lines
from predprey_tui.ui.pen import KEY, QUIET, Pen, Row, width_of

if TYPE_CHECKING:
    from predprey_tui.ui.lab.workspace import Workspace

_VALUE_WIDTH = 11


class Knobs(Lines):
    scroll_keys = "↓"

    def __init__(self, workspace: "Workspace") -> None:
        super().__init__()
        self.workspace = workspace
        self.names: tuple[str, ...] = ()
        self.index = 0
        self.field = InputLine(on_submit=self._typed)
        self.field.display = False
        self._track = range(0)
        self._drag: object = None

    @property
    def settings(self) -> Settings:
        return self.workspace.lab.state.settings

    @property
    def selected(self) -> str | None:
        return self.names[min(self.index, len(self.names) - 1)] if self.names else None

    def offer(self, names: tuple[str, ...]) -> None:
        if names != self.names:
            self.index = names.index(self.selected) if self.selected in names else 0
            self.names = names
        self.redraw()

    def select(self, name: str) -> None:
        self._move(self.names.index(name) - self.index)

    def description(self) -> str:
        """The selected setting's meaning and unit, and the formula that it follows."""
        if not (name := self.selected):
            return ""
        setting, formula = self.settings.model.settings[name], self.settings.formula(name)
        text = symbol(name)
        if not isinstance(formula, Number) and names_in(formula):
            text += f" = {pretty(formula)} = {number(self.settings.value(name))}"
        text += f": {setting.meaning}" if setting.meaning else ""
        return f"{text} ({setting.unit})" if setting.unit else text

    def value_text(self, name: str) -> str:
        formula = self.settings.formula(name)
        as_typed = pretty(formula)
        if isinstance(formula, Number):
            return number(formula.value, 5)
        if len(as_typed) <= _VALUE_WIDTH - 1:
            return as_typed
        return "=" * bool(names_in(formula)) + number(self.settings.value(name))

    def make_rows(self, pen: Pen, width: int) -> list[Row]:
        labels = {name: width_of(pen(symbol(name))) for name in self.names}
        label_width = min(max(labels.values(), default=0), 10)
        room = width - label_width - _VALUE_WIDTH - 4
        track = max(room if room < 22 else min(room // 3, 24), 5)
        self._track = range(label_width + 3, label_width + 3 + track)
        rows = []
        for name in self.names:
            here = name == self.selected
            ink = KEY if here else Role.TEXT
            place = round(
                slider(self.settings, name).position(self.settings.value(name)) * (track - 1)
            )
            row = pen("▸ " if here else "  ", KEY)
            row += pen.fit(pen(symbol(name), ink, bold=here), label_width) + pen(" ")
            row += pen("─" * place, Role.FAINT) + pen("●", KEY if here else QUIET)
            row += pen("─" * (track - 1 - place) + " ", Role.FAINT)
            row += pen.fit(pen(self.value_text(name), ink, bold=here), _VALUE_WIDTH)
            meaning = self.settings.model.settings[name].meaning
            rows.append(pen.fit(row + pen(meaning, QUIET), width) if room - track > 12 else row)
        return rows

    def keys(self) -> list[Key]:
        if not self.names:
            return []
        coarse = {"left": partial(self._nudge, -1), "right": partial(self._nudge, 1)}
        fine = {name: partial(self._nudge, -1, fine=True) for name in (",", "<", "shift+left")}
        fine |= {name: partial(self._nudge, 1, fine=True) for name in (".", ">", "shift+right")}
        moves = {"up": partial(self._move, -1), "down": partial(self._move, 1)}
        return [
            Key("↑↓", "pick a knob", moves, "knob" * (len(self.names) > 1)),
            Key("←→", "turn it", coarse, "turn"),
            Key(", .", "turn it finely (or shift ←→)", fine),
            key("enter", "type a value or a formula", self.begin_typing, "type"),
            key("=", "the same, in any step", self.begin_typing),
        ]

    def typing_keys(self) -> list[Key]:
        return [
            key("enter", "set the value", self.field.submit, "set"),
            key("escape", "keep the old value", self.end_typing, "cancel"),
        ]

    def begin_typing(self) -> None:
        if name := self.selected:
            self.field.relabel(f"{symbol(name)} = ")
            self.field.fill(self.settings.text(name), selected=True)
            self.field.begin()
            self.workspace.say("")

    def end_typing(self) -> None:
        self.field.leave()
        self.field.display = False
        self.workspace.say("")

    def on_mouse_down(self, event: events.MouseDown) -> None:
        row = event.y + self.top
        if row < len(self.names):
            self.end_typing()
            self._move(row - self.index)
            if event.x in self._track:
                self._drag = object()
                self.capture_mouse()
                self._drag_to(event.x)
            elif event.x > self._track.stop:
                self.begin_typing()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self._drag:
            self._drag_to(event.x)

    def on_mouse_up(self) -> None:
        self._drag = None
        self.release_mouse()

    def _drag_to(self, column: int) -> None:
        position = (column - self._track.start) / (len(self._track) - 1)
        self._set(lambda name: dragged(self.settings, name, position), self._drag)

    def _move(self, by: int) -> None:
        self.index = (self.index + by) % len(self.names)
        self.redraw()
        self.bring_into_view(self.index, self.index)
        self.workspace.say("")

    def _nudge(self, steps: int, *, fine: bool = False) -> None:
        self._set(lambda name: nudged(self.settings, name, steps, fine=fine))

    def _typed(self, text: str) -> None:
        if self._set(lambda name: self.settings.changed({name: text})):
            self.end_typing()

    def _set(self, change: Callable[[str], Settings], gesture: object = None) -> bool:
        if not self.selected:
            return False
        try:
            settings = change(self.selected)
        except InputError as error:
            self.workspace.complain(str(error))
            return False
        self.workspace.lab.change(gesture, settings=settings)
        return True
