"""One point of a bifurcation diagram: what it means, and the phase plane before and after it."""

from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding

from predprey_tui.lab.points import PointPage, point_page
from predprey_tui.plots.palette import Role
from predprey_tui.support.errors import InputError
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.base.pen import KEY, QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Dialog
from predprey_tui.ui.lab.plot_tabs import picture_rows
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.widgets.text import Text

# The border, the heading, the words, the titles of the plots, and the bar of keys.
_OTHER_ROWS, _ROWS_OF_WORDS = 9, 4
_GAP = 2


def open_tool(workspace: Workspace) -> None:
    workspace.app.push_screen(EitherSide(workspace))


class EitherSide(Dialog[None]):
    DEFAULT_CSS = "EitherSide > #box { width: 100%; height: 100%; }"
    BINDINGS = [
        Binding("left", "turn(-1)", "other points", key_display="←→", tooltip="other points"),
        Binding("right,j", "turn(1)"),
        Binding("1", "go(0)", "set the knob", key_display="1 2", tooltip="set the knob there"),
        Binding("2", "go(1)"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Just before and just after")
        self.workspace, self.text = workspace, Text(self._rows)
        self.page: PointPage | None = None
        self.message = "Following the branches…"
        self.turns = 0

    def body(self) -> ComposeResult:
        yield self.text

    def on_resize(self) -> None:
        self._draw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "go":
            return bool(self.page and self.page.name in self.workspace.knobs.names)
        return action != "turn" or bool(self.page and self.page.count > 1)

    def failed(self, problem: str) -> None:
        self.page, self.message = None, problem
        self.text.redraw()

    def action_turn(self, by: int) -> None:
        self.turns += by
        self._draw()

    def action_go(self, side: int) -> None:
        if page := self.page:
            lab = self.workspace.lab
            try:
                lab.change(settings=lab.state.settings.changed({page.name: page.values[side]}))
            except InputError as error:
                self.workspace.complain(str(error))
            self.action_close()

    def _draw(self) -> None:
        tabs, (width, height) = self.workspace.plot_tabs, self.app.size
        job = partial(
            point_page,
            self.workspace.lab.state.seen_in(tabs.view),
            tabs.view,
            tabs.zooms.get(tabs.active),
            near=tabs.cursor_point[0] if tabs.cursor_point else None,
            turns=self.turns,
            size=((width - 4 - _GAP) // 2, height - _OTHER_ROWS),
            look=app_of(self).pen.look,
        )
        self.worker.call(job, self._show)

    def _show(self, page: PointPage) -> None:
        self.page = page
        self.text.redraw()
        self.refresh_bindings()

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        if not (page := self.page):
            return pen.paragraph(self.message, width, QUIET)
        place = pen(f" {page.index + 1} of {page.count}", QUIET)
        words = [pen.spread(pen(page.title, Role.ACCENT), place, width)]
        words += [*pen.paragraph(page.meaning, width), *[[]] * _ROWS_OF_WORDS]
        half = (width - _GAP) // 2
        left, right = (
            [pen.rule(half, pen(f"{key}: {caption}", KEY)), *picture_rows(pen, picture)]
            for key, caption, picture in zip("12", page.captions, page.pictures, strict=True)
        )
        plots = [pen.fit(x, half + _GAP) + y for x, y in zip(left, right, strict=True)]
        return words[:_ROWS_OF_WORDS] + plots
