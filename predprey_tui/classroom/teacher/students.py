"""Every student at a glance, in as many columns as fit."""

import math

from rich.segment import Segments
from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual.widgets import DataTable

from predprey_tui.classroom.records.overview import Standing
from predprey_tui.classroom.teacher.view import ClassView
from predprey_tui.course.format import route
from predprey_tui.course.progress.records import Record, Status
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.pen import BAD, GOOD, KEY, QUIET, Pen, TextRow, width_of
from predprey_tui.ui.lesson.marks import MARKS
from predprey_tui.ui.widgets.lines import with_more_signs

_NARROWEST_COLUMN, _WIDE_COLUMN = 26, 76
_NAME_ROOM, _SHORTEST_TITLE = 12, 12


class Students(DataTable[Segments], can_focus=False):
    DEFAULT_CSS = "Students { background: $background; scrollbar-size: 0 0; }"

    def __init__(self, view: ClassView) -> None:
        super().__init__(show_header=False, cursor_type="none", cell_padding=0)
        self.view = view
        self._most_rows = 1
        self._cells: list[TextRow] = []

    def allow(self, rows: int) -> None:
        self.styles.max_height = self._most_rows = rows
        self.redraw()

    def redraw(self) -> None:
        width = self.app.size.width
        columns = self._columns(width)
        cells = self._cell_rows(app_of(self).pen, columns, (width + 1) // columns - 1)
        if cells != self._cells:
            self._cells, top = cells, self.scroll_y
            self.clear(columns=True)
            for cell in cells[:columns]:
                self.add_column("", width=width_of(cell))
            for first in range(0, len(cells), columns):
                self.add_row(*map(Segments, cells[first : first + columns]))
            self.scroll_y = self.scroll_target_y = top

    def _cell_rows(self, pen: Pen, columns: int, room: int) -> list[TextRow]:
        standings, index = self.view.standings, self.view.index
        longest = max((width_of(pen(each.student.name)) for each in standings), default=0)
        name_room = min(longest, max(room // 4, _NAME_ROOM))
        marks = [self._marks(pen, each) if room >= _WIDE_COLUMN else [] for each in standings]
        marks_room = min(max(map(width_of, marks), default=0), room // 4)
        cells = []
        for place, each in enumerate(standings):
            left = _name(pen, each, place == index, name_room) + pen.fit(marks[place], marks_room)
            divider = pen("│" * bool(place % columns), Role.FAINT)
            cells.append(divider + left + _place_and_state(pen, each, room - width_of(left)))
        return cells + [[]] * (-len(cells) % columns)

    def render_lines(self, crop: Region) -> list[Strip]:
        strips = super().render_lines(crop)
        return with_more_signs(strips, crop, self, self.scroll_offset.y, self.row_count, "↓")

    def _columns(self, width: int) -> int:
        """Narrower ones, rather than a list that has to be scrolled."""
        needed = math.ceil(len(self.view.standings) / self._most_rows)
        return max(min(needed, width // _NARROWEST_COLUMN), width // (_WIDE_COLUMN + 1), 1)

    def _marks(self, pen: Pen, each: Standing) -> TextRow:
        """How each step of their present part went."""
        here = each.step
        steps = route.neighbours(app_of(self).course.part_of(here), here) if here else []
        statuses = [each.history.steps.get(step.key, Record()).status for step in steps]
        return pen(" ") + [piece for status in statuses for piece in pen(*MARKS[status])]

    def show_selected(self) -> None:
        row = self.view.index // self._columns(self.size.width)
        self.scroll_to_region(Region(0, row - 1, 1, 3), animate=False, force=True, immediate=True)

    def on_click(self, event: events.Click) -> None:
        columns, row = self._columns(self.size.width), event.y + self.scroll_offset.y
        self.view.select(row * columns + event.x * columns // self.size.width)
        self.screen.refresh_bindings()


def detail_row(pen: Pen, each: Standing, width: int) -> TextRow:
    """What there is no room for in the grid."""
    record = each.record
    facts = [each.where if each.presence else f"away, last at {each.where or 'the start'}"]
    if each.student.first_code and not each.where:
        facts = ["has not joined yet"]
    facts += [f"stuck ({each.stuck})"] * bool(each.stuck)
    facts += [f"{record.hints} hint{'s' * (record.hints > 1)}"] * bool(record.hints)
    facts += [f"last answer: {record.last_answer}"] * bool(record.wrong_tries)
    row = pen(f" {each.student.full_name}: ", KEY) + pen(", ".join(facts), QUIET)
    return pen.fit(row, width)


def _name(pen: Pen, each: Standing, selected: bool, room: int) -> TextRow:
    ink = BAD if each.stuck else Role.TEXT if each.presence else QUIET
    name = pen(each.student.name, KEY if selected else ink, bold=selected or bool(each.stuck))
    return pen("▸" if selected else " ", KEY) + pen.fit(name, room)


def _place_and_state(pen: Pen, each: Standing, room: int) -> TextRow:
    """With little room, a step has only its number, and being stuck has no reason."""
    number = each.where.partition(" ")[0] if each.step else each.where
    spare = room - len(number) - 1
    if each.stuck:
        why = f" ! {each.stuck}"
        state = pen(why if len(why) <= spare else " stuck", BAD, bold=True)
    elif not each.presence:
        is_reset = each.student.needs_pin and (each.step or not each.student.listing)
        state = pen(
            " reset" if is_reset else " not yet" if each.student.needs_pin else " away", QUIET
        )
    else:
        state = pen(" ✓", GOOD) if each.record.status == Status.SOLVED else []
    where = each.where if spare > _SHORTEST_TITLE else number
    return pen.spread(pen(f" {where}", QUIET), state, room)
