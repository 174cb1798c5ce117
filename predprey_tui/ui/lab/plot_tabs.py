"""The plots, with their tabs. It shows what the worker draws, and asks for more by message."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rich.segment import Segment
from textual import events
from textual.geometry import Region
from textual.message import Message

from predprey_tui.course.format.panels import Panel
from predprey_tui.lab.picking import is_steered
from predprey_tui.lab.request import Slot
from predprey_tui.plots.figure.window import Window
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.spec import View
from predprey_tui.ui.base.pen import KEY, QUIET, Pen, TextRow, style_of, width_of
from predprey_tui.ui.lab.grid import cells, gallery, neighbours
from predprey_tui.ui.widgets.lines import Lines

if TYPE_CHECKING:
    from predprey_tui.lab.frames import DrawnPlot
    from predprey_tui.plots.terminal.render import Picture

Point = tuple[float, float]


class PlotTabs(Lines):
    DEFAULT_CSS = "PlotTabs { height: 1fr; }"

    class Rearranged(Message):
        """The slots have changed, and need drawing."""

    @dataclass
    class PointPicked(Message):
        view: View
        point: Point

    def __init__(self) -> None:
        super().__init__()
        self.views: tuple[View, ...] = ()
        self.active = 0
        self.alone = False
        self.play_share: float | None = None
        """How much of the run has been played. Meanwhile the views that play are paired."""
        self.cursor: tuple[int, int] | None = None
        self.zooms: dict[int, Window] = {}
        self.plots: dict[int, tuple[View, DrawnPlot]] = {}
        self._shown: list[int] = []
        self._tab_ends: list[tuple[int, int]] = []

    @property
    def view(self) -> View:
        return self.views[self.active]

    @property
    def plot(self) -> "DrawnPlot | None":
        return self.plot_at(self.active)

    @property
    def has_panels(self) -> bool:
        return any(isinstance(view, Panel) for view in self.views)

    @property
    def is_gallery(self) -> bool:
        """All the plots are on show, each under its own title, in place of tabs."""
        return self.has_panels and not self.alone

    @property
    def companion(self) -> int | None:
        """The view that is shown beside a steered one, while that has the whole screen."""
        if not (self.alone and self.play_share is None and is_steered(self.view)):
            return None
        kinds = [view.kind for view in self.views]
        return next((kinds.index(kind) for kind in ("phase", "time") if kind in kinds), None)

    def restart(self, views: tuple[View, ...]) -> None:
        self.active, self.cursor = 0, None
        self.zooms, self.plots, self._shown = {}, {}, []
        self.show_views(views)

    def show_views(self, views: tuple[View, ...]) -> None:
        self.zooms = {
            index: zoom
            for index, zoom in self.zooms.items()
            if views[index : index + 1] == self.views[index : index + 1]
        }
        self.views, self.active = views, min(self.active, max(len(views) - 1, 0))

    def slots(self) -> tuple[Slot, ...]:
        width, height = self.size
        if not self.views or width <= 0:
            return ()
        if (beside := self.companion) is not None:
            self._shown = [self.active, beside]
            return self._slots(self._shown, neighbours(width, height - 1))
        paired = self.play_share is not None
        wanted = [i for i, view in enumerate(self.views) if view.about.plays or not paired]
        if self.is_gallery:
            regions = [x.shrink((0, 0, 1, 0)) for x in gallery(width, height, len(wanted))]
        else:
            regions = cells(width, height - 1, 1 if self.alone else len(wanted), pair=paired)
        shown = [index for index in dict.fromkeys(self._shown + wanted) if index in wanted]
        self._shown = shown[: len(regions)]
        if self.active not in self._shown:
            self._shown = [*self._shown[: len(regions) - 1], self.active]
        return self._slots(sorted(self._shown), regions)

    def _slots(self, indices: list[int], regions: list[Region]) -> tuple[Slot, ...]:
        slots = []
        for index, region in zip(indices, regions, strict=False):
            last = self.plot_at(index)
            previous = last.picture if last else None
            slots.append(Slot(index, self.views[index], *region, self.zooms.get(index), previous))
        return tuple(slots)

    def show(self, plots: Mapping[Slot, "DrawnPlot"]) -> None:
        self.plots |= {slot.index: (slot.view, plot) for slot, plot in plots.items()}
        self.redraw()

    def rearrange(self) -> None:
        self.post_message(self.Rearranged())

    def activate(self, index: int) -> None:
        self.active, self.cursor = index % len(self.views), None
        self.redraw()
        self.rearrange()

    def zoom_to(self, window: Window | None) -> None:
        if window:
            self.zooms[self.active] = window
        else:
            self.zooms.pop(self.active, None)
            self.plots.pop(self.active, None)
        self.rearrange()

    def zoom(self, factor: float, about: Point | None = None) -> None:
        if self.plot:
            window = self.zooms.get(self.active, self.plot.picture.window)
            self.zoom_to(window.zoomed(factor, about or self.cursor_point))

    @property
    def cursor_point(self) -> Point | None:
        return self.plot.picture.point_at(*self.cursor) if self.plot and self.cursor else None

    def make_rows(self, pen: Pen, width: int) -> list[TextRow]:
        height = self.size.height
        slots = self.slots()
        rows: list[TextRow] = [[] for _ in range(max(height, 1))]
        for slot in slots:
            title = self._tab(pen, slot.index)
            heading = [title + pen.rule(slot.width - width_of(title))] * self.is_gallery
            first = slot.top + 1 - len(heading)
            for y, row in enumerate([*heading, *self._picture(pen, slot)][: height - first], first):
                rows[y] = pen.fit(rows[y], slot.left) + row if slot.left else row
        return rows if self.is_gallery else [self._tabs(pen, width, slots), *rows[1:]]

    def _picture(self, pen: Pen, slot: Slot) -> list[TextRow]:
        if not (plot := self.plot_at(slot.index)):
            return [pen("solving…", QUIET)]
        rows = picture_rows(pen, plot.picture)[: slot.height]
        if self.cursor and slot.index == self.active and self.cursor[1] < len(rows):
            column, row = self.cursor
            rows[row] = _with_cursor(pen, rows[row], column, slot.width)
        return rows

    def on_resize(self) -> None:
        self.cursor, self._made = None, None
        self.rearrange()

    def on_click(self, event: events.Click) -> None:
        if event.y == 0 and not self.is_gallery:
            if tabs := [index for end, index in self._tab_ends if event.x < end]:
                self.activate(tabs[0])
        elif point := self._activate_at(event):
            self.post_message(self.PointPicked(self.view, point))

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        event.prevent_default()
        if point := self._activate_at(event):
            self.zoom(1.25, point)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        event.prevent_default()
        if point := self._activate_at(event):
            self.zoom(0.8, point)

    def _activate_at(self, event: events.MouseEvent) -> Point | None:
        for slot in self.slots():
            x, y = event.x - slot.left, event.y - 1 - slot.top
            if 0 <= x < slot.width and 0 <= y < slot.height:
                if slot.index != self.active:
                    self.activate(slot.index)
                return self.plot.picture.point_at(x, y) if self.plot else None
        return None

    def plot_at(self, index: int) -> "DrawnPlot | None":
        view, plot = self.plots.get(index, (None, None))
        return plot if index < len(self.views) and view == self.views[index] else None

    def _tab(self, pen: Pen, index: int) -> TextRow:
        ink = KEY if index in self._shown else QUIET
        return pen(f" {self.views[index].title} ", ink, reverse=index == self.active)

    def _tabs(self, pen: Pen, width: int, slots: tuple[Slot, ...]) -> TextRow:
        plots = [self.plot_at(slot.index) for slot in slots]
        progress = min((each.figure.progress for each in plots if each), default=1)
        note = f" {progress:.0%}, esc stops" if progress < 1 else ""
        note = note or " zoomed: 0 resets" * (self.active in self.zooms)
        aside = pen(note, Role.ACCENT)
        tabs = [self._tab(pen, index) for index in range(len(self.views))]
        room, first = width - width_of(aside), 0
        while first < self.active and sum(map(width_of, tabs[first : self.active + 2])) > room - 2:
            first += 1
        row = pen("‹" * bool(first), QUIET)
        self._tab_ends = [(width_of(row), first - 1)]
        for index in range(first, len(tabs)):
            row += tabs[index]
            self._tab_ends.append((width_of(row), index))
        return pen.spread(row, aside, width)


def picture_rows(pen: Pen, picture: "Picture") -> list[TextRow]:
    styles = {role: style_of(pen.look, role) for role in Role}
    return [[Segment(text, styles[role]) for text, role in runs] for runs in picture.rows]


def _with_cursor(pen: Pen, row: TextRow, column: int, width: int) -> TextRow:
    before, _, after = [*Segment.divide(row, (column, column + 1, width)), [], [], []][:3]
    return before + pen("┼", Role.ACCENT, bold=True, reverse=True) + after
