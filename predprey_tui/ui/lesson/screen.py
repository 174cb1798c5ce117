"""One step of a lesson beside its lab."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.dom import DOMNode
from textual.widgets import Input

from predprey_tui.course.format import route
from predprey_tui.course.format.lesson import (
    Answer,
    Break,
    Equation,
    Explore,
    Fields,
    Predict,
    Read,
    Sketch,
    Step,
    Term,
    Write,
)
from predprey_tui.course.marking.attempt import Attempt, Verdict
from predprey_tui.course.marking.disclosure import (
    REFUSALS,
    WARNING,
    WITHHELD,
    Disclosure,
    disclosure,
    has_answer_in_play,
    readouts_of,
    without_answers,
)
from predprey_tui.course.progress.records import Status
from predprey_tui.lab.request import Request
from predprey_tui.lab.state import LabState
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.spec import View, views_for
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.keys import MORE_TOOLS, PINNED, STEP, STEPS
from predprey_tui.ui.base.pen import KEY, QUIET, Pen, TextRow, width_of
from predprey_tui.ui.dialogs.dialog import Confirm
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.lesson.breaking import Breaking
from predprey_tui.ui.lesson.filling import Filling
from predprey_tui.ui.lesson.margin import Margin
from predprey_tui.ui.lesson.marks import step_marks
from predprey_tui.ui.lesson.pane import StepPane
from predprey_tui.ui.lesson.sketching import Sketching
from predprey_tui.ui.lesson.tasks import Answering, Exploring, Predicting, TaskView
from predprey_tui.ui.lesson.way import Way
from predprey_tui.ui.lesson.writing import Writing
from predprey_tui.ui.widgets.lines import Lines
from predprey_tui.ui.widgets.text import Text

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study

_TASK_VIEWS: dict[type, type[TaskView]] = {
    Read: TaskView,
    Predict: Predicting,
    Explore: Exploring,
    Answer: Answering,
    Equation: Answering,
    Fields: Filling,
    Sketch: Sketching,
    Break: Breaking,
    Write: Writing,
}
_MARKING_SECONDS, _POLL = 2.0, 0.02
_TALL = 36
TYPING_PAUSE = 0.6
"""After a right answer, characters count as commands once the keys have rested for this long."""
_LIVE_ROWS = 3


class LessonScreen(Workspace):
    DEFAULT_CSS = """
    LessonScreen #controls { margin-left: 1; }
    LessonScreen.-words #main { display: none; }
    LessonScreen.-words #side { border-right: none; }
    LessonScreen.-words > Horizontal { align-horizontal: center; }
    LessonScreen.-short Margin { display: none; }
    LessonScreen.-tall StepPane { height: auto; max-height: 75%; margin-bottom: 1; }
    """
    VERTICAL_BREAKPOINTS = [(0, "-short"), (_TALL, "-tall")]
    BINDINGS = [
        STEP.key("h", "hint", "the next hint", "{self.hint_word}", keep=PINNED),
        STEP.key("S", "reveal", "the worked solution", "{self.solution_word}", keep=PINNED),
        STEP.key("n", "next", "next step", "next", keep=PINNED),
        STEP.key("b", "back", "back one step", "back"),
        STEP.key("R", "redo", "forget this step, and do it again", "redo"),
        STEP.key("T", "quiz", "skip this part by passing its questions", "test out"),
        # While there is work to do, the knobs matter more than moving on.
        STEPS.key("n", "skip", "next step", "skip"),
        STEPS.key("b", "leave_task", "back one step"),
        MORE_TOOLS.key("L", "to_the_lab", "take these settings to the lab"),
    ]

    def __init__(self, step: Step, way: Way) -> None:
        super().__init__(readouts_in_full=False)
        self.way = way
        self.task_view: TaskView
        self.pane = StepPane(self, step, self._task_rows)
        self.live_line = Lines(self._live_rows)
        self.margin, self.title_rule = Margin(self.pane, way), Text(self._title_rows)
        self._has_celebrated = False
        self._typed_at = -TYPING_PAUSE

    @property
    def step(self) -> Step:
        return self.pane.step

    @property
    def attempt(self) -> Attempt | None:
        return self.pane.attempt

    @property
    def hint_word(self) -> str:
        return "hint" * (len(self.pane.hints) < len(self.pane.asked.hints))

    @property
    def solution_word(self) -> str:
        """On the bar only once the hints have run out."""
        return "solution" * (not self.hint_word)

    def side(self) -> ComposeResult:
        yield from (self.title_rule, self.pane, self.pane.answer, self.live_line, self.margin)

    def below_plots(self) -> ComposeResult:
        yield from (self.readouts, self.knobs, self.knobs.field, self.status)

    def on_mount(self) -> None:
        self.show(self.step)

    def on_resize(self, event: events.Resize) -> None:
        self.knobs.styles.max_height = max(event.size.height // 4, 3)
        self.equations.styles.max_height = max(event.size.height // 5, 3)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.input is self.pane.answer.input:
            self.task_view.submit(event.value)

    def on_input_changed(self) -> None:
        self.live_line.redraw()

    def on_step_pane_task_clicked(self, event: StepPane.TaskClicked) -> None:
        self.task_view.clicked(event.row, event.share)

    def pick(self, view: View, point: tuple[float, float]) -> None:
        is_drawn_on = self.plot_tabs.active == 0 and self.task_view.picked(point)
        if not (is_drawn_on or self.is_covered):
            super().pick(view, point)

    def is_typed_ahead(self) -> bool:
        is_ahead = not self.focused and time.monotonic() - self._typed_at < TYPING_PAUSE
        if is_ahead:
            self._typed_at = time.monotonic()
        return is_ahead

    def show(self, step: Step) -> None:
        attempt, state = self.pane.open(step, self.way.progress), None
        if attempt:
            self.task_view = _TASK_VIEWS[type(attempt.task)](self.pane, attempt)
            if settings := attempt.resume():
                views = attempt.views or views_for(settings.model)[:2]
                readouts = readouts_of(attempt, self.way.part_of(step))
                state = LabState(settings, views, readouts, attempt.observations)
        self.is_covered = bool(attempt and attempt.plot_hidden)
        self.set_class(state is None, "-words")
        self.query_one("#side").styles.width = self.side_width(self.app.size.width)
        self.open_lab(state)
        if attempt and attempt.start:
            self.lab.first = LabState(attempt.start, self.lab.state.views)
        self.redraw()
        if attempt:
            if not attempt.status.final:
                self.task_view.begin()
            elif self._is_open_task:
                self.pane.marker.call(attempt.review, self._reviewed)
            texts = [attempt.step.text, *self.task_view.texts()]
            self.call_after_refresh(self.pane.fill_in_numbers, attempt, texts)
        app_of(self).step_opened(step)

    def _reviewed(self, verdict: Verdict) -> None:
        """Settings that the student left in the step come before those that solved it."""
        is_resumed = self.has_lab and self.lab.state.settings != self.lab.first.settings
        self.pane.show_verdict(replace(verdict, settings=None) if is_resumed else verdict)

    def request(self) -> Request:
        request, attempt = super().request(), self.attempt
        assert attempt
        overlay = attempt.pad.overlay(drawing=not attempt.finished) if attempt.pad else None
        if not self.is_covered:
            return replace(request, overlay=overlay)
        state, layers = replace(request.state, readouts=()), attempt.uncovered or frozenset()
        return Request(state, request.slots, request.look, uncovered=layers, overlay=overlay)

    def equation_lines(self) -> list[str]:
        return self.attempt.equation_lines() if self.attempt else []

    def idle_status(self) -> str:
        return self.task_view.cover_note if self.is_covered else super().idle_status()

    def knob_names(self) -> tuple[str, ...]:
        return self.attempt.knobs if self.attempt and not self.is_covered else ()

    def wants_equilibria(self) -> bool:
        """Unless the step has readouts of its own, or they could give its answer away."""
        is_tall = self.app.size.height > 30
        is_open = isinstance(self.step.task, Read) or bool(self.attempt and self.attempt.finished)
        has_plane = any(view.kind == "phase" for view in self.plot_tabs.views)
        is_free = is_open and not self.has_answer_in_play()
        return is_tall and is_free and has_plane and not self.plot_tabs.has_panels

    def has_answer_in_play(self) -> bool:
        attempt = self.attempt
        return bool(attempt and has_answer_in_play(attempt, self.way.part_of(self.step)))

    def without_answers(self, terms: Sequence[Term]) -> Sequence[Term]:
        return without_answers(terms, self.attempt) if self.attempt else terms

    def side_width(self, screen_width: int) -> int:
        is_alone = self.has_class("-words")
        return min(screen_width, 72) if is_alone else super().side_width(screen_width)

    def judge(self) -> "Callable[[Study], object] | None":
        return self.task_view.judge() if self.attempt else None

    def judged(self, verdict: object) -> None:
        self.task_view.judged(verdict)
        self.pane.redraw()
        if self.attempt and self.attempt.finished and not self._has_celebrated:
            self.redraw()
            self.pane.show_newest()

    def state_changed(self) -> None:
        if self.attempt:
            self.attempt.remember(self.lab.state.settings)

    def citation(self) -> str:
        return self.step.source

    def glossary_context(self) -> str:
        step = self.pane.asked
        return f"{step.title} {step.text} {self.attempt.success if self.attempt else ''}"

    def key_owners(self) -> list[DOMNode]:
        if not self.pane.answer.is_typing:
            return super().key_owners()
        if self.pane.marker.busy and isinstance(self.task_view, Breaking):
            return [self.task_view, *super().key_owners()]
        # In an empty field there is no text for the arrows to move in.
        knobs = [self.knobs] * (not self.pane.answer.text)
        return [*super().key_owners(), self.task_view, *knobs, self.pane]

    def usual_key_owners(self) -> list[DOMNode]:
        return [*([self.task_view] if self.attempt else []), *super().usual_key_owners(), self.pane]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "reveal" and isinstance(self.step.task, Write):
            return False
        if action in ("hint", "reveal", "skip", "leave_task"):
            return self._is_open_task
        if action == "redo":
            return bool(self.attempt and self.attempt.finished)
        if action == "quiz":
            return self.way.quiz_instead_of(self.step) is not None
        if action in ("next", "back"):
            return not self._is_open_task
        return super().check_action(action, parameters)

    def header_row(self, pen: Pen, width: int) -> TextRow:
        part = self.way.part_of(self.step)
        steps = route.neighbours(part, self.step)
        marks = step_marks(pen, steps, self.way.progress, self.step)
        kind = "optional " * self.step.optional
        count = pen(f" {kind}{steps.index(self.step) + 1} of {len(steps)} ", QUIET)
        right = marks + count if width_of(marks) < width // 3 else count
        title = pen(part.title, KEY, bold=True)
        lesson = pen(f" {self.way.heading(self.step)} › ", QUIET)
        fits = width_of(lesson + title + right) < width
        return pen.spread((lesson if fits else pen(" ")) + title, right, width)

    @property
    def _is_open_task(self) -> bool:
        attempt = self.attempt
        return bool(attempt and not attempt.finished and not isinstance(attempt.task, Read))

    def redraw(self) -> None:
        self._has_celebrated = bool(self.attempt and self.attempt.finished)
        self.pane.answer.display = self._is_open_task and self.task_view.takes_typing
        if not self.pane.answer.display and self.pane.answer.is_typing:
            self._typed_at = time.monotonic()
            self.pane.answer.action_leave()
        for widget in (self.pane, self.live_line, self.title_rule, self.plot_tabs, self.margin):
            widget.redraw()
        super().redraw()
        app_of(self).warn_about_progress()

    def _task_rows(self, pen: Pen, width: int) -> list[TextRow]:
        if self.way.quiz_instead_of(self.step) and isinstance(self.step.task, Read):
            return pen.paragraph("Know this? T tests you out.", width, QUIET)
        return self.task_view.rows(pen, width)

    def _live_rows(self, pen: Pen, width: int) -> list[TextRow]:
        typed = self.pane.answer.text
        if not (self.pane.answer.display and typed.strip()):
            return []
        line = self.task_view.reading(typed)
        if line.text == self.pane.feedback:
            return []
        prefix = pen("reads " if line.readable else "", QUIET)
        text = pen(line.text, Role.PATH if line.readable else QUIET)
        return pen.wrap(text, width, prefix)[:_LIVE_ROWS] if line.text else []

    def _title_rows(self, pen: Pen, width: int) -> list[TextRow]:
        title = pen(self.pane.asked.title, Role.PATH, bold=True)
        return [pen.rule(width, title)] if width_of(title) < width - 3 else pen.wrap(title, width)

    def action_tool(self, name: str) -> None:
        is_withheld = name != "details" and self.has_answer_in_play()
        self.say(WITHHELD) if is_withheld else super().action_tool(name)

    def action_to_the_lab(self) -> None:
        if self.has_answer_in_play():
            self.say(WITHHELD)
            return
        state = self.lab.state.seen_in(self.plot_tabs.view)
        app_of(self).open_lab(state.settings, state.observations)

    def action_hint(self) -> None:
        attempt, marker = self.attempt, self.pane.marker
        if not attempt or marker.busy:
            return
        if attempt.hints_shown < len(self.pane.asked.hints):
            marker.call(lambda: (attempt.next_hint(), attempt.hints())[1], self._show_hints)
        else:
            further = " S shows the solution." * self.check_action("reveal", ())
            self.pane.show_verdict(Verdict(False, f"There is no other hint.{further}"))

    def action_reveal(self) -> None:
        question = "The step will be recorded as revealed, and earn no mark."
        box = Confirm("Show the solution?", question, "show it", "keep trying")
        self.app.push_screen(box, self._reveal)

    def _show_hints(self, hints: list[str]) -> None:
        self.pane.hints = hints
        self.pane.show_newest()
        self.refresh_bindings()

    def _reveal(self, confirmed: bool | None) -> None:
        if confirmed and self.attempt:
            self.pane.marker.call(self.attempt.reveal, self.pane.show_verdict)

    def action_explain(self) -> None:
        attempt, show = self.attempt, super().action_explain
        assert attempt

        def revealed(verdict: Verdict) -> None:
            self.pane.show_verdict(verdict)
            if self is self.app.screen:
                show()

        def reveal(confirmed: bool | None) -> None:
            if confirmed:
                self.pane.marker.call(attempt.reveal, revealed)

        match disclosure(attempt, self.way.part_of(self.step)):
            case Disclosure.FREE:
                show()
            case Disclosure.COUNTS_AS_REVEAL:
                box = Confirm("Show the working?", WARNING, "show it", "keep trying")
                self.app.push_screen(box, reveal)
            case refusal:
                self.say(REFUSALS[refusal])

    def action_redo(self) -> None:
        def redo(confirmed: bool | None) -> None:
            if confirmed and self.attempt:
                part = self.way.part_of(self.step)
                self.show(part.steps[part.keys.index(self.attempt.reset())])

        question = self.attempt.reset_warning if self.attempt else ""
        self.app.push_screen(Confirm("Do it again?", question, "reset", "keep it"), redo)

    def action_quiz(self) -> None:
        if question := self.way.quiz_instead_of(self.step):
            self.show(question)

    def action_skip(self, patience: float = _MARKING_SECONDS) -> None:
        is_testing_goals = self.worker.busy and isinstance(self.step.task, Explore)
        if self._is_open_task and (self.pane.marker.busy or is_testing_goals) and patience > 0:
            # What was just done may yet turn out right, and must not count as a skip.
            self.set_timer(_POLL, partial(self._skip_from, self.step, patience - _POLL))
        elif self._is_open_task and self.attempt and self.attempt.status == Status.OPEN:
            box = Confirm("Skip this step?", "You can come back to it at any time.", "skip", "stay")
            self.app.push_screen(box, lambda confirmed: self.action_next() if confirmed else None)
        else:
            self.action_next()

    def _skip_from(self, step: Step, patience: float) -> None:
        if step is self.step and self is self.app.screen:
            self.action_skip(patience)

    def action_next(self) -> None:
        if self.attempt:
            self.attempt.move_on()
        self.header.redraw()
        self.way.go_on(self.step, self.show)

    def action_back(self) -> None:
        if earlier := self.way.before(self.step):
            self.show(earlier)

    action_leave_task = action_back
