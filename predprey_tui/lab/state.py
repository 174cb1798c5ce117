"""All that the student has set up in a lab, with its undo history."""

from collections import deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from predprey_tui.course.format.lesson import Readout
from predprey_tui.course.format.panels import Panel, settings_shown
from predprey_tui.dynamics.readouts import live_quantities
from predprey_tui.dynamics.vocabulary import checked, known_names
from predprey_tui.expressions import Node, names_in, source
from predprey_tui.models.model import HORIZON, Model
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.plots.views.choosing import view_showing
from predprey_tui.plots.views.spec import View, preset_views, views_for
from predprey_tui.support.errors import InputError

MISFIT = "misfit"
MOST_PINNED = 4
MOST_STARTS = 8
_MOST_UNDONE = 200


@dataclass(frozen=True)
class LabState:
    settings: Settings
    views: tuple[View, ...]
    readouts: tuple[Readout, ...] = ()
    observations: Observations | None = None
    pinned: tuple[Settings, ...] = ()
    starts: tuple[Mapping[str, float], ...] = ()
    """Further paths in the phase plane."""
    data_words: tuple[str, ...] = ()
    """What loads the observations on a command line."""

    @property
    def model(self) -> Model:
        return self.settings.model

    def seen_in(self, view: View) -> "LabState":
        """This state, unless the view shows a model of its own."""
        if not isinstance(view, Panel):
            return self
        pinned = tuple(settings_shown(view, each) for each in self.pinned)
        return LabState(settings_shown(view, self.settings), (view,), pinned=pinned)


def free_lab(
    settings: Settings, observations: Observations | None = None, views: Sequence[View] = ()
) -> LabState:
    """The given views come first, then the usual ones."""
    watched = [*[MISFIT] * (observations is not None), *live_quantities(settings.model)]
    every_view = _in_front(views, views_for(settings.model))
    return LabState(settings, every_view, tuple(map(Readout, watched)), observations)


def showing(state: LabState, settings: Settings, expression: str | Node) -> LabState:
    """With the expression and the quantities in it on show, and the view that suits it first."""
    model = settings.model
    node = checked(model, expression)
    quantities = [name for name in names_in(node) if name in known_names(model)]
    watched = [source(node), *(name for name in quantities if name not in model.settings)]
    readouts = tuple(dict.fromkeys((*map(Readout, watched), *state.readouts)))
    views = _in_front([view_showing(model, node)], state.views)
    return replace(state, settings=settings, views=views, readouts=readouts)


def at_preset(state: LabState, name: str) -> LabState:
    """The views of other presets go, since their ranges suit other settings."""
    model = state.model
    own = preset_views(model, name)
    others = [view for each in model.presets for view in preset_views(model, each)]
    kept = [view for view in state.views if view not in others]
    views = _in_front(own, _in_front(kept, views_for(model)))
    settings = Settings(model, model.presets[name].changes)
    return replace(state, settings=settings, views=views, starts=())


def spanning(settings: Settings, observations: Observations) -> Settings:
    """With a run from the first observation to the last."""
    changes = {HORIZON: max(each.elapsed[-1] for each in observations.replicates)}
    for state, series in observations.by_state(settings.model.state_names).items():
        if series.values[0]:
            changes[f"{state}0"] = series.values[0]
    with suppress(InputError):
        return settings.changed(changes)
    return settings


def _in_front(first: Sequence[View], others: Sequence[View]) -> tuple[View, ...]:
    taken = {view.title for view in first}
    return (*first, *(view for view in others if view.title not in taken))


class Lab:
    def __init__(self, state: LabState, on_change: Callable[[], object]) -> None:
        self.state = self.first = state
        self._on_change = on_change
        self._past: deque[LabState] = deque(maxlen=_MOST_UNDONE)
        self._gesture: Hashable = None

    def change(self, gesture: Hashable = None, **changes: Any) -> None:
        """Changes with one `gesture`, such as a drag, are undone together."""
        state = replace(self.state, **changes)
        if state != self.state:
            if gesture is None or gesture != self._gesture:
                self._past.append(self.state)
            self.state, self._gesture = state, gesture
            self._on_change()

    def undo(self) -> bool:
        if not self._past:
            return False
        self.state, self._gesture = self._past.pop(), None
        self._on_change()
        return True

    def reset(self) -> None:
        """Back to the first settings, or to the defaults of equations that were edited since."""
        same_model = self.state.model is self.first.model
        settings = self.first.settings if same_model else Settings(self.state.model)
        self.change(settings=settings, pinned=(), starts=())

    def replace_view(self, index: int, view: View) -> None:
        self.change(views=(*self.state.views[:index], view, *self.state.views[index + 1 :]))

    def refit_view(self, index: int, view: View) -> None:
        """As `replace_view`, for a change that the student did not make and cannot undo."""
        views = self.state.views
        self.state = replace(self.state, views=(*views[:index], view, *views[index + 1 :]))
        self._on_change()

    def pin(self) -> None:
        others = [each for each in self.state.pinned if each != self.state.settings]
        self.change(pinned=(*others, self.state.settings)[-MOST_PINNED:])

    def start_at(self, start: Mapping[str, float], *, is_main: bool) -> None:
        """The main run moves there and its old start stays on show, or else a path is added."""
        settings, extra = self.state.settings, start
        if is_main:
            settings, extra = settings.changed(start), {x: settings.value(x) for x in start}
        self.change(settings=settings, starts=(*self.state.starts, extra)[-MOST_STARTS:])
