"""Editing the equations of the model in the lab."""

from collections.abc import Mapping
from contextlib import suppress

from predprey_tui.dynamics.vocabulary import checked
from predprey_tui.expressions import symbol
from predprey_tui.models.editing import NEW_VALUE, LineError, editable_lines, edited
from predprey_tui.models.settings import Settings
from predprey_tui.plots.views.spec import parse_view, views_for
from predprey_tui.support.errors import InputError
from predprey_tui.ui.dialogs.form import FieldError, Form, FormEntry
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.widgets.field import LINE_BREAK

_SPARE_LINES = 3
_ABOUT = (
    "n' = … is a rate of change, and F = … names a formula. A new name becomes a parameter with a"
    " knob; a new x' = … adds a state. t is the time. In the lab, u undoes the edit."
)


def open_tool(workspace: Workspace) -> None:
    lines = editable_lines(workspace.lab.state.model) + [""] * _SPARE_LINES
    questions = [FormEntry(str(i), str(i + 1), line, _ABOUT) for i, line in enumerate(lines)]
    workspace.app.push_screen(
        Form("Equations", questions, lambda fields: _apply(workspace, fields))
    )


def _apply(workspace: Workspace, fields: Mapping[str, str]) -> None:
    state = workspace.lab.state
    if [line for line in fields.values() if line.strip()] == editable_lines(state.model):
        return
    lines = [(name, line) for name, text in fields.items() for line in text.split(LINE_BREAK)]
    try:
        model = edited(state.settings, [line for _, line in lines])
    except LineError as error:
        raise FieldError(lines[error.index][0], str(error)) from None
    views, readouts = [], []
    for view in state.views:
        with suppress(InputError):
            views.append(parse_view(view.text, model))
    views += [view for view in views_for(model) if view.kind not in {x.kind for x in views}]
    for readout in state.readouts:
        with suppress(InputError):
            checked(model, readout.expression)
            readouts.append(readout)
    workspace.lab.change(
        settings=Settings(model), views=tuple(views), readouts=tuple(readouts), pinned=(), starts=()
    )
    if new := [name for name in model.parameters if name not in state.model.settings]:
        workspace.show_state()
        workspace.knobs.select(new[0])
        workspace.say(f"New, and set to {NEW_VALUE}: {', '.join(map(symbol, new))}.")
