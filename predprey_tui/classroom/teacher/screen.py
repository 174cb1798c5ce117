"""The line for the board, the students, and their answers. Projected, it shows no names."""

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from predprey_tui.classroom.notice import Notice
from predprey_tui.classroom.teacher.answers import Answers
from predprey_tui.classroom.teacher.students import Students, detail_row
from predprey_tui.classroom.teacher.view import ClassView
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.keys import KeyedScreen, Section
from predprey_tui.ui.base.pen import BAD, KEY, QUIET, Pen, TextRow
from predprey_tui.ui.widgets.key_bar import KeyBar
from predprey_tui.ui.widgets.text import Text

# The board's two lines, the students' heading and detail, the bar of keys, and the answers.
_ROWS_BESIDE_STUDENTS = 12
_SHOWING = Section("Showing")


class ClassScreen(KeyedScreen[None]):
    DEFAULT_CSS = "ClassScreen Answers { height: 1fr; }"
    BINDINGS = [
        _SHOWING.key("p", "project", "project: hide or show names", "{self.project_word}"),
        _SHOWING.key("[,comma", "turn(-1)", "earlier, later question", "question", "[ ]"),
        Binding("],.", "turn(1)"),
        _SHOWING.key("f", "follow", "follow the class's question"),
        _SHOWING.key("a", "mark", "mark the right answer", "answer"),
        _SHOWING.key("left", "pick(-1, 0)", "pick a student", "", "←↑↓→"),
        Binding("right", "pick(1, 0)"),
        Binding("up", "pick(0, -1)"),
        Binding("down", "pick(0, 1)"),
        Binding("pageup", "pick(0, -10)"),
        Binding("pagedown", "pick(0, 10)"),
    ]

    def __init__(self, view: ClassView) -> None:
        super().__init__()
        self.view, self.students, self.answers = view, Students(view), Answers(view)
        self._named = [Text(self._heading_rows), self.students, Text(self._detail_rows)]

    @property
    def project_word(self) -> str:
        return "names" if self.view.projecting else "project"

    def compose(self) -> ComposeResult:
        yield from (Text(self._board_rows), *self._named, self.answers, KeyBar())

    def on_mount(self) -> None:
        # Any key may change the view.
        self.bindings_updated_signal.subscribe(self, lambda _: self._redraw(), immediate=True)
        self._redraw()

    def on_resize(self, event: events.Resize) -> None:
        self.students.allow(max(event.size.height - _ROWS_BESIDE_STUDENTS, 3))

    def _redraw(self) -> None:
        for widget in self._named:
            widget.display = not self.view.projecting
        for text in self.query(Text):
            text.redraw()
        self.students.redraw()
        self.answers.redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != ("pick" if self.view.projecting else "mark")

    def action_turn(self, by: int) -> None:
        self.view.turn(by)

    def action_follow(self) -> None:
        self.view.follow()

    def action_mark(self) -> None:
        self.view.toggle_right_answer()

    def action_pick(self, across: int, down: int) -> None:
        self.view.select(self.view.index + across + down * len(self.students.columns))
        self.students.show_selected()

    def action_project(self) -> None:
        self.view.projecting = not self.view.projecting
        self.query(Notice).remove()

    def _board_rows(self, pen: Pen, width: int) -> list[TextRow]:
        board = self.view.board
        command = pen("join with ", QUIET) + pen(board.command, Role.PATH, bold=True)
        code = pen("class code ", QUIET) + pen(board.code, Role.PATH, bold=True)
        fingerprint = pen(f"fingerprint {board.fingerprint}", QUIET)
        rows = pen.flow([command, code, fingerprint], width - 1)
        if board.note and not self.view.connected:
            rows += pen.paragraph(board.note, width - 1, Role.ACCENT)
        return [pen(" ") + row for row in rows] + [[]] * self.view.projecting

    def _heading_rows(self, pen: Pen, width: int) -> list[TextRow]:
        view = self.view
        stuck = sum(bool(each.stuck) for each in view.standings)
        away = len(view.standings) - len(view.connected)
        title = pen(f"{len(view.connected)} connected", KEY, bold=True)
        title += pen(f"  {stuck} stuck", BAD, bold=True) if stuck else []
        title += pen(f"  {away} away", QUIET) if away else []
        nobody = pen(" Nobody has joined yet. Write the first line on the board.", QUIET)
        return [pen.rule(width, title), *[nobody] * (not view.standings)]

    def _detail_rows(self, pen: Pen, width: int) -> list[TextRow]:
        return [detail_row(pen, self.view.selected, width)] if self.view.selected else []
