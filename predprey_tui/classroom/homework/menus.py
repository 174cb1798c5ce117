"""A student's homework menus as plain data, for the full screen and for plain text alike."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, Protocol

from predprey_tui.classroom.homework import problems
from predprey_tui.classroom.homework.assignment import Assignment, Item, Kind, title_of
from predprey_tui.classroom.homework.desk import Desk
from predprey_tui.classroom.homework.results import Result, figure
from predprey_tui.course.format import route
from predprey_tui.course.format.lesson import Step
from predprey_tui.course.marking import credit
from predprey_tui.course.progress.records import PRACTICE
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import counted

Sections = Sequence[tuple[str, Sequence[str]]]
"""Headings, and the paragraphs under each."""

_LATE_WORK = "Work after the due date is labelled late, and your teacher decides if it counts."
_HOUR, _DAY = 3600, 24 * 3600


class Entry(NamedTuple):
    label: str
    action: Callable[[], object]
    detail: str = ""
    about: str = ""


class Front(Protocol):
    """What shows them. After a page, `then` follows."""

    def show_menu(self, heading: str, summary: str, entries: Sequence[Entry]) -> None: ...
    def show_page(self, heading: str, sections: Sections, then: Callable[[], object]) -> None: ...
    def open_step(self, step: Step) -> None: ...
    def begin_lab(self, homework: Assignment, item: Item) -> None: ...


class Menus:
    def __init__(self, desk: Desk, front: Front) -> None:
        self.desk, self.front = desk, front

    def summary(self) -> str:
        """For the main menu."""
        to_do = sum(not self.desk.is_done(result) for result in self.desk.results())
        unseen = self.desk.unseen_comments()
        return ", ".join([f"{to_do} to do", *[counted(unseen, "new comment")] * bool(unseen)])

    def home(self, *more: Entry) -> None:
        desk = self.desk
        entries = [
            Entry(
                x.assignment.name,
                partial(self.assignment, x.assignment),
                self._state(x),
                self._account(x),
            )
            for x in desk.results()
        ]
        summary = desk.trouble or "No homework has been set." * (not entries)
        unseen = desk.unseen_comments()
        if desk.has_handed_in:
            detail = counted(unseen, "new comment") * bool(unseen)
            comments = Entry("Your written work, and comments", self._comments, detail)
            entries.insert(0 if unseen else len(entries), comments)
        rule = Entry("How marks are worked out", partial(self._rule, self.home))
        self.front.show_menu("Homework", summary, [*entries, rule, *more])

    def assignment(self, assignment: Assignment, *more: Entry) -> None:
        if not (result := self.desk.result(assignment)):
            self.home(*more)
            return
        assignment, again = result.assignment, partial(self.assignment, assignment, *more)
        to_do = [item for item in assignment.items if self.desk.is_open(result, item)]
        entries = [
            self._item(result, x) for x in sorted(assignment.items, key=lambda x: x not in to_do)
        ]
        entries += [
            Entry(
                f"A fresh problem for {mark.item.target}, number {mark.slot.place + 1}",
                partial(self._open, partial(self.desk.problem, mark, another=True)),
                about="You were shown a solution. A new problem can earn half as much.",
            )
            for mark in result.marks
            if mark.slot and mark.slot.offers_another
        ]
        entries += [
            Entry("Your marks, task by task", partial(self._marks, result, again)),
            Entry("How marks are worked out", partial(self._rule, again)),
        ]
        entries = [*entries, *more] if to_do else [*more, *entries]
        self.front.show_menu(assignment.name, self._account(result), entries)

    def go_on(
        self, step: Step, show: Callable[[Step], object], usual: Callable[[], object]
    ) -> bool:
        """Whether homework decides what follows this step. Where an item ends, its menu does."""
        desk, place = self.desk, self.desk.place_of(step.key)
        if desk.own_part(step):
            if following := desk.neighbour(step, 1):
                show(following)
            else:
                self.assignment(place[0]) if place else self.home()
            return True
        if not place or step.key.lesson == PRACTICE:
            return False
        following = route.after(desk.course, step, desk.progress.records())
        if following and desk.place_of(following.key) == place:
            return False
        self.assignment(place[0], Entry("Carry on in the course", usual))
        return True

    def _item(self, result: Result, item: Item) -> Entry:
        own, title = result.of(item), title_of(self.desk.course, item)
        action: Callable[[], object] = partial(
            self._open, partial(self.desk.first_step, result, item)
        )
        if item.kind is Kind.LAB:
            action = partial(self.front.begin_lab, result.assignment, item)
        if item.kind in (Kind.WRITE, Kind.LAB):
            return Entry(title, action, own.marks[0].how, item.target)
        if not self.desk.is_open(result, item):
            return Entry(title, action, "done")
        return Entry(
            title, action, f"{own.done} of {len(own.marks)} done" if own.marks else "to read"
        )

    def _open(self, find: Callable[[], Step]) -> None:
        try:
            step = find()
        except InputError:
            problem = "This problem cannot be drawn from the present templates. Tell your teacher."
            self.front.show_page("Homework", [("", [problem])], self.home)
        else:
            self.front.open_step(step)

    def _state(self, result: Result) -> str:
        if self.desk.is_done(result):
            return f"done, {figure(result.earned)} of {figure(result.possible)}"
        if not (due := result.due):
            return "to do"
        return f"{'was due' if due.is_missed_at(time.time()) else 'due'} {due.short}"

    def _account(self, result: Result) -> str:
        due, waiting = result.due, sum(mark.is_waiting for mark in result.marks)
        when = "It has no due date."
        if due:
            left = due.at + 60 - time.time()
            amount, unit = (left // _DAY, "day") if left >= 2 * _DAY else (left // _HOUR, "hour")
            within = f", in {counted(amount, unit)}" if amount > 0 else ", within the hour"
            extended = " with your extension" * (due != result.assignment.due)
            when = f"Due {due}{extended}{within}." if left > 0 else f"It was due {due}{extended}."
        marks = f"Marks: {figure(result.earned)} of {figure(result.possible)}"
        marks += f", {figure(result.late)} of them late" * bool(result.late)
        marks += f", with {waiting} for your teacher to mark" * bool(waiting)
        return f"{when} Tasks done: {result.done} of {len(result.marks)}. {marks}."

    def _marks(self, result: Result, then: Callable[[], object]) -> None:
        sections = [
            (
                title_of(self.desk.course, item),
                [
                    f"{figure(x.earned)} of {figure(x.possible)}. "
                    + f"{x.title}: " * (item.kind in (Kind.STEPS, Kind.PRACTICE))
                    + f"{x.words}."
                    + (f" “{x.feedback.comment}”" if x.feedback and x.feedback.comment else "")
                    for x in result.of(item).marks
                ],
            )
            for item in result.assignment.items
        ]
        heading = f"{result.assignment.name}: {figure(result.earned)} of {figure(result.possible)}"
        self.front.show_page(heading, sections, then)

    def _comments(self) -> None:
        sections = [
            (
                piece.request.title + ": not yet read" * (not piece.feedback),
                [f"{x}: {text}" for x, text in piece.sections(self.desk.zone, for_teacher=False)],
            )
            for piece in self.desk.pieces()
        ]
        self.desk.see_comments()
        self.front.show_page("Your written work", sections, self.home)

    def _rule(self, then: Callable[[], object]) -> None:
        rule = [f"- {line}" for line in (*credit.RULE, problems.RULE, _LATE_WORK)]
        self.front.show_page("How marks are worked out", [("", rule)], then)
