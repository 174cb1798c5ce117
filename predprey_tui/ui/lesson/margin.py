"""What a tall terminal shows below a step: the model's symbols, and the way so far."""

import re

from predprey_tui.course.format import route
from predprey_tui.course.progress.records import Status
from predprey_tui.dynamics.vocabulary import meaning
from predprey_tui.expressions import symbol
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.pen import KEY, QUIET, Pen, TextRow, width_of
from predprey_tui.ui.lesson.marks import MARKS
from predprey_tui.ui.lesson.pane import StepPane
from predprey_tui.ui.lesson.way import Way
from predprey_tui.ui.widgets.text import Text


class Margin(Text):
    DEFAULT_CSS = "Margin { height: 1fr; }"

    def __init__(self, pane: StepPane, way: Way) -> None:
        super().__init__(self._rows)
        self.pane, self.workspace, self.way = pane, pane.workspace, way

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        rows: list[TextRow] = []
        for section in (self._symbols(pen, width), self._outline(pen, width)):
            if len(rows) + len(section) < self.size.height:
                rows += section
        return [[]] * (self.size.height - len(rows)) + rows

    def on_resize(self) -> None:
        self.redraw()

    def _symbols(self, pen: Pen, width: int) -> list[TextRow]:
        if not self.workspace.has_lab or self.workspace.plot_tabs.has_panels:
            return []
        model = self.workspace.lab.state.model
        shown = {
            *map(symbol, model.state_names),
            *re.findall(r"[^\W\d]\w*", " ".join(self.workspace.equation_lines())),
        }
        labels = {
            name: pen(symbol(name), Role.PATH)
            for name in (*model.state_names, *model.settings, *model.formulas)
            if symbol(name) in shown and meaning(model, name)
        }
        column = max(map(width_of, labels.values()), default=0) + 2
        rows = [pen.rule(width, pen("Symbols", QUIET))] if labels else []
        for name, label in labels.items():
            rows += pen.wrap(pen(meaning(model, name), QUIET), width, pen.fit(label, column))
        return rows

    def _outline(self, pen: Pen, width: int) -> list[TextRow]:
        here = self.pane.step
        rows = [pen.rule(width, pen("So far in this part", QUIET))]
        for step in route.neighbours(self.way.part_of(here), here):
            status = self.way.progress.record(step.key).status
            # A later step's title may give this one's answer away.
            if step is here or status != Status.OPEN:
                title = pen(f" {step.title}", KEY if step is here else QUIET)
                rows.append(pen.fit(pen(*MARKS[status]) + title, width))
        return rows if len(rows) > 2 else []
