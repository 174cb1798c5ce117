"""The teacher's app: the class's screen, and behind it the same lessons and lab as anyone's."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from textual.message import Message as TextualMessage

from predprey_tui.classroom.board import Board
from predprey_tui.classroom.notice import Notice
from predprey_tui.classroom.processes import invitation
from predprey_tui.classroom.processes.link import Message
from predprey_tui.classroom.records.overview import Overview, Standing
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.teacher.office.menu import OfficeMenu
from predprey_tui.classroom.teacher.screen import ClassScreen
from predprey_tui.classroom.teacher.view import ClassView
from predprey_tui.course.format import route
from predprey_tui.course.format.lesson import Step
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import PRACTICE
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.look import Look
from predprey_tui.support.errors import InputError
from predprey_tui.ui.app import PredpreyApp
from predprey_tui.ui.base.keys import ANYWHERE, PINNED, Section
from predprey_tui.ui.dialogs.dialog import Confirm, Pager
from predprey_tui.ui.dialogs.form import Form, FormEntry
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.widgets.menu_list import Item

_TEACHING = Section("Teaching", order=1)


class ClassSeen(TextualMessage):
    def __init__(self, standings: Sequence[Standing]) -> None:
        super().__init__()
        self.standings = standings


class ServerNews(TextualMessage):
    """What is wrong just now, if anything, and all the notices so far."""

    def __init__(self, warning: str, notices: Sequence[str]) -> None:
        super().__init__()
        self.warning, self.notices = warning, notices


class TeacherApp(PredpreyApp):
    BINDINGS = [
        ANYWHERE.key("ctrl+t", "class", "back to the class", "class", keep=PINNED),
        ANYWHERE.key("ctrl+o", "invite_here", "invite everyone here", "invite", keep=PINNED),
        _TEACHING.key("i", "invite", "invite everyone", "invite"),
        _TEACHING.key("c", "office", "class list, homework, marks", "homework", keep=PINNED),
        _TEACHING.key("l", "walk", "the lessons and the lab", "lessons"),
        _TEACHING.key("o", "open_model", "open a model in the lab"),
        _TEACHING.key("m", "contents", "menu: lessons, lab, claims"),
        _TEACHING.key("enter", "question", "go to this question"),
        _TEACHING.key("r", "reset_pin", "reset this student's PIN", "reset PIN"),
    ]
    leaving, leaving_help = "end", "end the class"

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
        super().__init__(course, progress, look, opening=lambda _: self.action_class())
        self.roster, self.overview, self._send = roster, overview, send
        self.view = ClassView(board, overview)
        self._news = ServerNews("", ())
        self._office = OfficeMenu(self, roster)

    def on_server_news(self, news: ServerNews) -> None:
        if unread := news.notices[len(self._news.notices) :]:
            self.show_problem("The class list", " ".join(unread))
        self._news = news
        self.warn_about_progress()

    def use_course(self, course: Course) -> None:
        """After an edit. The step on show stays as it is until the teacher opens another."""
        self.course = course
        self.overview.use(course)
        question = self.view.question and course.step(self.view.question.key)
        self.view.question = question if question in self.overview.tasks else None

    def open_step(self, step: Step) -> None:
        if step.key.lesson != PRACTICE:
            step = self.course.step(step.key) or route.first_unfinished(self.course, {})
        super().open_step(step)

    def saving_trouble(self) -> str:
        return self._news.warning or super().saving_trouble()

    def on_class_seen(self, seen: ClassSeen) -> None:
        self.view.update(seen.standings)
        for screen in self.screen_stack:
            if isinstance(screen, ClassScreen):
                screen.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        view, at_class = self.view, isinstance(self.screen, ClassScreen)
        match action:
            case "class" | "invite_here":
                return self.screen is self.workspace and not self.is_typing
            case "invite" | "walk" | "open_model" | "contents" | "office":
                return at_class
            case "question":
                return at_class and bool(view.question)
            case "reset_pin":
                return at_class and bool(view.selected) and not view.projecting
        return super().check_action(action, parameters)

    def action_class(self) -> None:
        self.push_screen(ClassScreen(self.view))
        self._office.marking.come_back()

    def action_office(self) -> None:
        """While it is projected, only what names nobody."""
        self._office.homework.ask_for_period() if self.view.projecting else self._office.open()

    def action_question(self) -> None:
        if self.view.question:
            self.open_step(self.view.question)

    action_contents = PredpreyApp.open_contents

    def action_walk(self) -> None:
        if self.workspace:
            self.pop_screen()
        else:
            self.open_step(self.view.question or route.first_unfinished(self.course, {}))

    def action_open_model(self) -> None:
        def accept(typed: Mapping[str, str]) -> None:
            self.call_later(self.open_lab, Settings(load_model(typed["model"].strip())))

        about = f"The path of a .toml or .ode file, or one of: {', '.join(built_in_ids())}."
        question = FormEntry("model", "model", about=about)
        self.push_screen(Form("Open a model", [question], accept, "open"))

    def action_invite(self) -> None:
        asked = self.view.question if isinstance(self.screen, ClassScreen) else None
        items = [
            Item(f"Step {self.overview.label(step.key)}", partial(self._invite_to_step, step))
            for step in dict.fromkeys((asked, self.current_step))
            if step
        ]
        if self.workspace and self.workspace.has_lab:
            state, shown = self.workspace.lab.state, self.workspace.plot_tabs.active
            label = f"The lab, with your settings of “{state.model.title}”"
            items.append(Item(label, lambda: self._invite(invitation.to_lab(state, shown))))
        items.append(Item("Another step…", self._offer_any_step))
        self.push_screen(Menu("Invite everyone to", items))

    action_invite_here = action_invite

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
        near = self.current_step or self.view.question
        start = labels.index(self.overview.label(near.key)) if near else 0
        self.push_screen(Menu("Invite everyone to", items, start))

    def _invite_to_step(self, step: Step) -> None:
        if step in self.overview.tasks:
            self.view.hold(step, until_reached=True)
        self._invite(invitation.to_step(step))

    def _invite(self, message: Message) -> None:
        self._send(invitation=message)
        self._tell(f"Invited {len(self.view.connected)} to {message['title']}.")

    def action_reset_pin(self) -> None:
        assert self.view.selected
        name = self.view.selected.student.name

        def reset(confirmed: bool | None) -> None:
            try:
                if confirmed:
                    words = self.roster.reset_pin(name).way_back_in
                    self.push_screen(Pager("A new PIN", lambda pen, n: pen.paragraph(words, n)))
            except InputError as error:
                self._tell(str(error))

        question = f"{name} will have to join again with a code. Their work is kept."
        self.push_screen(Confirm("Reset this PIN?", question, "reset it", "keep it"), reset)

    def action_leave(self, while_typing: bool = False) -> None:
        """Quitting sends the whole class home, so it asks first."""
        work = self._news.warning or "Everyone's work is saved."
        question = f"{len(self.view.connected)} connected will be told. {work}"
        box = Confirm("End the class?", question, "end it", "carry on")
        self.push_screen(box, lambda confirmed: self.exit() if confirmed else None)

    def _tell(self, text: str) -> None:
        """On the screen that shows once the box in front of it has closed."""
        self.call_later(lambda: Notice.show(self.screen, text))
