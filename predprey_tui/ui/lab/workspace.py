"""What the free lab, a lesson and the tour share: knobs, plots and readouts, kept in step."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.binding import ActiveBinding, Binding
from textual.containers import Horizontal, Vertical
from textual.dom import DOMNode
from textual.timer import Timer
from textual.widgets import Input

from predprey_tui.course.format.lesson import Term
from predprey_tui.course.format.prose import TIE, terms_of
from predprey_tui.lab.request import Judge, Request
from predprey_tui.lab.state import Lab, LabState
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.spec import View
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.keys import KNOBS, PLOTS, SPARE, TOOLS, KeyedScreen, offered_by
from predprey_tui.ui.base.pen import BAD, QUIET, Pen, TextRow
from predprey_tui.ui.base.work import WorkerGroup, pause
from predprey_tui.ui.lab.cursor import Cursor
from predprey_tui.ui.lab.knobs import Knobs
from predprey_tui.ui.lab.player import Player
from predprey_tui.ui.lab.plot_tabs import PlotTabs
from predprey_tui.ui.lab.readouts import Readouts
from predprey_tui.ui.widgets.alert import Alert
from predprey_tui.ui.widgets.key_bar import KeyBar
from predprey_tui.ui.widgets.lines import Lines

if TYPE_CHECKING:
    from predprey_tui.lab.frames import Frame

# A solve that is this young may finish although a newer one waits.
_GRACE_SECONDS = 0.25
# A knob is repainted together with its plot, unless the plot takes longer than this.
_KNOB_DELAY = 0.06
_LOG_CYCLE = [(False, False), (False, True), (True, True), (True, False)]


class Workspace(KeyedScreen[None]):
    """A subclass composes what goes in the `side` and `below_plots`, and calls `open_lab`."""

    DEFAULT_CSS = """
    Workspace #header { dock: top; height: 1; }
    Workspace #side { padding-left: 1; border-right: solid $line; }
    Workspace #main { width: 1fr; }
    Workspace #controls { height: auto; }
    Workspace.-full #side { display: none; }
    """
    BINDINGS = [
        KNOBS.key("u", "undo", "undo", "undo", keep=SPARE),
        KNOBS.key("r", "reset", "reset", "reset", keep=SPARE),
        PLOTS.key("v,tab", "view(1)", "next view (V: the last)", "{self.view_word}", "v"),
        Binding("V,shift+tab", "view(-1)"),
        PLOTS.key("j", "tool('either_side')", "just before and after a point", "look"),
        PLOTS.key("f", "full_screen", "full screen, and back", "{self.full_screen_word}"),
        PLOTS.key("c", "steer", "a cursor that turns both knobs", "steer"),
        PLOTS.key("c", "cursor", "cursor: read, pan, set start", "cursor", keep=SPARE),
        PLOTS.key("+", "zoom(2)", "zoom in, out, back", "", "+ - 0"),
        Binding("-", "zoom(0.5)"),
        Binding("0", "zoom(None)"),
        PLOTS.key("l", "log_axes", "logarithmic axes"),
        PLOTS.key("space", "play", "play the run in time", "play", keep=SPARE),
        PLOTS.key("k", "keep", "keep this run, to compare", "keep", keep=SPARE),
        PLOTS.key("x", "clear", "clear kept runs and paths"),
        Binding("escape", "back_off"),
        TOOLS.key("i", "tool('details')", "equilibria; plots in words"),
        TOOLS.key("W", "explain", "the working, line by line", "working", keep=SPARE),
        TOOLS.key("o", "tool('view_options')", "options of this view"),
        TOOLS.key("e", "tool('export')", "export data, plot, command"),
        TOOLS.key("F", "tool('fit')", "fit the model to the data"),
    ]

    def __init__(self, *, readouts_in_full: bool) -> None:
        super().__init__()
        self.unchosen: set[View] = set()
        """Views that sweep a setting only because it was the knob in hand."""
        self.has_lab = self.is_covered = False
        """While it is covered, the plots show only a set-up, and there are no readouts or tools."""
        self.worker = WorkerGroup(self, "frames", self.complain, _GRACE_SECONDS)
        self.header = Lines(lambda pen, width: [self.header_row(pen, width)], id="header")
        self.equations = Lines(self._equation_rows)
        self.plot_tabs = PlotTabs()
        self.knobs = Knobs(self.say)
        self.status = Lines(self._status_rows, id="status")
        self.readouts = Readouts(in_full=readouts_in_full)
        self.cursor = Cursor(self.plot_tabs, self.knobs)
        self.player = Player(self.plot_tabs, self.knobs)
        self.message: tuple[str, Role] = ("", QUIET)
        self._knob_timer: Timer | None = None
        self._has_painted = False
        self._kind_on_the_bar = ""

    @property
    def lab(self) -> Lab:
        return self.knobs.lab

    @property
    def view_word(self) -> str:
        return "view" * (len(self.plot_tabs.views) > 1)

    @property
    def full_screen_word(self) -> str:
        return "shrink" * self.plot_tabs.alone

    def compose(self) -> ComposeResult:
        yield from (self.header, Alert())
        with Horizontal():
            yield Vertical(self.equations, *self.side(), id="side")
            yield Vertical(self.plot_tabs, Vertical(*self.below_plots(), id="controls"), id="main")
        yield KeyBar()

    def side(self) -> ComposeResult:
        raise NotImplementedError

    def below_plots(self) -> ComposeResult:
        return ()

    def header_row(self, pen: Pen, width: int) -> TextRow:
        raise NotImplementedError

    def knob_names(self) -> tuple[str, ...]:
        return tuple(self.lab.state.model.settings)

    def judge(self) -> Judge | None:
        """Run on the worker after each change. Its result goes to `judged`."""
        return None

    def judged(self, verdict: object) -> None:
        pass

    def state_changed(self) -> None:
        pass

    def redraw(self) -> None:
        """After a change in what the screen says, beside the lab."""
        self.header.redraw()
        self.refresh_bindings()

    def glossary_context(self) -> str:
        return ""

    def shows(self, kind: str) -> bool:
        return bool(self.plot_tabs.views) and self.plot_tabs.view.kind == kind

    def without_answers(self, terms: Sequence[Term]) -> Sequence[Term]:
        return terms

    def has_answer_in_play(self) -> bool:
        return False

    def offers_fit(self) -> bool:
        return self.lab.state.observations is not None and bool(self.knobs.names)

    def citation(self) -> str:
        return self.lab.state.model.source

    def equation_lines(self) -> list[str]:
        return self.lab.state.model.equation_lines()

    def idle_status(self) -> str:
        return self.knobs.description()

    def wants_equilibria(self) -> bool:
        return True

    def open_lab(self, state: LabState | None) -> None:
        self.worker.cancel()
        self.player.action_stop()
        self.has_lab = state is not None
        if state:
            self.knobs.lab = Lab(state, self._changed)
        self.plot_tabs.restart(state.views if state else ())
        self.readouts.restart()
        self.knobs.names = ()
        self.knobs.end_typing()
        if self.plot_tabs.alone:
            self.action_full_screen()
        self.show_state()
        self.plot_tabs.redraw()
        self.readouts.redraw()
        # The text comes first: loading the engine would hold up the first paint.
        self.call_after_refresh(self._painted)

    def key_owners(self) -> list[DOMNode]:
        if self.focused:
            return [owner for owner in super().key_owners() if owner is not self]
        modes: list[DOMNode] = [self.player] * (self.plot_tabs.play_share is not None)
        return [*([self.cursor] if self.plot_tabs.cursor else modes), *self.usual_key_owners()]

    def usual_key_owners(self) -> list[DOMNode]:
        return [self.knobs, self, self.app]

    def bindings_for_help(self) -> Iterable[ActiveBinding]:
        """While typing, also the keys that will work again afterwards."""
        return offered_by([*self.key_owners(), *self.usual_key_owners()])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        is_open = self.has_lab and (not self.is_covered or action in ("view", "explain"))
        if action == "steer":
            return is_open and self.shows("regimes") and self.cursor.steers
        if parameters == ("either_side",):
            return is_open and self.shows("bifurcation")
        return is_open and (parameters != ("fit",) or self.offers_fit())

    def say(self, text: str, role: Role = Role.ACCENT) -> None:
        """Beside the knobs, until the next change. With no text, the knob's meaning comes back."""
        self.message = text, role
        self.status.redraw()
        self.header.redraw()

    def complain(self, problem: str) -> None:
        self.say(problem, BAD)

    def solve(self) -> None:
        if not (self.has_lab and self._has_painted):
            return
        # Some keys belong to one kind of view.
        if self.plot_tabs.views and self.plot_tabs.view.kind != self._kind_on_the_bar:
            self._kind_on_the_bar = self.plot_tabs.view.kind
            self.refresh_bindings()
        self.worker.start(partial(_frames, self.request()), partial(self._show_frame, self.lab))

    def request(self) -> Request:
        return Request(
            self.lab.state,
            self.plot_tabs.slots(),
            app_of(self).pen.look,
            self.plot_tabs.play_share,
            self.wants_equilibria(),
            self.judge(),
        )

    def adopt(self, state: LabState) -> None:
        """An undoable change to this state, opened on its first view."""
        self.plot_tabs.restart(state.views)
        self.lab.change(**vars(state))
        self.solve()

    def action_undo(self) -> None:
        if not self.lab.undo():
            self.say("Nothing to undo.")

    def action_reset(self) -> None:
        self.lab.reset()

    def action_view(self, by: int) -> None:
        self.plot_tabs.activate(self.plot_tabs.active + by)

    def action_cursor(self) -> None:
        self.cursor.action_toggle_cursor()

    def action_steer(self) -> None:
        if self.plot_tabs.alone:
            self.action_cursor()
        else:
            self.cursor.is_awaited = True
            self.action_full_screen()

    def action_zoom(self, factor: float | None) -> None:
        self.plot_tabs.zoom(factor) if factor else self.plot_tabs.zoom_to(None)

    def action_log_axes(self) -> None:
        view = self.plot_tabs.view
        now = _LOG_CYCLE.index((bool(view["x_log"]), bool(view["y_log"])))
        x_log, y_log = _LOG_CYCLE[(now + 1) % (2 if view.kind == "time" else 4) * (now < 3)]
        logs = {"x_log": x_log, "y_log": y_log}
        self.lab.replace_view(self.plot_tabs.active, view.changed(self.lab.state.model, logs))

    def action_play(self) -> None:
        self.player.action_play()

    def action_keep(self) -> None:
        self.lab.pin()
        self.say("This run is kept. Change something to compare; x clears.")

    def action_clear(self) -> None:
        self.lab.change(pinned=(), starts=())

    def action_back_off(self) -> None:
        if self.worker.busy:
            self.worker.cancel()
            self.say("Stopped. Any change starts the work again.")
        elif self.plot_tabs.alone:
            self.action_full_screen()

    def action_tool(self, name: str) -> None:
        app_of(self).open_tool(name)

    def action_explain(self) -> None:
        self.action_tool("explain")

    def action_full_screen(self) -> None:
        self.plot_tabs.alone = not self.plot_tabs.alone
        self.set_class(self.plot_tabs.alone, "-full")
        self.header.redraw()

    def on_plot_tabs_rearranged(self) -> None:
        self.solve()

    def on_plot_tabs_point_picked(self, event: PlotTabs.PointPicked) -> None:
        if self.has_lab:
            self.pick(event.view, event.point)

    def pick(self, view: View, point: tuple[float, float]) -> None:
        self.knobs.pick(view, point)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.input is self.knobs.field.input:
            self.knobs.set_typed(event.value)

    def on_descendant_blur(self) -> None:
        if self.knobs.field.display and not self.knobs.field.is_typing:
            self.knobs.end_typing()

    def on_resize(self, event: events.Resize) -> None:
        if self.is_mounted:
            self.query_one("#side").styles.width = self.side_width(event.size.width)

    def side_width(self, screen_width: int) -> int:
        return min(max(34, screen_width * 32 // 100), 62, screen_width // 2 + 2)

    def _painted(self) -> None:
        self._has_painted = True
        self.solve()

    def _changed(self) -> None:
        self.message = "", QUIET
        self.plot_tabs.show_views(self.lab.state.views)
        if self.knobs.names != self.knob_names():
            self.show_state()
        self.solve()
        if not self._knob_timer:
            self._knob_timer = self.set_timer(_KNOB_DELAY, self.show_state)
        self.state_changed()

    def show_state(self) -> None:
        if self._knob_timer:
            self._knob_timer.stop()
            self._knob_timer = None
        self.knobs.offer(self.knob_names() if self.has_lab else ())
        if self.has_lab and not self.is_covered:
            self.readouts.expect(self.lab.state.model, self.lab.state.readouts)
        for widget in (self.header, self.equations, self.status):
            widget.redraw()

    def _show_frame(self, lab: Lab, frame: "Frame") -> None:
        was_covered = frame.request.uncovered is not None
        if not self.has_lab or lab is not self.lab or was_covered != self.is_covered:
            return
        self.show_state()
        self.plot_tabs.show(frame.plots)
        if self.cursor.follow_knobs(frame.plots):
            self.refresh_bindings()
        if was_covered:
            return
        if frame.request.state.model is self.lab.state.model and frame.is_about_results:
            self.readouts.show(frame.results)
        if frame.results and frame.results.verdict is not None:
            self.judged(frame.results.verdict)

    def _equation_rows(self, pen: Pen, width: int) -> list[TextRow]:
        has_one_model = self.has_lab and not self.plot_tabs.has_panels
        lines = self.equation_lines() if has_one_model else []
        rows: list[TextRow] = []
        for line in lines:
            name, _, rate = line.partition("= ")
            room = width - len(name) - 2
            terms = (x.replace(" ", TIE) if len(x) <= room else x for x in terms_of(rate))
            rate = " ".join(terms)
            rows += pen.wrap(pen(rate, Role.PATH), width, pen(f"{name}= ", Role.PATH))
        return rows

    def _status_rows(self, pen: Pen, width: int) -> list[TextRow]:
        text, role = self.message
        idle = self.idle_status()
        if text or self.readouts.in_full:
            return pen.paragraph(text or idle, width, role if text else QUIET)
        return [pen.fit(pen(idle, QUIET), width)] if idle else []


def _frames(request: Request) -> "Iterator[Frame]":
    from predprey_tui.lab.frames import frames

    return frames(request, pause)
