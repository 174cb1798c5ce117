"""The working of the lab's model, as a page that fills in while it is read."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from textual.app import ComposeResult
from textual.binding import Binding

from predprey_tui.models.settings import Settings
from predprey_tui.plots.palette import Role
from predprey_tui.symbolic.request import working_of
from predprey_tui.symbolic.typeset.markdown import as_markdown
from predprey_tui.symbolic.typeset.text import LineKind, section_lines
from predprey_tui.symbolic.working import Section
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.keys import BOX
from predprey_tui.ui.base.pen import BAD, KEY, QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Dialog
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.tools.saving import offer_to_save
from predprey_tui.ui.widgets.key_bar import KeyBar
from predprey_tui.ui.widgets.lines import Lines

_WIDEST = 100  # Longer lines of prose are hard to read.
_INKS = {
    LineKind.TITLE: KEY,
    LineKind.HEADING: Role.ACCENT,
    LineKind.PROSE: Role.TEXT,
    LineKind.FORMULA: Role.PATH,
}


def open_tool(workspace: Workspace) -> None:
    state = workspace.lab.state.seen_in(workspace.plot_tabs.view)
    workspace.app.push_screen(WorkingPage(state.settings))


class WorkingPage(Dialog[None]):
    """Closing it cancels its worker, which ends the process that does the algebra."""

    DEFAULT_CSS = """
    WorkingPage, WorkingPage:ansi { background: $background; }
    WorkingPage #title { dock: top; height: 1; }
    WorkingPage #page { height: 1fr; margin-left: 1; }
    """
    BINDINGS = [
        BOX.key("down", "scroll_by(1)", "scroll", "scroll", "↑↓"),
        Binding("up", "scroll_by(-1)"),
        BOX.key("pagedown,space,J", "page(1)", "a page on (PgUp: back)", "page", "PgDn"),
        Binding("pageup,K", "page(-1)"),
        BOX.key("right,n", "section(1)", "next section, and the last", "section", "←→"),
        Binding("left,b", "section(-1)"),
        Binding("home", "section(-1000)"),
        Binding("end", "section(1000)"),
        BOX.key("e", "export", "save it as Markdown with LaTeX", "save"),
        Binding("W,q", "close"),
    ]

    def __init__(self, settings: Settings) -> None:
        super().__init__("The working")
        self.settings = settings
        self.sections: list[Section] = []
        self.is_complete = False
        self.page = Lines(self._rows, id="page")
        self.title_row = Lines(self._title_rows, id="title")
        self._problem = self._note = ""
        self._section_rows = lru_cache(maxsize=256)(_section_rows)

    def compose(self) -> ComposeResult:
        yield from (self.title_row, self.page, KeyBar())

    def on_mount(self) -> None:
        self.worker.start(self._work, self._arrived)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "export" or self.is_complete

    def failed(self, problem: str) -> None:
        self._problem = problem
        self._redraw()

    def action_scroll_by(self, rows: int) -> None:
        self.page.scroll_rows(rows)

    def action_page(self, count: int) -> None:
        self.page.action_page(count)

    def action_section(self, count: int) -> None:
        """A title goes on the second row, since the first says that there is more above."""
        pen, width, tops = app_of(self).pen, self.page.size.width, [0]
        for section in self.sections[:-1]:
            tops.append((tops[-1] or -1) + len(self._section_rows(section, pen, width)))
        now = self.page.top
        onward = [x for x in tops if x > now] if count > 0 else [x for x in tops[::-1] if x < now]
        if onward:
            self.page.scroll_rows(onward[: abs(count)][-1] - now)

    def action_export(self) -> None:
        name = f"{Path(self.settings.model.id).stem}-working.md"
        text = as_markdown(self.sections)
        offer_to_save(app_of(self), self._say, "The working, as Markdown", name, text)

    def _work(self) -> Iterator[Section | None]:
        yield from working_of(self.settings)
        yield None

    def _arrived(self, section: Section | None) -> None:
        if section:
            self.sections.append(section)
        self.is_complete = section is None
        self._redraw()

    def _say(self, note: str) -> None:
        self._note = note
        self._redraw()

    def _redraw(self) -> None:
        self.page.redraw()
        self.title_row.redraw()
        self.refresh_bindings()

    def _title_rows(self, pen: Pen, width: int) -> list[TextRow]:
        state = self._note or "working… esc stops" * (not self.is_complete and not self._problem)
        title = pen(" The working › ", QUIET) + pen(self.settings.model.title, KEY, bold=True)
        return [pen.spread(title, pen(f" {state} "[: width // 2], Role.ACCENT), width)]

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        rows = [row for x in self.sections for row in self._section_rows(x, pen, width)]
        if self._problem:
            return rows + pen.paragraph(self._problem, width, BAD)
        return rows if self.is_complete else [*rows, pen("Working it out…", QUIET)]


def _section_rows(section: Section, pen: Pen, width: int) -> list[TextRow]:
    lines = section_lines(section, min(width, _WIDEST), pen.look.text)
    return [pen(text, _INKS[kind], bold=kind is LineKind.TITLE) for kind, text in lines]
