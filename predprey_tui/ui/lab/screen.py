"""The free lab: every setting, every view and every tool."""

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from predprey_tui.expressions import symbol
from predprey_tui.lab.state import LabState
from predprey_tui.ui.keys import Key, KeyBar
from predprey_tui.ui.lab.tool_keys import free_lab_keys
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.lines import Lines
from predprey_tui.ui.pen import BAD, KEY, QUIET, Pen, Row


class LabScreen(Workspace):
    DEFAULT_CSS = """
    LabScreen #status { min-height: 2; }
    LabScreen Readouts { height: 1fr; }
    """

    def __init__(self, state: LabState, note: str = "") -> None:
        super().__init__(readouts_in_full=True)
        self._opening, self._note = state, note

    def compose(self) -> ComposeResult:
        yield self.header
        with Horizontal():
            with Vertical(id="side"):
                yield self.equations
                yield Lines(lambda pen, width: [pen.rule(width)])
                yield from (self.knobs, self.knobs.field, self.status, self.readouts)
            with Vertical(id="main"):
                yield self.plot_tabs
        yield KeyBar(self.all_keys)

    def on_mount(self) -> None:
        self.open_lab(self._opening)
        self.say(self._note)

    def on_resize(self, event: events.Resize) -> None:
        self.knobs.styles.max_height = max(event.size.height // 3, event.size.height - 22, 3)
        self.equations.styles.max_height = max(event.size.height // 4, 3)

    def own_key_groups(self) -> dict[str, list[Key]]:
        groups = self.lab_key_groups()
        pages = {
            "pageup": lambda: self.readouts.scroll_pages(-1),
            "pagedown": lambda: self.readouts.scroll_pages(1),
        }
        tools = [*free_lab_keys(self), Key("PgDn", "scroll the readouts", pages)]
        return groups | {"Tools": groups["Tools"] + tools} if groups else {}

    def offers_fit(self) -> bool:
        return True

    def header_row(self, pen: Pen, width: int) -> Row:
        if not self.has_lab:
            return []
        model, name = self.lab.state.model, self.knobs.selected
        title = pen(" Lab › ", QUIET) + pen(model.title, KEY, bold=True)
        if self.plot_tabs.alone and name:
            text, role = self.message
            aside = pen(text or f"{symbol(name)} = {self.knobs.value_text(name)}", role)
            return pen.spread(title, pen(" ") + aside + pen(" "), width) if role != BAD else aside
        return pen.fit(title + pen(f"  {model.description}" * (width > 110), QUIET), width)
