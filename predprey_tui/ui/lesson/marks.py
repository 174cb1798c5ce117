"""How progress is drawn. Each status has its own shape as well as its colour."""

from collections.abc import Iterable

from predprey_tui.course.format.lesson import Step
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.pen import BAD, GOOD, QUIET, Pen, TextRow

MARKS = {
    Status.SOLVED: ("●", GOOD),
    Status.REVEALED: ("◎", Role.ACCENT),
    Status.SKIPPED: ("›", BAD),
    Status.OPEN: ("○", QUIET),
}
KEY_TO_MARKS = "● solved  ◎ revealed  › skipped  ○ open"


def step_marks(pen: Pen, steps: Iterable[Step], progress: Progress, current: Step) -> TextRow:
    return [
        piece
        for step in steps
        for piece in pen(*MARKS[progress.record(step.key).status], reverse=step is current)
    ]
