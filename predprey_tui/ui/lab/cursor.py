"""The cursor in a plot, which reads values, pans, and picks a point."""

from collections.abc import Container

from textual.binding import Binding
from textual.dom import DOMNode

from predprey_tui.lab.picking import can_pick, is_steered
from predprey_tui.lab.request import Slot
from predprey_tui.support.text import number
from predprey_tui.ui.base.keys import NOW
from predprey_tui.ui.lab.knobs import Knobs
from predprey_tui.ui.lab.plot_tabs import PlotTabs

_ARROWS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


class Cursor(DOMNode):
    BINDINGS = [
        *(NOW.key(x, f"move{by}", "move the cursor", "move", "←↑↓→") for x, by in _ARROWS.items()),
        *(Binding(f"shift+{name}", f"move({5 * x}, {3 * y})") for name, (x, y) in _ARROWS.items()),
        NOW.key("enter", "pick", "{self.verb}", "{self.verb}"),
        NOW.key("+", "zoom_in", "", "zoom", "+-"),
        NOW.key("escape,c", "toggle_cursor", "put the cursor away", "done", "esc"),
    ]

    def __init__(self, plot_tabs: PlotTabs, knobs: Knobs) -> None:
        super().__init__()
        self.plot_tabs, self.knobs = plot_tabs, knobs
        self.is_awaited = False
        """It is to appear once its plot has been drawn anew, at the size of the screen."""

    @property
    def steers(self) -> bool:
        return is_steered(self.plot_tabs.view) and can_pick(self.plot_tabs.view, self.knobs.names)

    @property
    def verb(self) -> str:
        view = self.plot_tabs.view
        verb = "start here" if view.kind == "phase" else "go here"
        return verb * (can_pick(view, self.knobs.names) and not self.steers)

    def follow_knobs(self, drawn: Container[Slot]) -> bool:
        """A steering cursor stays on them in each new picture. True if it has just appeared."""
        plot_tabs = self.plot_tabs
        if not (self.is_awaited or plot_tabs.cursor):
            return False
        if plot_tabs.cursor:
            plot_tabs.cursor = (self.steers and self._cell_of_the_knobs()) or plot_tabs.cursor
            plot_tabs.redraw()
        elif any(slot in drawn for slot in plot_tabs.slots()[:1]):
            self.is_awaited = False
            if plot_tabs.alone and self.steers:
                self.action_toggle_cursor()
                return True
        return False

    def action_toggle_cursor(self) -> None:
        plot_tabs, plot, self.is_awaited = self.plot_tabs, self.plot_tabs.plot, False
        if plot_tabs.cursor or not plot or not (area := plot.picture.area).width:
            plot_tabs.cursor = None
            self.knobs.say("")
            plot_tabs.redraw()
        else:
            middle = area.left + area.width // 2, area.top + area.height // 2
            plot_tabs.cursor = (self.steers and self._cell_of_the_knobs()) or middle
            self.action_move(0, 0)

    def action_move(self, right: int, down: int) -> None:
        """At the edge it pushes the window along."""
        plot_tabs = self.plot_tabs
        if not (plot_tabs.cursor and plot_tabs.plot):
            return
        picture, figure = plot_tabs.plot.picture, plot_tabs.plot.figure
        area = picture.area
        column = min(max(plot_tabs.cursor[0] + right, area.left), area.left + area.width - 1)
        row = min(max(plot_tabs.cursor[1] + down, area.top), area.top + area.height - 1)
        if (right or down) and (column, row) == plot_tabs.cursor:
            window = plot_tabs.zooms.get(plot_tabs.active, picture.window)
            plot_tabs.zoom_to(window.panned(0.2 * _sign(right), -0.2 * _sign(down)))
        plot_tabs.cursor = column, row
        if point := plot_tabs.cursor_point:
            point = self._moved(point, right, down) if self.steers else point
            if not (self.steers and (right or down)) or self.knobs.pick(plot_tabs.view, point):
                axes = zip((figure.x, figure.y), point, strict=True)
                self.knobs.say("   ".join(f"{axis.label} = {number(x, 3)}" for axis, x in axes))
        plot_tabs.redraw()

    def _knobs_at(self) -> tuple[float, float]:
        x, y = (self.knobs.lab.state.settings.value(self.plot_tabs.view[axis]) for axis in "xy")
        return x, y

    def _cell_of_the_knobs(self) -> tuple[int, int] | None:
        plot = self.plot_tabs.plot
        return plot.picture.cell_at(*self._knobs_at()) if plot else None

    def _moved(self, point: tuple[float, float], right: int, down: int) -> tuple[float, float]:
        """A knob keeps its exact value until the cursor moves along its axis."""
        x, y = self._knobs_at() if self._cell_of_the_knobs() else point
        return point[0] if right else x, point[1] if down else y

    def action_zoom_in(self) -> None:
        self.plot_tabs.zoom(2)

    def action_pick(self) -> None:
        if not self.steers and (point := self.plot_tabs.cursor_point):
            self.knobs.pick(self.plot_tabs.view, point)


def _sign(value: int) -> int:
    return (value > 0) - (value < 0)
