"""The expressions that the free lab shows live."""

from collections.abc import Mapping

from predprey_tui.course.format.lesson import Readout
from predprey_tui.dynamics.vocabulary import checked
from predprey_tui.support.errors import InputError
from predprey_tui.ui.dialogs.form import FieldError, Form, FormEntry
from predprey_tui.ui.lab.workspace import Workspace

_SPARE_FIELDS = 2
_ABOUT = (
    "Any expression, such as period, n_peak, p_mean, trace, t_extinct or n_low > 1. A state takes"
    " _eq, _end, _peak, _low, _mean, _amp or _lag. Empty a field to drop it."
)


def open_tool(workspace: Workspace) -> None:
    lab = workspace.lab

    def accept(fields: Mapping[str, str]) -> None:
        typed = {name: text.strip() for name, text in fields.items() if text.strip()}
        for name, text in typed.items():
            try:
                checked(lab.state.model, text)
            except InputError as error:
                raise FieldError(name, str(error)) from None
        lab.change(readouts=tuple(map(Readout, dict.fromkeys(typed.values()))))

    texts = ["", *(each.expression for each in lab.state.readouts), *[""] * (_SPARE_FIELDS - 1)]
    questions = [FormEntry(str(index), "watch", text, _ABOUT) for index, text in enumerate(texts)]
    workspace.app.push_screen(Form("Live readouts", questions, accept))
