"""Wires the screens together."""

from collections.abc import Callable
from importlib import import_module

from textual.binding import Binding

from predprey_tui.course.format.lesson import Step, Term
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.dynamics.vocabulary import meaning
from predprey_tui.expressions import symbol
from predprey_tui.lab.state import LabState
from predprey_tui.plots.look import Look
from predprey_tui.ui.base.app import BaseApp
from predprey_tui.ui.base.keys import ANYWHERE, LAST, PINNED, KeyedScreen
from predprey_tui.ui.base.pen import BAD
from predprey_tui.ui.dialogs.dialog import Pager
from predprey_tui.ui.dialogs.help import Glossary, Help
from predprey_tui.ui.dialogs.too_small import TooSmall
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.lesson.screen import LessonScreen
from predprey_tui.ui.screens.free_lab import FreeLabScreen
from predprey_tui.ui.screens.tour import TourScreen


class PredpreyApp(BaseApp):
    """`opening` opens the first screen; by default the course, where the student left off."""

    BINDINGS = [
        ANYWHERE.key("g", "glossary", "glossary", "glossary"),
        ANYWHERE.key("m", "menu", "menu: lessons, lab, claims", "menu", keep=PINNED),
        ANYWHERE.key("b", "last_step", "back to the lesson", "lesson"),
        LAST.key("?", "help", "this help", "help", keep=PINNED),
        LAST.key("q", "leave", "{self.leaving_help}", "{self.leaving}", keep=PINNED),
        LAST.key("ctrl+q", "leave(True)", "{self.leaving}", "{self.leaving}", keep=PINNED),
        Binding("ctrl+q,ctrl+c", "quit", priority=True),
    ]
    leaving, leaving_help = "quit", "quit; your place is kept"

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
        self._opening = opening or PredpreyApp.open_course
        self._warned = ""

    def on_mount(self) -> None:
        self._opening(self)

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

    def open_course(self, lesson: str | None = None) -> None:
        place = self.progress.place(lesson)
        step = self.course.step(place.key) if place else None
        if step or lesson or self.progress.preference("tour seen"):
            self.open_step(step or self.course.first_unfinished(self.progress.records(), lesson))
        else:
            self.open_tour()

    def open_step(self, step: Step) -> None:
        self._go_to(LessonScreen(step))

    def open_lab_state(self, state: LabState, note: str = "") -> None:
        self._go_to(FreeLabScreen(state, note))

    def open_tour(self) -> None:
        def end() -> None:
            self.progress.set_preference("tour seen", True)
            self.open_course()

        self._go_to(TourScreen(end))

    def open_contents(self, heading: str = "predprey") -> None:
        from predprey_tui.ui.screens.contents import main_menu

        self.push_screen(main_menu(self, heading, in_a_step=bool(self.current_step)))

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
        self.push_screen(Glossary(self.course.glossary, here, context))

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

    def warn_about_progress(self) -> None:
        warning = self.progress.warning
        if warning and warning != self._warned:
            self._warned = warning
            text = f"{warning} The lab works as usual."
            box = Pager("Your progress", lambda pen, width: pen.paragraph(text, width, BAD))
            self.call_later(self.push_screen, box)

    def _go_to(self, screen: Workspace) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()
        self.workspace = screen
        self.push_screen(screen)
        self.call_later(TooSmall.keep_in_step, self)
