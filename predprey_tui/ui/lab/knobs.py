"""The settings on offer, each with a slider: nudged by key, dragged, or typed."""

from collections.abc import Callable

from textual import events
from textual.binding import Binding

from predprey_tui.expressions import Number, names_in, pretty, symbol
from predprey_tui.lab import picking
from predprey_tui.lab.state import Lab
from predprey_tui.models.knobs import counted_in, dragged, nudged, slider, typed
from predprey_tui.models.settings import Settings
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.spec import View
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number
from predprey_tui.ui.base.keys import KNOBS, TYPING
from predprey_tui.ui.base.pen import BAD, KEY, QUIET, Pen, TextRow, width_of
from predprey_tui.ui.widgets.field import InputLine
from predprey_tui.ui.widgets.lines import Lines

_VALUE_WIDTH, _USUAL_VALUE_WIDTH = 11, 7


class _ValueField(InputLine):
    DEFAULT_CSS = "_ValueField { display: none; }"
    BINDINGS = [
        TYPING.key("enter", "submit", "set the value", "set"),
        TYPING.key("escape", "leave", "keep the old value", "cancel"),
    ]


class Knobs(Lines):
    """`say` puts a message beside them."""

    BINDINGS = [
        KNOBS.key("up", "move(-1)", "pick a knob", "{self.picking_word}", "↑↓"),
        Binding("down", "move(1)"),
        KNOBS.key("left", "turn(-1)", "turn it", "turn", "←→"),
        Binding("right", "turn(1)"),
        KNOBS.key(
            "comma,<,shift+left", "turn(-1, True)", "turn it finely (or shift ←→)", "", ", ."
        ),
        Binding(".,>,shift+right", "turn(1, True)"),
        KNOBS.key("enter", "type", "type a value or a formula", "type"),
        KNOBS.key("=", "type", "the same, in any step"),
    ]
    scroll_keys = "↓"
    lab: Lab

    def __init__(self, say: Callable[..., None]) -> None:
        super().__init__()
        self.say = say
        self.names: tuple[str, ...] = ()
        self.index = 0
        self.field = _ValueField()
        self.track = range(0)
        """The columns of the sliders."""
        self._drag: object = None

    @property
    def settings(self) -> Settings:
        return self.lab.state.settings

    @property
    def picking_word(self) -> str:
        return "knob" * (len(self.names) > 1)

    @property
    def selected(self) -> str | None:
        return self.names[min(self.index, len(self.names) - 1)] if self.names else None

    def offer(self, names: tuple[str, ...]) -> None:
        if names != self.names:
            self.index = names.index(self.selected) if self.selected in names else 0
            self.names = names
        self.redraw()

    def select(self, name: str) -> None:
        self.action_move(self.names.index(name) - self.index)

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

    def make_rows(self, pen: Pen, width: int) -> list[TextRow]:
        labels = {name: width_of(pen(symbol(name))) for name in self.names}
        label_width = min(max(labels.values(), default=0), 10)
        room = width - label_width - _VALUE_WIDTH - 4
        track = max(room if room < 22 else min(room // 3, 24), 5)
        self.track = range(label_width + 3, label_width + 3 + track)
        value_width = max(
            [_USUAL_VALUE_WIDTH, *(len(pen.look.text(self.value_text(x))) + 1 for x in self.names)]
        )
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
            row += pen.fit(pen(self.value_text(name), ink, bold=here), value_width)
            meaning = self.settings.model.settings[name].meaning
            rows.append(pen.fit(row + pen(meaning, QUIET), width) if room - track > 12 else row)
        return rows

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self.names)

    def action_type(self) -> None:
        if name := self.selected:
            self.field.relabel(f"{symbol(name)} = ")
            self.field.input.value = self.settings.text(name)
            self.field.input.select_all()
            self.field.begin()
            unit = symbol(counted_in(self.settings, name))
            self.say(f"30 means 30 {unit}, and =30 just 30." * bool(unit), QUIET)

    def end_typing(self) -> None:
        self.field.action_leave()
        self.field.display = False
        self.say("")

    def on_mouse_down(self, event: events.MouseDown) -> None:
        row = event.y + self.top
        if row < len(self.names):
            self.end_typing()
            self.action_move(row - self.index)
            if event.x in self.track:
                self._drag = object()
                self.capture_mouse()
                self._drag_to(event.x)
            elif event.x > self.track.stop:
                self.action_type()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self._drag:
            self._drag_to(event.x)

    def on_mouse_up(self) -> None:
        self._drag = None
        self.release_mouse()

    def _drag_to(self, column: int) -> None:
        position = (column - self.track.start) / (len(self.track) - 1)
        self._set(lambda name: dragged(self.settings, name, position), self._drag)

    def action_move(self, by: int) -> None:
        self.index = (self.index + by) % len(self.names)
        self.redraw()
        self.bring_into_view(self.index, self.index)
        self.say("")

    def action_turn(self, steps: int, fine: bool = False) -> None:
        self._set(lambda name: nudged(self.settings, name, steps, fine=fine))

    def set_typed(self, text: str) -> None:
        if self._set(lambda name: typed(self.settings, name, text)):
            self.end_typing()

    def pick(self, view: View, point: tuple[float, float]) -> bool:
        """Turns them to a point in a plot, if that is allowed."""
        try:
            picking.pick(self.lab, view, point, self.names)
        except InputError as error:
            self.say(str(error), BAD)
            return False
        return True

    def _set(self, change: Callable[[str], Settings], gesture: object = None) -> bool:
        if not self.selected:
            return False
        try:
            settings = change(self.selected)
        except InputError as error:
            self.say(str(error), BAD)
            return False
        self.lab.change(gesture, settings=settings)
        return True
