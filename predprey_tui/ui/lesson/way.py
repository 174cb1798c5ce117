"""Where the lesson screen's steps come from, and where they lead."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

from predprey_tui.course.format import route
from predprey_tui.course.format.lesson import Part, Step
from predprey_tui.ui.base.app import BaseApp
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.widgets.menu_list import Item

Show = Callable[[Step], None]


class Way(ABC):
    def __init__(self, app: BaseApp) -> None:
        self.app, self.course, self.progress = app, app.course, app.progress

    @abstractmethod
    def part_of(self, step: Step) -> Part: ...

    @abstractmethod
    def heading(self, step: Step) -> str: ...

    @abstractmethod
    def before(self, step: Step) -> Step | None: ...

    @abstractmethod
    def go_on(self, step: Step, show: Show) -> None: ...

    def quiz_instead_of(self, step: Step) -> Step | None:
        part = self.part_of(step)
        return route.quiz_instead_of(part, step, {x: self.progress.record(x) for x in part.keys})


class CourseWay(Way):
    def part_of(self, step: Step) -> Part:
        return self.course.part_of(step)

    def heading(self, step: Step) -> str:
        return self.course.lesson(step.key.lesson).title

    def before(self, step: Step) -> Step | None:
        return route.before(self.course, step, self.progress.records())

    def go_on(self, step: Step, show: Show) -> None:
        course, records = self.course, self.progress.records()
        following = route.after(course, step, records)
        if extras := route.offered_after(course, step, records):
            items = [self._onward(following, show), _deeper(extras, show)]
            self.app.push_screen(Menu(f"You have finished “{self.heading(step)}”", items))
        elif following:
            show(following)
        else:
            self.app.open_contents("That was the last step")

    def _onward(self, following: Step | None, show: Show) -> Item:
        if not following:
            return Item("To the menu", self.app.open_contents, about="That was the last lesson.")
        lesson = self.course.lesson(following.key.lesson)
        return Item(f"Next lesson: {lesson.title}", partial(show, following), about=lesson.summary)


def _deeper(extras: list[Step], show: Show) -> Item:
    about = "Side results, figures and misprints. Nothing later needs them; the menu keeps them."
    return Item("Go deeper first", partial(show, extras[0]), f"{len(extras)} optional", about)
