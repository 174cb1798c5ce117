"""Every student at a glance, in as many columns as fit."""

import math

from textual import events

from predprey_tui.classroom.records.overview import Standing
from predprey_tui.classroom.teacher.view import ClassView
from predprey_tui.course.progress.records import Record, Status
from predprey_tui.plots.palette import Role
from predprey_tui.ui.lesson.marks import MARKS
from predprey_tui.ui.lines import Lines, app_of
from predprey_tui.ui.pen import BAD, GOOD, KEY, QUIET, Pen, Row, width_of

_NARROWEST_COLUMN, _WIDE_COLUMN = 26, 76
_NAME_ROOM, _SHORTEST_TITLE = 12, 12


class Students(Lines):
    scroll_keys = "↓"

    def __init__(self, view: ClassView) -> None:
        super().__init__()
        self.view = view
        self._most_rows = 1

    def allow(self, rows: int) -> None:
        self.styles.max_height = self._most_rows = rows
        self.redraw()

    def make_rows(self, pen: Pen, width: int) -> list[Row]:
        standings, index, columns = self.view.standings, self.view.index, self._columns(width)
        if not standings:
            return [pen(" Nobody has joined yet. Write the first line on the board.", QUIET)]
        room, divider = (width + 1) // columns - 1, pen("│", Role.FAINT)
        longest = max(width_of(pen(each.student.name)) for each in standings)
        name_room = min(longest, max(room // 4, _NAME_ROOM))
        marks = [self._marks(pen, each) if room >= _WIDE_COLUMN else [] for each in standings]
        marks_room = min(max(map(width_of, marks)), room // 4)
        rows: list[Row] = []
        for place, each in enumerate(standings):
            left = _name(pen, each, place == index, name_room) + pen.fit(marks[place], marks_room)
            cell = left + _place_and_state(pen, each, room - width_of(left))
            rows += [(rows.pop() + divider if place % columns else []) + cell]
        return rows

    def _columns(self, width: int) -> int:
        """Narrower ones, rather than a list that has to be scrolled."""
        needed = math.ceil(len(self.view.standings) / self._most_rows)
        return max(min(needed, width // _NARROWEST_COLUMN), width // (_WIDE_COLUMN + 1), 1)

    def _marks(self, pen: Pen, each: Standing) -> Row:
        """How each step of their present part went."""
        keys = app_of(self).course.part_of(each.step).keys if each.step else []
        statuses = [each.history.steps.get(key, Record()).status for key in keys]
        return pen(" ") + [piece for status in statuses for piece in pen(*MARKS[status])]

    def move(self, across: int, down: int) -> None:
        columns = self._columns(self.size.width)
        self.view.select(self.view.index + across + down * columns)
        self.redraw()
        row = self.view.index // columns
        self.bring_into_view(row, row)

    def on_click(self, event: events.Click) -> None:
        columns = self._columns(self.size.width)
        self.view.select((event.y + self.top) * columns + event.x * columns // self.size.width)
        self.redraw()


def detail_row(pen: Pen, each: Standing, width: int) -> Row:
    """What there is no room for in the grid."""
    record = each.record
    facts = [each.where if each.presence else f"away, last at {each.where or 'the start'}"]
    facts += [f"stuck ({each.stuck})"] * bool(each.stuck)
    facts += [f"{record.hints} hint{'s' * (record.hints > 1)}"] * bool(record.hints)
    facts += [f"last answer: {record.last_answer}"] * bool(record.wrong_tries)
    row = pen(f" {each.student.name}: ", KEY) + pen(", ".join(facts), QUIET)
    return pen.fit(row, width)


def _name(pen: Pen, each: Standing, selected: bool, room: int) -> Row:
    ink = BAD if each.stuck else Role.TEXT if each.presence else QUIET
    name = pen(each.student.name, KEY if selected else ink, bold=selected or bool(each.stuck))
    return pen("▸" if selected else " ", KEY) + pen.fit(name, room)


def _place_and_state(pen: Pen, each: Standing, room: int) -> Row:
    """With little room, a step has only its number, and being stuck has no reason."""
    number = each.where.partition(" ")[0] if each.step else each.where
    spare = room - len(number) - 1
    if each.stuck:
        why = f" ! {each.stuck}"
        state = pen(why if len(why) <= spare else " stuck", BAD, bold=True)
    elif not each.presence:
        state = pen(" reset" if each.student.needs_pin else " away", QUIET)
    else:
        state = pen(" ✓", GOOD) if each.record.status == Status.SOLVED else []
    where = each.where if spare > _SHORTEST_TITLE else number
    return pen.spread(pen(f" {where}", QUIET), state, room)
