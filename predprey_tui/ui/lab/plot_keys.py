"""The keys that act on the plots: views, zoom, the cursor, and playing a run."""

import time
from functools import partial
from typing import TYPE_CHECKING

from textual.timer import Timer

from predprey_tui.models.model import HORIZON
from predprey_tui.plots.views.spec import View
from predprey_tui.support.text import number
from predprey_tui.ui.keys import Key, extra_key, key

if TYPE_CHECKING:
    from predprey_tui.ui.lab.workspace import Workspace

_ARROWS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}
_LOG_CYCLE = [(False, False), (False, True), (True, True), (True, False)]
_PLAY_SECONDS = 12.0
_FRAMES_A_SECOND = 15


class PlotKeys:
    def __init__(self, screen: "Workspace") -> None:
        self.screen, self.plot_tabs = screen, screen.plot_tabs
        self.play_share: float | None = None
        """How much of the run has been played, while it is playing or paused."""
        self._timer: Timer | None = None
        self._ticked_at = 0.0

    @property
    def play_time(self) -> float | None:
        horizon = self.screen.lab.state.settings.value(HORIZON)
        return None if self.play_share is None else self.play_share * horizon

    def mode_keys(self) -> list[Key]:
        """While the cursor is out or a run is playing, these take the place of other keys."""
        if self.plot_tabs.cursor:
            moves = {name: partial(self._move_cursor, *by) for name, by in _ARROWS.items()}
            moves |= {
                f"shift+{name}": partial(self._move_cursor, 5 * x, 3 * y)
                for name, (x, y) in _ARROWS.items()
            }
            verb = "start here" if self.plot_tabs.view.kind == "phase" else "go here"
            can_pick = self.screen.can_pick(self.plot_tabs.view)
            return [
                Key("←↑↓→", "move the cursor", moves, "move"),
                key("enter", verb, self._pick, verb * can_pick),
                Key(
                    "+-",
                    "",
                    {"+": partial(self.plot_tabs.zoom, 2), "-": partial(self.plot_tabs.zoom, 0.5)},
                    "zoom",
                ),
                Key(
                    "esc",
                    "put the cursor away",
                    dict.fromkeys(("escape", "c"), self._toggle_cursor),
                    "done",
                ),
            ]
        if self.play_share is not None:
            steps = {"[": partial(self._step, -0.01), "]": partial(self._step, 0.01)}
            return [
                key(
                    "space",
                    "pause or go on",
                    self._toggle_play,
                    "pause" if self._timer else "go on",
                ),
                Key("[ ]", "step back or on in time", steps, "step"),
                key("escape", "stop playing", self.stop_playing, "stop"),
            ]
        return []

    def keys(self) -> list[Key]:
        plot_tabs, lab = self.plot_tabs, self.screen.lab
        views = {
            "v": lambda: plot_tabs.activate(plot_tabs.active + 1),
            "tab": lambda: plot_tabs.activate(plot_tabs.active + 1),
            "V": lambda: plot_tabs.activate(plot_tabs.active - 1),
            "shift+tab": lambda: plot_tabs.activate(plot_tabs.active - 1),
        }
        zooms = {"+": partial(plot_tabs.zoom, 2), "-": partial(plot_tabs.zoom, 0.5)}
        return [
            Key("v", "next view (V: the last)", views, "view" * (len(plot_tabs.views) > 1)),
            key(
                "f",
                "full screen, and back",
                self.screen.toggle_full_screen,
                "shrink" * plot_tabs.alone,
            ),
            extra_key("c", "cursor: read, pan, set start", self._toggle_cursor, "cursor"),
            Key("+ - 0", "zoom in, out, back", zooms | {"0": partial(plot_tabs.zoom_to, None)}),
            key("l", "logarithmic axes", self._cycle_log_axes),
            extra_key("space", "play the run in time", self._toggle_play, "play"),
            extra_key("k", "keep this run, to compare", self._keep, "keep"),
            key("x", "clear kept runs and paths", lambda: lab.change(pinned=(), starts=())),
            key("escape", "", self._back_off),
        ]

    def replace_view(self, view: View) -> None:
        views = list(self.screen.lab.state.views)
        views[self.plot_tabs.active] = view
        self.screen.lab.change(views=tuple(views))

    def stop_playing(self) -> None:
        self._pause()
        if self.play_share is not None:
            self.play_share, self.plot_tabs.paired = None, False
            self.screen.say("")
            self.plot_tabs.rearrange()

    def _keep(self) -> None:
        self.screen.lab.pin()
        self.screen.say("This run is kept. Change something to compare; x clears.")

    def _back_off(self) -> None:
        if self.screen.worker.busy:
            self.screen.worker.cancel()
            self.screen.say("Stopped. Any change starts the work again.")
        elif self.plot_tabs.alone:
            self.screen.toggle_full_screen()

    def _cycle_log_axes(self) -> None:
        view = self.plot_tabs.view
        now = _LOG_CYCLE.index((bool(view["x_log"]), bool(view["y_log"])))
        x_log, y_log = _LOG_CYCLE[(now + 1) % (2 if view.kind == "time" else 4) * (now < 3)]
        model = self.screen.lab.state.model
        self.replace_view(view.changed(model, {"x_log": x_log, "y_log": y_log}))

    def _toggle_cursor(self) -> None:
        plot_tabs = self.plot_tabs
        if plot_tabs.cursor or not plot_tabs.drawing or not plot_tabs.drawing.picture.area.width:
            plot_tabs.cursor = None
            self.screen.say("")
            plot_tabs.redraw()
            return
        area = plot_tabs.drawing.picture.area
        plot_tabs.cursor = area.left + area.width // 2, area.top + area.height // 2
        self._move_cursor(0, 0)

    def _move_cursor(self, right: int, down: int) -> None:
        """At the edge it pushes the window along."""
        plot_tabs = self.plot_tabs
        if not (plot_tabs.cursor and plot_tabs.drawing):
            return
        picture, figure = plot_tabs.drawing.picture, plot_tabs.drawing.figure
        area = picture.area
        column = min(max(plot_tabs.cursor[0] + right, area.left), area.left + area.width - 1)
        row = min(max(plot_tabs.cursor[1] + down, area.top), area.top + area.height - 1)
        if (right or down) and (column, row) == plot_tabs.cursor:
            window = plot_tabs.zooms.get(plot_tabs.active, picture.window)
            plot_tabs.zoom_to(window.panned(0.2 * _sign(right), -0.2 * _sign(down)))
        plot_tabs.cursor = column, row
        if point := plot_tabs.cursor_point:
            axes = zip((figure.x, figure.y), point, strict=True)
            self.screen.say("   ".join(f"{axis.label} = {number(x, 3)}" for axis, x in axes))
        plot_tabs.redraw()

    def _pick(self) -> None:
        if point := self.plot_tabs.cursor_point:
            self.screen.pick(self.plot_tabs.view, point)

    def _toggle_play(self) -> None:
        plot_tabs = self.plot_tabs
        if self._timer:
            self._pause()
            return
        playing = [index for index, view in enumerate(plot_tabs.views) if view.about.plays]
        if not playing:
            self.screen.say("Only a time plot or a phase plane can play.")
            return
        if self.play_share is None or self.play_share >= 1:
            self.play_share = 0.0
        plot_tabs.active, plot_tabs.paired = (
            plot_tabs.active if plot_tabs.active in playing else playing[0],
            True,
        )
        self._ticked_at = time.monotonic()
        self._timer = self.screen.set_interval(1 / _FRAMES_A_SECOND, self._tick)
        self._advance(0)

    def _tick(self) -> None:
        before, self._ticked_at = self._ticked_at, time.monotonic()
        self._advance((self._ticked_at - before) / _PLAY_SECONDS)
        if self.play_share == 1 or not self.screen.is_active:
            self._pause()
            self.screen.redraw_bars()

    def _step(self, share: float) -> None:
        self._pause()
        self._advance(share)

    def _advance(self, share: float) -> None:
        if self.play_share is not None:
            self.play_share = min(max(self.play_share + share, 0), 1)
            self.screen.say(f"t = {number(self.play_time or 0, 3)}")
            self.plot_tabs.rearrange()

    def _pause(self) -> None:
        if self._timer:
            self._timer.stop()
            self._timer = None


def _sign(value: int) -> int:
    return (value > 0) - (value < 0)
