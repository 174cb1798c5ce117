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
            workspace.replace_view(view.retyped(model, fields))
        except OptionError as error:
            raise FieldError(error.option, error.problem) from None

    questions = [
        FormEntry(
            option.name,
            option.name,
            typed[option.name],
            f"{option.meaning[:1].upper()}{option.meaning[1:]}. For example: {option.type.example}",
        )
        for option in view.options
    ]
    workspace.app.push_screen(Form(f"Options of the view “{view.title}”", questions, accept))
