"""The model's own presets."""

from functools import partial

from predprey_tui.lab.state import at_preset
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.widgets.menu_list import Item


def open_tool(workspace: Workspace) -> None:
    lab, model = workspace.lab, workspace.lab.state.model
    items = [Item("The defaults", partial(lab.change, settings=Settings(model), starts=()))]
    for name, preset in model.presets.items():
        load = partial(_load, workspace, name)
        about = ", ".join(f"{setting} = {text}" for setting, text in preset.changes.items())
        items.append(Item(preset.title, load, name, about))
    workspace.app.push_screen(Menu("Presets", items))


def _load(workspace: Workspace, name: str) -> None:
    try:
        state = at_preset(workspace.lab.state, name)
    except InputError as error:
        workspace.complain(str(error))
        return
    if state.views == workspace.lab.state.views and not state.model.presets[name].view:
        workspace.lab.change(**vars(state))
    else:
        workspace.adopt(state)
