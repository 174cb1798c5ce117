"""States, or formulas of them, against time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from predprey_tui.expressions import Name, Node, NoValue, symbol
from predprey_tui.models.model import TIME, Model
from predprey_tui.plots.figure.figure import Array, Curve, Figure, Glyph, Mark, Points
from predprey_tui.plots.palette import Role, series
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.comparisons import look_of
from predprey_tui.plots.views.shared.framing import extent, framed, near_zero, reach
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.states.tracks import Track, Tracks, tracks
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number

_OBSERVED_GLYPHS = "+×◦"


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    model, shown, paths = scene.study.model, view["show"], tracks(view, scene)
    current = paths.all[0]
    drawn = list(_curves(model, shown, paths))
    own = [np.asarray(curve.y) for track, curve in drawn if track is current]
    trusted = extent([np.asarray(curve.y) for _, curve in drawn if curve.fit])
    if view["settled"] and view["drive"] and model.drive.signal:
        drawn.append((current, _drive(current, model.drive.signal, trusted, shown[0][1])))
    points = tuple(_observed(scene, shown))
    last = max([paths.duration, *(points.x[-1] for points in points)])
    wild = [np.asarray(curve.y) for _, curve in drawn if not curve.fit]
    names = [name for name, _ in wording.named(model, shown)]
    courses = [wording.course_of(name, values) for name, values in zip(names, own, strict=True)]
    others = ", ".join(track.label for track in paths.all[1:])
    figure = Figure(
        replace(wording.axis_of(model, Name(TIME)), low=0, high=last),
        replace(wording.shared_axis(model, shown), zero=near_zero(*trusted)),
        curves=tuple(curve for _, curve in drawn),
        points=points,
        holds=tuple((last, y) for y in reach(trusted, wild)),
        note=wording.sentences(paths.notes),
        description=wording.sentences(
            [
                f"from t = 0 to {number(current.times[-1])} {model.time_unit}".strip(),
                *courses,
                others and f"also shown: {others}",
                *paths.notes,
            ]
        ),
    )
    curves = tuple(track.cut(paths.now, curve) for track, curve in drawn)
    yield replace(framed(figure, view, scene), curves=curves, marks=tuple(_marks(view, paths, own)))


def _curves(
    model: Model, shown: tuple[tuple[str, Node], ...], paths: Tracks
) -> Iterator[tuple[Track, Curve]]:
    names = wording.named(model, shown)
    for index, track in enumerate(paths.all):
        for order, (_, node) in enumerate(shown):
            try:
                curve = Curve(track.times, track.values(node), track.label)
            except (NoValue, InputError) as error:
                if not index and len(shown) == 1:
                    raise
                paths.notes.append(f"no {track.label or names[order][0]}: {error}")
                curve = Curve(track.times, track.times * np.nan)
            if index:
                role, style = look_of(index - 1, order, len(shown))
                exact = track.run is not None
                style = "dashed" if style == "solid" and (track.pinned or not exact) else style
                yield track, replace(curve, role=role, style=style, fit=exact)
            else:
                label, short = names[order] if len(shown) > 1 else (paths.current_label, "")
                role = _role(model, shown, order)
                yield track, replace(curve, label=label, short=short, role=role)


def _role(model: Model, shown: tuple[tuple[str, Node], ...], order: int) -> Role:
    """The predator keeps its colour when it is shown alone."""
    alone = len(shown) == 1 and shown[0][1] in [Name(name) for name in model.state_names[1:2]]
    return series(1 if alone else order)


def _drive(track: Track, signal: str, trusted: tuple[float, float], beside: Node) -> Curve:
    """True to scale only if it has the same unit and would not flatten the curves."""
    model, values, label = track.study.model, track.values(Name(signal)), symbol(signal)
    (low, high), (least, most) = trusted, extent([values])
    same_unit = wording.unit_of(model, Name(signal)) == wording.unit_of(model, beside)
    if most > least and not (same_unit and max(high, most) - min(low, least) < 2 * (high - low)):
        values, label = low + (values - least) / (most - least) * (high - low), f"{label}, scaled"
    return Curve(track.times, values, label, Role.GUIDE, "dotted")


def _observed(scene: Scene, shown: tuple[tuple[str, Node], ...]) -> Iterator[Points]:
    model = scene.study.model
    if data := scene.observations or scene.study.observations:
        runs = [(each.elapsed, each.by_state(model.state_names)) for each in data.replicates]
        for order, (_, node) in enumerate(shown):
            name = node.name if isinstance(node, Name) else None
            if seen := [(times, columns[name]) for times, columns in runs if name in columns]:
                glyph = _OBSERVED_GLYPHS[order % len(_OBSERVED_GLYPHS)]
                times = np.concatenate([times for times, _ in seen])
                values = np.concatenate([np.array(each.values, dtype=float) for _, each in seen])
                columns = {each.column for _, each in seen}
                label = columns.pop() if len(columns) == 1 else f"observed {seen[0][1].role}"
                yield Points(times, values, label, _role(model, shown, order), glyph)


def _marks(view: View, paths: Tracks, own: list[Array]) -> Iterator[Mark]:
    current, nodes = paths.all[0], [node for _, node in view["show"]]
    if paths.now is not None:
        time = current.until(paths.now, current.times)[-1]
        for values in own:
            yield Mark(time, current.until(paths.now, values)[-1], Glyph.CURRENT)
    for index, state in current.endings(paths.now):
        values = own[nodes.index(Name(state)) if Name(state) in nodes else 0]
        yield Mark(current.times[index], values[index], Glyph.END, role=Role.WARNING)
