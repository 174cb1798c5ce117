"""One step of a lesson beside its lab."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.dom import DOMNode
from textual.widgets import Input

from predprey_tui.course.format.lesson import Answer, Break, Explore, Predict, Read, Step
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.progress.records import Status
from predprey_tui.lab.state import LabState
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.spec import views_for
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.keys import MORE_TOOLS, PINNED, STEP, STEPS
from predprey_tui.ui.base.pen import KEY, QUIET, Pen, TextRow, width_of
from predprey_tui.ui.dialogs.dialog import Confirm
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.lesson.breaking import Breaking
from predprey_tui.ui.lesson.margin import Margin
from predprey_tui.ui.lesson.marks import step_marks
from predprey_tui.ui.lesson.pane import StepPane
from predprey_tui.ui.lesson.tasks import Answering, Exploring, Predicting, TaskView
from predprey_tui.ui.widgets.text import Text

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study

_TASK_VIEWS: dict[type, type[TaskView]] = {
    Read: TaskView,
    Predict: Predicting,
    Explore: Exploring,
    Answer: Answering,
    Break: Breaking,
}
_MARKING_SECONDS, _POLL = 2.0, 0.02
_TALL = 36
_COVER = "Predict first. The plot appears when you have chosen."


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
        STEP.key("h", "hint", "a hint, then the solution", "{self.hint_word}", keep=PINNED),
        STEP.key("n", "next", "next step", "next", keep=PINNED),
        STEP.key("b", "back", "back one step", "back"),
        # While there is work to do, the knobs matter more than moving on.
        STEPS.key("n", "skip", "next step", "skip"),
        STEPS.key("b", "leave_task", "back one step"),
        MORE_TOOLS.key("L", "to_the_lab", "take these settings to the lab"),
    ]

    def __init__(self, step: Step) -> None:
        super().__init__(readouts_in_full=False)
        self.task_view: TaskView
        self.pane = StepPane(self, step, lambda pen, width: self.task_view.rows(pen, width))
        self.margin, self.title_rule = Margin(self.pane), Text(self._title_rows)
        self._has_celebrated = False

    @property
    def step(self) -> Step:
        return self.pane.step

    @property
    def attempt(self) -> Attempt | None:
        return self.pane.attempt

    @property
    def hint_word(self) -> str:
        return "hint" if len(self.pane.hints) < len(self.step.hints) else "solution"

    def side(self) -> ComposeResult:
        yield from (self.title_rule, self.pane, self.pane.answer, self.margin)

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

    def on_step_pane_task_clicked(self, event: StepPane.TaskClicked) -> None:
        self.task_view.clicked(event.row)

    def show(self, step: Step) -> None:
        attempt, state = self.pane.open(step), None
        if attempt:
            self.task_view = _TASK_VIEWS[type(step.task)](self.pane, attempt)
            if settings := attempt.resume():
                views = attempt.views or views_for(settings.model)[:2]
                state = LabState(settings, views, step.setup.readouts, attempt.observations)
        self.plot_tabs.cover = _COVER if attempt and attempt.plot_hidden else ""
        self.set_class(state is None, "-words")
        self.query_one("#side").styles.width = self.side_width(self.app.size.width)
        self.open_lab(state)
        if attempt and attempt.start:
            self.lab.first = LabState(attempt.start, self.lab.state.views)
        self.redraw()
        if attempt:
            if not attempt.status.final:
                self.task_view.begin()
            texts = [step.text, *self.task_view.texts()]
            self.call_after_refresh(self.pane.fill_in_numbers, attempt, texts)
        app_of(self).step_opened(step)

    def knob_names(self) -> tuple[str, ...]:
        return self.attempt.knobs if self.attempt and not self.plot_tabs.cover else ()

    def wants_equilibria(self) -> bool:
        """Unless the step has readouts of its own, or they could give its answer away."""
        is_tall = self.app.size.height > 30
        is_open = isinstance(self.step.task, Read) or bool(self.attempt and self.attempt.finished)
        has_plane = any(view.kind == "phase" for view in self.plot_tabs.views)
        return is_tall and is_open and has_plane and not self.plot_tabs.has_panels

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
        return f"{self.step.title} {self.step.text} {self.attempt.success if self.attempt else ''}"

    def key_owners(self) -> list[DOMNode]:
        return [*super().key_owners(), *[self.pane] * self.pane.answer.is_typing]

    def usual_key_owners(self) -> list[DOMNode]:
        return [*([self.task_view] if self.attempt else []), *super().usual_key_owners(), self.pane]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("hint", "skip", "leave_task"):
            return self._is_open_task
        if action in ("next", "back"):
            return not self._is_open_task
        return super().check_action(action, parameters)

    def header_row(self, pen: Pen, width: int) -> TextRow:
        course, progress = app_of(self).course, app_of(self).progress
        part = course.part_of(self.step)
        marks = step_marks(pen, part, progress, self.step)
        count = pen(f" {part.steps.index(self.step) + 1} of {len(part.steps)} ", QUIET)
        right = marks + count if width_of(marks) < width // 3 else count
        title = pen(part.title, KEY, bold=True)
        lesson = pen(f" {course.lesson(self.step.key.lesson).title} › ", QUIET)
        fits = width_of(lesson + title + right) < width
        return pen.spread((lesson if fits else pen(" ")) + title, right, width)

    @property
    def _is_open_task(self) -> bool:
        attempt = self.attempt
        return bool(attempt and not attempt.finished and not isinstance(attempt.task, Read))

    def redraw(self) -> None:
        self._has_celebrated = bool(self.attempt and self.attempt.finished)
        self.pane.answer.display = self._is_open_task and self.task_view.takes_typing
        if not self.pane.answer.display:
            self.pane.answer.action_leave()
        for widget in (self.pane, self.title_rule, self.plot_tabs, self.margin):
            widget.redraw()
        super().redraw()
        app_of(self).warn_about_progress()

    def _title_rows(self, pen: Pen, width: int) -> list[TextRow]:
        title = pen(self.step.title, Role.PATH, bold=True)
        return [pen.rule(width, title)] if width_of(title) < width - 3 else pen.wrap(title, width)

    def action_to_the_lab(self) -> None:
        state = self.lab.state.seen_in(self.plot_tabs.view)
        app_of(self).open_lab(state.settings, state.observations)

    def action_hint(self) -> None:
        attempt, marker = self.attempt, self.pane.marker
        if not attempt or marker.busy:
            return
        if attempt.hints_shown < len(self.step.hints):
            marker.call(lambda: (attempt.next_hint(), attempt.hints())[1], self._show_hints)
            return
        question = "The step will be recorded as revealed rather than solved."
        box = Confirm("Show the solution?", question, "show it", "keep trying")
        self.app.push_screen(box, self._reveal)

    def _show_hints(self, hints: list[str]) -> None:
        self.pane.hints = hints
        self.pane.show_newest()
        self.refresh_bindings()

    def _reveal(self, confirmed: bool | None) -> None:
        if confirmed and self.attempt:
            self.pane.was_revealed = True
            self.pane.marker.call(self.attempt.reveal, self.pane.show_verdict)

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
        app = app_of(self)
        if self.attempt:
            self.attempt.move_on()
        if following := app.course.after(self.step):
            self.show(following)
        else:
            self.header.redraw()
            app.open_contents("That was the last step")

    def action_back(self) -> None:
        if earlier := app_of(self).course.before(self.step):
            self.show(earlier)

    action_leave_task = action_back
