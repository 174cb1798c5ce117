"""Every student at a glance, in as many columns as fit."""

from textual import events

from predprey_tui.classroom.overview import Standing
from predprey_tui.classroom.teacher.view import ClassView
from predprey_tui.course.records import Status
from predprey_tui.plots.palette import Role
from predprey_tui.ui.lines import Lines
from predprey_tui.ui.pen import BAD, GOOD, KEY, QUIET, Pen, Row, width_of

_NARROWEST_COLUMN, _WIDEST_COLUMN = 39, 52
_SHORTEST_NAME_ROOM = 6


class Students(Lines):
    scroll_keys = "↓"

    def __init__(self, view: ClassView) -> None:
        super().__init__()
        self.view = view

    def make_rows(self, pen: Pen, width: int) -> list[Row]:
        standings, index, columns = self.view.standings, self.view.index, _columns(width)
        if not standings:
            return [pen(" Nobody has joined yet. Write the first line on the board.", QUIET)]
        room = width // columns
        longest = max(width_of(pen(each.student.name)) for each in standings)
        name_room = max(min(longest, room // 3), _SHORTEST_NAME_ROOM)
        cells = [
            _cell(pen, each, place == index, name_room, room)
            for place, each in enumerate(standings)
        ]
        return [
            [piece for cell in cells[start : start + columns] for piece in cell]
            for start in range(0, len(cells), columns)
        ]

    def move(self, across: int, down: int) -> None:
        columns = _columns(self.size.width)
        self.view.select(self.view.index + across + down * columns)
        self.redraw()
        row = self.view.index // columns
        self.bring_into_view(row, row)

    def on_click(self, event: events.Click) -> None:
        columns = _columns(self.size.width)
        self.view.select((event.y + self.top) * columns + event.x * columns // self.size.width)
        self.redraw()


def detail_row(pen: Pen, each: Standing, width: int) -> Row:
    """What there is no room for in the grid."""
    record = each.record
    facts = [each.where if each.presence else f"away, last at {each.where or 'the start'}"]
    facts += [f"{record.hints} hint{'s' * (record.hints > 1)}"] * bool(record.hints)
    facts += [f"last typed {record.last_answer}"] * bool(record.wrong_tries)
    row = pen(f" {each.student.name}: ", KEY) + pen(", ".join(facts), QUIET)
    return pen.fit(row, width)


def _columns(width: int) -> int:
    return max(width // _WIDEST_COLUMN, min(width // _NARROWEST_COLUMN, 2), 1)


def _cell(pen: Pen, each: Standing, selected: bool, name_room: int, room: int) -> Row:
    ink = BAD if each.stuck else Role.TEXT if each.presence else QUIET
    name = pen(each.student.name, KEY if selected else ink, bold=selected or bool(each.stuck))
    if each.stuck:
        state = pen(f" ! {each.stuck}", BAD, bold=True)
    elif not each.presence:
        state = pen(" no PIN" if each.student.needs_pin else " away", QUIET)
    else:
        state = pen(" ✓", GOOD) if each.record.status == Status.SOLVED else []
    left = pen("▸" if selected else " ", KEY) + pen.fit(name, name_room)
    return pen.spread(left + pen(f" {each.where}", QUIET), state + pen(" "), room)
