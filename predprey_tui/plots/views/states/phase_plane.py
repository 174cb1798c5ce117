"""One state against another, over the flow that moves them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import Name, NoValue
from predprey_tui.plots.figure.figure import Array, Axis, Curve, Figure, Glyph, Mark, Points
from predprey_tui.plots.figure.window import FLAT
from predprey_tui.plots.palette import Role, series
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.comparisons import study_of
from predprey_tui.plots.views.shared.framing import (
    drawings,
    extent,
    framed,
    near_zero,
    number_or_none,
    reach,
)
from predprey_tui.plots.views.spec import View, start_at
from predprey_tui.plots.views.states import phase_line
from predprey_tui.plots.views.states.flow_layers import Plane, manifolds
from predprey_tui.plots.views.states.landmarks import (
    equilibria_in_words,
    equilibrium_lines,
    equilibrium_marks,
)
from predprey_tui.plots.views.states.tracks import Track, Tracks, tracks
from predprey_tui.support.errors import InputError

Axes = tuple[int, int]

# An equilibrium is brought into view from this many times the paths' own extent away.
_REACH_ON_AXES, _REACH_COEXISTING = 0.5, 3.0
_MARGIN = 0.12
# With its extent as the unit square, a path goes round if it sweeps this area (a circle's is 0.79),
# and is a loop if its ends are this near, which is far less than a dot.
_LEAST_AREA, _CLOSED = 0.2, 1e-4


def figures(view: View, scene: Scene) -> Iterator[Figure]:
    if view["y"] is None:
        yield phase_line.figure(view, scene)
        return
    study, model = scene.study, scene.study.model
    axes = model.state_names.index(view["x"]), model.state_names.index(view["y"])
    paths = tracks(view, scene)
    drawn = [*_trajectories(view, paths, axes), *_extra_runs(view, scene, axes, paths.notes)]
    lines, marks = drawings(view, study)
    points, trail = _observed(scene, view)
    trusted = [curve for _, curve in drawn if curve.fit]
    wild = [curve for _, curve in drawn if not curve.fit]
    (x, x_held), (y, y_held) = (
        _axis(view, study, index, _column(trusted + lines + trail, side), _column(wild, side))
        for side, index in zip("xy", axes, strict=True)
    )
    holds = [*((at, np.nan) for at in x_held), *((np.nan, at) for at in y_held)]
    figure = Figure(x, y, (*trusted, *lines), points, tuple(marks), holds=tuple(holds))
    figure = framed(figure, view, scene)

    curves = [track.cut(paths.now, curve) for track, curve in drawn]
    curves += [*(manifolds(study, axes) if view["manifolds"] else ()), *lines, *trail]
    arrows, words = None, []
    if (view["nullclines"] or view["arrows"]) and (plane := _plane(study, paths, axes)):
        averaged = plane.flow is not study.flow
        nullclines, arrows = plane.layers(figure.window(), " (mean)" * averaged)
        curves += nullclines * view["nullclines"]
        words += ["the flow shown is the mean over the drive"] * averaged
        if len(plane.held) > 2:
            words += [f"the flow is shown in a slice through {wording.point_text(*plane.held)}"]
    curves += equilibrium_lines(study, axes) if view["equilibria"] else []
    landmarks = equilibrium_marks(study, axes, view["kinds"]) if view["equilibria"] else []
    own = list(_path_marks([track for track, _ in drawn], paths, axes, view["settled"]))
    urgent = [mark for mark in own if mark.glyph in (Glyph.CURRENT, Glyph.END)]
    description = [
        f"{figure.y.label} against {figure.x.label}",
        _path_in_words(paths.all[0].states[:, axes]) if view["trajectory"] else "",
        equilibria_in_words(study, axes, view["kinds"]) if view["equilibria"] else "",
    ]
    yield replace(
        figure,
        curves=tuple(curves),
        marks=(*urgent, *landmarks, *own[len(urgent) :], *marks),
        arrows=arrows if view["arrows"] else None,
        note=wording.sentences(paths.notes),
        description=wording.sentences([*description, *words, *paths.notes]),
    )


def _column(curves: list[Curve], side: str) -> list[Array]:
    return [np.asarray(getattr(curve, side)) for curve in curves]


def _curve(track: Track, axes: Axes, role: Role) -> Curve:
    return Curve(track.states[:, axes[0]], track.states[:, axes[1]], track.label, role, arrows=True)


def _trajectories(view: View, paths: Tracks, axes: Axes) -> Iterator[tuple[Track, Curve]]:
    current, *others = paths.all
    if view["trajectory"]:
        yield current, _curve(current, axes, Role.PATH)
    for index, track in enumerate(others):
        exact = track.run is not None
        yield track, replace(_curve(track, axes, series(index + 2)), arrows=exact, fit=exact)


def _extra_runs(
    view: View, scene: Scene, axes: Axes, notes: list[str]
) -> Iterator[tuple[Track, Curve]]:
    study = scene.study
    places = [[number_or_none(study, node) for node in place] for place in view["starts"]]
    written = [
        start_at(view, study.model, x, y) for x, y in places if x is not None and y is not None
    ]
    for start in (*written, *scene.starts):
        try:
            other = study_of(study.settings.changed(start))
        except InputError as error:
            notes.append(f"a start is left out: {error}")
            continue
        track = Track("", other, other.run.times, other.run.states, other.run)
        yield track, _curve(track, axes, Role.SIXTH)


def _observed(scene: Scene, view: View) -> tuple[tuple[Points, ...], list[Curve]]:
    """The observations, and for each replicate the trail that joins them in order."""
    data = scene.observations or scene.study.observations
    trails = []
    for replicate in data.replicates if data else ():
        columns = replicate.by_state(scene.study.model.state_names)
        if {view["x"], view["y"]} <= columns.keys():
            trails.append([np.array(columns[view[side]].values, dtype=float) for side in "xy"])
    if not trails:
        return (), []
    all_x, all_y = np.concatenate(trails, axis=1)
    points = Points(all_x, all_y, "observed", Role.FOURTH, "+")
    return (points,), [Curve(x, y, "", Role.FOURTH, "dotted") for x, y in trails]


def _axis(
    view: View, study: Study, index: int, trusted: list[Array], wild: list[Array]
) -> tuple[Axis, list[float]]:
    """The axis, and what it must hold besides the paths: they come first, then the equilibria."""
    low, high = extent(trusted)
    held = reach((low, high), wild)
    has_extent = high - low > FLAT * max(abs(low), abs(high))
    for equilibrium in study.equilibria if view["equilibria"] or not has_extent else ():
        at, coexisting = equilibrium.state[index], all(equilibrium.state)
        room = (high - low) * (_REACH_COEXISTING if coexisting else _REACH_ON_AXES)
        if not has_extent:
            held += [at, at * (2 if coexisting else 1.1)]
        elif low - room <= at <= high + room:
            # Room to see the flow on every side of it, where that costs no crossing of zero.
            margin = min((high - low) * _MARGIN, abs(at)) * coexisting
            held += [at - margin, at + margin]
    if not has_extent:
        held.append(study.settings.start[index])
    axis = wording.axis_of(study.model, Name(study.model.state_names[index]))
    return replace(
        axis, zero=not has_extent or near_zero(*extent([*trusted, np.array(held)]))
    ), held


def _plane(study: Study, paths: Tracks, axes: Axes) -> Plane | None:
    """While playing, the flow of that instant; otherwise the mean flow, through the equilibrium."""
    current = paths.all[0]
    held = tuple(float(current.until(paths.now, column)[-1]) for column in current.states.T)
    if paths.now is not None:
        return Plane(study.flow, axes, paths.now, held)
    if len(held) > 2:
        with suppress(NoValue):
            held = study.equilibrium.state
    try:
        return Plane(study.averaged, axes, 0, held)
    except NoValue:
        return None


def _path_marks(drawn: list[Track], paths: Tracks, axes: Axes, settled: bool) -> Iterator[Mark]:
    """The starts come last."""
    current = paths.all[0]
    for track in drawn:
        x, y = track.states[:, axes].T
        if track is current and paths.now is not None:
            yield Mark(track.until(paths.now, x)[-1], track.until(paths.now, y)[-1], Glyph.CURRENT)
        for index, _ in track.endings(paths.now):
            yield Mark(x[index], y[index], Glyph.END, role=Role.WARNING)
    for track in drawn:
        x, y = track.states[0, axes]
        if track is current and not settled:
            yield Mark(x, y, Glyph.START, "start", Role.PATH)
        elif track.run and not track.label and track is not current:
            yield Mark(x, y, Glyph.POINT, role=Role.SIXTH)


def _path_in_words(points: Array) -> str:
    with np.errstate(all="ignore"):
        scaled = (points - points.mean(axis=0)) / np.ptp(points, axis=0)
        area = (scaled[:-1, 0] * scaled[1:, 1] - scaled[1:, 0] * scaled[:-1, 1]).sum() / 2
    way = "anticlockwise " if area > _LEAST_AREA else "clockwise " if area < -_LEAST_AREA else ""
    first, last = (wording.point_text(*points[end]) for end in (0, -1))
    if way and np.abs(scaled[-1] - scaled[0]).max() < _CLOSED:
        return f"the path runs {way}round a loop, back to {first}"
    return f"the path runs {way}from {first} to {last}"
