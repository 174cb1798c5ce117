"""What `sweep --against` prints."""

import argparse
import csv
import sys
from collections.abc import Mapping

from predprey_tui.cli.arguments import print_json
from predprey_tui.cli.figures import save_figures, show_figures
from predprey_tui.dynamics.regimes.curves import Curve
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import Interval
from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared.wording import sentence
from predprey_tui.plots.views.spec import parse_view
from predprey_tui.plots.views.sweeps import regime_words
from predprey_tui.plots.views.sweeps.regime_plot import RegimePlot
from predprey_tui.support.text import spreadsheet_cell


def show_regimes(study: Study, axes: Mapping[str, Interval], arguments: argparse.Namespace) -> None:
    """`axes` are by the names that were typed."""
    table: dict[str, object] = {"kind": "regimes"}
    for axis, each in zip("xy", axes.values(), strict=True):
        table |= {axis: each.name, f"{axis}_range": [each.low, each.high], f"{axis}_log": each.log}
    view, scene = parse_view(table, study.model), Scene(study)
    if not (arguments.json or arguments.csv):
        show_figures([finished(view, scene)], study.settings, arguments)
        return
    plot = RegimePlot(view, scene)
    for _ in plot.fill():
        pass
    if arguments.svg:
        save_figures([finished(view, scene)], study.settings, arguments)
    if arguments.json:
        print_json(_report(plot, list(axes)))
        return
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["curve", "kind", "of", *map(spreadsheet_cell, axes)])
    for index, curve in enumerate(plot.chart.curves, 1):
        writer.writerows([index, curve.kind, _of(curve), *point] for point in curve.values)


def _report(plot: RegimePlot, names: list[str]) -> dict[str, object]:
    return {
        "curves": [
            {
                "kind": curve.kind,
                "of": _of(curve),
                "meaning": sentence(regime_words.curve_meaning(curve)),
                "points": curve.values,
            }
            for curve in plot.chart.curves
        ],
        "points": [
            {
                "kind": point.kind,
                "at": dict(zip(names, point.at, strict=True)),
                "of": _of(point.curve),
                "meaning": sentence(regime_words.point_meaning(point)),
            }
            for point in plot.chart.points
        ],
        "regions": [
            {
                "label": regime_words.region_label(plot.study.model, region),
                "at": dict(zip(names, region.at, strict=True)),
            }
            for region in plot.regions
        ],
        "notes": plot.notes,
    }


def _of(curve: Curve) -> str:
    return "orbit" if curve.of_orbits else "equilibrium"
