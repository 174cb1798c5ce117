"""Handing a text to the student: as a file, or if a class has no folders, by the clipboard."""

import os
import shlex
import textwrap
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from predprey_tui.models.editing import EDITED_ID
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.model import Model
from predprey_tui.support.errors import InputError
from predprey_tui.support.files import decode, read_text
from predprey_tui.support.saving import typed_path, write_text
from predprey_tui.ui.base.app import BaseApp
from predprey_tui.ui.base.pen import QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Confirm, Pager
from predprey_tui.ui.dialogs.form import Form, FormEntry

_COPIED = "Sent to your clipboard, if your terminal allows that. If not, select it with shift held."
ON_YOUR_OWN_COMPUTER = "run this in another window on your own computer, and give your PIN. "


def offer_to_save(
    app: BaseApp,
    say: Callable[[str], object],
    heading: str,
    name: str,
    text: str,
    note: str = "",
    added_to: Callable[[Path, str], str] | None = None,
) -> None:
    """`name` is the one suggested, and `note` has sentences that end in a space.

    With `added_to`, a file is not replaced: that makes its new text from the one that it has.
    """
    if app.hosted and not app.folder:
        show_to_copy(app, heading, text, note)
        return

    def save(path: Path, *, overwrite: bool) -> None:
        whole = added_to(path, _earlier_text(app, path)) if added_to else text
        if not app.folder:
            write_text(path, whole, overwrite=overwrite)
            say(f"Saved {path}.")
            return
        app.folder.save(str(path), whole.encode(), overwrite=overwrite)
        app.call_next(show_how_to_fetch, app, f"Saved {path} in your folder", str(path))

    def replace_if(path: Path, confirmed: bool | None) -> None:
        try:
            save(path, overwrite=True) if confirmed else say("Nothing was saved.")
        except InputError as error:
            app.show_problem("Not saved", str(error))

    def accept(fields: Mapping[str, str]) -> None:
        path = Path(fields["file"].strip()) if app.folder else typed_path(fields["file"])
        try:
            save(path, overwrite=bool(added_to))
        except FileExistsError:
            box = Confirm("That file exists", f"Replace {path}?", "replace it", "keep it")
            app.call_next(app.push_screen, box, partial(replace_if, path))

    where = "your folder on the server" if app.folder else f"{Path.cwd()}, unless you give a path"
    question = FormEntry("file", "save as", name, f"{note}It goes in {where}.")
    app.push_screen(Form(heading, [question], accept, "save"))


def _earlier_text(app: BaseApp, path: Path) -> str:
    name = str(path)
    if app.folder:
        return decode(app.folder.read(name), name) if name in app.folder.sizes() else ""
    return read_text(path) if os.path.lexists(path) else ""


def opens_by_its_id(model: Model, *, hosted: bool) -> bool:
    """Whether a command or a file can name the model. If not, it must first be exported."""
    if model.id in built_in_ids():
        # A lesson may have added knobs and formulas of its own.
        return model is load_model(model.id)
    return model.id != EDITED_ID and not hosted


def show_how_to_fetch(app: BaseApp, heading: str, name: str, note: str = "") -> None:
    assert app.folder
    command = app.folder.command_to_fetch(name)
    show_to_copy(app, heading, command, f"To fetch it, {ON_YOUR_OWN_COMPUTER}{note}")


class CopyPage(Pager):
    """Without a frame, so that selecting its text with the mouse takes nothing else."""

    DEFAULT_CSS = "CopyPage > #box { width: 100%; height: 100%; padding: 0; border: none; }"


def show_to_copy(app: BaseApp, heading: str, text: str, note: str = "") -> None:
    def rows(pen: Pen, width: int) -> list[TextRow]:
        if text.startswith(("predprey ", "scp ")):
            lines = _continued(text, width)
        elif text.startswith("<?xml"):
            # XML may be broken wherever it has a space.
            wrap = partial(textwrap.wrap, width=width, break_on_hyphens=False)
            lines = [piece for line in text.splitlines() for piece in wrap(line)]
        else:
            lines = text.splitlines()
        pieces = [line[at : at + width] for line in lines for at in range(0, len(line) or 1, width)]
        return [*pen.paragraph(note + _COPIED, width, QUIET), [], *map(pen, pieces)]

    app.copy_to_clipboard(text)
    app.push_screen(CopyPage(heading, rows))


def _continued(command: str, width: int) -> list[str]:
    """Over several lines, in a way that a shell joins up again."""
    lines = [""]
    for word in shlex.split(command):
        size = max(width // 4, 5)
        fits = len(shlex.quote(word)) < width - 4
        parts = [word] if fits else [word[at : at + size] for at in range(0, len(word), size)]
        for index, part in enumerate(map(shlex.quote, parts)):
            lines[-1] += " " * (index == 0 and bool(lines[-1]))
            if len(lines[-1] + part) > width - 2:
                lines[-1] += "\\"
                lines.append("")
            lines[-1] += part
    return lines
