"""Reading what was handed in, one piece after another, and giving marks and comments."""

from collections.abc import Callable, Mapping
from functools import partial

from textual.binding import Binding

from predprey_tui.classroom.homework.pieces import Piece
from predprey_tui.classroom.homework.results import figure
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.records.student import Student
from predprey_tui.classroom.teacher.office.errand import Errand
from predprey_tui.lab.saved import unpack
from predprey_tui.support.errors import InputError
from predprey_tui.ui.app import PredpreyApp
from predprey_tui.ui.dialogs.dialog import Report
from predprey_tui.ui.dialogs.form import FormEntry
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.widgets.menu_list import Item


class PiecePage(Report):
    BINDINGS = [
        Binding("enter", "do('mark')", "mark", tooltip="give a mark and a comment"),
        Binding("o", "do('lab')", "open the lab", tooltip="open the lab as it was handed in"),
        Binding("n", "do('next')", "next", tooltip="the next piece"),
        Binding("b", "do('back')", "back", tooltip="the piece before"),
    ]

    def __init__(
        self, heading: str, piece: Piece, zone: str, actions: Mapping[str, Callable[[], object]]
    ) -> None:
        sections = piece.sections(zone, for_teacher=True)
        super().__init__(heading, [(title, [text]) for title, text in sections])
        self._actions = actions

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "do" or parameters[0] in self._actions

    def action_do(self, name: str) -> None:
        if name != "mark":
            self.action_close()
        self.app.call_next(self._actions[name])


class MarkingErrands(Errand):
    def __init__(self, app: PredpreyApp, roster: Roster) -> None:
        super().__init__(app, roster)
        self._pieces: list[tuple[Student, Piece]] = []
        self._left_at: int | None = None

    def open(self, pieces: list[tuple[Student, Piece]]) -> None:
        self._pieces = sorted(pieces, key=lambda each: not each[1].is_waiting)
        self._list()

    def come_back(self) -> None:
        """From a lab that was handed in, to its page."""
        place, self._left_at = self._left_at, None
        if place is not None:
            self._read(place)

    def _list(self) -> None:
        items = [
            Item(
                f"{student.full_name}: {piece.request.title}. {piece.request.text}",
                partial(self._read, place),
                ", ".join(
                    ["lab"] * bool(piece.lab) + ["to mark" if piece.is_waiting else "marked"]
                ),
                piece.latest.answer,
            )
            for place, (student, piece) in enumerate(self._pieces)
        ]
        waiting = sum(piece.is_waiting for _, piece in self._pieces)
        self.app.push_screen(Menu(f"Handed in: {waiting} of {len(items)} to mark", items))

    def _read(self, place: int) -> None:
        student, piece = self._pieces[place]
        actions = {"mark": partial(self._mark, place)}
        for name, is_there, action in (
            ("lab", piece.lab, partial(self._open_lab, place)),
            ("next", place + 1 < len(self._pieces), partial(self._read, place + 1)),
            ("back", place, partial(self._read, place - 1)),
        ):
            if is_there:
                actions[name] = action
        heading = f"{place + 1} of {len(self._pieces)}. {student.full_name}: {piece.request.title}"
        self.app.push_screen(PiecePage(heading, piece, self.office().zone, actions))

    def _mark(self, place: int) -> None:
        (student, piece), page = self._pieces[place], self.app.screen

        def go_on() -> None:
            if self.app.screen is page:
                self.app.pop_screen()
            later = (at for at, (_, x) in enumerate(self._pieces) if at > place and x.is_waiting)
            following = next(later, None)
            self._list() if following is None else self._read(following)

        def accept(typed: Mapping[str, str]) -> None:
            marked = self.office().give_feedback(piece, typed["mark"], typed["comment"])
            self._pieces[place] = student, marked
            self.app.call_later(go_on)

        was, about = piece.feedback, piece.latest.answer
        mark = figure(was.mark) if was and was.mark is not None else ""
        self.ask(
            f"For {student.full_name} to see",
            "save",
            accept,
            FormEntry("mark", f"mark, of {piece.request.task.marks}", mark, about),
            FormEntry("comment", "comment", was.comment if was else "", about),
        )

    def _open_lab(self, place: int) -> None:
        student, piece = self._pieces[place]
        assert piece.lab
        try:
            work, left_out = unpack(piece.lab)
        except InputError as error:
            self._read(place)
            self.app.show_problem("This lab does not open", str(error))
            return
        self._left_at = place
        note = " ".join([f"As {student.name} handed it in. Ctrl+T goes back.", *left_out])
        self.app.open_lab_work(work, note)
