"""The two-parameter diagram: curves of bifurcations, and what happens between them."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np

from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.findings import BifurcationKind
from predprey_tui.dynamics.regimes import curves
from predprey_tui.dynamics.regimes.chart import Chart, chart_of
from predprey_tui.dynamics.regimes.curve_system import CRITICALITY
from predprey_tui.dynamics.regimes.regions import Region, Survey
from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.expressions import symbol
from predprey_tui.plots.figure.figure import Curve, Figure, Glyph, Mark, Style, glyph_for
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.framing import drawings
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.sweeps import regime_words, sweeping

_Kind = BifurcationKind
_LOOKS: dict[BifurcationKind, tuple[Role, Style]] = {
    _Kind.HOPF: (Role.PREDATOR, "bold"),
    _Kind.FOLD: (Role.PREY, "solid"),
    _Kind.TRANSCRITICAL: (Role.THIRD, "dashed"),
    _Kind.PERIOD_DOUBLING: (Role.FOURTH, "bold"),
    _Kind.TORUS: (Role.FIFTH, "solid"),
    _Kind.HOMOCLINIC: (Role.SIXTH, "dotted"),
    _Kind.HETEROCLINIC: (Role.SIXTH, "dotted"),
}
_OTHER_LOOK: tuple[Role, Style] = Role.GUIDE, "dashed"
_FOLD_OF_ORBITS: tuple[Role, Style] = Role.FOURTH, "beaded"
# A label is written in its region if it would fit there on a plot so many letters wide.
_LETTERS_ACROSS = 36
_DIGITS, _MOST_NOTES = 5, 3
# The curves take about this share of the work.
_SHARE_OF_CURVES = 0.85


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    plot = RegimePlot(view, scene)
    return sweeping.filling([plot.fill()], plot.figure, view, scene)


class RegimePlot:
    """A zoomed one is computed anew, since its smaller features are what the zoom is for."""

    def __init__(self, view: View, scene: Scene) -> None:
        self.view, self.study = view, scene.study
        across, up = (sweeping.axis_interval(view, scene, axis) for axis in "xy")
        self.axes = tuple(Interval(x.name, x.low, x.high, x.log) for x in (across, up))
        family = Family.of(scene.study, across.name, up.name)
        self.chart = chart_of(family, across, up, view["cycles"])
        self.regions: list[Region] = []
        self.notes: list[str] = []

    def fill(self) -> Iterator[float]:
        yield from (_SHARE_OF_CURVES * share for share in self.chart.fill())
        shelf = _shelf(self.chart, self.axes)
        survey = shelf[0] if shelf else Survey(self.chart, self.axes)
        for _ in () if shelf else survey.fill():
            self.chart, self.regions = survey.chart, survey.regions
            yield _SHARE_OF_CURVES
        self.chart, self.regions, shelf[:] = survey.chart, survey.regions, [survey]
        self.notes = regime_words.notes_in_words(self.chart, self.regions)

    def figure(self) -> Figure:
        study, chart, names = self.study, self.chart, [axis.name for axis in self.axes]
        lines, marks = drawings(self.view, study)
        x, y = map(study.settings.value, names)
        specials = [
            Mark(
                *point.at, glyph_for(point.kind), regime_words.POINT_NAMES[point.kind], Role.WARNING
            )
            for point in chart.points
        ]
        notes = self.notes
        is_empty = chart.is_complete and not chart.curves and not notes
        note = wording.sentences(["no bifurcation found"] * is_empty + notes[:1])
        words = [
            f"Bifurcations in the plane ({symbol(names[0])}, {symbol(names[1])})",
            *regime_words.curves_in_words(chart),
            *regime_words.points_in_words(chart, _DIGITS),
            regime_words.regions_in_words(chart, self.regions),
            *["no bifurcation found"] * is_empty,
            *notes[:_MOST_NOTES],
            *[f"and {len(notes) - _MOST_NOTES} more gaps"] * (len(notes) > _MOST_NOTES),
            f"now {sweeping.current_in_words(study, *names)}",
        ]
        across, up = (sweeping.setting_axis(study, axis) for axis in self.axes)
        return Figure(
            across,
            up,
            (*(line for curve in chart.curves for line in _lines(chart, curve)), *lines),
            marks=(*specials, Mark(x, y, Glyph.CURRENT, "now", fit=False), *self._labels(), *marks),
            note=note,
            needs_key=True,
            description=wording.sentences(words),
        )

    def _labels(self) -> Iterator[Mark]:
        """One that would spill over its region's edge gets a number, and goes in the key."""
        numbers: dict[str, str] = {}
        for region in self.regions:
            label = regime_words.region_label(self.study.model, region)
            if len(label) <= region.width * _LETTERS_ACROSS:
                yield Mark(*region.at, "", label, Role.TEXT, beside=True)
            elif len(numbers) < 9 or label in numbers:
                glyph = numbers.setdefault(label, str(len(numbers) + 1))
                yield Mark(*region.at, glyph, label, Role.TEXT)


@lru_cache(maxsize=8)
def _shelf(chart: Chart, axes: tuple[Interval, ...]) -> list[Survey]:
    return []


def _lines(chart: Chart, curve: curves.Curve) -> Iterator[Curve]:
    """A Hopf curve is cut where it turns subcritical."""
    label, (role, style) = regime_words.curve_name(curve), _LOOKS.get(curve.kind, _OTHER_LOOK)
    if curve.of_orbits and curve.kind is _Kind.FOLD:
        role, style = _FOLD_OF_ORBITS
    for is_subcritical, run in groupby(pairwise(curve.vertices), _is_subcritical):
        steps = list(run)
        points = [steps[0][0], *(last for _, last in steps)]
        x, y = np.transpose([chart.plane.values(point.vector[-2:]) for point in points])
        if is_subcritical:
            yield Curve(x, y, "subcritical Hopf", role, "barred", short="sub-Hopf")
        else:
            yield Curve(x, y, label, role, style)


def _is_subcritical(step: tuple[BranchPoint, BranchPoint]) -> bool:
    """By the end that is further from where the coefficient is zero."""
    return max((x.stability.tests.get(CRITICALITY, 0.0) for x in step), key=abs) > 0
