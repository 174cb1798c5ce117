"""One step of a lesson beside its lab."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from predprey_tui.course.format.lesson import Answer, Break, Explore, Predict, Read, Step
from predprey_tui.course.marking.attempt import Attempt, Verdict
from predprey_tui.course.progress.records import Status
from predprey_tui.lab.state import LabState
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.spec import views_for
from predprey_tui.support.errors import InputError
from predprey_tui.ui.background import Background
from predprey_tui.ui.dialogs import Confirm
from predprey_tui.ui.field import InputLine
from predprey_tui.ui.keys import Key, KeyBar, key
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.lesson.breaking import Breaking
from predprey_tui.ui.lesson.margin import Margin
from predprey_tui.ui.lesson.marks import step_marks
from predprey_tui.ui.lesson.pane import StepPane
from predprey_tui.ui.lesson.tasks import Answering, Exploring, Predicting, TaskView
from predprey_tui.ui.lines import Lines, app_of
from predprey_tui.ui.pen import KEY, QUIET, Pen, Row, width_of

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study

_ACTIVITIES: dict[type, type[TaskView]] = {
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
    LessonScreen #controls { height: auto; margin-left: 1; }
    LessonScreen.-words #main { display: none; }
    LessonScreen.-words #side { border-right: none; }
    LessonScreen.-words > Horizontal { align-horizontal: center; }
    LessonScreen.-short Margin { display: none; }
    LessonScreen.-tall StepPane { height: auto; max-height: 75%; margin-bottom: 1; }
    """
    VERTICAL_BREAKPOINTS = [(0, "-short"), (_TALL, "-tall")]  # noqa: RUF012

    def __init__(self, step: Step) -> None:
        super().__init__(readouts_in_full=False)
        self.step = step
        self.attempt: Attempt | None = None
        self.activity: TaskView
        self.pane = StepPane(self)
        self.margin = Margin(self)
        self.title_rule = Lines(self._title_rows)
        self.answer = InputLine("", lambda typed: self.activity.submit(typed), "press enter")
        self.marker = Background(self, self._tell_off)
        self.writer = Background(self, self._tell_off)
        self._clear()

    def compose(self) -> ComposeResult:
        yield self.header
        with Horizontal():
            with Vertical(id="side"):
                yield from (self.equations, self.title_rule, self.pane, self.answer, self.margin)
            with Vertical(id="main"):
                yield self.plot_tabs
                with Vertical(id="controls"):
                    yield from (self.readouts, self.knobs, self.knobs.field, self.status)
        yield KeyBar(self.all_keys)

    def on_mount(self) -> None:
        self.show(self.step)

    def on_resize(self, event: events.Resize) -> None:
        self.knobs.styles.max_height = max(event.size.height // 4, 3)
        self.equations.styles.max_height = max(event.size.height // 5, 3)

    def on_unmount(self) -> None:
        self.marker.cancel()
        self.writer.cancel()

    @property
    def is_idle(self) -> bool:
        return super().is_idle and not (self.marker.busy or self.writer.busy)

    def show(self, step: Step) -> None:
        self._clear()
        self.step = step
        try:
            self.attempt = Attempt(step, app_of(self).progress)
        except InputError as error:
            self.attempt = None
            self.feedback = "This step cannot be set up. " + str(error) * (not app_of(self).hosted)
        attempt, state = self.attempt, None
        if attempt:
            self.activity = _ACTIVITIES[type(step.task)](self, attempt)
            if settings := attempt.resume():
                views = attempt.views or views_for(settings.model)[:2]
                state = LabState(settings, views, step.setup.readouts, attempt.observations)
        self.plot_tabs.cover = _COVER if attempt and attempt.plot_hidden else ""
        self.set_class(state is None, "-words")
        self.query_one("#side").styles.width = self.side_width(self.app.size.width)
        self.open_lab(state)
        if attempt and attempt.start:
            self.lab.first = LabState(attempt.start, self.lab.state.views)
        self.answer.leave()
        self.answer.fill("")
        self.pane.top = 0
        self.redraw_step()
        if attempt:
            self.answer.relabel(f"{attempt.prompt} › ")
            if not attempt.status.final:
                self.activity.begin()
            self.call_after_refresh(self._fill_in_numbers, attempt)
        app_of(self).place_changed()

    def filled(self, text: str) -> str:
        """With its numbers, or with dots for those that are still being computed."""
        if text not in self._filled:
            self._filled[text] = self.attempt.fill(text, quick=True) if self.attempt else text
        return self._filled[text]

    def mark(self, judge: Callable[[], Verdict]) -> None:
        """Judges off the UI thread, and shows the verdict."""
        if not self.marker.busy:
            self.marker.call(judge, self.show_verdict)

    def show_verdict(self, verdict: Verdict) -> None:
        self.feedback = "" if verdict.right else verdict.message
        self.feedback_after = len(self.hints)
        was_covered, self.plot_tabs.cover = self.plot_tabs.cover, ""
        if verdict.settings:
            self.lab.change(settings=verdict.settings)
        if was_covered:
            self.lab.first = self.lab.state
            self.show_state()
            self.solve()
        self.redraw_step()
        self.pane.show_newest()
        self.call_after_refresh(self.pane.show_newest)

    def knob_names(self) -> tuple[str, ...]:
        return self.attempt.knobs if self.attempt and not self.plot_tabs.cover else ()

    def wants_equilibria(self) -> bool:
        """Unless the step has readouts of its own, or they could give its answer away."""
        is_tall = self.app.size.height > 30
        is_open = isinstance(self.step.task, Read) or bool(self.attempt and self.attempt.finished)
        has_plane = any(view.kind == "phase" for view in self.plot_tabs.views)
        return is_tall and is_open and has_plane and not self.plot_tabs.has_panels

    def side_width(self, screen_width: int) -> int:
        return (
            min(screen_width, 72) if self.has_class("-words") else super().side_width(screen_width)
        )

    def judge(self) -> "Callable[[Study], object] | None":
        return self.activity.judge() if self.attempt else None

    def judged(self, verdict: object) -> None:
        self.activity.judged(verdict)
        self.pane.redraw()
        if self.attempt and self.attempt.finished and not self._has_celebrated:
            self.redraw_step()
            self.pane.show_newest()

    def state_changed(self) -> None:
        if self.attempt:
            self.attempt.remember(self.lab.state.settings)

    def citation(self) -> str:
        return self.step.source

    def glossary_context(self) -> str:
        return f"{self.step.title} {self.step.text} {self.attempt.success if self.attempt else ''}"

    def key_groups(self) -> dict[str, list[Key]]:
        if not self.answer.is_typing:
            return super().key_groups()
        leave = dict.fromkeys(("escape", "tab", "up", "down"), self.answer.leave)
        typing = [
            key("enter", "check your answer", self.answer.submit, "check"),
            Key("esc", "leave it, for the other keys", leave, "other keys (hint, next…)"),
            self._paging(),
        ]
        return {"Typing": typing + app_of(self).constant_keys()}

    def own_key_groups(self) -> dict[str, list[Key]]:
        is_open = self._is_open_task
        going = [
            key("n", "next step", self._next, "skip" if is_open else "next", pinned=not is_open),
            key("b", "back one step", self._back, "back" * (not is_open)),
            self._paging(),
        ]
        helping = []
        if is_open:
            more = len(self.hints) < len(self.step.hints)
            word = "hint" if more else "solution"
            helping.append(key("h", "a hint, then the solution", self._hint, word, pinned=True))
        groups = self.lab_key_groups()
        if self.has_lab and not self.plot_tabs.cover:
            groups["Tools"].append(key("L", "take these settings to the lab", self._to_the_lab))
        task = self.activity.keys() if self.attempt else []
        ordered = {"This step": task + helping + going, **groups}
        # While there is work to do, the knobs matter more than moving on.
        return {"This step": task + helping, **groups, "Steps": going} if is_open else ordered

    def header_row(self, pen: Pen, width: int) -> Row:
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

    def _clear(self) -> None:
        self.marker.cancel()
        self.writer.cancel()
        self.hints: list[str] = []
        self.feedback, self.feedback_after = "", 0
        self.was_revealed = self._has_celebrated = False
        self._filled: dict[str, str] = {}

    def redraw_step(self) -> None:
        self._has_celebrated = bool(self.attempt and self.attempt.finished)
        self.answer.display = self._is_open_task and self.activity.takes_typing
        if not self.answer.display:
            self.answer.leave()
        for widget in (self.pane, self.title_rule, self.header, self.plot_tabs, self.margin):
            widget.redraw()
        self.redraw_bars()
        app_of(self).warn_about_progress()

    def _title_rows(self, pen: Pen, width: int) -> list[Row]:
        title = pen(self.step.title, Role.PATH, bold=True)
        return [pen.rule(width, title)] if width_of(title) < width - 3 else pen.wrap(title, width)

    def _fill_in_numbers(self, attempt: Attempt) -> None:
        if attempt is not self.attempt:
            return
        texts = [self.step.text, *self.activity.texts()]

        def show(found: tuple[dict[str, str], list[str]]) -> None:
            self._filled |= found[0]
            self.hints = max(self.hints, found[1], key=len)
            self.pane.redraw()

        self.writer.call(lambda: ({x: attempt.fill(x) for x in texts}, attempt.hints()), show)

    def _to_the_lab(self) -> None:
        state = self.lab.state.seen_in(self.plot_tabs.view)
        app_of(self).open_lab(state.settings, state.observations)

    def _tell_off(self, problem: str) -> None:
        self.show_verdict(Verdict(False, problem))

    def _paging(self) -> Key:
        pages = {"pageup": -1, "pagedown": 1, "K": -1, "J": 1}
        scroll = {name: partial(self.pane.scroll_pages, by) for name, by in pages.items()}
        return Key("PgDn", "scroll the text (or J, K)", scroll)

    def _hint(self) -> None:
        attempt = self.attempt
        if not attempt or self.marker.busy:
            return
        if attempt.hints_shown < len(self.step.hints):
            self.marker.call(lambda: (attempt.next_hint(), attempt.hints())[1], self._show_hints)
            return
        question = "The step will be recorded as revealed rather than solved."
        box = Confirm("Show the solution?", question, "show it", "keep trying")
        self.app.push_screen(box, self._reveal)

    def _show_hints(self, hints: list[str]) -> None:
        self.hints = hints
        self.pane.show_newest()
        self.redraw_bars()

    def _reveal(self, confirmed: bool | None) -> None:
        if confirmed and self.attempt:
            self.was_revealed = True
            self.marker.call(self.attempt.reveal, self.show_verdict)

    def _next(self, patience: float = _MARKING_SECONDS) -> None:
        is_marking = self.marker.busy or (self.worker.busy and isinstance(self.step.task, Explore))
        if self._is_open_task and is_marking and patience > 0:
            # What was just done may yet turn out right, and must not count as a skip.
            self.set_timer(_POLL, partial(self._next_from, self.step, patience - _POLL))
        elif self._is_open_task and self.attempt and self.attempt.status == Status.OPEN:
            box = Confirm("Skip this step?", "You can come back to it at any time.", "skip", "stay")
            self.app.push_screen(box, lambda confirmed: self._move_on() if confirmed else None)
        else:
            self._move_on()

    def _next_from(self, step: Step, patience: float) -> None:
        if step is self.step and self is self.app.screen:
            self._next(patience)

    def _move_on(self) -> None:
        app = app_of(self)
        if self.attempt:
            self.attempt.move_on()
        if following := app.course.after(self.step):
            self.show(following)
        else:
            self.header.redraw()
            app.open_contents("That was the last step")

    def _back(self) -> None:
        if earlier := app_of(self).course.before(self.step):
            self.show(earlier)
