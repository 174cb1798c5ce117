"""A page on one point of a bifurcation diagram, for the lab's worker to make."""

from dataclasses import dataclass

from predprey_tui.expressions import NoValue, symbol
from predprey_tui.lab.frames import study_of
from predprey_tui.lab.state import LabState
from predprey_tui.plots.figure.window import Window
from predprey_tui.plots.look import Look
from predprey_tui.plots.terminal.render import Picture, render
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared.wording import sentence
from predprey_tui.plots.views.spec import View
from predprey_tui.plots.views.sweeps.bifurcation_meanings import meaning_of
from predprey_tui.plots.views.sweeps.bifurcation_plot import diagram_in
from predprey_tui.plots.views.sweeps.bifurcation_words import digits_for, point_title
from predprey_tui.plots.views.sweeps.either_side import either_side
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number


@dataclass(frozen=True)
class PointPage:
    index: int
    count: int
    title: str
    meaning: str
    name: str
    """Of the swept setting."""
    values: list[float]
    captions: list[str]
    pictures: list[Picture]
    """Each of these three is just below the point, and then just above."""


def point_page(
    state: LabState,
    view: View,
    zoom: Window | None,
    *,
    near: float | None,
    turns: int,
    size: tuple[int, int],
    look: Look,
) -> PointPage:
    """So many points on from the one nearest to a value, which by default is the knob's."""
    name = view["over"]
    try:
        diagram = diagram_in(view, Scene(study_of(state.settings, state.observations), zoom=zoom))
    except NoValue as missing:
        raise InputError(sentence(missing.reason)) from None
    for _ in diagram.fill():
        pass
    if not (points := diagram.bifurcations):
        raise InputError(f"No bifurcation was found in this range of {symbol(name)}.")
    near = state.settings.value(name) if near is None else near
    nearest = min(range(len(points)), key=lambda index: abs(points[index].at - near))
    point = points[index := (nearest + turns) % len(points)]
    sides, digits = either_side(diagram, point), digits_for(diagram, 5)
    return PointPage(
        index,
        len(points),
        sentence(point_title(name, point, digits)).rstrip("."),
        sentence(meaning_of(point)),
        name,
        [side.value for side in sides],
        [f"{symbol(name)} = {number(side.value, digits + 1)}" for side in sides],
        [render(side.figure, *size, look) for side in sides],
    )
