"""Formulas against one state, or against a variable of their own."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import Name, Node, NoValue, names_in, symbol
from predprey_tui.models.model import HORIZON, TIME
from predprey_tui.plots.figure.figure import Array, Axis, Curve, Figure
from predprey_tui.plots.palette import series
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.comparisons import comparisons, look_of
from predprey_tui.plots.views.shared.framing import (
    drawings,
    extent,
    framed,
    near_zero,
    samples,
    with_options,
)
from predprey_tui.plots.views.spec import View
from predprey_tui.support.errors import InputError

_SAMPLES = 400
_DECADES_BY_DEFAULT = 3


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    study, model, shown, over = scene.study, scene.study.model, view["show"], view["over"]
    x_axis = _x_axis(view, study)
    x = samples(scene.zoom.x if scene.zoom else Figure(x_axis).window().x, _SAMPLES)
    notes: list[str] = []
    others = comparisons(view, scene, notes)
    names = wording.named(model, shown)
    curves, words = [], []
    for index, each in enumerate([study, *(other.study for other in others)]):
        for order, (_, node) in enumerate(shown):
            name, short = (others[index - 1].label, "") if index else names[order]
            try:
                y = _values(each, node, over, x)
            except (NoValue, InputError) as error:
                notes.append(f"no {name}: {error}")
                continue
            if index:
                curves.append(Curve(x, y, name, *look_of(index - 1, order, len(shown))))
            else:
                label = name if len(shown) > 1 else "current" * bool(others)
                curves.append(Curve(x, y, label, series(order), short=short * (len(shown) > 1)))
                words.append(wording.course_of(name, y))
    lines, marks = drawings(view, study)
    held = _held_in_words(study, view)
    span = f"as {x_axis.label} goes from {wording.point_text(x[0])} to {wording.point_text(x[-1])}"
    zero = near_zero(*extent([np.asarray(curve.y) for curve in curves]))
    y_axis = replace(wording.shared_axis(model, shown), zero=zero)
    figure = Figure(
        x_axis,
        replace(y_axis, label=f"{y_axis.label} {held}".strip()),
        (*curves, *lines),
        marks=tuple(marks),
        note=wording.sentences(notes),
        description=wording.sentences([f"{span} {held}".strip(), *words, *notes]),
    )
    yield framed(figure, view, scene)


def _x_axis(view: View, study: Study) -> Axis:
    """By default a state runs from zero to beyond its start and its equilibria."""
    model, over = study.model, view["over"]
    axis = with_options(wording.axis_of(model, Name(over)), "x", view, study)
    high, signed = study.settings.value(HORIZON) if over == TIME else 1.0, False
    if over in model.state_names and (axis.low is None or axis.high is None):
        index = model.state_names.index(over)
        sizes = [abs(each.state[index]) * 1.25 for each in study.equilibria]
        high = max([2 * abs(study.settings.start[index]), *sizes]) or 1.0
        signed = study.flow.signed[index]
    high = max(high, 2 * (axis.low or 0)) if axis.high is None else axis.high
    low = -abs(high) * signed if axis.low is None else axis.low
    return replace(
        axis, low=high / 10**_DECADES_BY_DEFAULT if axis.log and low <= 0 else low, high=high
    )


def _values(study: Study, node: Node, over: str, x: Array) -> Array:
    """The other states are held at their starts, and t at 0."""
    states = np.tile(np.array(study.settings.start, dtype=float), (len(x), 1))
    if over in study.model.state_names:
        states[:, study.model.state_names.index(over)] = x
    # No quantity is ever NaN, so NaN picks out the places of a free variable among them.
    formula = study.flow.formula(
        node, lambda part: np.nan if part == Name(over) else study.number(part)
    )
    free = [slot for slot, value in formula.extras.items() if np.isnan(value)]
    fixed = {slot: value for slot, value in formula.extras.items() if slot not in free}
    points, variables = np.column_stack([states, *[x] * len(free)]), (*study.flow.names, *free)
    return study.flow.on_arrays((formula.tree,), variables, x * (over == TIME), points, fixed)[:, 0]


def _held_in_words(study: Study, view: View) -> str:
    trees = [study.flow.formula(node, lambda part: 0.0).tree for _, node in view["show"]]
    used = {name for tree in trees for name in names_in(tree)} - {view["over"]}
    starts = {**dict(zip(study.model.state_names, study.settings.start, strict=True)), TIME: 0}
    held = [f"{symbol(x)}={wording.point_text(at)}" for x, at in starts.items() if x in used]
    return f"at {', '.join(held)}" if held else ""
