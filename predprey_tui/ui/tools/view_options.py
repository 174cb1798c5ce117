"""One form for the options of any view."""

from collections.abc import Mapping

from predprey_tui.plots.views.spec import OptionError
from predprey_tui.ui.dialogs.form import FieldError, Form, FormEntry
from predprey_tui.ui.lab.workspace import Workspace


def open_tool(workspace: Workspace) -> None:
    view, model = workspace.plot_tabs.view, workspace.lab.state.model
    typed = view.typed(model)

    def accept(fields: Mapping[str, str]) -> None:
        try:
            workspace.lab.replace_view(workspace.plot_tabs.active, view.retyped(model, fields))
        except OptionError as error:
            raise FieldError(error.option, error.problem) from None

    questions = [
        FormEntry(
            option.name,
            option.name.replace("_", " "),
            "" if typed[option.name] == "[]" else typed[option.name],
            f"{option.meaning[:1].upper()}{option.meaning[1:]}. For example: {option.type.example}",
            f"({option.meaning})",
        )
        for option in view.options
    ]
    workspace.app.push_screen(Form(f"Options of the view “{view.title}”", questions, accept))
