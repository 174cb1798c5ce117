"""How strongly and how late a driven model follows its drive, against the drive's frequency."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.curves import Curves
from predprey_tui.dynamics.sweeps.sweep import Family, Measure, sweep_table
from predprey_tui.expressions import Apply, Node, NoValue
from predprey_tui.plots.figure.figure import Axis, Curve, Figure, Style
from predprey_tui.plots.palette import series
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.comparisons import look_of
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.sweeps import sweeping


@dataclass(frozen=True)
class _Phase:
    """A lag as an angle of the drive's turn."""

    lag: Node

    def __call__(self, study: Study) -> float:
        return 2 * math.pi * study.number(self.lag) / study.drive_period


@dataclass(frozen=True)
class _Layer:
    case: int
    """0 for the current settings."""
    label: str
    linear: bool
    sweep: Curves


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    study, notes = scene.study, list[str]()
    interval = sweeping.swept_interval(view, study)
    interval = sweeping.zoomed(interval, scene.zoom.x if scene.zoom else None)
    others = sweeping.other_families(view, scene, notes)
    families = [(Family.of(study, interval.name), ""), *others.items()]
    layers = [
        _Layer(case, label, linear, Curves(each, interval, view["points"]))
        for case, (family, label) in enumerate(families)
        for linear in (False, True)
        if view["linear" if linear else "nonlinear"]
        for each in [sweep_table(family, _measures(view, linear))]
    ]
    if not layers:
        raise NoValue("linear and nonlinear are both switched off")
    frame = Figure(
        sweeping.setting_axis(study, interval),
        _y_axis(view, study),
        rules=(sweeping.current_rule(study, interval.name),),
    )
    so_far = partial(_filled, frame, view, layers, notes)
    return sweeping.filling([x.sweep.fill() for x in layers], so_far, view, scene)


def _measures(view: View, linear: bool) -> tuple[Measure, ...]:
    form = ("amp" if view["measure"] == "amplitude" else "lag") + "_lin" * linear
    nodes = tuple(Apply(form, (node,)) for _, node in view["show"])
    return tuple(map(_Phase, nodes)) if view["measure"] == "phase" else nodes


def _y_axis(view: View, study: Study) -> Axis:
    measure, shown = view["measure"], view["show"]
    own = wording.shared_axis(study.model, shown)
    name = "phase lag" if measure == "phase" else measure
    unit = {"amplitude": own.unit, "lag": study.model.time_unit, "phase": "rad"}[measure]
    return Axis(f"{name} of {own.label}" if len(shown) == 1 else name, unit, zero=True)


def _filled(frame: Figure, view: View, layers: list[_Layer], notes: list[str]) -> Figure:
    names = wording.named(layers[0].sweep.sweep_table.family.model, view["show"])
    has_both = view["linear"] and view["nonlinear"]
    curves, notes = [], list(notes)
    words = [f"the {view['measure']} {sweeping.range_in_words(layers[0].sweep.interval)}"]
    for layer in layers:
        values, table = layer.sweep.table()
        for order, (name, short) in enumerate(names):
            style: Style = "solid"
            if layer.case:
                label, short = layer.label, ""
                role, style = look_of(layer.case - 1, order, len(names))
            elif len(names) == 1:
                label, short, role = "linear" if layer.linear else "nonlinear", "", series(0)
            else:
                label, role = name, series(order)
            if layer.linear and has_both:
                label, short = "linear" * (not layer.case), ""
                style = "dotted" if layers[-1].case else "dashed"
                role = series(1) if len(names) == 1 and not layer.case else role
            curves.append(Curve(values, table[:, order], label, role, style, short=short))
            if not layer.case:
                name = f"linear {name}" if layer.linear else name
                results = [row[order] for row in layer.sweep.rows.values()]
                note, reason = sweeping.gaps_in_words(name, results)
                words += [wording.course_of(name, table[:, order]), reason]
                notes.append(note)
    return replace(
        frame,
        curves=tuple(curves),
        note=wording.sentences(notes),
        description=wording.sentences([*words, *notes]),
    )
