"""The menu of all that a teacher does between classes."""

from functools import partial

from predprey_tui.classroom.homework.office import Office
from predprey_tui.classroom.records.report import as_csv, as_table, gather
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.teacher.office.class_list import ClassListErrands
from predprey_tui.classroom.teacher.office.errand import Errand
from predprey_tui.classroom.teacher.office.homework import HomeworkErrands
from predprey_tui.classroom.teacher.office.marking import MarkingErrands
from predprey_tui.course.practice.templates import ANALYSIS, load_templates
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import counted
from predprey_tui.ui.app import PredpreyApp
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.widgets.menu_list import Item


class OfficeMenu(Errand):
    def __init__(self, app: PredpreyApp, roster: Roster) -> None:
        super().__init__(app, roster)
        self.class_list = ClassListErrands(app, roster)
        self.homework = HomeworkErrands(app, roster)
        self.marking = MarkingErrands(app, roster)

    def open(self) -> None:
        self.work(self._items, partial(self._show_menu, "Your class"))

    def _show_menu(self, heading: str, items: list[Item]) -> None:
        self.app.push_screen(Menu(heading, items))

    def _items(self, office: Office) -> list[Item]:
        homework, book, pieces = self.homework, office.book.read(), office.pieces()
        skills = {x: y.title for x, y in load_templates(*office.course.folders).skills.items()}
        waiting = sum(piece.is_waiting for _, piece in pieces)
        items = [
            Item(
                "The class list…",
                partial(self._show_menu, "The class list", self.class_list.items()),
                counted(len(office.histories), "student"),
            ),
            Item("Set homework…", homework.assign),
            Item(
                "What can be set…",
                partial(homework.offer_items, skills | {ANALYSIS: "A full analysis"}),
            ),
        ]
        if pieces:
            items.append(
                Item("Handed in…", partial(self.marking.open, pieces), f"{waiting} to mark")
            )
        items += [
            Item("How the questions went…", homework.ask_for_period),
            *homework.marks_items(()),
            Item("Steps done, part by part", partial(self._steps, office)),
        ]
        items += [Item("Homework")] * bool(book.assignments)
        for each in reversed(book.assignments.values()):
            try:
                description = office.describe(each, book)
            except InputError as error:
                description = [f"It cannot be marked with these lessons. {error}"]
            due = f"due {each.due.short}" if each.due else ""
            items.append(Item(each.name, partial(homework.open, each, description), due))
        return items

    def _steps(self, office: Office) -> None:
        report = gather(office.histories, office.course)
        save = partial(self.save, "steps.csv", as_csv(report))
        self.show("Steps done", lambda width: as_table(report, width).splitlines(), save)
