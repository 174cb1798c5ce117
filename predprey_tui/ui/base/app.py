"""What any screen may ask of the app, and the order in which keys act."""

import asyncio
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import cast

from textual import events
from textual.app import App
from textual.dom import DOMNode
from textual.filter import LineFilter
from textual.keys import format_key

from predprey_tui.course.format.lesson import Step
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import PLAIN
from predprey_tui.lab.shelf import Shelf
from predprey_tui.lab.state import LabState, free_lab
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.plots.look import Look
from predprey_tui.plots.palette import Role
from predprey_tui.support.student_folder import StudentFolder
from predprey_tui.ui.base.keys import KeyedScreen
from predprey_tui.ui.base.pen import Pen
from predprey_tui.ui.base.theme import ASCII_ONLY, theme_for

# What some terminals send for Option with an arrow.
_WORD_KEYS = ("alt+b", "alt+f")


class BaseApp(App[None]):
    """When `hosted`, the student can name no file outside their `folder`, and sees no path."""

    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(self, course: Course, progress: Progress, look: Look, hosted: bool) -> None:
        super().__init__(ansi_color=True)
        self.course, self.progress, self.hosted = course, progress, hosted
        self.folder: StudentFolder | None = None
        self.last_step: Step | None = None
        self.shelf = Shelf(progress)
        self.alert: tuple[str, Role] = ("", Role.TEXT)
        """What the Alert of each screen says."""
        self.drafts: dict[str, str] = {}
        """What was last typed into a tool of this lab, for when it is opened again."""
        self.wants_the_other = False
        """Whether the student has left for plain text."""
        self.colours = look.colours
        """What the terminal has, whether or not they are switched on."""
        if progress.preference("colour") is False:
            look = replace(look, colours="none")
        self.animation_level = "none"
        ascii, light = progress.preference("ascii"), progress.preference("light", look.light)
        self._use_look(replace(look, ascii=look.ascii or bool(ascii), light=bool(light)))

    @abstractmethod
    def open_step(self, step: Step) -> None: ...

    @abstractmethod
    def open_lab_state(self, state: LabState, note: str = "") -> None: ...

    @abstractmethod
    def open_saved_lab(self, lab_id: str) -> None: ...

    @abstractmethod
    def open_contents(self, heading: str = "predprey") -> None: ...

    @abstractmethod
    def open_tool(self, name: str) -> None: ...

    @abstractmethod
    def show_problem(self, heading: str, text: str) -> None: ...

    @abstractmethod
    def open_practice(self) -> None: ...

    @abstractmethod
    def practise(self, skill: str | None) -> None: ...

    @abstractmethod
    def resume_practice(self) -> None: ...

    @abstractmethod
    def open_claims(self) -> None: ...

    @abstractmethod
    def open_glossary(self) -> None: ...

    @abstractmethod
    def open_tour(self) -> None: ...

    @abstractmethod
    def warn_about_progress(self) -> None: ...

    def open_lab(self, settings: Settings, observations: Observations | None = None) -> None:
        self.open_lab_state(free_lab(settings, observations))

    def step_opened(self, step: Step) -> None:
        self.last_step = step

    def while_working(self) -> AbstractContextManager[None]:
        """Entered by each worker, on its thread."""
        return nullcontext()

    def work_crashed(self, error: Exception) -> None:
        raise error

    def choose_look(self, look: Look) -> None:
        for name in ("ascii", "light"):
            if getattr(look, name) != getattr(self.pen.look, name):
                self.progress.set_preference(name, getattr(look, name))
        if look.colours != self.pen.look.colours:
            self.progress.set_preference("colour", look.colours != "none")
        self._use_look(look)
        for screen in self.screen_stack:
            screen.query("*").refresh(layout=True)

    def leave_for_plain_text(self) -> None:
        self.progress.set_preference(PLAIN, True)
        self.wants_the_other = True
        self.exit()

    def _use_look(self, look: Look) -> None:
        self.pen = Pen(look)
        theme = theme_for(look)
        self.register_theme(theme)
        self.theme = theme.name

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *[ASCII_ONLY] * self.pen.look.ascii]

    async def on_event(self, event: events.Event) -> None:
        if not isinstance(event, events.Key):
            await super().on_event(event)
        elif self.screen_stack and not event.is_forwarded:
            if event.key.startswith("alt+") and event.is_printable and event.key not in _WORD_KEYS:
                # Escape and the next key arrive as one when a slow link delivers them together.
                await self._act_on(events.Key("escape", None))
                event = events.Key(event.key.removeprefix("alt+"), event.character)
            await self._act_on(event)

    async def _act_on(self, event: events.Key) -> None:
        """Sees a key through before the next one is read.

        Textual would pass it from queue to queue, where the keys of a fast typist or a slow link
        overtake each other: the h after an escape would still land in the field.
        """
        self.app_focus, screen = True, None
        while screen is not self.screen:
            await _caught_up([screen := self.screen])
        if event.is_printable and isinstance(screen, KeyedScreen) and screen.is_typed_ahead():
            return
        path = (screen.focused or screen).ancestors_with_self[:-1]
        # Terminals differ in what they call a key with shift, but not in its character.
        character = event.character if (event.character or "").isascii() else None
        for key, (owner, binding, *_) in screen.active_bindings.items():
            if key == event.key or (character and format_key(key) == character):
                await self.run_action(binding.action, owner)
                break
        else:
            await super().on_event(event)
        await _caught_up(path)
        self.refresh_bindings()


async def _caught_up(nodes: Iterable[DOMNode]) -> None:
    """Waits for each in turn to handle the messages that it has, or to close."""
    for node in nodes:
        handled = asyncio.get_running_loop().create_future()
        if node.call_later(handled.set_result, None):
            await asyncio.wait([handled, node.task], return_when=asyncio.FIRST_COMPLETED)


def app_of(node: DOMNode) -> BaseApp:
    return cast(BaseApp, node.app)
