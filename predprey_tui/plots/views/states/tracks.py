"""The paths in time that the time plot and the phase plane both show."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from predprey_tui.dynamics.equilibria.linearisation import linearised_path, sample_count
from predprey_tui.dynamics.integration.euler import MOST_EULER_STEPS, euler_steps
from predprey_tui.dynamics.integration.run import Run
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.expressions import Node, NoValue
from predprey_tui.models.model import HORIZON
from predprey_tui.models.settings import Settings
from predprey_tui.plots.figure.figure import Array, Curve
from predprey_tui.plots.figure.window import SLACK
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared.comparisons import comparisons
from predprey_tui.plots.views.spec import View
from predprey_tui.support.text import number

_TURNS_SHOWN = 2
_MOST_TURNS = 50


@dataclass(frozen=True, eq=False)
class Track:
    """`run` is the solution behind it, repeated `turns` times; an approximation has none."""

    label: str
    study: Study
    times: Array
    states: Array
    run: Run | None = None
    turns: int = 1
    pinned: bool = False

    def values(self, node: Node) -> Array:
        formula = self.study.formula(node)
        if self.run and self.turns == 1:
            return self.run.values(formula)
        return self.study.flow.values(formula, self.times, self.states)

    def until(self, time: float | None, values: Array) -> Array:
        """One value for each of its times up to this one, and the value at this one."""
        if time is None or time >= self.times[-1]:
            return values
        count = int(np.searchsorted(self.times, time))
        return np.append(values[:count], np.interp(time, self.times, values))

    def cut(self, time: float | None, curve: Curve) -> Curve:
        """A curve with a point for each of its times, up to this one."""
        x, y = (self.until(time, np.asarray(values)) for values in (curve.x, curve.y))
        return replace(curve, x=x, y=y)

    def endings(self, time: float | None) -> list[tuple[int, str]]:
        """Where a state died out or the run broke off, by this time: the index, and the state."""
        if not self.run:
            return []
        last = len(self.times) - 1
        ends = [
            (min(int(np.searchsorted(self.times, death.time)), last), death.state)
            for death in self.run.extinctions
        ]
        ends += [] if self.run.is_complete else [(last, "")]
        return [end for end in ends if time is None or self.times[end[0]] <= time]


@dataclass(frozen=True)
class Tracks:
    """The current run comes first. `now` is the play time on their clock."""

    all: list[Track]
    duration: float
    now: float | None
    notes: list[str]

    @property
    def current_label(self) -> str:
        """What to call the current run, if it has to be told from others."""
        if any(track.run is None for track in self.all):
            return "true"
        return "current" if len(self.all) > 1 else ""


def tracks(view: View, scene: Scene) -> Tracks:
    study, notes = scene.study, list[str]()
    settled, duration = view["settled"], study.settings.value(HORIZON)
    if settled:
        try:
            duration = _TURNS_SHOWN * study.orbit.period
        except NoValue as missing:
            settled = False
            notes.append(f"no settled orbit, so this is the run: {missing.reason}")
    now = scene.play_time
    if now is not None:
        now = max(now, 0) % duration if settled else max(now, 0)

    def solution(label: str, study: Study, pinned: bool = False) -> Track:
        if not settled:
            return Track(label, study, study.run.times, study.run.states, study.run, pinned=pinned)
        run, period = study.orbit.run, study.orbit.period
        turns = min(math.ceil(duration / period * (1 - SLACK)), _MOST_TURNS)
        times = np.concatenate([run.times + turn * period for turn in range(turns)])
        return Track(label, study, times, np.tile(run.states, (turns, 1)), run, turns, pinned)

    found = [solution("", study)]

    def add(label: str, make: Callable[[], Track]) -> None:
        try:
            found.append(make())
        except NoValue as missing:
            notes.append(f"no {label}: {missing.reason}")

    start = tuple(found[0].states[0].tolist())
    if view["linear"]:
        add("linear solution", lambda: _linear(study, start, duration))
    if view["euler"]:
        add("Euler steps", lambda: _euler(study, view["euler"], start, duration, notes))
    for other in comparisons(view, scene, notes):
        add(other.label, partial(solution, other.label, other.study, other.pinned))
    notes += [
        f"{track.label}: {track.run.message}" if track.label else track.run.message
        for track in found
        if track.run and track.endings(now)
    ]
    notes += [
        f"{track.label}: {doubt}" if track.label else doubt
        for track in found
        if track.run and not settled and (doubt := track.study.doubt)
    ]
    return Tracks(found, duration, now, notes)


def _linear(study: Study, start: tuple[float, ...], duration: float) -> Track:
    if not study.flow.is_driven:
        return Track("linear", study, *linearised_path(study.equilibrium, start, duration))
    times = np.linspace(0, duration, sample_count(duration, study.response.omega))
    return Track("linear", study, times, study.response.states(times))


def _euler(
    study: Study, size: Node, start: tuple[float, ...], duration: float, notes: list[str]
) -> Track:
    times, states = _remembered_euler(study.settings, start, study.number(size), duration)
    if times[-1] < duration * (1 - SLACK):
        capped = len(times) > MOST_EULER_STEPS
        ending = f"stops after {MOST_EULER_STEPS:,} steps," if capped else "breaks down"
        notes.append(f"Euler's method {ending} at t = {number(times[-1])}")
    return Track("Euler", study, times, states)


@lru_cache(maxsize=2)
def _remembered_euler(
    settings: Settings, start: tuple[float, ...], step: float, duration: float
) -> tuple[Array, Array]:
    return euler_steps(Flow(settings), start, step, duration)
