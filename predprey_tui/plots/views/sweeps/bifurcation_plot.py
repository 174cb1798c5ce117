"""Equilibria and orbits against a setting: solid where stable, dashed where not."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from predprey_tui.dynamics.continuation.bifurcations import Diagram, diagram_of
from predprey_tui.dynamics.continuation.branch_segments import (
    BranchSegment,
    heights_at,
    segments_of,
)
from predprey_tui.dynamics.continuation.findings import BifurcationKind
from predprey_tui.dynamics.sweeps.strobe import strobe_of
from predprey_tui.dynamics.sweeps.sweep import Family, Interval, coarse_to_fine
from predprey_tui.plots.figure.figure import Curve, Figure, Glyph, Mark, Points, Style, glyph_for
from predprey_tui.plots.figure.window import Span
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.framing import drawings, extent, near_zero
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.sweeps import sweeping
from predprey_tui.plots.views.sweeps.bifurcation_words import (
    digits_for,
    end_in_words,
    point_in_words,
)
from predprey_tui.support.text import number

# By (is a free cycle, is stable).
LOOKS: dict[tuple[bool, bool], tuple[str, Role, Style]] = {
    (False, True): ("stable", Role.PREY, "solid"),
    (False, False): ("unstable", Role.GUIDE, "dashed"),
    (True, True): ("cycle", Role.PREDATOR, "bold"),
    (True, False): ("unstable cycle", Role.THIRD, "beaded"),
}
_LABELS = {BifurcationKind.HOPF: "Hopf", BifurcationKind.PERIOD_DOUBLING: "doubling"}
_COLUMNS = 24
_ROOM = 0.6
# Two stretches of the setting join if their ends agree to this share.
_SAME_END = 1e-6
# As a share of the axis, about two cells.
_NARROW = 0.03
# As shares of the axes, about one cell: samples this near a bifurcation have not settled, and
# those this near a branch only repeat it.
_BESIDE, _ON_BRANCH = 0.015, 0.05
_MOST_NAMED, _LEAST_DIGITS = 8, 5


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    plot = _BifurcationPlot(view, scene)
    jobs = [plot.diagram.fill(), *[plot.fill_samples()] * scene.study.flow.is_driven]
    return sweeping.filling(jobs, plot.figure, view, scene)


def diagram_in(view: View, scene: Scene) -> Diagram:
    """Zooming in keeps the branches. Zooming out must follow them further."""
    interval = sweeping.swept_interval(view, scene.study)
    shown = sweeping.zoomed(interval, scene.zoom.x if scene.zoom else None)
    traced = Interval(interval.name, min(interval.low, shown.low), max(interval.high, shown.high))
    return diagram_of(Family.of(scene.study, interval.name), traced, view["cycles"])


class _BifurcationPlot:
    def __init__(self, view: View, scene: Scene) -> None:
        self.view, self.study = view, scene.study
        self.interval = sweeping.swept_interval(view, scene.study)
        self.family = Family.of(scene.study, view["over"])
        self.shown = sweeping.zoomed(self.interval, scene.zoom.x if scene.zoom else None)
        self.diagram = diagram_in(view, scene)
        self.samples: dict[float, tuple[float, ...]] = {}

    def fill_samples(self) -> Iterator[float]:
        """Where the start itself ends up, which a branch alone cannot tell."""
        strobe = strobe_of(self.family, self.view["show"])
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
            Curve(x.values, x.heights, *LOOKS[x.is_cycle, x.stable], fit=False)
            for x in sorted(segments, key=lambda x: (x.is_cycle, not x.stable))
        ]
        x, y = np.reshape(_open_questions(self._settled_samples(), segments), (-1, 2)).T
        points = (Points(x, y, "from the start", Role.PREDATOR),) * bool(len(x))
        lines, marks = drawings(self.view, study)
        for point in diagram.bifurcations:
            label = _LABELS.get(point.kind, point.kind.value)
            is_on_cycle = point.dying and point.kind is not BifurcationKind.FOLD
            place = point.dying.point if point.dying and is_on_cycle else point.point
            marks += [
                Mark(point.at, height, glyph_for(point.kind), label, Role.WARNING)
                for height in sorted(heights_at(place, show))[-1:]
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
        digits = digits_for(diagram, _LEAST_DIGITS)
        found = _first_few([point_in_words(name, point, digits) for point in seen], "")
        found += _first_few([end_in_words(name, end, digits) for end in ends], " ends")
        # Only what was followed all the way can be vouched for.
        is_sure = diagram.is_complete and bool(curves) and not diagram.notes
        found = found or ["no bifurcation found"] * is_sure
        notes = [*diagram.notes, *["no branch found"] * (diagram.is_complete and not curves)]
        few_digits = digits_for(diagram, 3)
        notes += [_narrow_windows(segments, self.shown, few_digits)] * diagram.is_complete
        words = [
            f"{axis.label}{',' * study.flow.is_driven} {sweeping.range_in_words(self.shown)}",
            *_stable_in_words(segments, self.shown, few_digits, is_driven=study.flow.is_driven),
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


def _spans(segments: Iterable[BranchSegment], shown: Interval) -> list[tuple[float, float]]:
    """The stretches of the setting that they cover together."""
    spans: list[tuple[float, float]] = []
    for low, high in sorted(
        (max(each.values.min(), shown.low), min(each.values.max(), shown.high)) for each in segments
    ):
        if spans and low <= spans[-1][1] + _SAME_END * abs(low):
            spans[-1] = spans[-1][0], max(spans[-1][1], high)
        elif low < high:
            spans.append((low, high))
    return spans


def _spans_in_words(spans: list[tuple[float, float]], digits: int) -> str:
    texts = (f"from {number(low, digits)} to {number(high, digits)}" for low, high in spans)
    return " and ".join(islice(texts, _MOST_NAMED))


def _stable_in_words(
    segments: tuple[BranchSegment, ...], shown: Interval, digits: int, *, is_driven: bool
) -> Iterator[str]:
    """Where the populations can stay together."""
    for is_cycle, name in ((False, "orbit" if is_driven else "equilibrium"), (True, "cycle")):
        own = (x for x in segments if x.stable and not x.on_axis and x.is_cycle == is_cycle)
        if spans := _spans(own, shown):
            yield f"a stable {name} is followed {_spans_in_words(spans, digits)}"


def _narrow_windows(segments: tuple[BranchSegment, ...], shown: Interval, digits: int) -> str:
    """Cycles that fill only a cell or two would be taken for part of the mark on them."""
    span, spans = Span(shown.low, shown.high, shown.log), []
    for low, high in _spans((each for each in segments if each.is_cycle), shown):
        if _SAME_END * abs(low) < high - low and span.fraction(high) - span.fraction(low) < _NARROW:
            spans.append((low, high))
    return f"a narrow window of cycles, {_spans_in_words(spans, digits)}" if spans else ""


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
    # A window of cycles may lie wholly between two columns.
    narrow = [x.heights for x in main if x.is_cycle and np.isnan(x.at(grid)).all()]
    low, high = extent([np.array(kept), *narrow, *(each.at(grid) for each in main)])
    room = _ROOM * max(high - low, abs(low), abs(high)) or np.inf
    reached = np.concatenate([[low, high], *(each.heights for each in segments)])
    return list(extent([reached[(reached >= low - room) & (reached <= high + room)]]))
