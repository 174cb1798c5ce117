"""The free lab: every setting, every view and every tool."""

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from predprey_tui.expressions import symbol
from predprey_tui.lab.picking import axis_settings, is_steered, is_swept, spanned_by, swept_over
from predprey_tui.lab.saved import LabWork
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.keys import MORE_TOOLS, PLOTS
from predprey_tui.ui.base.pen import BAD, KEY, QUIET, Pen, TextRow
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.widgets.text import Text


class FreeLabScreen(Workspace):
    DEFAULT_CSS = """
    FreeLabScreen #status { min-height: 2; }
    FreeLabScreen Readouts { height: 1fr; }
    """
    BINDINGS = [
        PLOTS.key(
            "s", "tool('swept_setting')", "choose the settings to sweep", "{self.sweep_word}"
        ),
        MORE_TOOLS.key("p", "tool('presets')", "presets", "presets"),
        MORE_TOOLS.key("w", "tool('watch')", "watch an expression"),
        MORE_TOOLS.key("t", "tool('conjecture')", "test a statement of your own", "test"),
        MORE_TOOLS.key("E", "tool('editor')", "edit the equations"),
        MORE_TOOLS.key("d", "tool('data')", "lay data over the plots"),
        MORE_TOOLS.key("pagedown", "page(1)", "scroll the readouts", "", "PgDn"),
        Binding("pageup", "page(-1)"),
    ]

    def __init__(self, work: LabWork, note: str = "") -> None:
        super().__init__(readouts_in_full=True)
        self._opening, self._note = work, note
        self._shown_view = work.shown

    @property
    def sweep_word(self) -> str:
        if self.has_lab and is_steered(self.plot_tabs.view):
            return "axes"
        return "sweep" * (self.has_lab and is_swept(self.plot_tabs.view))

    def side(self) -> ComposeResult:
        yield Text(lambda pen, width: [pen.rule(width)])
        yield from (self.knobs, self.knobs.field, self.status, self.readouts)

    def on_mount(self) -> None:
        self.open_lab(self._opening.state)
        self.plot_tabs.activate(self._opening.shown)
        self.say(self._note)

    def on_resize(self, event: events.Resize) -> None:
        self.knobs.styles.max_height = max(event.size.height // 3, event.size.height - 22, 3)
        self.equations.styles.max_height = max(event.size.height // 4, 3)

    def action_page(self, count: int) -> None:
        self.readouts.action_page(count)

    def state_changed(self) -> None:
        app = app_of(self)
        # A screen that is closing may still have messages, when the shelf has the next lab open.
        if self.has_lab and self in app.screen_stack:
            app.shelf.keep(LabWork(self.lab.state, self.plot_tabs.active, dict(app.drafts)))

    def on_plot_tabs_rearranged(self) -> None:
        if self.has_lab and self._shown_view != self.plot_tabs.active:
            self._shown_view = self.plot_tabs.active
            self._sweep_the_knob_in_hand()
        self.state_changed()

    def _sweep_the_knob_in_hand(self) -> None:
        view, model, name = self.plot_tabs.view, self.lab.state.model, self.knobs.selected
        is_open = view.text in ("sweep", "bifurcation", "regimes", "peaks") or view in self.unchosen
        if not (is_open and name and name in model.parameters) or name in axis_settings(view):
            return
        if is_steered(view):
            view = spanned_by(view, model, (view["x"], name))
        else:
            view = swept_over(view, model, name)
        self.unchosen.add(view)
        self.lab.refit_view(self.plot_tabs.active, view)

    def offers_fit(self) -> bool:
        return True

    def header_row(self, pen: Pen, width: int) -> TextRow:
        if not self.has_lab:
            return []
        model, name = self.lab.state.model, self.knobs.selected
        title = pen(" Lab › ", QUIET) + pen(model.title, KEY, bold=True)
        if self.plot_tabs.alone and name:
            text, role = self.message
            aside = pen(text or f"{symbol(name)} = {self.knobs.value_text(name)}", role)
            return pen.spread(title, pen(" ") + aside + pen(" "), width) if role != BAD else aside
        return pen.fit(title + pen(f"  {model.description}" * (width > 110), QUIET), width)
