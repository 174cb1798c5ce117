"""The lab in words: what each plot shows, every equilibrium, and every setting."""

from typing import TYPE_CHECKING

from predprey_tui.expressions import symbol
from predprey_tui.plots.palette import Role
from predprey_tui.support.text import number
from predprey_tui.ui.base.pen import QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Pager
from predprey_tui.ui.lab.readouts import equilibrium_rows
from predprey_tui.ui.lab.workspace import Workspace

if TYPE_CHECKING:
    from predprey_tui.dynamics.equilibria.stability import Equilibrium


def open_tool(workspace: Workspace) -> None:
    workspace.app.push_screen(Details(workspace))


class Details(Pager):
    def __init__(self, workspace: Workspace) -> None:
        self.plot_tabs = workspace.plot_tabs
        self.state = workspace.lab.state.seen_in(self.plot_tabs.view)
        super().__init__(self.state.model.title, self._rows)
        self.source = workspace.citation()
        self.is_withheld = workspace.has_answer_in_play()
        self.equilibria: list[Equilibrium] | None = None
        self.notes = ["…"]

    def on_mount(self) -> None:
        if not self.is_withheld:
            self.worker.call(self._solve, self._show)

    def _solve(self) -> "tuple[list[Equilibrium], list[str]]":
        from predprey_tui.dynamics.equilibrium_notes import equilibrium_notes
        from predprey_tui.lab.frames import study_of

        study = study_of(self.state.settings, self.state.observations)
        return study.equilibria[::-1], equilibrium_notes(study)

    def _show(self, found: "tuple[list[Equilibrium], list[str]]") -> None:
        self.equilibria, self.notes = found
        self.page.text.redraw()

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        model, settings = self.state.model, self.state.settings
        rows = pen.paragraph(self.source, width, QUIET) if self.source else []
        if self.is_withheld:
            rows += pen.paragraph("The equilibria show here once you have answered.", width, QUIET)
        else:
            rows += self._results(pen, width)
        rows += [pen.rule(width, pen("Settings", QUIET))]
        for name in model.settings if self.is_withheld else model.constants:
            entry = model.settings.get(name) or model.formulas[name]
            value = pen(f"{symbol(name)} = {number(settings.value(name))} ", Role.ACCENT)
            about = f"{entry.meaning} ({entry.unit})" if entry.unit else entry.meaning
            rows += pen.wrap(pen(about), width, value)
        return rows

    def _results(self, pen: Pen, width: int) -> list[TextRow]:
        model, rows = self.state.model, []
        for slot in self.plot_tabs.slots():
            if plot := self.plot_tabs.plot_at(slot.index):
                rows += [pen.rule(width, pen(slot.view.title, QUIET))]
                rows += pen.paragraph(plot.figure.description, width)
        averaged = " of the averaged system" * (model.is_driven and bool(self.equilibria))
        rows += [pen.rule(width, pen(f"Equilibria{averaged}", QUIET))]
        for equilibrium in self.equilibria or ():
            rows += equilibrium_rows(pen, model, equilibrium, width)
        for note in self.notes:
            rows += pen.paragraph(note, width, QUIET)
        return rows
