"""A list of the settings, to choose the one or two that a view sweeps."""

from collections.abc import Callable
from functools import partial

from predprey_tui.expressions import symbol
from predprey_tui.lab.picking import is_steered, is_swept, spanned_by, swept_over
from predprey_tui.plots.views.spec import parse_view
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.widgets.menu_list import Item


def open_tool(screen: Workspace) -> None:
    if is_steered(view := screen.plot_tabs.view):
        _ask(screen, "Which setting across?", partial(_ask_for_second, screen), view["x"])
    else:
        _ask(screen, "Sweep which setting?", partial(_sweep, screen), screen.knobs.selected)


def _ask(
    screen: Workspace,
    question: str,
    take: Callable[[str], None],
    usual: str | None,
    taken: str = "",
) -> None:
    settings = screen.lab.state.model.settings
    names = [name for name in screen.knobs.names if name != taken]
    items = [Item(symbol(x), partial(take, x), settings[x].meaning) for x in names]
    screen.app.push_screen(Menu(question, items, names.index(usual) if usual in names else 0))


def _ask_for_second(screen: Workspace, first: str) -> None:
    def take(second: str) -> None:
        view = spanned_by(screen.plot_tabs.view, screen.lab.state.model, (first, second))
        screen.unchosen.discard(view)
        screen.lab.replace_view(screen.plot_tabs.active, view)

    _ask(screen, f"{symbol(first)} against which setting?", take, screen.plot_tabs.view["y"], first)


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
