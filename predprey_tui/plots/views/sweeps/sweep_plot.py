"""Quantities against a setting, or against one another as the setting runs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from predprey_tui.dynamics.sweeps.curves import Curves
from predprey_tui.dynamics.sweeps.sweep import Family, sweep_table
from predprey_tui.plots.figure.figure import Curve, Figure, Glyph, Mark
from predprey_tui.plots.palette import series
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.comparisons import look_of
from predprey_tui.plots.views.shared.framing import drawings, extent, near_zero
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.sweeps import sweeping


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    plot = _SweepPlot(view, scene)
    return sweeping.filling([each.fill() for each in plot.sweeps], plot.figure, view, scene)


class _SweepPlot:
    def __init__(self, view: View, scene: Scene) -> None:
        self.view, self.study, self.against = view, scene.study, view["against"]
        interval = sweeping.swept_interval(view, scene.study, along_x=self.against is None)
        if scene.zoom and self.against is None:
            interval = sweeping.zoomed(interval, scene.zoom.x)
        self.interval = interval
        self.names = wording.named(scene.study.model, view["show"])
        self.notes: list[str] = []
        self.others = sweeping.other_families(view, scene, self.notes)
        shown = tuple(node for _, node in view["show"])
        self.measures = shown if self.against is None else (*shown, self.against)
        self.sweeps = [
            Curves(sweep_table(family, self.measures), interval, view["points"])
            for family in (Family.of(scene.study, interval.name), *self.others)
        ]

    def figure(self) -> Figure:
        model, over = self.study.model, self.interval.name
        curves = [curve for index in range(len(self.sweeps)) for curve in self._curves(index)]
        lines, marks = drawings(self.view, self.study)
        rows = list(self.sweeps[0].rows.values())
        words, notes = [sweeping.range_in_words(self.interval)], list(self.notes)
        for order, (name, _) in enumerate(self.names):
            note, reason = sweeping.gaps_in_words(name, [row[order] for row in rows])
            words += [wording.course_of(name, np.asarray(curves[order].y)), reason]
            notes.append(note)
        x_axis = sweeping.setting_axis(self.study, self.interval)
        if self.against is not None:
            x_axis = wording.axis_of(model, self.against)
            words.append(wording.course_of(x_axis.label, np.asarray(curves[0].x)))
        zero = near_zero(*extent([np.asarray(curve.y) for curve in curves]))
        return Figure(
            x_axis,
            replace(wording.shared_axis(model, self.view["show"]), zero=zero),
            (*curves, *lines),
            marks=(*self._current_marks(curves), *marks),
            rules=(sweeping.current_rule(self.study, over),) * (self.against is None),
            note=wording.sentences(notes),
            description=wording.sentences([*words, *notes]),
        )

    def _curves(self, index: int) -> Iterator[Curve]:
        values, table = self.sweeps[index].table()
        x, count = values if self.against is None else table[:, -1], len(self.names)
        for order, (name, short) in enumerate(self.names):
            if index:
                label = list(self.others.values())[index - 1]
                yield Curve(x, table[:, order], label, *look_of(index - 1, order, count))
            else:
                label = name if count > 1 else "current" * bool(self.others)
                arrows, short = self.against is not None, short * (count > 1)
                yield Curve(x, table[:, order], label, series(order), arrows=arrows, short=short)

    def _current_marks(self, curves: list[Curve]) -> Iterator[Mark]:
        """Read off the curves, so that moving the marker solves nothing."""
        name = self.interval.name
        now, values = self.study.settings.value(name), self.sweeps[0].table()[0]
        label = sweeping.current_in_words(self.study, name) * (self.against is not None)
        for curve in curves[: len(self.names)]:
            x, y = (sweeping.read_off(now, values, each) for each in (curve.x, curve.y))
            if np.isfinite([x, y]).all():
                yield Mark(x, y, Glyph.CURRENT, label, fit=False)
