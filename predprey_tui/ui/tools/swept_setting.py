"""A list of the settings, to choose the one that a view sweeps."""

from functools import partial

from predprey_tui.expressions import symbol
from predprey_tui.lab.picking import is_swept, swept_over
from predprey_tui.plots.views.spec import parse_view
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.widgets.menu_list import Item


def open_tool(screen: Workspace) -> None:
    settings, names = screen.lab.state.model.settings, screen.knobs.names
    items = [Item(symbol(x), partial(_sweep, screen, x), settings[x].meaning) for x in names]
    screen.app.push_screen(Menu("Sweep which setting?", items, screen.knobs.index))


def _sweep(screen: Workspace, name: str) -> None:
    """In the view on show if that is a sweep, and otherwise in the bifurcation diagram."""
    model, views, index = screen.lab.state.model, screen.lab.state.views, screen.plot_tabs.active
    if not is_swept(views[index]):
        index = next((i for i, x in enumerate(views) if x.kind == "bifurcation"), len(views))
    view = views[index] if index < len(views) else parse_view("bifurcation", model)
    screen.unchosen.discard(view := swept_over(view, model, name))
    screen.lab.replace_view(index, view)
    screen.knobs.select(name)
    screen.plot_tabs.activate(index)
