"""What the lab's worker does: from a state to pictures and readouts, the quickest first."""

import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.equilibrium_notes import equilibrium_notes
from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import NoValue, Value
from predprey_tui.lab.covering import covered, overlaid
from predprey_tui.lab.request import Request, Slot
from predprey_tui.models.model import HORIZON
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.plots.figure.figure import Figure
from predprey_tui.plots.terminal.render import Picture, render
from predprey_tui.plots.views.draw import draw
from predprey_tui.plots.views.scene import Scene
from predprey_tui.support.errors import InputError
from predprey_tui.support.work import Cancelled, stop_when

# Readouts that take longer than this follow the plots, rather than hold them up.
_QUICK_SECONDS = 0.006
_REPAINT_SECONDS = 0.04
_PROGRESS_EVERY = 0.1


@dataclass(frozen=True)
class DrawnPlot:
    figure: Figure
    picture: Picture


@dataclass(frozen=True)
class ReadoutResults:
    values: Mapping[str, Value | NoValue]
    equilibria: tuple[Equilibrium, ...]
    verdict: object = None
    """What the request's `judge` made of the study."""
    notes: tuple[str, ...] = ()
    """On the equilibria."""


@dataclass(frozen=True)
class Frame:
    request: Request
    plots: Mapping[Slot, DrawnPlot] = field(default_factory=dict)
    results: ReadoutResults | None = None
    is_about_results: bool = True
    """If so, and there are none, those on show are out of date."""


@lru_cache(maxsize=8)
def study_of(settings: Settings, observations: Observations | None = None) -> Study:
    return Study(settings, observations)


def frames(request: Request, pause: Callable[[float], None]) -> Iterator[Frame]:
    study = study_of(request.state.settings, request.state.observations)
    drawers = {slot: _plots(request, slot) for slot in request.slots}
    plots = {slot: next(each) for slot, each in drawers.items() if not slot.view.about.slow}
    results = _quick_results(request, study)
    yield Frame(request, plots, results)
    unfinished = [x for x in drawers if x not in plots or plots[x].figure.progress < 1]
    if results is None or unfinished:
        pause(_REPAINT_SECONDS if plots else 0)
    if results is None:
        yield Frame(request, results=_results(request, study))
    while unfinished:
        slot = unfinished.pop(0)
        if plot := next(drawers[slot], None):
            yield Frame(request, {slot: plot}, is_about_results=False)
            unfinished.append(slot)


def _quick_results(request: Request, study: Study) -> ReadoutResults | None:
    deadline = time.thread_time() + _QUICK_SECONDS
    try:
        with stop_when(lambda: time.thread_time() > deadline):
            return _results(request, study)
    except Cancelled:
        return None


def _results(request: Request, study: Study) -> ReadoutResults:
    values: dict[str, Value | NoValue] = {}
    for readout in request.state.readouts:
        try:
            values[readout.expression] = study.result(readout.expression)
        except InputError as error:
            values[readout.expression] = NoValue(str(error))
    equilibria = tuple(study.equilibria) if request.with_equilibria else ()
    notes = tuple(equilibrium_notes(study)) if request.with_equilibria else ()
    verdict = request.judge(study) if request.judge else None
    return ReadoutResults(values, equilibria, verdict, notes)


def _plots(request: Request, slot: Slot) -> Iterator[DrawnPlot]:
    previous, shown_at = slot.previous, 0.0
    for figure in figures(request, slot):
        if figure.progress == 1 or time.monotonic() - shown_at > _PROGRESS_EVERY:
            previous = render(figure, slot.width, slot.height, request.look, previous)
            shown_at = time.monotonic()
            yield DrawnPlot(figure, previous)


def _scene(request: Request, slot: Slot) -> Scene:
    state, share = request.state.seen_in(slot.view), request.play_share
    return Scene(
        study_of(state.settings, state.observations),
        pinned=tuple(study_of(each, state.observations) for each in state.pinned),
        starts=state.starts,
        observations=state.observations,
        play_time=None if share is None else share * state.settings.value(HORIZON),
        zoom=slot.zoom,
        previous=slot.previous.window if slot.previous else None,
    )


def figures(request: Request, slot: Slot) -> Iterator[Figure]:
    try:
        view, scene, layers = slot.view, _scene(request, slot), request.uncovered
        overlay = request.overlay if slot.index == 0 else None
        for figure in draw(view, scene) if layers is None else [covered(view, scene, layers)]:
            yield overlaid(figure, overlay) if overlay else figure
    except (InputError, NoValue) as error:
        yield Figure(note=str(error), description=str(error))
