"""A hosted student's folder: what is in it, and the commands that fetch and send files."""

from collections.abc import Callable
from functools import partial
from pathlib import PurePath

from predprey_tui.models.library import MOST_MODEL_BYTES, model_in
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError
from predprey_tui.support.files import decode
from predprey_tui.support.student_folder import PROGRESS_FILE, StudentFolder
from predprey_tui.ui.base.app import BaseApp
from predprey_tui.ui.base.pen import QUIET
from predprey_tui.ui.dialogs.dialog import Confirm
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.tools.saving import ON_YOUR_OWN_COMPUTER, show_how_to_fetch, show_to_copy
from predprey_tui.ui.widgets.menu_list import Item

MODEL_SUFFIXES = (".toml", ".ode")


def open_files(app: BaseApp) -> None:
    _explaining(app, lambda: app.push_screen(_files_menu(app)))


def file_items(app: BaseApp, choose: Callable[[str], object], *, models: bool) -> list[Item]:
    """The student's model files, or else their other files, and then how to send one."""
    assert app.folder
    try:
        names = list(app.folder.sizes())
    except InputError as error:
        return [Item(str(error), role=QUIET)]
    items = [
        Item(name, partial(_explaining, app, partial(choose, name)), "in your folder")
        for name in names
        if _is_model(name) == models
    ]
    return [*items, _how_to_send(app, app.folder, "model.toml" if models else "counts.csv")]


def open_model(app: BaseApp, name: str) -> None:
    assert app.folder
    if len(data := app.folder.read(name)) > MOST_MODEL_BYTES:
        raise InputError(f"{name}: larger than the limit of {MOST_MODEL_BYTES / 1e6:g} MB.")
    app.open_lab(Settings(model_in(decode(data, name), name)))


def _files_menu(app: BaseApp) -> Menu:
    folder = app.folder
    assert folder
    sizes = folder.sizes()
    at_home = f"There, 'predprey progress import {PROGRESS_FILE}' takes it in. "
    take_home = partial(show_how_to_fetch, app, "Your progress", PROGRESS_FILE, at_home)
    items = [
        Item(name, partial(_offer, app, folder, name), f"{-(-size // 1000)} KB")
        for name, size in sizes.items()
    ]
    items += [
        _how_to_send(app, folder, "counts.csv"),
        Item("Take your progress home…", take_home, about="To carry on without the class."),
    ]
    return Menu(f"Your files: {sum(sizes.values()) / 1e6:.1f} of {folder.quota / 1e6:g} MB", items)


def _offer(app: BaseApp, folder: StudentFolder, name: str) -> None:
    def delete(confirmed: bool | None) -> None:
        if confirmed:
            _explaining(app, partial(folder.remove, name))

    box = Confirm("Delete this file?", f"{name} cannot be brought back.", "delete it", "keep it")
    items = [Item("Fetch it…", partial(show_how_to_fetch, app, name, name))]
    if _is_model(name):
        opening = partial(open_model, app, name)
        items.append(Item("Open it in the lab", partial(_explaining, app, opening)))
    items.append(Item("Delete it…", partial(app.push_screen, box, delete), role=QUIET))
    app.push_screen(Menu(name, items))


def _how_to_send(app: BaseApp, folder: StudentFolder, example: str) -> Item:
    note = f"With your file's name in place of {example}, {ON_YOUR_OWN_COMPUTER}"
    show = partial(show_to_copy, app, "Sending a file", folder.command_to_send(example), note)
    return Item("Send a file here…", show, about="A model or data, from your own computer.")


def _is_model(name: str) -> bool:
    return PurePath(name).suffix.lower() in MODEL_SUFFIXES


def _explaining(app: BaseApp, action: Callable[[], object]) -> None:
    try:
        action()
    except InputError as error:
        app.show_problem("Your files", str(error))
