"""Every peak of the settled path against a setting: one dot for a cycle, a smear for chaos."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from predprey_tui.dynamics.sweeps.strobe import LONGEST_PATTERN, strobe_of
from predprey_tui.dynamics.sweeps.sweep import Family, coarse_to_fine
from predprey_tui.expressions import NoValue
from predprey_tui.plots.figure.figure import Figure, Points
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.framing import drawings
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.sweeps import sweeping
from predprey_tui.support.text import number

_MOST_NAMED = 8


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    plot = _OrbitDiagram(view, scene)
    return sweeping.filling([plot.fill()], plot.figure, view, scene)


class _OrbitDiagram:
    def __init__(self, view: View, scene: Scene) -> None:
        self.view, self.study = view, scene.study
        interval = sweeping.swept_interval(view, scene.study)
        self.interval = sweeping.zoomed(interval, scene.zoom.x if scene.zoom else None)
        self.strobe = strobe_of(Family.of(scene.study, interval.name), view["show"], at_peaks=True)
        self.results: dict[float, tuple[float, ...] | NoValue] = {}

    def fill(self) -> Iterator[float]:
        grid = self.interval.values(self.view["points"])
        for done, index in enumerate(coarse_to_fine(len(grid)), 1):
            self.results[grid[index]] = self.strobe.result(grid[index])
            yield done / len(grid)

    def figure(self) -> Figure:
        found = {at: x for at, x in sorted(self.results.items()) if not isinstance(x, NoValue)}
        x, y = np.reshape([(at, top) for at, tops in found.items() for top in tops], (-1, 2)).T
        axis = wording.axis_of(self.study.model, self.view["show"])
        axis = replace(axis, label=f"peaks of {axis.label}", short=f"{axis.short} peaks")
        lines, marks = drawings(self.view, self.study)
        results = [each if isinstance(each, NoValue) else True for each in self.results.values()]
        note, reason = sweeping.gaps_in_words("peak", results)
        words = [f"{axis.label} {sweeping.range_in_words(self.interval)}", *self._in_words(found)]
        return Figure(
            sweeping.setting_axis(self.study, self.interval),
            axis,
            tuple(lines),
            (Points(x, y, role=Role.PREDATOR),),
            tuple(marks),
            (sweeping.current_rule(self.study, self.interval.name),),
            note=wording.sentences([note]),
            description=wording.sentences([*words, reason, note]),
        )

    def _in_words(self, found: dict[float, tuple[float, ...]]) -> list[str]:
        # One digit more than the ends need, to tell neighbouring values apart.
        digits, texts = sweeping.digits_across(self.interval) + 1, []
        for what, values in groupby(found, key=lambda at: _heights_in_words(len(found[at]))):
            first, *others = (number(value, digits) for value in values)
            texts.append(f"{what} from {first} to {others[-1]}" if others else f"{what} at {first}")
        more = len(texts) - _MOST_NAMED
        return texts[:_MOST_NAMED] + [f"and {more} more changes"] * (more > 0)


def _heights_in_words(count: int) -> str:
    if count > LONGEST_PATTERN:
        return "no repeat"
    return f"{count} heights" if count > 1 else "one height"
