"""Taking results away: numbers, plots, the model, and the command that opens it."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from predprey_tui.lab.state import LabState
from predprey_tui.models.editing import EDITED_ID
from predprey_tui.models.writer import model_text
from predprey_tui.plots.look import Look
from predprey_tui.plots.views.spec import View
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.dialogs.working import Working
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.tools.saving import offer_to_save, opens_by_its_id, show_to_copy
from predprey_tui.ui.widgets.menu_list import Item

if TYPE_CHECKING:
    from predprey_tui.plots.figure.figure import Figure

_CSV_POINTS = 501
_TEXT_SIZE = (72, 20)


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
        look, caption = replace(app.pen.look, colours="none"), state.settings.caption()
        exports += [
            _Export("This plot's numbers, as CSV", f"{name}.csv", partial(_figure_as_csv, figure)),
            _Export(
                "This plot, as text", f"{name}.txt", partial(_figure_as_text, figure, look, caption)
            ),
            _Export(
                "This plot, as SVG for a report",
                f"{name}.svg",
                partial(_figure_as_svg, figure, caption),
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
    command = partial(show_to_copy, app, "The command", *_command(state, view, hosted=app.hosted))
    app.push_screen(Menu("Export", [*items, Item("The command that opens this view", command)]))


def _command(state: LabState, view: View, *, hosted: bool) -> tuple[str, str]:
    """The command, and what else it needs."""
    model = state.model
    is_at_hand = opens_by_its_id(model, hosted=hosted)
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


def _figure_as_text(figure: "Figure", look: Look, caption: list[str]) -> str:
    from predprey_tui.plots.terminal.export import as_text

    return as_text(figure, *_TEXT_SIZE, look) + "".join(f"{look.text(x)}\n" for x in caption)


def _figure_as_svg(figure: "Figure", caption: list[str]) -> str:
    from predprey_tui.plots.svg import as_svg

    return as_svg(figure, caption=caption)


def _make(workspace: Workspace, export: _Export) -> None:
    offer = partial(offer_to_save, app_of(workspace), workspace.say, export.label, export.file_name)
    workspace.app.push_screen(
        Working(export.label, lambda _: (export.make(), export.caveat()), lambda made: offer(*made))
    )
