"""Homework on a student's full screen: its menus, its way from step to step, and handing in."""

from collections.abc import Callable, Sequence
from functools import partial

from predprey_tui.classroom.homework import assignment
from predprey_tui.classroom.homework.assignment import Assignment
from predprey_tui.classroom.homework.desk import Desk
from predprey_tui.classroom.homework.menus import Entry, Menus, Sections
from predprey_tui.classroom.notice import Notice
from predprey_tui.course.format.lesson import Part, Step
from predprey_tui.course.progress.records import HOMEWORK, StepKey
from predprey_tui.lab.saved import LabWork, pack
from predprey_tui.ui.app import PredpreyApp
from predprey_tui.ui.dialogs.dialog import Report
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.dialogs.writer import Writer
from predprey_tui.ui.lesson.way import CourseWay, Show
from predprey_tui.ui.screens.labs import labs_menu
from predprey_tui.ui.widgets.menu_list import Item


class ScreenFront:
    def __init__(self, app: PredpreyApp, desk: Desk) -> None:
        self.app, self.desk, self.open_step = app, desk, app.open_step
        self.menus = Menus(desk, self)

    def show_menu(self, heading: str, summary: str, entries: Sequence[Entry]) -> None:
        items = [Item(x.label, x.action, x.detail, x.about) for x in entries]
        self.app.push_screen(Menu(heading, items, summary=summary))

    def show_page(self, heading: str, sections: Sections, then: Callable[[], object]) -> None:
        self.app.push_screen(Report(heading, sections), lambda _: self.app.call_next(then))

    def begin_lab(self, homework: Assignment, item: assignment.Item) -> None:
        how = "Open a lab and set it up. Then press H there, to hand it in with a note."
        self.app.push_screen(labs_menu(self.app, f"{item.target} {how}"))

    def hand_in(self) -> None:
        """The lab that is on show."""
        asked = self.desk.lab_requests()
        items = [
            Item(homework.name, partial(self._ask_for_note, key, item.target), about=item.target)
            for key, (homework, item) in asked.items()
        ]
        unasked = partial(self._ask_for_note, None, "What should your teacher look at in this lab?")
        if items:
            items.append(Item("Not for homework", unasked, about="To show or ask something."))
            self.app.push_screen(Menu("Hand in this lab for", items))
        else:
            unasked()

    def _ask_for_note(self, key: StepKey | None, question: str) -> None:
        app, draft_key = self.app, key or StepKey(HOMEWORK, "", "")
        workspace, progress = app.workspace, app.progress
        assert workspace

        def accept(note: str) -> None:
            work = LabWork(workspace.lab.state, workspace.plot_tabs.active, dict(app.drafts))
            self.desk.hand_in(key, note, pack(work))
            progress.keep_draft(draft_key, "")
            Notice.show(workspace, "Handed in, as it is now. Comments come under Homework.")

        keep = partial(progress.keep_draft, draft_key)
        app.push_screen(
            Writer("A note with your lab", question, progress.draft(draft_key), accept, keep)
        )


class HomeworkWay(CourseWay):
    """The course's way, which stops where a homework ends, and knows homework's own steps."""

    def __init__(self, front: ScreenFront) -> None:
        super().__init__(front.app)
        self.desk, self.menus = front.desk, front.menus

    def part_of(self, step: Step) -> Part:
        return self.desk.own_part(step) or super().part_of(step)

    def heading(self, step: Step) -> str:
        if place := self.desk.place_of(step.key):
            return place[0].name
        return "Homework" if self.desk.own_part(step) else super().heading(step)

    def before(self, step: Step) -> Step | None:
        return self.desk.neighbour(step, -1) if self.desk.own_part(step) else super().before(step)

    def go_on(self, step: Step, show: Show) -> None:
        if not self.menus.go_on(step, show, partial(super().go_on, step, show)):
            super().go_on(step, show)
