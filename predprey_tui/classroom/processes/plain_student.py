"""Plain text as a student in a class has it."""

import os
import termios
import tty
from collections.abc import Callable, Sequence
from functools import partial

from predprey_tui.classroom.homework.assignment import Assignment, Item
from predprey_tui.classroom.homework.desk import Desk
from predprey_tui.classroom.homework.menus import Entry, Menus, Sections
from predprey_tui.classroom.processes.link import Message
from predprey_tui.course.format.lesson import Part, Step
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import PRACTICE, StepKey
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.plain.app import PlainApp
from predprey_tui.plain.console import Choice, Console

# Linux's flag for rubbing out a whole character, which Python's termios lacks.
_IUTF8 = 0x4000


class PlainStudent(PlainApp):
    """Without a terminal at the student's end, their own machine echoes and edits each line."""

    return_code = 0

    def __init__(self, course: Course, progress: Progress, has_terminal: bool, desk: Desk) -> None:
        source = open(0, encoding="utf-8", errors="replace", closefd=False)  # noqa: SIM115
        sink = open(1, "w", encoding="utf-8", errors="replace", closefd=False)  # noqa: SIM115
        width = os.get_terminal_size(1).columns - 1 if has_terminal else 0
        super().__init__(course, progress, Console(source, sink, width), hosted=True)
        self.has_screen = self.console.is_echoed = has_terminal
        self.whereabouts: tuple[StepKey | None, str] | None = None
        self._invited: Step | None = None
        self._notice = ""
        self.desk, self._menus = desk, Menus(desk, self)

    def run(self, opening: Callable[[PlainApp], object] | None = None) -> None:
        raw, modes = termios.tcgetattr(0), termios.tcgetattr(0)
        if self.has_screen:
            modes[tty.IFLAG] |= termios.ICRNL | _IUTF8
            modes[tty.LFLAG] |= termios.ICANON | termios.ECHO | termios.ECHOE
        else:
            modes[tty.OFLAG] &= ~termios.OPOST
        termios.tcsetattr(0, termios.TCSANOW, modes)
        try:
            super().run(opening or (lambda _: self._arrive()))
        finally:
            termios.tcsetattr(0, termios.TCSADRAIN, raw)

    def _arrive(self) -> None:
        self.carry_on()
        if self.desk.has_something_to_say():
            self.whereabouts = None, "homework"
            self._menus.home(Entry("Carry on where you were", str))

    def open_course(self, lesson: str | None = None) -> None:
        step = None if lesson else self.desk.left_at()
        self.open_step(step) if step else super().open_course(lesson)

    def resume_practice(self) -> None:
        step = self.desk.left_at(PRACTICE)
        self.open_step(step) if step else super().resume_practice()

    def first_in_menu(self) -> list[Choice]:
        return [(f"Homework: {self._menus.summary()}", self._menus.home)] * self.desk.is_in_use

    def part_of(self, step: Step) -> Part:
        return self.desk.own_part(step) or super().part_of(step)

    def before(self, step: Step) -> Step | None:
        return self.desk.neighbour(step, -1) if self.desk.own_part(step) else super().before(step)

    def go_on(self, step: Step) -> None:
        if not self._menus.go_on(step, self.open_step, partial(super().go_on, step)):
            super().go_on(step)

    def show_menu(self, heading: str, summary: str, entries: Sequence[Entry]) -> None:
        choices = [(f"{x.label}{f' ({x.detail})' * bool(x.detail)}", x.action) for x in entries]
        self.console.menu(heading, choices, summary)

    def show_page(self, heading: str, sections: Sections, then: Callable[[], object]) -> None:
        self.console.write()
        self.console.write(heading)
        for title, paragraphs in sections:
            for text in filter(None, (title, *paragraphs)):
                self.console.write(text.removeprefix("- "))
        self.console.ask("Enter to go on")
        then()

    def begin_lab(self, homework: Assignment, item: Item) -> None:
        def begin(model: str) -> None:
            self.open_step(self.desk.lab_step(homework, item, model))

        choices = [(load_model(x).title, partial(begin, x)) for x in built_in_ids()]
        self.console.menu("Choose a model for the lab", choices, item.target)

    def step_opened(self, step: Step) -> None:
        self.whereabouts = step.key, ""

    def tell(self, news: Message) -> None:
        """From another thread. It is said before the next prompt."""
        key = (news.get("invitation") or {}).get("step")
        if key and (step := self.course.step(StepKey(*key))):
            self._invited = step
            self._notice = f"Your teacher invites you to {step.title}. Type invitation to go."
        elif homework := news.get("homework"):
            self._notice = f"{homework} It is in the menu."

    def news(self) -> str:
        notice, self._notice = self._notice, ""
        return f"{super().news()} {notice}".strip()

    def leads_elsewhere(self, word: str) -> bool:
        if word == "invitation" and self._invited:
            self.open_step(self._invited)
            return True
        return super().leads_elsewhere(word)
