"""A view with its outcome covered, and a student's sketch laid over a figure."""

from dataclasses import replace

import numpy as np

from predprey_tui.course.format.lesson import Layer
from predprey_tui.course.marking.sketchpad import Overlay, Pin
from predprey_tui.models.model import rate_symbol
from predprey_tui.plots.figure.figure import Curve, Figure, Glyph, Mark
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.draw import draw
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared.framing import drawings, with_options
from predprey_tui.plots.views.shared.wording import sentences
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.states.landmarks import equilibria_in_words

# An axis that no longer follows the outcome reaches this many times as far as what is shown.
_HEADROOM = 2
_NO_RUNS = {"trajectory": False, "manifolds": False, "settled": False, "linear": False}


def covered(view: View, scene: Scene, layers: frozenset[Layer]) -> Figure:
    """The axes and these layers. Limits that the view leaves open follow only what is shown."""
    if Layer.RUN in layers:
        *_, figure = draw(view, scene)
        return figure
    scene = replace(scene, pinned=(), starts=(), play_time=None, previous=None)
    is_phase = view.kind == "phase"
    whole = next(draw(_with_layers(view, layers) if is_phase else view, scene))
    figure = _landmarks(whole, view, scene, layers)
    if is_phase and layers & {Layer.NULLCLINES, Layer.ARROWS, Layer.EQUILIBRIA}:
        # Without its runs, a phase view has nothing else of the outcome.
        paths = {label for label, _ in view["paths"]}
        flow = [each for each in whole.curves if each.label not in paths]
        rests = [each for each in whole.marks if each.glyph not in (Glyph.START, Glyph.POINT)]
        figure = replace(
            figure,
            curves=(*figure.curves, *flow * (Layer.NULLCLINES in layers)),
            marks=(*figure.marks, *rests * (Layer.EQUILIBRIA in layers)),
            arrows=whole.arrows,
        )
    elif is_phase or view.kind == "time":
        figure = _refitted(figure, view, scene)
    words = f"{figure.y.label} against {figure.x.label}. The outcome is covered."
    if is_phase and Layer.EQUILIBRIA in layers:
        names = scene.study.model.state_names
        axes = tuple(names.index(view[side]) for side in "xy" if view[side])
        words += f" {sentences([equilibria_in_words(scene.study, axes, view['kinds'])])}"
    return replace(figure, description=words)


def overlaid(figure: Figure, overlay: Overlay) -> Figure:
    marks = [_mark(pin, is_selected=pin.at == overlay.cursor) for pin in overlay.pins]
    if overlay.cursor and all(pin.at != overlay.cursor for pin in overlay.pins):
        x, y, *_ = (*overlay.cursor, 0.0)
        marks.insert(0, Mark(x, y, "+", role=Role.PATH, fit=False))
    line = np.array(overlay.line).reshape(-1, 2)
    curves = [Curve(line[:, 0], line[:, 1], "yours", Role.ACCENT, fit=False)] * (len(line) > 1)
    withheld = overlay.withheld and f"{rate_symbol(overlay.withheld)}=0"
    truth = [each for each in figure.curves if not withheld or each.short != withheld]
    return replace(figure, marks=(*marks, *figure.marks), curves=(*truth, *curves))


def _mark(pin: Pin, *, is_selected: bool) -> Mark:
    x, y, *_ = (*pin.at, 0.0)
    role = {None: Role.ACCENT, True: Role.FOURTH, False: Role.WARNING}[pin.right]
    verdict = {None: "", True: "✓", False: "✗"}[pin.right]
    glyph = pin.arrow if pin.name else verdict or Glyph.CURRENT
    label = pin.name + verdict if pin.name else ""
    return Mark(x, y, glyph, label, Role.PATH if is_selected else role, beside=True, fit=False)


def _with_layers(view: View, layers: frozenset[Layer]) -> View:
    flow = {each.value: each in layers for each in (Layer.NULLCLINES, Layer.ARROWS)}
    options = {**_NO_RUNS, **flow, "starts": (), "cases": (), "euler": None}
    return replace(
        view, values={**view.values, **options, "equilibria": Layer.EQUILIBRIA in layers}
    )


def _landmarks(whole: Figure, view: View, scene: Scene, layers: frozenset[Layer]) -> Figure:
    is_marked = Layer.MARKS in layers and "marks" in view.values
    paths, marks = drawings(view, scene.study) if is_marked else ([], [])
    if Layer.START in layers:
        marks += _starts(whole, view, scene)
    has_data = Layer.DATA in layers and scene.observations and view.kind in ("time", "phase")
    return Figure(
        whole.x,
        whole.y,
        curves=tuple(paths),
        points=whole.points if has_data and not view["euler"] else (),
        marks=tuple(marks),
        rules=whole.rules if Layer.LINES in layers else (),
        title=whole.title,
    )


def _starts(whole: Figure, view: View, scene: Scene) -> list[Mark]:
    if view.kind == "phase" and not view["settled"]:
        start = dict(zip(scene.study.model.state_names, scene.study.settings.start, strict=True))
        return [Mark(start[view["x"]], start.get(view["y"], 0), Glyph.START, "start", Role.PATH)]
    if view.kind != "time" or view["settled"]:
        return []
    begun = (curve for curve in whole.curves if len(curve.x))
    return [Mark(each.x[0], each.y[0], Glyph.START, each.label, each.role) for each in begun]


def _refitted(figure: Figure, view: View, scene: Scene) -> Figure:
    if not figure.marks:
        return figure
    x, y = (
        with_options(replace(axis, low=None, high=None, zero=True), side, view, scene.study)
        for side, axis in (("x", figure.x), ("y", figure.y))
    )
    holds = tuple((mark.x * _HEADROOM, mark.y * _HEADROOM) for mark in figure.marks)
    is_plane = view.kind == "phase" and view["y"] is not None
    figure = replace(figure, x=x if is_plane else figure.x, y=y, holds=holds)
    return figure.within(scene.zoom or figure.window())
