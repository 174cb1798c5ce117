"""Taking results away: to a file, or in a hosted class to the clipboard and the screen."""

import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from predprey_tui.lab.state import LabState
from predprey_tui.models.editing import EDITED_ID
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.writer import model_text
from predprey_tui.plots.look import Look
from predprey_tui.plots.views.spec import View
from predprey_tui.support.errors import InputError
from predprey_tui.support.saving import typed_path, write_text
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.pen import QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Confirm, Pager
from predprey_tui.ui.dialogs.form import Form, FormEntry
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.dialogs.working import Working
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.widgets.menu_list import Item

if TYPE_CHECKING:
    from predprey_tui.plots.figure.figure import Figure

_CSV_POINTS = 501
_TEXT_SIZE = (72, 20)
_COPIED = "Sent to your clipboard, if your terminal allows that. If not, select it with shift held."


@dataclass(frozen=True)
class _Export:
    label: str
    file_name: str
    make: Callable[[], str]
    caveat: Callable[[], str] = str
    """What the text does not show, as sentences that end in a space."""


def open_tool(workspace: Workspace) -> None:
    app, plot_tabs = app_of(workspace), workspace.plot_tabs
    state = workspace.lab.state.seen_in(plot_tabs.view)
    stem = Path(state.model.id).stem
    rows, caveat = partial(_run_as_csv, state), partial(_run_caveat, state)
    exports = [_Export("The run, as CSV", f"{stem}.csv", rows, caveat)]
    view = plot_tabs.view
    if plot_tabs.plot and plot_tabs.plot.figure.progress == 1:
        window = plot_tabs.plot.picture.window
        figure, name = plot_tabs.plot.figure.within(window), f"{stem}-{view.kind}"
        look = replace(app.pen.look, colours="none")
        exports += [
            _Export("This plot's numbers, as CSV", f"{name}.csv", partial(_figure_as_csv, figure)),
            _Export("This plot, as text", f"{name}.txt", partial(_figure_as_text, figure, look)),
            _Export(
                "This plot, as SVG for a report", f"{name}.svg", partial(_figure_as_svg, figure)
            ),
        ]
        if plot_tabs.active in plot_tabs.zooms:
            limits = {
                "x_range": [window.x.low, window.x.high],
                "y_range": [window.y.low, window.y.high],
            }
            view = view.changed(state.model, limits)
    exports.append(
        _Export("The model, as a model file", EDITED_ID, partial(model_text, state.settings))
    )
    items = [Item(each.label, partial(_make, workspace, each)) for each in exports]
    command = partial(_show, workspace, "The command", *_command(state, view, hosted=app.hosted))
    app.push_screen(Menu("Export", [*items, Item("The command that opens this view", command)]))


def _command(state: LabState, view: View, *, hosted: bool) -> tuple[str, str]:
    """The command, and what else it needs."""
    model = state.model
    is_at_hand = model.id != EDITED_ID and (model.id in built_in_ids() or not hosted)
    if is_at_hand and model.id in built_in_ids():
        # A lesson may have added knobs and formulas of its own.
        is_at_hand = model is load_model(model.id)
    command = state.settings.command() if is_at_hand else f"predprey lab {EDITED_ID}"
    if view.kind == "phase" and state.starts:
        axes = [f"{view[axis]}0" for axis in "xy" if view[axis]]
        places = [[start.get(x, state.settings.value(x)) for x in axes] for start in state.starts]
        if len(axes) == 2:
            view = view.changed(model, {"starts": [*view.table.get("starts", ()), *places]})
    if state.pinned and "cases" in view.values:
        kept = [
            {x: each.text(x) for x in model.settings if each.text(x) != state.settings.text(x)}
            for each in state.pinned
        ]
        view = view.changed(model, {"cases": [*view.table.get("cases", ()), *filter(None, kept)]})
    needs = "" if is_at_hand else f"First export the model, as {EDITED_ID}. "
    if state.observations and not state.data_words:
        needs += "Add --data with the file of your observations. "
    return f"{command} {shlex.join(['--view', view.text, *state.data_words])}", needs


def _run_as_csv(state: LabState) -> str:
    from predprey_tui.lab.frames import study_of
    from predprey_tui.plots.tables import run_rows

    return "".join(run_rows(study_of(state.settings, state.observations), _CSV_POINTS))


def _run_caveat(state: LabState) -> str:
    from predprey_tui.lab.frames import study_of
    from predprey_tui.plots.tables import run_caveats
    from predprey_tui.plots.views.shared.wording import sentence

    caveats = run_caveats(study_of(state.settings, state.observations))
    return "".join(f"{sentence(each)} " for each in caveats)


def _figure_as_csv(figure: "Figure") -> str:
    from predprey_tui.plots.tables import figure_rows

    return "".join(figure_rows(figure))


def _figure_as_text(figure: "Figure", look: Look) -> str:
    from predprey_tui.plots.terminal.export import as_text

    return as_text(figure, *_TEXT_SIZE, look)


def _figure_as_svg(figure: "Figure") -> str:
    from predprey_tui.plots.svg import as_svg

    return as_svg(figure)


def _make(workspace: Workspace, export: _Export) -> None:
    hosted = app_of(workspace).hosted
    done = (
        partial(_show, workspace, export.label)
        if hosted
        else partial(_ask_where, workspace, export)
    )
    workspace.app.push_screen(
        Working(export.label, lambda _: (export.make(), export.caveat()), lambda made: done(*made))
    )


class CopyPage(Pager):
    """Without a frame, so that selecting its text with the mouse takes nothing else."""

    DEFAULT_CSS = "CopyPage > #box { width: 100%; height: 100%; padding: 0; border: none; }"


def _show(workspace: Workspace, heading: str, text: str, note: str = "") -> None:
    def rows(pen: Pen, width: int) -> list[TextRow]:
        lines = _continued(text, width) if text.startswith("predprey ") else text.splitlines()
        pieces = [line[at : at + width] for line in lines for at in range(0, len(line) or 1, width)]
        return [*pen.paragraph(note + _COPIED, width, QUIET), [], *map(pen, pieces)]

    workspace.app.copy_to_clipboard(text)
    workspace.app.push_screen(CopyPage(heading, rows))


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


def _ask_where(workspace: Workspace, export: _Export, text: str, caveat: str) -> None:
    def save(path: Path, *, overwrite: bool) -> None:
        write_text(path, text, overwrite=overwrite)
        workspace.say(f"Saved {path}.")

    def replace_if(path: Path, confirmed: bool | None) -> None:
        try:
            save(path, overwrite=True) if confirmed else workspace.say("Nothing was saved.")
        except InputError as error:
            workspace.complain(str(error))

    def accept(fields: Mapping[str, str]) -> None:
        path = typed_path(fields["file"])
        try:
            save(path, overwrite=False)
        except FileExistsError:
            box = Confirm("That file exists", f"Replace {path}?", "replace it", "keep it")
            workspace.app.call_next(workspace.app.push_screen, box, partial(replace_if, path))

    about = f"{caveat}It goes in {Path.cwd()}, unless you give a whole path."
    question = FormEntry("file", "save as", export.file_name, about)
    workspace.app.push_screen(Form(export.label, [question], accept, "save"))
