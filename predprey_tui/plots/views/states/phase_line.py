"""The phase view of a model with one state: its rate against it, and the path along the axis."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from predprey_tui.expressions import Apply, Name, NoValue
from predprey_tui.plots.figure.figure import Array, Curve, Figure, Glyph, Mark, Rule
from predprey_tui.plots.palette import Role, series
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.framing import drawings, extent, framed, samples
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.states.landmarks import equilibria_in_words, equilibrium_marks
from predprey_tui.plots.views.states.tracks import Track, tracks

_SAMPLES = 240
_BEYOND_EQUILIBRIA = 1.08


def figure(view: View, scene: Scene) -> Figure:
    study, model, paths = scene.study, scene.study.model, tracks(view, scene)
    state, current = Name(view["x"]), paths.all[0]
    solved = [track for track in paths.all if track.run]
    rests = np.array([each.state[0] * _BEYOND_EQUILIBRIA for each in study.equilibria])
    low, high = extent([rests, np.zeros(1), *(track.states[:, 0] for track in solved)])
    lines, marks = drawings(view, study)
    frame = Figure(
        wording.axis_of(model, state),
        wording.axis_of(model, Apply("rate", (state,))),
        tuple(lines),
        marks=tuple(marks),
        rules=(Rule("y", 0, role=Role.FAINT),),
        holds=((low, 0), (high, 0)),
    )
    x = samples(framed(frame, view, scene).window().x, _SAMPLES)
    x = x if model.states[0].signed else np.maximum(x, 0)
    curves = [
        Curve(x, _rate(track, x, paths.now), track.label, series(index + 1 if index else 0))
        for index, track in enumerate(solved)
    ]
    if view["trajectory"]:
        path = current.until(paths.now, current.states[:, 0])
        curves.append(Curve(path, path * 0, arrows=True))
        marks.append(Mark(path[0], 0, Glyph.START, "start", Role.PATH))
    marks = (equilibrium_marks(study, (0,), view["kinds"]) if view["equilibria"] else []) + marks
    if paths.now is not None:
        here = current.until(paths.now, current.states[:, 0])[-1:]
        marks.insert(0, Mark(here[0], _rate(current, here, paths.now)[0], Glyph.CURRENT, fit=False))
    description = [
        f"the rate of change against {frame.x.label}",
        wording.course_of(frame.y.label, np.asarray(curves[0].y)),
        equilibria_in_words(study, (0,), view["kinds"]),
        *paths.notes,
    ]
    whole = replace(
        frame,
        x=replace(frame.x, low=float(x[0]), high=float(x[-1])),
        curves=(*curves, *lines),
        marks=tuple(marks),
        note=wording.sentences(paths.notes),
        description=wording.sentences(description),
    )
    return framed(whole, view, scene)


def _rate(track: Track, x: Array, now: float | None) -> Array:
    """Of a driven model: the mean over the drive, or the rate at the play time."""
    flow = track.study.flow
    with suppress(NoValue):
        flow = track.study.averaged if now is None else flow
    return flow.rates(now or 0, x[:, None])[:, 0]
