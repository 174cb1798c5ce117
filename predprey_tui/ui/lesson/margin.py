"""What a tall terminal shows below a step: the model's symbols, and the way so far."""

from typing import TYPE_CHECKING

from predprey_tui.course.progress.records import Status
from predprey_tui.dynamics.vocabulary import meaning
from predprey_tui.expressions import symbol
from predprey_tui.plots.palette import Role
from predprey_tui.ui.lesson.marks import MARKS
from predprey_tui.ui.lines import Lines, app_of
from predprey_tui.ui.pen import KEY, QUIET, Pen, Row, width_of

if TYPE_CHECKING:
    from predprey_tui.ui.lesson.screen import LessonScreen


class Margin(Lines):
    DEFAULT_CSS = "Margin { height: 1fr; }"

    def __init__(self, lesson: "LessonScreen") -> None:
        super().__init__()
        self.lesson = lesson

    def make_rows(self, pen: Pen, width: int) -> list[Row]:
        rows: list[Row] = []
        for section in (self._symbols(pen, width), self._outline(pen, width)):
            if len(rows) + len(section) < self.size.height:
                rows += section
        return [[]] * (self.size.height - len(rows)) + rows

    def on_resize(self) -> None:
        self.redraw()

    def _symbols(self, pen: Pen, width: int) -> list[Row]:
        if not self.lesson.has_lab or self.lesson.plot_tabs.has_panels:
            return []
        model = self.lesson.lab.state.model
        labels = {
            name: pen(symbol(name), Role.PATH)
            for name in (*model.state_names, *model.settings, *model.formulas)
            if name in model.names_in_equations and meaning(model, name)
        }
        column = max(map(width_of, labels.values()), default=0) + 2
        rows = [pen.rule(width, pen("Symbols", QUIET))] if labels else []
        for name, label in labels.items():
            rows += pen.wrap(pen(meaning(model, name), QUIET), width, pen.fit(label, column))
        return rows

    def _outline(self, pen: Pen, width: int) -> list[Row]:
        app, here = app_of(self), self.lesson.step
        rows = [pen.rule(width, pen("So far in this part", QUIET))]
        for step in app.course.part_of(here).steps:
            status = app.progress.record(step.key).status
            # A later step's title may give this one's answer away.
            if step is here or status != Status.OPEN:
                title = pen(f" {step.title}", KEY if step is here else QUIET)
                rows.append(pen.fit(pen(*MARKS[status]) + title, width))
        return rows if len(rows) > 2 else []
