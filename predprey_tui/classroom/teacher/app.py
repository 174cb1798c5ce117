"""The teacher's app: the class's screen, and behind it the same lessons and lab as anyone's."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from textual.message import Message as TextualMessage

from predprey_tui.classroom.board import Board
from predprey_tui.classroom.notice import Notice
from predprey_tui.classroom.processes import invitation
from predprey_tui.classroom.processes.link import Message, log_crash
from predprey_tui.classroom.records.overview import Overview, Standing
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.teacher.screen import ClassScreen
from predprey_tui.classroom.teacher.view import ClassView
from predprey_tui.course.format.lesson import Step
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.look import Look
from predprey_tui.support.errors import InputError
from predprey_tui.ui.app import PredpreyApp
from predprey_tui.ui.dialogs import Confirm, Form, FormEntry, Item, Menu
from predprey_tui.ui.keys import Key, key


class ClassSeen(TextualMessage):
    def __init__(self, standings: Sequence[Standing]) -> None:
        super().__init__()
        self.standings = standings


class TeacherApp(PredpreyApp):
    def __init__(
        self,
        course: Course,
        progress: Progress,
        look: Look,
        board: Board,
        roster: Roster,
        overview: Overview,
        send: Callable[..., object],
    ) -> None:
        super().__init__(course, progress, look, opening=lambda _: self.open_class())
        self.roster, self.overview, self._send = roster, overview, send
        self.view = ClassView(board, overview)

    def on_class_seen(self, seen: ClassSeen) -> None:
        self.view.update(seen.standings)
        for screen in self.screen_stack:
            if isinstance(screen, ClassScreen):
                screen.redraw()

    def open_class(self) -> None:
        self.push_screen(ClassScreen(self.view, self._class_keys))

    def navigation_keys(self) -> list[Key]:
        return [
            Key("^T", "back to the class", {"ctrl+t": self.open_class}, "class", pinned=True),
            Key("^O", "invite everyone here", {"ctrl+o": self._offer}, "invite", pinned=True),
            *super().navigation_keys(),
        ]

    def constant_keys(self) -> list[Key]:
        """Quitting sends the whole class home, so it asks first."""
        *others, leave = super().constant_keys()
        actions = dict.fromkeys(leave.actions, self._ask_to_end)
        return [*others, Key(leave.shown, "end the class", actions, "end", pinned=True)]

    def _class_keys(self) -> list[Key]:
        keys = [
            key("i", "invite everyone", self._offer, "invite"),
            key("l", "the lessons and the lab", self._walk, "lessons"),
            key("o", "open a model in the lab", self._ask_for_model),
            key("m", "menu: lessons, lab, claims", self.open_contents),
        ]
        if step := self.view.question:
            keys.append(key("enter", "go to this question", partial(self.open_step, step)))
        if self.view.selected and not self.view.projecting:
            keys.append(key("r", "reset this student's PIN", self._ask_to_reset, "reset PIN"))
        return keys

    def _walk(self) -> None:
        if self.workspace:
            self.pop_screen()
        else:
            self.open_step(self.view.question or self.course.first_unfinished({}))

    def _ask_for_model(self) -> None:
        def accept(typed: Mapping[str, str]) -> None:
            self.call_later(self.open_lab, Settings(load_model(typed["model"].strip())))

        about = f"The path of a .toml or .ode file, or one of: {', '.join(built_in_ids())}."
        question = FormEntry("model", "model", about=about)
        self.push_screen(Form("Open a model", [question], accept, "open"))

    def _offer(self) -> None:
        asked = self.view.question if isinstance(self.screen, ClassScreen) else None
        items = [
            Item(f"Step {self.overview.label(step.key)}", partial(self._invite_to_step, step))
            for step in dict.fromkeys((asked, self.place.step))
            if step
        ]
        if self.workspace and self.workspace.has_lab:
            state, shown = self.workspace.lab.state, self.workspace.plot_tabs.active
            label = f"The lab, with your settings of “{state.model.title}”"
            items.append(Item(label, lambda: self._invite(invitation.to_lab(state, shown))))
        items.append(Item("Another step…", self._offer_any_step))
        self.push_screen(Menu("Invite everyone to", items))

    def _offer_any_step(self) -> None:
        items = []
        for lesson in self.course.lessons:
            for part in lesson.parts:
                items.append(Item(f"{lesson.title} › {part.title}"))
                items += [
                    Item(self.overview.label(step.key), partial(self._invite_to_step, step))
                    for step in part.steps
                ]
        labels = [item.label for item in items]
        near = self.place.step or self.view.question
        start = labels.index(self.overview.label(near.key)) if near else 0
        self.push_screen(Menu("Invite everyone to", items, start))

    def _invite_to_step(self, step: Step) -> None:
        if step in self.overview.tasks:
            self.view.hold(step, until_reached=True)
        self._invite(invitation.to_step(step))

    def _invite(self, message: Message) -> None:
        self._send(invitation=message)
        self._tell(f"Invited {len(self.view.connected)} to {message['title']}.")

    def _ask_to_reset(self) -> None:
        assert self.view.selected
        name = self.view.selected.student.name

        def reset(confirmed: bool | None) -> None:
            try:
                if confirmed:
                    self.roster.reset_pin(name)
                    self._tell(f"{name} can join with the class code, and pick a new PIN.")
            except InputError as error:
                self._tell(str(error))

        question = f"{name} will have to join again with the class code. Their work is kept."
        self.push_screen(Confirm("Reset this PIN?", question, "reset it", "keep it"), reset)

    def _ask_to_end(self) -> None:
        question = f"{len(self.view.connected)} connected will be told. Everyone's work is saved."
        box = Confirm("End the class?", question, "end it", "carry on")
        self.push_screen(box, lambda confirmed: self.exit() if confirmed else None)

    def _tell(self, text: str) -> None:
        """On the screen that shows once the box in front of it has closed."""
        self.call_later(lambda: Notice.show(self.screen, text))

    def _handle_exception(self, error: Exception) -> None:
        """The server takes the terminal back, logs this, and keeps the class going."""
        log_crash(error)
        os._exit(os.EX_SOFTWARE)
