"""Live numbers: the equilibria with their eigenvalues, and any expressions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from predprey_tui.course.format.lesson import Readout
from predprey_tui.dynamics.readouts import eigenvalue_text, state_text, value_text
from predprey_tui.expressions import NoValue, parse, pretty
from predprey_tui.models.model import Model
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.pen import QUIET, Pen, TextRow
from predprey_tui.ui.widgets.lines import Lines

if TYPE_CHECKING:
    from predprey_tui.dynamics.equilibria.stability import Equilibrium
    from predprey_tui.lab.frames import ReadoutResults


class Readouts(Lines):
    """With `in_full`, one entry a row and every equilibrium. Otherwise it saves rows, and never
    gives one back, since the plot above would jump."""

    def __init__(self, *, in_full: bool) -> None:
        super().__init__()
        self.in_full = in_full
        self.restart()

    def restart(self) -> None:
        self.model: Model | None = None
        self.readouts: Sequence[Readout] = ()
        self.results: ReadoutResults | None = None
        self.is_stale = False
        self._least_rows = (0, 0)

    def expect(self, model: Model, readouts: Sequence[Readout]) -> None:
        if model is not self.model:
            self.results = None
        self.model, self.readouts = model, readouts

    def show(self, results: "ReadoutResults | None") -> None:
        """Without results the old ones stay, dimmed, until the new ones come."""
        self.results, self.is_stale = results or self.results, results is None
        self.redraw()

    def make_rows(self, pen: Pen, width: int) -> list[TextRow]:
        entries = [self._entry(pen, readout) for readout in self.readouts]
        equilibria = self.results.equilibria[::-1] if self.results else ()
        notes = self.results.notes if self.results else ()
        if self.in_full:
            rows = [row for entry in entries for row in pen.wrap(entry, width)]
            rows += [pen.rule(width, pen("Equilibria", QUIET))]
            for equilibrium in equilibria:
                rows += self._equilibrium(pen, equilibrium, width)
            return rows + [row for note in notes for row in pen.paragraph(note, width, QUIET)]
        rows = pen.flow(entries, width)
        rows += self._equilibrium(pen, equilibria[0], width) if equilibria else []
        rows += pen.paragraph(notes[0], width, QUIET) if notes else []
        least = self._least_rows[1] if self._least_rows[0] == width else 0
        self._least_rows = (width, max(least, len(rows)))
        return rows + [[]] * (least - len(rows))

    def _entry(self, pen: Pen, readout: Readout) -> TextRow:
        label = pen(f"{readout.label or pretty(parse(readout.expression))} ", QUIET)
        value = self.results.values.get(readout.expression) if self.results else None
        if value is None:
            return label + pen("…", QUIET)
        entry = label + pen(value_text(value), Role.FAINT if self.is_stale else Role.ACCENT)
        if self.in_full and isinstance(value, NoValue):
            entry += pen(f": {value.reason}", QUIET)
        return entry

    def _equilibrium(self, pen: Pen, equilibrium: "Equilibrium", width: int) -> list[TextRow]:
        assert self.model
        return equilibrium_rows(pen, self.model, equilibrium, width, faint=self.is_stale)


def equilibrium_rows(
    pen: Pen, model: Model, equilibrium: "Equilibrium", width: int, *, faint: bool = False
) -> list[TextRow]:
    from predprey_tui.plots.figure.figure import glyph_for

    ink = Role.FAINT if faint else Role.TEXT
    parts = [
        pen(equilibrium.kind, Role.FAINT if faint else Role.ACCENT),
        pen(state_text(model, equilibrium), ink),
        pen("eigenvalues ", QUIET) + pen(eigenvalue_text(equilibrium), ink),
    ]
    first, *rest = pen.flow(parts, width - 2, "  ")
    return [pen(f"{glyph_for(equilibrium.kind)} ", ink) + first, *(pen("  ") + x for x in rest)]
