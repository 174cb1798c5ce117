"""The menu of free labs: those that are saved, and a new one for each model."""

import time
from collections.abc import Callable
from functools import partial

from predprey_tui.course.progress.records import SavedLab
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.settings import Settings
from predprey_tui.ui.base.app import BaseApp
from predprey_tui.ui.base.pen import QUIET
from predprey_tui.ui.dialogs.dialog import Confirm
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.tools.folder import file_items, open_model
from predprey_tui.ui.widgets.menu_list import Item

_SHOWN_AT_ONCE = 4


def labs_menu(app: BaseApp, summary: str = "") -> Menu:
    saved, items = _saved(app, app.open_saved_lab), []
    if saved:
        items = [Item("As you left it", role=QUIET), *saved[:_SHOWN_AT_ONCE]]
        if len(saved) > _SHOWN_AT_ONCE:
            every = Menu("Saved labs", saved)
            items.append(Item(f"All {len(saved)} saved labs…", partial(app.push_screen, every)))
        items.append(Item("Forget a saved lab…", partial(_offer_to_forget, app), role=QUIET))
        items.append(Item("A new lab", role=QUIET))
    for model in map(load_model, built_in_ids()):
        about = f"{model.description} {model.source}."
        items.append(Item(model.title, partial(app.open_lab, Settings(model)), model.id, about))
    if app.folder:
        items += file_items(app, partial(open_model, app), models=True)
    return Menu("Free lab", items, int(bool(saved)), summary)


def _saved(app: BaseApp, choose: Callable[[str], object]) -> list[Item]:
    return [
        Item(lab.title, partial(choose, lab_id), _when(lab), lab.title)
        for lab_id, lab in app.shelf.labs().items()
    ]


def _when(lab: SavedLab) -> str:
    return time.strftime("%d %b %H:%M", time.localtime(lab.saved_at))


def _offer_to_forget(app: BaseApp) -> None:
    labs = app.shelf.labs()

    def confirm(lab_id: str) -> None:
        question = f"“{labs[lab_id].title}”, of {_when(labs[lab_id])}, cannot be brought back."
        box = Confirm("Forget this lab?", question, "forget it", "keep it")
        app.push_screen(box, lambda yes: app.progress.forget_lab(lab_id) if yes else None)

    if labs:
        app.push_screen(Menu("Forget a saved lab", _saved(app, confirm)))
