"""What the office's menus share: slow work off the screen's thread, pages, and saving a file."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TypeVar

from textual.binding import Binding

from predprey_tui.classroom.homework.office import Office
from predprey_tui.classroom.notice import Notice
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.ui.app import PredpreyApp
from predprey_tui.ui.base.pen import Pen, TextRow
from predprey_tui.ui.base.work import WorkerGroup
from predprey_tui.ui.dialogs.dialog import Confirm, Pager
from predprey_tui.ui.dialogs.form import Form, FormEntry
from predprey_tui.ui.tools.saving import offer_to_save

T = TypeVar("T")
Lines = Callable[[int], Iterable[str]]
"""Text for the width at hand."""


class Page(Pager):
    """With `save`, the key s offers it as a file."""

    BINDINGS = [Binding("s", "save", "save", tooltip="save it as a file")]

    def __init__(self, heading: str, lines: Lines, save: Callable[[], object] | None) -> None:
        super().__init__(heading, self._rows)
        self._lines, self._save = lines, save

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "save" or self._save is not None

    def action_save(self) -> None:
        if self._save:
            self.app.call_next(self._save)

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        return [
            row
            for line in self._lines(width)
            for row in ([pen(line)] if len(line) <= width else pen.paragraph(line, width))
        ]


class _SentenceForm(Form):
    takes_sentences = True


class Errand:
    def __init__(self, app: PredpreyApp, roster: Roster) -> None:
        self.app, self.roster = app, roster

    def office(self) -> Office:
        return Office(self.roster, self.app.course, partial(self.app.show_problem, "Take note"))

    def work(self, job: Callable[[Office], T], then: Callable[[T], object]) -> None:
        """Reading every student's record takes a moment."""
        Notice.show(screen := self.app.screen, "Working…", seconds=60)

        def finish(show: Callable[..., object], result: object) -> None:
            screen.query(Notice).remove()
            self.app.call_next(show, result)

        failed = partial(finish, partial(self.app.show_problem, "That did not work"))
        worker = WorkerGroup(screen, "office", failed)
        worker.call(lambda: job(self.office()), partial(finish, then))

    def ask(
        self,
        heading: str,
        verb: str,
        accept: Callable[[Mapping[str, str]], object],
        *entries: FormEntry,
    ) -> None:
        self.app.push_screen(_SentenceForm(heading, entries, accept, verb))

    def confirm(self, heading: str, question: str, verb: str, then: Callable[[], object]) -> None:
        box = Confirm(heading, question, verb, "cancel")
        self.app.push_screen(box, lambda yes: self.app.call_next(then) if yes else None)

    def show(self, heading: str, lines: Lines, save: Callable[[], object] | None = None) -> None:
        """Once the box in front has closed."""
        self.app.call_later(self.app.push_screen, Page(heading, lines, save))

    def tell(self, heading: str, *lines: str) -> None:
        self.show(heading, lambda _: lines)

    def save(self, name: str, text: str, notes: Iterable[str] = ()) -> None:
        offer_to_save(self.app, lambda done: self.tell(name, done, *notes), "Save", name, text)
