"""Wires the screens together."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

from textual import events
from textual.app import App
from textual.binding import Binding, BindingType

from predprey_tui.course.format.lesson import Step, Term
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.dynamics.vocabulary import meaning
from predprey_tui.expressions import symbol
from predprey_tui.lab.state import LabState, free_lab
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.plots.look import Look
from predprey_tui.ui.dialogs import Pager
from predprey_tui.ui.help import Glossary, Help
from predprey_tui.ui.keys import Key, KeyedScreen, key
from predprey_tui.ui.lab.screen import LabScreen
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.lesson.screen import LessonScreen
from predprey_tui.ui.lines import Lines
from predprey_tui.ui.pen import BAD, Pen
from predprey_tui.ui.theme import AsciiOnly, theme_for
from predprey_tui.ui.too_small import TooSmall
from predprey_tui.ui.tour import TourScreen

# What some terminals send for Option with an arrow.
_WORD_KEYS = ("alt+b", "alt+f")


@dataclass(frozen=True)
class Whereabouts:
    """Where the student is: in a step, or in the free lab with no step."""

    step: Step | None = None
    settings: Settings | None = None


class PredpreyApp(App[None]):
    """`opening` opens the first screen; by default the course, where the student left off.
    When `hosted`, nothing reads or writes a file that the student names, or shows a path."""

    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+q,ctrl+c", "quit", priority=True)]

    def __init__(
        self,
        course: Course,
        progress: Progress,
        look: Look,
        *,
        hosted: bool = False,
        opening: "Callable[[PredpreyApp], object] | None" = None,
    ) -> None:
        super().__init__(ansi_color=True)
        self.course, self.progress, self.hosted = course, progress, hosted
        self.last_step: Step | None = None
        self.last_lab: LabState | None = None
        self.drafts: dict[str, str] = {}
        """What was last typed into a tool, for when it is opened again."""
        self.workspace: Workspace | None = None
        self._opening = opening or PredpreyApp.open_course
        self._warned = ""
        self._ascii_only = AsciiOnly()
        self._filters.append(self._ascii_only)
        self.animation_level = "none"
        self._use_look(
            replace(
                look,
                ascii=look.ascii or bool(progress.preference("ascii")),
                light=bool(progress.preference("light", look.light)),
            )
        )

    def on_mount(self) -> None:
        self._opening(self)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not event.is_forwarded and self.screen_stack:
            if event.key.startswith("alt+") and event.is_printable and event.key not in _WORD_KEYS:
                # Escape and the next key arrive as one when a slow link delivers them together.
                await self.on_event(events.Key("escape", None))
                event = events.Key(event.key.removeprefix("alt+"), event.character)
            screen = self.screen
            if isinstance(screen, KeyedScreen) and await screen.take_key(event):
                return
        await super().on_event(event)

    def on_resize(self, event: events.Resize) -> None:
        self.call_later(TooSmall.keep_in_step, self)

    @property
    def place(self) -> Whereabouts:
        screen = self.workspace
        settings = screen.lab.state.settings if screen and screen.has_lab else None
        return Whereabouts(screen.step if isinstance(screen, LessonScreen) else None, settings)

    def place_changed(self) -> None:
        """Called after each move and each change of a setting."""
        screen = self.workspace
        if isinstance(screen, LessonScreen):
            self.last_step = screen.step
        elif isinstance(screen, LabScreen) and screen.has_lab:
            self.last_lab = screen.lab.state

    def open_course(self, lesson: str | None = None) -> None:
        place = self.progress.place(lesson)
        step = self.course.step(place.key) if place else None
        if step or lesson or self.progress.preference("tour seen"):
            self.open_step(step or self.course.first_unfinished(self.progress.records(), lesson))
        else:
            self.open_tour()

    def open_step(self, step: Step) -> None:
        self._go_to(LessonScreen(step))

    def open_lab(self, settings: Settings, observations: Observations | None = None) -> None:
        self.open_lab_state(free_lab(settings, observations))

    def open_lab_state(self, state: LabState, note: str = "") -> None:
        self._go_to(LabScreen(state, note))

    def reopen_lab(self) -> None:
        if self.last_lab:
            self.open_lab_state(self.last_lab)

    def open_tour(self) -> None:
        def end() -> None:
            self.progress.set_preference("tour seen", True)
            self.open_course()

        self._go_to(TourScreen(end))

    def open_contents(self, heading: str = "predprey") -> None:
        from predprey_tui.ui.contents import main_menu

        self.push_screen(main_menu(self, heading))

    def open_claims(self) -> None:
        from predprey_tui.ui.claims import ClaimsScreen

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

    def navigation_keys(self) -> list[Key]:
        keys = [
            key("g", "glossary", self.open_glossary, "glossary"),
            key("m", "menu: lessons, lab, claims", self.open_contents, "menu", pinned=True),
        ]
        if self.last_step and self.place.step is None:
            step = self.last_step
            keys.append(key("b", "back to the lesson", lambda: self.open_step(step), "lesson"))
        return keys

    def constant_keys(self) -> list[Key]:
        """Help and quit, which end every bar."""
        leave = Key("^Q", "quit", {"ctrl+q": self.exit}, "quit", pinned=True)
        if self.screen_stack and self.focused is None:
            leave = key("q", "quit; your place is kept", self.exit, "quit", pinned=True)
        return [key("?", "this help", self._help, "help", pinned=True), leave]

    def choose_look(self, look: Look) -> None:
        for name in ("ascii", "light"):
            if getattr(look, name) != getattr(self.pen.look, name):
                self.progress.set_preference(name, getattr(look, name))
        self._use_look(look)
        for screen in self.screen_stack:
            for widget in screen.query(Lines):
                widget.refresh(layout=True)
        if self.workspace:
            self.workspace.solve()

    def warn_about_progress(self) -> None:
        warning = self.progress.warning
        if warning and warning != self._warned:
            self._warned = warning
            text = f"{warning} The lab works as usual."
            box = Pager("Your progress", lambda pen, width: pen.paragraph(text, width, BAD))
            self.call_later(self.push_screen, box)

    def _help(self) -> None:
        screen = self.screen
        if isinstance(screen, KeyedScreen) and not isinstance(screen, Help):
            self.push_screen(Help(screen.help_groups()))

    def _use_look(self, look: Look) -> None:
        self.pen = Pen(look)
        self._ascii_only.enabled = look.ascii
        theme = theme_for(look)
        self.register_theme(theme)
        self.theme = theme.name

    def _go_to(self, screen: Workspace) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()
        self.workspace = screen
        self.push_screen(screen)
        self.call_later(TooSmall.keep_in_step, self)
