"""Wires the screens together."""

import os
import time
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from textual.binding import Binding
from textual.driver import Driver

from predprey_tui.course.format import route
from predprey_tui.course.format.lesson import Step, Term
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import PRACTICE
from predprey_tui.dynamics.vocabulary import meaning
from predprey_tui.expressions import symbol
from predprey_tui.lab.saved import LabWork
from predprey_tui.lab.state import LabState
from predprey_tui.plots.look import Look
from predprey_tui.support.errors import InputError
from predprey_tui.ui.base.app import BaseApp
from predprey_tui.ui.base.keys import ANYWHERE, LAST, PINNED, KeyedScreen
from predprey_tui.ui.base.pen import BAD, GOOD
from predprey_tui.ui.dialogs.dialog import Pager
from predprey_tui.ui.dialogs.help import Glossary, Help
from predprey_tui.ui.dialogs.too_small import TooSmall
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.lesson.screen import LessonScreen
from predprey_tui.ui.lesson.way import CourseWay, Way
from predprey_tui.ui.screens.free_lab import FreeLabScreen
from predprey_tui.ui.screens.tour import TourScreen
from predprey_tui.ui.widgets.alert import Alert

if TYPE_CHECKING:
    from predprey_tui.course.mastery.session import Session
    from predprey_tui.ui.widgets.menu_list import Item

_CHECK_SAVING_EVERY = 2.0  # Any more often would show in what an idle lab costs.
_GOOD_NEWS_SECONDS = 20


class PredpreyApp(BaseApp):
    """`opening` opens the first screen; by default the step or lab where the student left off."""

    BINDINGS = [
        ANYWHERE.key("g", "glossary", "glossary", "glossary"),
        ANYWHERE.key("m", "menu", "menu: lessons, lab, claims", "menu", keep=PINNED),
        ANYWHERE.key("b", "last_step", "back to the lesson", "lesson"),
        LAST.key("?", "help", "this help", "help", keep=PINNED),
        LAST.key("q", "leave", "{self.leaving_help}", "{self.leaving}", keep=PINNED),
        LAST.key("ctrl+q", "leave(True)", "{self.leaving}", "{self.leaving}", keep=PINNED),
        Binding("ctrl+q,ctrl+c", "quit", priority=True),
    ]
    leaving = "quit"

    def __init__(
        self,
        course: Course,
        progress: Progress,
        look: Look,
        *,
        hosted: bool = False,
        opening: "Callable[[PredpreyApp], object] | None" = None,
    ) -> None:
        super().__init__(course, progress, look, hosted)
        self.workspace: Workspace | None = None
        self._opening = opening or PredpreyApp.carry_on
        self._practice: Way
        self._warned = ""
        self._last_trouble = 0.0

    def get_driver_class(self) -> type[Driver]:
        if os.name != "posix":
            return super().get_driver_class()
        from predprey_tui.ui.base.driver import PatientDriver

        return PatientDriver

    def on_mount(self) -> None:
        self._opening(self)
        self.set_interval(_CHECK_SAVING_EVERY, self.warn_about_progress)

    @property
    def leaving_help(self) -> str:
        return "quit; your place is kept" if self.progress.saving else "quit"

    def on_resize(self) -> None:
        self.call_later(TooSmall.keep_in_step, self)

    @property
    def current_step(self) -> Step | None:
        return self.workspace.step if isinstance(self.workspace, LessonScreen) else None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "leave":
            return self.is_typing == bool(parameters)
        if action == "last_step" and (self.current_step or not self.last_step):
            return False
        return action not in ("glossary", "menu", "last_step") or self.screen is self.workspace

    @property
    def is_typing(self) -> bool:
        return bool(self.focused and self.focused.check_consume_key("q", "q"))

    def carry_on(self) -> None:
        """One who has only ever run `predprey lab` is given the course."""
        place, lab_id = self.progress.place(), self.shelf.latest()
        has_begun = place or self.hosted or self.progress.preference("tour seen")
        left_at = place.saved_at if place else 0
        if has_begun and lab_id and self.shelf.labs()[lab_id].saved_at > left_at:
            self.open_saved_lab(lab_id)
        elif place and place.key.lesson == PRACTICE:
            self.resume_practice()
        else:
            self.open_course()

    def open_course(self, lesson: str | None = None) -> None:
        place = self.progress.place(lesson)
        step = self.course.step(place.key) if place else None
        if step or lesson or self.progress.preference("tour seen"):
            self.open_step(
                step or route.first_unfinished(self.course, self.progress.records(), lesson)
            )
        else:
            self.open_tour()

    def open_step(self, step: Step) -> None:
        self._go_to(LessonScreen(step, self.way_through(step)))

    def way_through(self, step: Step) -> Way:
        return self._practice if step.key.lesson == PRACTICE else CourseWay(self)

    def open_practice(self) -> None:
        from predprey_tui.ui.screens.practice import SkillsScreen

        self.push_screen(SkillsScreen(self))

    def practise(self, skill: str | None) -> None:
        self.open_step(self._begin_practice(skill).next_problem())

    def resume_practice(self) -> None:
        session = self._begin_practice(None)
        self.open_step(session.unfinished_step() or session.next_problem())

    def _begin_practice(self, skill: str | None) -> "Session":
        from predprey_tui.course.mastery.session import Session
        from predprey_tui.ui.screens.practice import PracticeWay

        session = Session(self.course, self.progress, skill)
        self._practice = PracticeWay(self, session)
        return session

    def open_lab_state(self, state: LabState, note: str = "") -> None:
        if not note and self.shelf.holds_work:
            note = "Your earlier lab is kept: press m, then Free lab."
        self.open_lab_work(LabWork(state), note)

    def open_lab_work(self, work: LabWork, note: str) -> None:
        self.shelf.begin(work)
        self.show_lab(work, note)

    def open_saved_lab(self, lab_id: str) -> None:
        try:
            work, left_out = self.shelf.resume(lab_id)
        except InputError as error:
            if len(self.screen_stack) < 2:
                self.open_course()
            self.show_problem("A saved lab", str(error))
            return
        if not self.last_step and (place := self.progress.place()):
            self.last_step = self.course.step(place.key)
        self.show_lab(work, "The lab is as you left it." * (not left_out))
        if left_out:
            self.show_problem("A saved lab", left_out)

    def show_lab(self, work: LabWork, note: str) -> None:
        self.drafts = dict(work.drafts)
        self._go_to(FreeLabScreen(work, note))

    def open_tour(self) -> None:
        def end() -> None:
            self.progress.set_preference("tour seen", True)
            self.open_course()

        self._go_to(TourScreen(end))

    def open_contents(self, heading: str = "predprey") -> None:
        from predprey_tui.ui.screens.contents import main_menu

        menu = main_menu(self, heading, self.first_in_menu(), in_a_step=bool(self.current_step))
        self.push_screen(menu)

    def first_in_menu(self) -> "list[Item]":
        return []

    def open_claims(self) -> None:
        from predprey_tui.ui.screens.claims import ClaimsScreen

        self.push_screen(ClaimsScreen(self.last_step.key.lesson if self.last_step else ""))

    def open_glossary(self) -> None:
        screen, here = self.workspace, []
        if screen and screen.has_lab:
            model = screen.lab.state.model
            for name in (*model.state_names, *model.settings, *model.formulas):
                typed = f"type {name}" * (symbol(name) != name)
                here.append(Term(symbol(name), typed, meaning(model, name)))
        context = screen.glossary_context() if screen else ""
        shown = screen.without_answers if screen else list
        self.push_screen(Glossary(shown(self.course.glossary), shown(here), context))

    action_menu, action_glossary = open_contents, open_glossary

    def open_tool(self, name: str) -> None:
        """Each is imported when it is first used."""
        import_module(f"predprey_tui.ui.tools.{name}").open_tool(self.workspace)

    def choose_look(self, look: Look) -> None:
        super().choose_look(look)
        if self.workspace:
            self.workspace.solve()

    def action_last_step(self) -> None:
        if self.last_step:
            self.open_step(self.last_step)

    def action_help(self) -> None:
        if isinstance(self.screen, KeyedScreen):
            self.push_screen(Help(self.screen.bindings_for_help()))

    def action_leave(self, while_typing: bool = False) -> None:
        self.exit()

    def saving_trouble(self) -> str:
        """What is wrong just now, or ""."""
        trouble = self.progress.trouble
        then = "Your teacher has been told." if self.hosted else "It waits in this window."
        return trouble and f"Your work is not being saved: {trouble}. {then}"

    def warn_about_progress(self) -> None:
        if trouble := self.saving_trouble():
            alert, self._last_trouble = (trouble, BAD), time.monotonic()
        elif self.alert[0] and time.monotonic() < self._last_trouble + _GOOD_NEWS_SECONDS:
            alert = ("Saving works again, and all the work is saved.", GOOD)
        else:
            alert = ("", GOOD)
        if alert != self.alert:
            self.alert = alert
            for screen in self.screen_stack:
                for line in screen.query(Alert):
                    line.redraw()
        damage = self.progress.damage
        if damage and damage != self._warned:
            self._warned = damage
            self.show_problem("Your progress", f"{damage} The lab works as usual.")

    def show_problem(self, heading: str, text: str) -> None:
        box = Pager(heading, lambda pen, width: pen.paragraph(text, width, BAD))
        self.call_later(self.push_screen, box)

    def _go_to(self, screen: Workspace) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()
        self.workspace = screen
        self.push_screen(screen)
        self.call_later(TooSmall.keep_in_step, self)
