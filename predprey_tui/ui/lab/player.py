"""Playing a run in time."""

import time

from textual.binding import Binding
from textual.dom import DOMNode
from textual.timer import Timer

from predprey_tui.models.model import HORIZON
from predprey_tui.support.text import number
from predprey_tui.ui.base.keys import NOW
from predprey_tui.ui.lab.knobs import Knobs
from predprey_tui.ui.lab.plot_tabs import PlotTabs

_PLAY_SECONDS = 12.0
_FRAMES_A_SECOND = 15


class Player(DOMNode):
    BINDINGS = [
        NOW.key("space", "play", "pause or go on", "{self.verb}"),
        NOW.key("[", "step(-0.01)", "step back or on in time", "step", "[ ]"),
        Binding("]", "step(0.01)"),
        NOW.key("escape", "stop", "stop playing", "stop"),
    ]

    def __init__(self, plot_tabs: PlotTabs, knobs: Knobs) -> None:
        super().__init__()
        self.plot_tabs, self.knobs = plot_tabs, knobs
        self._timer: Timer | None = None
        self._ticked_at = 0.0

    @property
    def verb(self) -> str:
        return "pause" if self._timer else "go on"

    @property
    def play_time(self) -> float:
        return (self.plot_tabs.play_share or 0) * self.knobs.settings.value(HORIZON)

    def action_play(self) -> None:
        plot_tabs = self.plot_tabs
        playing = [index for index, view in enumerate(plot_tabs.views) if view.about.plays]
        if self._timer:
            self._pause()
        elif not playing:
            self.knobs.say("Only a time plot or a phase plane can play.")
        else:
            plot_tabs.play_share = (plot_tabs.play_share or 0) % 1
            plot_tabs.active = plot_tabs.active if plot_tabs.active in playing else playing[0]
            self._ticked_at = time.monotonic()
            self._timer = plot_tabs.set_interval(1 / _FRAMES_A_SECOND, self._tick)
            self._advance(0)

    def action_step(self, share: float) -> None:
        self._pause()
        self._advance(share)

    def action_stop(self) -> None:
        self._pause()
        if self.plot_tabs.play_share is not None:
            self.plot_tabs.play_share = None
            self.knobs.say("")
            self.plot_tabs.rearrange()

    def _tick(self) -> None:
        before, self._ticked_at = self._ticked_at, time.monotonic()
        self._advance((self._ticked_at - before) / _PLAY_SECONDS)
        if self.plot_tabs.play_share == 1 or not self.plot_tabs.screen.is_active:
            self._pause()
            self.plot_tabs.screen.refresh_bindings()

    def _advance(self, share: float) -> None:
        if self.plot_tabs.play_share is not None:
            self.plot_tabs.play_share = min(max(self.plot_tabs.play_share + share, 0), 1)
            self.knobs.say(f"t = {number(self.play_time, 3)}")
            self.plot_tabs.rearrange()

    def _pause(self) -> None:
        if self._timer:
            self._timer.stop()
            self._timer = None
