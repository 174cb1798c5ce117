"""What the free lab, a lesson and the tour share: knobs, plots and readouts, kept in step."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from textual import events
from textual.timer import Timer

from predprey_tui.course.format.panels import Panel
from predprey_tui.lab import picking
from predprey_tui.lab.request import Request
from predprey_tui.lab.state import Lab, LabState
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.spec import View
from predprey_tui.support.errors import InputError
from predprey_tui.ui.background import Background
from predprey_tui.ui.keys import Key, KeyedScreen, extra_key
from predprey_tui.ui.lab.knobs import Knobs
from predprey_tui.ui.lab.plot_keys import PlotKeys
from predprey_tui.ui.lab.plot_tabs import PlotTabs, Point
from predprey_tui.ui.lab.readouts import Readouts
from predprey_tui.ui.lab.tool_keys import tool_keys
from predprey_tui.ui.lines import Lines, app_of
from predprey_tui.ui.pen import BAD, QUIET, Pen, Row

if TYPE_CHECKING:
    from predprey_tui.dynamics.study import Study
    from predprey_tui.lab.frames import Frame

# A solve that is this young may finish although a newer one waits.
_GRACE_SECONDS = 0.25
# A knob is repainted together with its plot, unless the plot takes longer than this.
_KNOB_DELAY = 0.06


class Workspace(KeyedScreen[None]):
    """A subclass lays out the widgets in #side and #main, and calls `open_lab`."""

    DEFAULT_CSS = """
    Workspace #header { dock: top; height: 1; }
    Workspace #side { padding-left: 1; border-right: solid $line; }
    Workspace #main { width: 1fr; }
    Workspace.-full #side { display: none; }
    """

    def __init__(self, *, readouts_in_full: bool) -> None:
        super().__init__()
        self._lab: Lab | None = None
        self.worker = Background(self, self.complain, _GRACE_SECONDS)
        self.header = Lines(lambda pen, width: [self.header_row(pen, width)], id="header")
        self.equations = Lines(self._equation_rows)
        self.plot_tabs = PlotTabs()
        self.knobs = Knobs(self)
        self.status = Lines(self._status_rows, id="status")
        self.readouts = Readouts(in_full=readouts_in_full)
        self.plot_keys = PlotKeys(self)
        self.message: tuple[str, Role] = ("", QUIET)
        self._knob_timer: Timer | None = None
        self._has_painted = False

    @property
    def lab(self) -> Lab:
        assert self._lab
        return self._lab

    @property
    def has_lab(self) -> bool:
        return self._lab is not None

    @property
    def is_idle(self) -> bool:
        return self._has_painted and not self.worker.busy

    def header_row(self, pen: Pen, width: int) -> Row:
        raise NotImplementedError

    def knob_names(self) -> tuple[str, ...]:
        return tuple(self.lab.state.model.settings)

    def judge(self) -> "Callable[[Study], object] | None":
        """Run on the worker after each change. Its result goes to `judged`."""
        return None

    def judged(self, verdict: object) -> None:
        pass

    def state_changed(self) -> None:
        pass

    def glossary_context(self) -> str:
        return ""

    def offers_fit(self) -> bool:
        return self.lab.state.observations is not None and bool(self.knobs.names)

    def citation(self) -> str:
        return self.lab.state.model.source

    def wants_equilibria(self) -> bool:
        return True

    def open_lab(self, state: LabState | None, active_view: int = 0) -> None:
        self.worker.cancel()
        self.plot_keys.stop_playing()
        self._lab = Lab(state, self._changed) if state else None
        self.plot_tabs.restart(state.views if state else (), active_view)
        self.readouts.restart()
        self.knobs.names = ()
        self.knobs.end_typing()
        if self.plot_tabs.alone:
            self.toggle_full_screen()
        self.show_state()
        self.plot_tabs.redraw()
        self.readouts.redraw()
        # The text comes first: loading the engine would hold up the first paint.
        self.call_after_refresh(self._painted)

    def lab_key_groups(self) -> dict[str, list[Key]]:
        if not self.has_lab or self.plot_tabs.cover:
            return {}
        undoing = [
            extra_key("u", "undo", self._undo, "undo"),
            extra_key("r", "reset", self.lab.reset, "reset"),
        ]
        return {
            "Knobs": self.knobs.keys() + undoing,
            "Plots": self.plot_keys.keys(),
            "Tools": tool_keys(self),
        }

    def key_groups(self) -> dict[str, list[Key]]:
        app = app_of(self)
        if self.knobs.field.is_typing:
            return {"Typing": self.knobs.typing_keys() + app.constant_keys()}
        modal = self.plot_keys.mode_keys() if self.has_lab else []
        groups = self.own_key_groups()
        if modal:
            groups = {name: [each.off_the_bar() for each in keys] for name, keys in groups.items()}
        return {"Now": modal, **groups, "Anywhere": self._app_keys()}

    def help_groups(self) -> dict[str, list[Key]]:
        """While typing, also the keys that will work again afterwards."""
        return self.key_groups() | self.own_key_groups() | {"Anywhere": self._app_keys()}

    def _app_keys(self) -> list[Key]:
        return app_of(self).navigation_keys() + app_of(self).constant_keys()

    def own_key_groups(self) -> dict[str, list[Key]]:
        return self.lab_key_groups()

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
        if self.plot_tabs.cover:
            # Loads the engine while the student thinks.
            self.worker.call(_frames_function, lambda _: None)
            return
        request = Request(
            self.lab.state,
            self.plot_tabs.slots(),
            app_of(self).pen.look,
            self.plot_keys.play_share,
            self.wants_equilibria(),
            self.judge(),
        )
        self.worker.start(partial(_frames, request, self.worker.pause), self._show_frame)

    def adopt(self, state: LabState) -> None:
        """An undoable change to this state, opened on its first view."""
        self.plot_tabs.restart(state.views)
        self.lab.change(**vars(state))
        self.solve()

    def can_pick(self, view: View) -> bool:
        return not isinstance(view, Panel) and picking.can_pick(view, self.knobs.names)

    def pick(self, view: View, point: Point) -> None:
        try:
            if not isinstance(view, Panel):
                picking.pick(self.lab, view, point, self.knobs.names)
        except InputError as error:
            self.complain(str(error))

    def toggle_full_screen(self) -> None:
        self.plot_tabs.alone = not self.plot_tabs.alone
        self.set_class(self.plot_tabs.alone, "-full")
        self.header.redraw()

    def on_plot_tabs_rearranged(self) -> None:
        self.solve()

    def on_plot_tabs_point_picked(self, event: PlotTabs.PointPicked) -> None:
        if self.has_lab:
            self.pick(event.view, event.point)

    def on_descendant_focus(self) -> None:
        self.redraw_bars()

    def on_descendant_blur(self) -> None:
        if self.knobs.field.display and not self.knobs.field.is_typing:
            self.knobs.end_typing()
        self.redraw_bars()

    def on_resize(self, event: events.Resize) -> None:
        if self.is_mounted:
            self.query_one("#side").styles.width = self.side_width(event.size.width)

    def side_width(self, screen_width: int) -> int:
        return min(max(34, screen_width * 32 // 100), 62, screen_width // 2 + 2)

    def on_unmount(self) -> None:
        self.worker.cancel()

    def _painted(self) -> None:
        self._has_painted = True
        self.solve()

    def _undo(self) -> None:
        if not self.lab.undo():
            self.say("Nothing to undo.")

    def _changed(self) -> None:
        self.message = "", QUIET
        self.plot_tabs.show_views(self.lab.state.views)
        if self.knobs.names != self.knob_names():
            self.show_state()
        self.solve()
        if not self._knob_timer:
            self._knob_timer = self.set_timer(_KNOB_DELAY, self.show_state)
        self.state_changed()
        app_of(self).place_changed()

    def show_state(self) -> None:
        if self._knob_timer:
            self._knob_timer.stop()
            self._knob_timer = None
        self.knobs.offer(self.knob_names() if self.has_lab else ())
        if self.has_lab and not self.plot_tabs.cover:
            self.readouts.expect(self.lab.state.model, self.lab.state.readouts)
        for widget in (self.header, self.equations, self.status):
            widget.redraw()

    def _show_frame(self, frame: "Frame") -> None:
        self.show_state()
        self.plot_tabs.show(frame.drawings)
        if frame.request.state.model is self.lab.state.model and frame.is_about_readings:
            self.readouts.show(frame.readings)
        if frame.readings and frame.readings.verdict is not None:
            self.judged(frame.readings.verdict)

    def _equation_rows(self, pen: Pen, width: int) -> list[Row]:
        has_one_model = self.has_lab and not self.plot_tabs.has_panels
        lines = self.lab.state.model.equation_lines() if has_one_model else []
        rows: list[Row] = []
        for line in lines:
            name, _, rate = line.partition("= ")
            rows += pen.wrap(pen(rate, Role.PATH), width, pen(f"{name}= ", Role.PATH))
        return rows

    def _status_rows(self, pen: Pen, width: int) -> list[Row]:
        text, role = self.message
        if text or self.readouts.in_full:
            return pen.paragraph(text or self.knobs.description(), width, role if text else QUIET)
        return [pen.fit(pen(self.knobs.description(), QUIET), width)] if self.knobs.names else []


def _frames_function() -> "Callable[[Request, Callable[[float], None]], Iterator[Frame]]":
    from predprey_tui.lab.frames import frames

    return frames


def _frames(request: Request, pause: Callable[[float], None]) -> "Iterator[Frame]":
    return _frames_function()(request, pause)
