"""Equilibria and orbits against a setting: solid where stable, dashed where not."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.continuation.bifurcations import diagram_of
from predprey_tui.dynamics.continuation.branch_segments import (
    BranchSegment,
    heights_at,
    segments_of,
)
from predprey_tui.dynamics.continuation.findings import BifurcationKind
from predprey_tui.dynamics.sweeps.strobe import Strobe
from predprey_tui.dynamics.sweeps.sweep import Family, Interval, coarse_to_fine
from predprey_tui.plots.figure.figure import Curve, Figure, Glyph, Mark, Points, Style, glyph_for
from predprey_tui.plots.figure.window import Span
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.framing import drawings, extent, near_zero
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.sweeps import sweeping
from predprey_tui.plots.views.sweeps.bifurcation_words import end_in_words, point_in_words

# By (is a free cycle, is stable).
_LOOKS: dict[tuple[bool, bool], tuple[str, Role, Style]] = {
    (False, True): ("stable", Role.PREY, "solid"),
    (False, False): ("unstable", Role.GUIDE, "dashed"),
    (True, True): ("cycle", Role.PREDATOR, "bold"),
    (True, False): ("unstable cycle", Role.THIRD, "beaded"),
}
_LABELS = {BifurcationKind.HOPF: "Hopf", BifurcationKind.PERIOD_DOUBLING: "doubling"}
_COLUMNS = 24
_ROOM = 0.6
# A branch starts about this share of the setting away from the point at which it is born.
_BIRTH_GAP = 0.01
# As shares of the axes, about one cell: samples this near a bifurcation have not settled, and
# those this near a branch only repeat it.
_BESIDE, _ON_BRANCH = 0.015, 0.05
_MOST_NAMED = 8

_strobe = lru_cache(maxsize=4)(Strobe)


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    plot = _BifurcationPlot(view, scene)
    jobs = [plot.diagram.fill(), *[plot.fill_samples()] * scene.study.flow.is_driven]
    return sweeping.filling(jobs, plot.figure, view, scene)


class _BifurcationPlot:
    def __init__(self, view: View, scene: Scene) -> None:
        self.view, self.study = view, scene.study
        self.interval = sweeping.swept_interval(view, scene.study)
        self.family = Family.of(scene.study, view["over"])
        self.shown = sweeping.zoomed(self.interval, scene.zoom.x if scene.zoom else None)
        # Zooming in keeps the branches. Zooming out must follow them further.
        ends = self.interval.low, self.interval.high, self.shown.low, self.shown.high
        traced = Interval(self.interval.name, min(ends), max(ends))
        self.diagram = diagram_of(self.family, traced, view["cycles"])
        self.samples: dict[float, tuple[float, ...]] = {}

    def fill_samples(self) -> Iterator[float]:
        """Where the start itself ends up, which a branch alone cannot tell."""
        strobe = _strobe(self.family, self.view["show"])
        grid = self.shown.values(self.view["points"])
        for done, index in enumerate(coarse_to_fine(len(grid)), 1):
            self.samples[grid[index]] = strobe.at(grid[index])
            yield done / len(grid)

    def _settled_samples(self) -> dict[float, tuple[float, ...]]:
        """Beside a bifurcation the transient outlasts any wait."""
        span = Span(self.shown.low, self.shown.high, self.shown.log)
        points = [span.fraction(each.at) for each in self.diagram.bifurcations]
        return {
            value: heights
            for value, heights in self.samples.items()
            if not any(abs(span.fraction(value) - point) < _BESIDE for point in points)
        }

    def figure(self) -> Figure:
        study, show, name, diagram = self.study, self.view["show"], self.interval.name, self.diagram
        segments = segments_of(diagram, show)
        curves = [
            Curve(x.values, x.heights, *_LOOKS[x.is_cycle, x.stable], fit=False)
            for x in sorted(segments, key=lambda x: (x.is_cycle, not x.stable))
        ]
        x, y = np.reshape(_open_questions(self._settled_samples(), segments), (-1, 2)).T
        points = (Points(x, y, "from the start", Role.PREDATOR),) * bool(len(x))
        lines, marks = drawings(self.view, study)
        for point in diagram.bifurcations:
            label = _LABELS.get(point.kind, point.kind.value)
            marks += [
                Mark(point.at, height, glyph_for(point.kind), label, Role.WARNING)
                for height in sorted(heights_at(point.point, show))[-1:]
            ]
        low, high = _in_view(segments, self.interval, [*y, *(mark.y for mark in marks)])
        ends = [end for end in diagram.ends if self.shown.holds(end.at)]
        marks += [
            Mark(end.at, min(max(height, low), high), Glyph.END, "end", Role.WARNING)
            for end in ends
            for height in sorted(heights_at(end.point, show))[-1:]
        ]
        axis = replace(wording.axis_of(study.model, show), zero=near_zero(low, high))
        if study.flow.is_driven:
            label, short = f"{axis.label}, once a period", f"{axis.short} each period"
            axis = replace(axis, label=label, short=short)
        seen = [x for x in diagram.bifurcations if self.shown.holds(x.at)]
        found = _first_few([point_in_words(name, point) for point in seen], "")
        found += _first_few([end_in_words(name, end) for end in ends], " ends")
        # Only what was followed all the way can be vouched for.
        is_sure = diagram.is_complete and bool(curves) and not diagram.notes
        found = found or ["no bifurcation found"] * is_sure
        notes = [*diagram.notes, *["no branch found"] * (diagram.is_complete and not curves)]
        words = [
            f"{axis.label}{',' * study.flow.is_driven} {sweeping.range_in_words(self.shown)}",
            *_stable_in_words(segments, self.shown, is_driven=study.flow.is_driven),
        ]
        return Figure(
            sweeping.setting_axis(study, self.interval),
            axis,
            (*curves, *lines),
            points,
            tuple(marks),
            (sweeping.current_rule(study, name),),
            holds=((self.interval.low, low), (self.interval.high, high)),
            note=wording.sentences(notes),
            description=wording.sentences([*words, *found, *notes]),
        )


def _first_few(texts: list[str], what: str) -> list[str]:
    more = len(texts) - _MOST_NAMED
    return texts[:_MOST_NAMED] + [f"and {more} more{what}"] * (more > 0)


def _stable_in_words(
    segments: tuple[BranchSegment, ...], shown: Interval, *, is_driven: bool
) -> Iterator[str]:
    """Where the populations can stay together."""
    for is_cycle, name in ((False, "orbit" if is_driven else "equilibrium"), (True, "cycle")):
        spans: list[list[float]] = []
        for low, high in sorted(
            (max(each.values.min(), shown.low), min(each.values.max(), shown.high))
            for each in segments
            if each.stable and not each.on_axis and each.is_cycle == is_cycle
        ):
            if spans and low <= spans[-1][1] + _BIRTH_GAP * abs(low):
                spans[-1][1] = max(spans[-1][1], high)
            elif low < high:
                spans.append([low, high])
        if spans:
            texts = (" to ".join(map(wording.point_text, span)) for span in spans[:_MOST_NAMED])
            yield f"a stable {name} is followed from {' and from '.join(texts)}"


def _open_questions(
    samples: dict[float, tuple[float, ...]], segments: tuple[BranchSegment, ...]
) -> list[tuple[float, float]]:
    """The samples, except where they only repeat the one stable branch that is there."""
    values = np.array(list(samples))
    stable = np.array([each.at(values) for each in segments if each.stable] or [values * np.nan])
    kept = []
    for (value, heights), drawn in zip(samples.items(), stable.T, strict=True):
        drawn = drawn[np.isfinite(drawn)]
        close = abs(np.subtract.outer(heights, drawn)) <= _ON_BRANCH * abs(drawn).max(initial=0)
        if not (close.any(axis=0).all() and close.any(axis=1).all()):
            kept += [(value, height) for height in heights]
    return kept


def _in_view(
    segments: tuple[BranchSegment, ...], interval: Interval, kept: list[float]
) -> list[float]:
    """The least and greatest height to show. Branches that run off to infinity, and unstable ones
    on an axis, are followed only a little beyond the rest."""
    grid = np.array(interval.values(_COLUMNS)[1:-1])
    main = [each for each in segments if each.stable or not each.on_axis] or segments
    low, high = extent([np.array(kept), *(each.at(grid) for each in main)])
    room = _ROOM * max(high - low, abs(low), abs(high)) or np.inf
    reached = np.concatenate([[low, high], *(each.heights for each in segments)])
    return list(extent([reached[(reached >= low - room) & (reached <= high + room)]]))
