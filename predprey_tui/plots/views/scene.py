"""What a view is drawn of."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from predprey_tui.plots.figure.window import Window

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study
    from predprey_tui.observations.series import Observations


@dataclass(frozen=True, eq=False)
class Scene:
    study: "Study"
    pinned: tuple["Study", ...] = ()
    starts: tuple[Mapping[str, float], ...] = ()
    """More runs for the phase plane, each as `spec.start_at` gives it: {"n0": 3, "p0": 1}."""
    observations: "Observations | None" = None
    """By default, the study's own."""
    play_time: float | None = None
    """Paths are shown up to this time, on the axes of the whole run."""
    zoom: Window | None = None
    previous: Window | None = None
    """The window of this view's last picture, which is kept while it still suits."""
    is_watched: bool = True
    """Otherwise a slow view makes no partial figures."""
