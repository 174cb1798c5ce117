"""The line for the board, the students, and their answers. Projected, it shows no names."""

from collections.abc import Callable
from functools import partial

from textual import events
from textual.app import ComposeResult

from predprey_tui.classroom.notice import Notice
from predprey_tui.classroom.teacher.answers import Answers
from predprey_tui.classroom.teacher.students import Students, detail_row
from predprey_tui.classroom.teacher.view import ClassView
from predprey_tui.plots.palette import Role
from predprey_tui.ui.keys import Key, KeyBar, KeyedScreen, key
from predprey_tui.ui.lines import Lines, app_of
from predprey_tui.ui.pen import BAD, KEY, QUIET, Pen, Row

# The board's two lines, the students' heading and detail, the bar of keys, and the answers.
_ROWS_BESIDE_STUDENTS = 12


class ClassScreen(KeyedScreen[None]):
    DEFAULT_CSS = "ClassScreen Answers { height: 1fr; }"

    def __init__(self, view: ClassView, teaching_keys: Callable[[], list[Key]]) -> None:
        super().__init__()
        self.view, self._teaching_keys = view, teaching_keys
        self.students = Students(view)
        self._named = [Lines(self._heading_rows), self.students, Lines(self._detail_rows)]

    def compose(self) -> ComposeResult:
        yield from (Lines(self._board_rows), *self._named, Answers(self.view))
        yield KeyBar(self.all_keys)

    def on_mount(self) -> None:
        self.redraw()

    def on_resize(self, event: events.Resize) -> None:
        self.students.allow(max(event.size.height - _ROWS_BESIDE_STUDENTS, 3))

    def redraw_bars(self) -> None:
        """Called after every key, any of which may change the view."""
        self.redraw()

    def on_click(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        for widget in self._named:
            widget.display = not self.view.projecting
        for widget in self.query(Lines):
            widget.redraw()

    def key_groups(self) -> dict[str, list[Key]]:
        view = self.view
        turns = {"[": -1, "]": 1, ",": -1, ".": 1}
        showing = [
            key(
                "p",
                "project: hide or show names",
                self._project,
                "names" if view.projecting else "project",
            ),
            Key(
                "[ ]",
                "earlier, later question",
                {name: partial(view.turn, by) for name, by in turns.items()},
                "question",
            ),
            key("f", "follow the class's question", view.follow),
        ]
        if view.projecting:
            showing.append(key("a", "mark the right answer", view.toggle_right_answer, "answer"))
        else:
            moves = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}
            moves |= {"pageup": (0, -10), "pagedown": (0, 10)}
            actions = {name: partial(self.students.move, *by) for name, by in moves.items()}
            showing.append(Key("←↑↓→", "pick a student", actions))
        constant = app_of(self).constant_keys()
        return {"Showing": showing, "Teaching": self._teaching_keys(), "Anywhere": constant}

    def _project(self) -> None:
        self.view.projecting = not self.view.projecting
        self.query(Notice).remove()

    def _board_rows(self, pen: Pen, width: int) -> list[Row]:
        board = self.view.board
        command = pen("join with ", QUIET) + pen(board.command, Role.PATH, bold=True)
        code = pen("class code ", QUIET) + pen(board.code, Role.PATH, bold=True)
        fingerprint = pen(f"fingerprint {board.fingerprint}", QUIET)
        rows = pen.flow([command, code, fingerprint], width - 1)
        if board.note and not self.view.connected:
            rows += pen.paragraph(board.note, width - 1, Role.ACCENT)
        return [pen(" ") + row for row in rows] + [[]] * self.view.projecting

    def _heading_rows(self, pen: Pen, width: int) -> list[Row]:
        view = self.view
        stuck = sum(bool(each.stuck) for each in view.standings)
        away = len(view.standings) - len(view.connected)
        title = pen(f"{len(view.connected)} connected", KEY, bold=True)
        title += pen(f"  {stuck} stuck", BAD, bold=True) if stuck else []
        title += pen(f"  {away} away", QUIET) if away else []
        return [pen.rule(width, title)]

    def _detail_rows(self, pen: Pen, width: int) -> list[Row]:
        return [detail_row(pen, self.view.selected, width)] if self.view.selected else []
