"""A break-it step: try by hand, call the search, then repair the statement."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, cast

from predprey_tui.course.marking.attempt import Attempt, Verdict
from predprey_tui.plots.palette import Role
from predprey_tui.ui.keys import Key, key
from predprey_tui.ui.lesson.tasks import TaskView
from predprey_tui.ui.pen import GOOD, QUIET, Pen, Row

if TYPE_CHECKING:
    from predprey_tui.claims.findings import Findings, Tally
    from predprey_tui.dynamics.study import Study
    from predprey_tui.ui.lesson.screen import LessonScreen


class Breaking(TaskView):
    def __init__(self, screen: "LessonScreen", attempt: Attempt) -> None:
        super().__init__(screen, attempt)
        self.is_broken = False
        self.standing = ""
        """How the claim stands at the lab's settings."""
        self.searching = ""
        self._has_asked = False

    @property
    def takes_typing(self) -> bool:
        return self.is_broken or self._has_asked

    def rows(self, pen: Pen, width: int) -> list[Row]:
        finished = self.attempt.finished
        rows = _goal(
            pen, width, "Break it.", "" if finished else self.standing, self.is_broken or finished
        )
        return (
            rows
            + _goal(pen, width, "Repair it.", self.attempt.accepted, finished)
            + (pen.paragraph(self.searching, width, Role.ACCENT) if self.searching else [])
        )

    def keys(self) -> list[Key]:
        if self.searching:
            return [key("escape", "stop the search", self._stop, "stop", pinned=True)]
        if self.attempt.finished:
            return []
        search = key(
            "s", "let the search try", self._search, "search" * (not self.is_broken), pinned=True
        )
        repair = key("a", "type an assumption", self._ask)
        if self.is_broken:
            return [
                key("enter", "type an assumption", self._ask, "repair", pinned=True),
                search,
                repair,
            ]
        return [search, repair]

    def submit(self, typed: str) -> None:
        self._run("Testing your repair", partial(self.attempt.repair, typed), self._ruled)

    def judge(self) -> "Callable[[Study], object]":
        return lambda study: self.attempt.referee.by_hand(study.settings)

    def judged(self, verdict: object) -> None:
        broken_here, self.standing = cast(tuple[bool, str], verdict)
        if broken_here and not self.is_broken:
            self.is_broken = True
            self.screen.redraw_step()
            self.screen.pane.show_task()

    def _ask(self) -> None:
        self._has_asked = True
        self.screen.redraw_step()
        self.screen.answer.begin()

    def _search(self) -> None:
        self._run("Searching", self.attempt.search, self._found)

    def _run(self, doing: str, work: Callable[..., object], done: Callable[..., None]) -> None:
        marker = self.screen.marker
        if marker.busy:
            return

        def show(tally: "Tally | None") -> None:
            self.searching = f"{doing}… {f'{tally.tried} tried, ' if tally else ''}esc stops"
            self.screen.pane.redraw()

        self.screen.answer.leave()
        self.screen.feedback = ""
        show(None)
        self.screen.pane.show_newest()
        marker.call(partial(work, marker.reporter(show)), done)

    def _stop(self) -> None:
        self.screen.marker.cancel()
        self.searching = ""
        self.screen.redraw_step()

    def _found(self, findings: "Findings") -> None:
        self.searching = ""
        if found := findings.counterexample:
            self.screen.lab.change(settings=found.settings)
            self.screen.say(f"The search found {found}.")
        else:
            self.screen.feedback = findings.summary
        self.screen.redraw_step()

    def _ruled(self, verdict: Verdict) -> None:
        self.searching = ""
        self.screen.show_verdict(verdict)
        if not verdict.right:
            self.screen.answer.begin()


def _goal(pen: Pen, width: int, label: str, standing: str, met: bool) -> list[Row]:
    ink = GOOD if met else Role.ACCENT
    return pen.wrap(
        pen(label, ink) + pen(f" {standing}", QUIET), width, pen("✓ " if met else "○ ", ink)
    )
