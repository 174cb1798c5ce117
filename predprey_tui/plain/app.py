"""The menus, and the way from step to step."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from time import time
from typing import TYPE_CHECKING

from predprey_tui.course.format import route
from predprey_tui.course.format.lesson import Part, Step
from predprey_tui.course.format.library import Course, Lesson
from predprey_tui.course.mastery.standing import in_words
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import PLAIN, PRACTICE, count
from predprey_tui.plain.console import Choice, Console, Leave
from predprey_tui.plain.step import Move, Visit
from predprey_tui.support.errors import InputError

if TYPE_CHECKING:
    from predprey_tui.course.mastery.session import Session


class PlainApp:
    """Its ways of opening have the same names as the full-screen app's."""

    def __init__(
        self, course: Course, progress: Progress, console: Console, hosted: bool = False
    ) -> None:
        self.course, self.progress, self.console, self.hosted = course, progress, console, hosted
        self.step: Step | None = None
        self.has_screen = False
        """Whether there is a terminal for the full-screen app."""
        self.wants_the_other = False
        self._session: Session
        self._trouble = ""
        console.news = self.news

    def run(self, opening: "Callable[[PlainApp], object] | None" = None) -> None:
        self.console.write("predprey, in plain text. Type help for the commands, or quit.")
        with suppress(Leave):
            (opening or PlainApp.carry_on)(self)
            while True:
                if self.step:
                    self._play(self.step)
                else:
                    self._main_menu()

    def carry_on(self) -> None:
        place = self.progress.place()
        self.resume_practice() if place and place.key.lesson == PRACTICE else self.open_course()

    def open_course(self, lesson: str | None = None) -> None:
        place = self.progress.place(lesson)
        step = self.course.step(place.key) if place else None
        self.step = step or route.first_unfinished(self.course, self.progress.records(), lesson)

    def open_step(self, step: Step) -> None:
        self.step = step

    def practise(self, skill: str | None) -> None:
        self.step = self._begin_practice(skill).next_problem()

    def resume_practice(self) -> None:
        session = self._begin_practice(None)
        self.step = session.unfinished_step() or session.next_problem()

    def open_practice(self) -> None:
        from predprey_tui.course.practice.templates import ANALYSIS

        session = self._begin_practice(None)
        choices: list[Choice] = [
            ("Mixed practice", partial(self.practise, None)),
            ("A full analysis", partial(self.practise, ANALYSIS)),
        ]
        if session.unfinished_step():
            choices.insert(0, ("Carry on with your problem", self.resume_practice))
        for skill, standing in session.standings().items():
            label = f"{session.templates.skills[skill].title}: {in_words(standing, time())}"
            part = session.teaching_part(skill)
            choices.append(
                (
                    label + (f". Taught in {part.title}" if part else ""),
                    partial(self.practise, skill),
                )
            )
        self.console.menu("Practice", choices)

    def news(self) -> str:
        """What has changed since the last prompt."""
        trouble = self.progress.warning
        was, self._trouble = self._trouble, trouble
        return "" if trouble == was else trouble or "Saving works again, and all the work is saved."

    def step_opened(self, step: Step) -> None:
        pass

    def leads_elsewhere(self, word: str) -> bool:
        """Whether this is a further command, which has opened another step."""
        return False

    def first_in_menu(self) -> list[Choice]:
        return []

    def part_of(self, step: Step) -> Part:
        return self._session.part if step.key.lesson == PRACTICE else self.course.part_of(step)

    def before(self, step: Step) -> Step | None:
        if step.key.lesson == PRACTICE:
            return self._session.neighbour(step, -1)
        return route.before(self.course, step, self.progress.records())

    def go_on(self, step: Step) -> None:
        self._next_in_practice(step) if step.key.lesson == PRACTICE else self._next_in_course(step)

    def _begin_practice(self, skill: str | None) -> "Session":
        from predprey_tui.course.mastery.session import Session

        self._session = Session(self.course, self.progress, skill)
        return self._session

    def _play(self, step: Step) -> None:
        part = self.part_of(step)
        quiz = route.quiz_instead_of(part, step, self.progress.records())
        steps = route.neighbours(part, step)
        place = f"{'optional ' * step.optional}step {steps.index(step) + 1} of {len(steps)}"
        self.step = None
        self.console.write()
        try:
            visit = Visit(
                self.console, step, part, self.progress, self.course, self.leads_elsewhere
            )
        except InputError as error:
            self.console.write("This step cannot be set up. " + str(error) * (not self.hosted))
            return
        self.console.say(f"{part.title}, {place}: {visit.attempt.step.title}")
        if quiz and step is steps[0]:
            self.console.write("If you know this already, type quiz.")
        self.step_opened(step)
        match visit.play():
            case Move.NEXT:
                self.go_on(step)
            case Move.BACK:
                self.step = self.before(step) or step
            case Move.QUIZ:
                self.step = quiz or step
            case Move.REDO:
                self.step = part.steps[part.keys.index(visit.attempt.reset())]

    def _next_in_course(self, step: Step) -> None:
        records = self.progress.records()
        self.step = route.after(self.course, step, records)
        if extras := route.offered_after(self.course, step, records):
            choices: list[Choice] = [
                ("Go on", str),
                (
                    f"Go deeper first: {len(extras)} optional steps",
                    partial(self.open_step, extras[0]),
                ),
            ]
            self.console.menu(
                f"You have finished {self.course.lesson(step.key.lesson).title}.", choices
            )

    def _next_in_practice(self, step: Step) -> None:
        session = self._session
        self.step = session.neighbour(step, 1)
        if not self.step:
            for skill, standing in session.standings_in_hand().items():
                title = session.templates.skills[skill].title
                self.console.say(f"{title}: {in_words(standing, time())}.")
            choices: list[Choice] = [
                ("Next problem", lambda: self.open_step(session.next_problem())),
                ("All the skills", self.open_practice),
            ]
            self.console.menu("That was the end of the problem.", choices)

    def _main_menu(self) -> None:
        records = self.progress.records()
        choices: list[Choice] = [("Carry on where you were", self.carry_on), *self.first_in_menu()]
        for lesson in self.course.lessons:
            done = count((step.key for step in route.main_steps(lesson.parts, records)), records)
            label = f"{lesson.title}: {done.done} of {done.total} steps done"
            choices.append((label, partial(self._parts_menu, lesson)))
        choices.append(("Practice", self.open_practice))
        if self.has_screen:
            choices.append(("Use the full screen", self._leave_for_the_screen))
        self.console.menu("Menu", choices)

    def _parts_menu(self, lesson: Lesson) -> None:
        records = self.progress.records()
        choices: list[Choice] = []
        for part in lesson.parts:
            main = [step.key for step in route.main_steps([part], records)]
            done = f"{count(main, records).done} of {len(main)} steps done" if main else "optional"
            choices.append((f"{part.title}: {done}", partial(self._steps_menu, part)))
        self.console.menu(lesson.title, choices)

    def _steps_menu(self, part: Part) -> None:
        choices: list[Choice] = []
        for step in part.steps:
            status = f"{'optional, ' * step.optional}{self.progress.record(step.key).status}"
            choices.append((f"{step.title}: {status}", partial(self.open_step, step)))
        self.console.menu(part.title, choices)

    def _leave_for_the_screen(self) -> None:
        self.progress.set_preference(PLAIN, False)
        self.wants_the_other = True
        raise Leave
