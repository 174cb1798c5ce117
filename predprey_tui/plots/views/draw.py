"""From a view and a scene to figures."""

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module

from predprey_tui.expressions import NoValue
from predprey_tui.plots.figure.figure import Figure
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared.wording import sentence
from predprey_tui.plots.views.spec import View
from predprey_tui.support.errors import InputError


def draw(view: View, scene: Scene) -> Iterator[Figure]:
    """A fast view yields once; a slow one yields partial figures first.

    Where there is nothing to draw with these settings, the figure is empty and its note says why.
    """
    title = view["title"] or f"{scene.study.model.title}: {view.title.lower()}"
    module = import_module(f"predprey_tui.plots.views.{view.about.module}")
    try:
        for figure in module.figures(view, scene):
            yield replace(figure, title=title)
    except (NoValue, InputError) as error:
        note = sentence(f"nothing to plot: {error}")
        yield Figure(title=title, note=note, description=note)


def finished(view: View, scene: Scene) -> Figure:
    """The last figure."""
    *_, figure = draw(view, replace(scene, is_watched=False))
    return figure
