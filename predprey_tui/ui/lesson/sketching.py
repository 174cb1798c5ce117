"""A sketch on the plot, drawn with the arrow keys or the mouse."""

from textual.binding import Binding

from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.marking.sketchpad import Pin
from predprey_tui.expressions import symbol
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.keys import PINNED, STEP
from predprey_tui.ui.base.pen import BAD, GOOD, KEY, QUIET, Pen, TextRow
from predprey_tui.ui.lesson.pane import StepPane
from predprey_tui.ui.lesson.tasks import TaskView

_INKS = {True: GOOD, False: BAD, None: Role.ACCENT}


class Sketching(TaskView):
    BINDINGS = [
        STEP.key(
            "left", "push(0, -1)", "{self.pushing}, or click", "{self.pushing}", "←↑↓→", PINNED
        ),
        Binding("right", "push(0, 1)"),
        Binding("up", "push(1, 1)"),
        Binding("down", "push(1, -1)"),
        STEP.key("shift+left", "push(0, -4)", "move further", "", "shift ←↑↓→"),
        Binding("shift+right", "push(0, 4)"),
        Binding("shift+up", "push(1, 4)"),
        Binding("shift+down", "push(1, -4)"),
        STEP.key("space", "place", "place a point, or take it away", "place", keep=PINNED),
        STEP.key("tab", "select(1)", "the next arrow (or space)", "next arrow", keep=PINNED),
        Binding("space", "select(1)"),
        Binding("shift+tab", "select(-1)"),
        STEP.key("backspace,delete", "erase", "erase the last, or a wrong one", "erase", "bksp"),
        STEP.key("enter", "check", "check your sketch", "check", keep=PINNED),
    ]

    def __init__(self, pane: StepPane, attempt: Attempt) -> None:
        super().__init__(pane, attempt)
        assert attempt.pad
        self.pad = attempt.pad
        self.pushing = "point" if self.pad.has_arrows else "move"
        self.cover_note = (
            "Point each arrow with the keys, or click it."
            if self.pad.has_arrows
            else "Move + and press space, or click the plot."
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        is_for_the_other = action == ("place" if self.pad.has_arrows else "select")
        return not (self.attempt.finished or is_for_the_other)

    def rows(self, pen: Pen, width: int) -> list[TextRow]:
        pad, is_open = self.pad, not self.attempt.finished
        if pad.has_arrows:
            return [
                self._arrow(pen, pin, is_open and i == pad.selected)
                for i, pin in enumerate(pad.pins)
            ]
        where = ", ".join(
            f"{symbol(x)} = {at:g}" for x, at in zip(pad.states, pad.cursor, strict=True)
        )
        points = [pen(_mark(pin) + pin.coordinates, _INKS[pin.right]) for pin in pad.pins]
        rows = [pen(f"+ is at {where}", KEY)] * is_open + pen.flow(points, width, " ")
        has_wrong = is_open and any(pin.right is False for pin in pad.pins)
        return rows + [pen("Backspace erases a wrong one.", QUIET)] * has_wrong

    def clicked(self, row: int, share: float) -> None:
        if self.pad.has_arrows and not self.attempt.finished:
            self.action_select(row - self.pad.selected)

    def picked(self, point: tuple[float, float]) -> bool:
        if self.attempt.finished:
            return False
        self.pad.click(*point)
        self._changed()
        return True

    def action_push(self, axis: int, by: int) -> None:
        self.pad.push(axis, by)
        self._changed()

    def action_place(self) -> None:
        self.pad.toggle()
        self._changed()

    def action_select(self, by: int) -> None:
        self.pad.select(by)
        self._changed()

    def action_erase(self) -> None:
        self.pad.erase()
        self._changed()

    def action_check(self) -> None:
        self.pane.mark(self.attempt.check_sketch)

    def _changed(self) -> None:
        self.pane.show_task()
        self.workspace.solve()

    def _arrow(self, pen: Pen, pin: Pin, is_here: bool) -> TextRow:
        mark = pen("▸" if is_here else _mark(pin) or " ", KEY if is_here else _INKS[pin.right])
        where = pin.coordinates if len(pin.at) > 1 else f"at {pin.coordinates}"
        place = pen(f"{pin.name} ", KEY if is_here else Role.TEXT) + pen(f"{where}: ", QUIET)
        return mark + place + pen(self.pad.in_words(pin.signs), _INKS[pin.right])


def _mark(pin: Pin) -> str:
    return {True: "✓", False: "✗", None: ""}[pin.right]
