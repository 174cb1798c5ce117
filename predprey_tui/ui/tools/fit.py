"""One key fits the model to the data that lie over it."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from predprey_tui.expressions import symbol
from predprey_tui.observations.series import Observations
from predprey_tui.plots.palette import Role
from predprey_tui.support.text import number, plain
from predprey_tui.ui.base.pen import BAD, QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Pager
from predprey_tui.ui.dialogs.working import Working
from predprey_tui.ui.lab.workspace import Workspace

if TYPE_CHECKING:
    from predprey_tui.fitting.fit import Fit


def open_tool(workspace: Workspace) -> None:
    """Only the knobs on offer are fitted."""
    state = workspace.lab.state
    if not (observations := state.observations):
        workspace.say("There are no data to fit. Press d to lay some over the plots.")
        return
    held = [name for name in state.model.settings if name not in workspace.knobs.names]

    def work(report: Callable[[float], None]) -> "Fit":
        from predprey_tui.fitting.fit import fit

        return fit(state.settings, observations, held=held, progress=report)

    def done(result: "Fit") -> None:
        workspace.lab.change(settings=result.settings)
        box = Pager("Fitted", lambda pen, width: _report(pen, width, result, observations))
        workspace.app.push_screen(box)

    workspace.app.push_screen(Working(f"Fitting to {observations.source}", work, done))


def _report(pen: Pen, width: int, result: "Fit", observations: Observations) -> list[TextRow]:
    rows = [row for warning in result.warnings for row in pen.paragraph(warning, width, BAD)]
    for each in result.estimates():
        if each.is_free:
            value = pen(f"{symbol(each.name)} = {number(each.value)}", Role.ACCENT)
            error = each.error if each.standard_error is None else f"± {each.error}"
            row = pen.fit(value, 20) + pen.fit(pen(error), 16) + pen(plain(each.replicate), QUIET)
            rows.append(pen.fit(row, width))
    summary = (
        f"By {result.method}; ± is one standard error. The root-mean-square error is"
        f" {number(result.error, 3)}. {observations.as_read()}"
    )
    return rows + pen.paragraph(" ".join((summary, *result.notes)), width, QUIET)
