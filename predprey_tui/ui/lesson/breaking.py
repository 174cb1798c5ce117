"""A break-it step: try by hand, call the search, then repair the statement."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, cast

from predprey_tui.course.marking.attempt import Verdict
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.keys import PINNED, STEP
from predprey_tui.ui.base.pen import GOOD, QUIET, Pen, TextRow
from predprey_tui.ui.lesson.tasks import TaskView

if TYPE_CHECKING:
    from predprey_tui.claims.findings import Findings, Tally
    from predprey_tui.dynamics.study import Study


class Breaking(TaskView):
    BINDINGS = [
        STEP.key("escape", "stop", "stop the search", "stop", keep=PINNED),
        STEP.key("a", "assume", "repair it: type an assumption", "{self.assume_word}", keep=PINNED),
        STEP.key(
            "s",
            "search",
            "let the search try (a hint, unless the step asks for it)",
            "{self.search_word}",
            keep=PINNED,
        ),
    ]
    idle_hint = "press a"
    is_broken = False
    standing = ""
    """How the claim stands at the lab's settings."""
    searching = ""
    remark = ""
    """On how the counterexample was found, if the search missed it."""

    @property
    def search_word(self) -> str:
        return "search" * (not self.is_broken)

    @property
    def assume_word(self) -> str:
        return "repair" * self.is_broken

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if self.searching or action == "stop":
            return bool(self.searching) and action == "stop"
        return not self.attempt.finished

    def rows(self, pen: Pen, width: int) -> list[TextRow]:
        finished = self.attempt.finished
        standing = "" if finished else self.standing
        limits = self.attempt.claim_range
        rows = pen.paragraph(limits, width) if limits else []
        rows += _goal(pen, width, "Break it.", standing, self.is_broken or finished)
        rows += (
            pen.paragraph(self.remark, width, Role.ACCENT) if self.remark and not finished else []
        )
        repair = self.attempt.accepted or "Press a." * (self.is_broken and not finished)
        rows += _goal(pen, width, "Repair it.", repair, finished)
        return rows + (pen.paragraph(self.searching, width, Role.ACCENT) if self.searching else [])

    def submit(self, typed: str) -> None:
        self._run("Testing your repair", partial(self.attempt.repair, typed), self._ruled)

    def judge(self) -> "Callable[[Study], object]":
        return lambda study: self.attempt.referee.by_hand(study.settings)

    def judged(self, verdict: object) -> None:
        broken_here, self.standing = cast(tuple[bool, str], verdict)
        if broken_here and not self.is_broken:
            self.is_broken = self.takes_typing = True
            self.workspace.redraw()
            self.pane.show_task()

    def action_assume(self) -> None:
        self.takes_typing = True
        self.workspace.redraw()
        self.pane.answer.begin()

    def action_search(self) -> None:
        self._run("Searching", self.attempt.search, self._found)

    def _run(self, doing: str, work: Callable[..., object], done: Callable[..., None]) -> None:
        marker = self.pane.marker
        if marker.busy:
            return

        def show(tally: "Tally | None") -> None:
            self.searching = f"{doing}… {f'{tally.tried} tried, ' if tally else ''}esc stops"
            self.pane.show_newest()

        self.pane.feedback = ""
        show(None)
        marker.call(partial(work, marker.reporter(show)), done)

    def action_stop(self) -> None:
        self.pane.marker.cancel()
        self.searching = ""
        self.workspace.redraw()

    def _found(self, findings: "Findings") -> None:
        self.searching = ""
        if found := findings.counterexample:
            self.workspace.lab.change(settings=found.settings)
            self.workspace.say(
                f"The {'solver' if findings.found_by_solver else 'search'} found {found}."
            )
            self.remark = findings.remark
            self.pane.show_newest()
        else:
            self.pane.feedback = findings.summary
        self.workspace.redraw()

    def _ruled(self, verdict: Verdict) -> None:
        self.searching = ""
        self.pane.show_verdict(verdict)
        if not verdict.right:
            self.pane.answer.begin()


def _goal(pen: Pen, width: int, label: str, standing: str, met: bool) -> list[TextRow]:
    ink = GOOD if met else Role.ACCENT
    return pen.wrap(
        pen(label, ink) + pen(f" {standing}", QUIET), width, pen("✓ " if met else "○ ", ink)
    )
