"""The keys that open a tool on the lab's present state. Each tool is imported when first used."""

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from predprey_tui.ui.keys import Key, key

if TYPE_CHECKING:
    from predprey_tui.ui.lab.workspace import Workspace

# Each module of ui/tools has open_tool(workspace).
_EVERYWHERE = (
    ("i", "equilibria; plots in words", "details"),
    ("o", "options of this view", "view_options"),
    ("e", "export data, plot, command", "export"),
)
_FIT = ("F", "fit the model to the data", "fit")
_IN_THE_FREE_LAB = (
    ("p", "presets", "presets"),
    ("w", "watch an expression", "watch"),
    ("t", "test a statement of your own", "conjecture"),
    ("E", "edit the equations", "editor"),
    ("d", "lay data over the plots", "data"),
)
_ON_THE_BAR = {"presets": "presets", "conjecture": "test"}


def tool_keys(workspace: "Workspace") -> list[Key]:
    tools = [*_EVERYWHERE, *[_FIT] * workspace.offers_fit()]
    return [key(name, help, partial(_open, tool, workspace)) for name, help, tool in tools]


def free_lab_keys(workspace: "Workspace") -> list[Key]:
    return [
        key(name, help, partial(_open, tool, workspace), _ON_THE_BAR.get(tool, ""))
        for name, help, tool in _IN_THE_FREE_LAB
    ]


def _open(tool: str, workspace: "Workspace") -> None:
    import_module(f"predprey_tui.ui.tools.{tool}").open_tool(workspace)
