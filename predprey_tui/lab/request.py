"""What the screen asks of the lab's worker. Importing it does not load the engine."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from predprey_tui.course.format.lesson import Layer
from predprey_tui.course.marking.sketchpad import Overlay
from predprey_tui.lab.state import LabState
from predprey_tui.plots.figure.window import Window
from predprey_tui.plots.look import Look
from predprey_tui.plots.views.spec import View

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study
    from predprey_tui.plots.terminal.render import Picture

Judge = Callable[["Study"], object]


@dataclass(frozen=True)
class Slot:
    """A place for the index-th view, in the cells of the plot area."""

    index: int
    view: View
    left: int
    top: int
    width: int
    height: int
    zoom: Window | None = field(default=None, compare=False)
    previous: "Picture | None" = field(default=None, compare=False)


@dataclass(frozen=True)
class Request:
    state: LabState
    slots: tuple[Slot, ...]
    look: Look
    play_share: float | None = None
    with_equilibria: bool = False
    judge: Judge | None = None
    uncovered: frozenset[Layer] | None = None
    """If given, the plots show only their axes and these."""
    overlay: Overlay | None = None
    """A sketch, on the first view."""
