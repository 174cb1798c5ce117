"""All that the student has set up in a lab, with its undo history."""

from collections import deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from predprey_tui.course.lesson import Readout
from predprey_tui.dynamics.readouts import live_quantities
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.plots.views.choosing import view_showing
from predprey_tui.plots.views.spec import View, views_for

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

    @property
    def model(self) -> Model:
        return self.settings.model


def free_lab(
    settings: Settings,
    observations: Observations | None = None,
    shown: Sequence[str] = (),
    views: Sequence[View] = (),
) -> LabState:
    """The given views come first, then one that shows each expression, then the usual ones."""
    model = settings.model
    first = [*views, *(view_showing(model, expression) for expression in shown)]
    taken = {view.title for view in first}
    usual = [view for view in views_for(model) if view.title not in taken]
    watched = [*shown, *["misfit"] * (observations is not None), *live_quantities(model)]
    readouts = tuple(map(Readout, dict.fromkeys(watched)))
    return LabState(settings, tuple(dict.fromkeys(first + usual)), readouts, observations)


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

    def pin(self) -> None:
        others = [each for each in self.state.pinned if each != self.state.settings]
        self.change(pinned=(*others, self.state.settings)[-MOST_PINNED:])

    def start_at(self, start: Mapping[str, float], *, is_main: bool) -> None:
        """The main run moves there and its old start stays on show, or else a path is added."""
        settings, extra = self.state.settings, start
        if is_main:
            settings, extra = settings.changed(start), {x: settings.value(x) for x in start}
        self.change(settings=settings, starts=(*self.state.starts, extra)[-MOST_STARTS:])
