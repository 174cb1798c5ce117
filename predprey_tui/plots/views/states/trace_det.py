"""The trace-determinant plane: where the equilibrium's Jacobian lies among the kinds."""

import math
from collections.abc import Iterator
from dataclasses import replace

from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.expressions import NoValue
from predprey_tui.plots.figure.figure import Axis, Curve, Figure, Glyph, Mark, Rule
from predprey_tui.plots.figure.window import Window
from predprey_tui.plots.palette import Role, series
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared.comparisons import comparisons
from predprey_tui.plots.views.shared.framing import framed, samples
from predprey_tui.plots.views.shared.wording import point_text, sentences
from predprey_tui.plots.views.spec import View
from predprey_tui.support.text import number

# The window spans ±R in trace and these multiples of R² in det, so the picture is the same at any
# scale. It changes scale seldom: otherwise the point would seem to stand still.
_BOTTOM, _TOP = -0.05, 0.175
_ROOM, _LEAST_FILL = 1.35, 0.3


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    notes: list[str] = []
    studies = [("", scene.study), *((x.label, x.study) for x in comparisons(view, scene, notes))]
    marks, words = [], []
    for index, (label, study) in enumerate(studies):
        prefix = f"{label}: " if label else ""
        try:
            marks.append(_point(study, label, index))
        except NoValue as missing:
            notes.append(prefix + missing.reason)
        else:
            place = point_text(marks[-1].x, marks[-1].y)
            words.append(f"{prefix}the point {place} is in the region: {study.equilibrium.kind}")
    size = _size(marks, scene.previous)
    figure = Figure(
        Axis("trace", low=-size, high=size),
        Axis("det", low=_BOTTOM * size * size, high=_TOP * size * size),
        marks=tuple(marks),
        rules=(Rule("y", 0), Rule("x", 0)),
        note=sentences(notes),
        description=sentences(["the Jacobian's determinant against its trace", *words, *notes]),
    )
    figure = framed(figure, view, scene)
    trace = samples(figure.window().x, 100).clip(-1e150, 1e150)
    parabola = Curve(trace, trace * trace / 4, role=Role.PREY)
    yield replace(figure, curves=(parabola,), marks=(*marks, *_captions(figure.window())))


def _point(study: Study, label: str, index: int) -> Mark:
    trace, det = study.number("trace"), study.number("det")
    if index:
        return Mark(trace, det, Glyph.POINT, label, series(index + 1), beside=True)
    label = f"{study.equilibrium.kind} ({number(trace, 3)}, {number(det, 3)})"
    return Mark(trace, det, Glyph.CURRENT, label)


def _size(marks: list[Mark], previous: Window | None) -> float:
    needs = [max(abs(m.x), math.sqrt(m.y / (_TOP if m.y > 0 else _BOTTOM))) for m in marks]
    needed = max(needs, default=0)
    if previous and previous.x.low == -previous.x.high:
        size = previous.x.high
        if not needed or _LEAST_FILL * size <= needed <= 0.97 * size:
            return size
    return min(needed * _ROOM, 1e150) or 1.0


def _captions(window: Window) -> Iterator[Mark]:
    """Each region's name, where the window has room for it inside that region."""
    x, y = window.x, window.y
    rim = min(2 * math.sqrt(max(y.value(0.88), 0)), max(x.high, -x.low))
    places = [(Kind.SADDLE, x.value(0.3), y.low * 0.8, 2 * y.low, 0.0)]
    for edge, spiral, node in (
        (min(x.low, 0), Kind.STABLE_SPIRAL, Kind.STABLE_NODE),
        (max(x.high, 0), Kind.UNSTABLE_SPIRAL, Kind.UNSTABLE_NODE),
    ):
        inner, outer = math.copysign(rim, edge) * 0.52, edge * 0.72
        places += [(spiral, inner, y.value(0.99), inner * inner / 4, 2 * y.high)] * bool(edge)
        places += [(node, outer, min(outer * outer / 16, y.high / 7), 0, outer * outer / 4)]
    for kind, trace, det, bottom, top in (*places, (Kind.CENTER, 0, y.high * 0.3, 0, 2 * y.high)):
        if bottom < det < top:
            yield Mark(trace, det, "", kind, Role.AXIS, beside=True, between=(bottom, top))
