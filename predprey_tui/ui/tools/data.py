"""Observations to lay over the plots: built in, from a file, or pasted."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import TextArea

from predprey_tui.course.format.lesson import Readout
from predprey_tui.lab.state import MISFIT, spanning
from predprey_tui.observations.builtin import BUILT_IN
from predprey_tui.observations.choices import ChoiceNeeded, Choices
from predprey_tui.observations.reader import load_observations, parse_observations
from predprey_tui.observations.series import Observations
from predprey_tui.support.errors import InputError
from predprey_tui.support.saving import typed_path
from predprey_tui.support.student_folder import StudentFolder
from predprey_tui.support.text import plain
from predprey_tui.ui.base.app import app_of
from predprey_tui.ui.dialogs.dialog import Dialog, Pager
from predprey_tui.ui.dialogs.form import Form, FormEntry
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.dialogs.working import Working
from predprey_tui.ui.lab.workspace import Workspace
from predprey_tui.ui.tools.folder import file_items
from predprey_tui.ui.widgets.menu_list import Item

_Reader = Callable[[Choices], Observations]
_NEXT = "The run now spans the data. Turn the knobs to bring the misfit down, or press F to fit."


def open_tool(workspace: Workspace) -> None:
    app, lab = app_of(workspace), workspace.lab
    items = [
        Item(name, partial(_load, workspace, name), "built in", data.source)
        for name, data in BUILT_IN.items()
    ]
    if app.folder:
        items += file_items(app, partial(_load_own, workspace, app.folder), models=False)
    elif not app.hosted:
        about = "CSV, plain text or .xlsx, with a column of times and one for each species."
        items.append(Item("A file…", partial(_ask_for_file, workspace), about=about))
    about = "Copy the cells from a spreadsheet, headings too."
    items.append(Item("Paste a table…", partial(_ask_for_table, workspace), about=about))
    if lab.state.observations:
        readouts = tuple(each for each in lab.state.readouts if each.expression != MISFIT)
        remove = partial(lab.change, observations=None, data_words=(), readouts=readouts)
        items.append(Item("Take the data away", remove))
    app.push_screen(Menu("Data", items))


class PasteBox(Dialog[str]):
    DEFAULT_CSS = "PasteBox > #box { height: 100%; } PasteBox TextArea { height: 1fr; }"
    BINDINGS = [
        Binding("tab", "read", "read it", tooltip="read the table"),
        Binding("ctrl+s", "read"),
    ]
    closing = "cancel"

    def __init__(self, text: str) -> None:
        super().__init__("Paste or type a table, then press tab")
        self.area = _PlainArea(text, compact=True, soft_wrap=False, highlight_cursor_line=False)
        self.area.cursor_blink = False

    def body(self) -> ComposeResult:
        yield self.area

    def action_read(self) -> None:
        self.action_close(self.area.text)


class _PlainArea(TextArea):
    def get_line(self, line_index: int) -> Text:
        line = super().get_line(line_index)
        line.plain = "\t".join(map(plain, line.plain.split("\t")))
        return line


def _ask_for_table(workspace: Workspace) -> None:
    app, states = app_of(workspace), workspace.lab.state.model.state_names

    def read(text: str | None) -> None:
        if text:
            app.drafts["table"] = text
            workspace.state_changed()
            _read(workspace, partial(parse_observations, text, "pasted table", states), ())

    app.push_screen(PasteBox(app.drafts.get("table", "")), read)


def _ask_for_file(workspace: Workspace) -> None:
    def accept(fields: Mapping[str, str]) -> None:
        path = typed_path(fields["file"])
        if not path.is_file():
            raise InputError(f"{path}: no such file. Check the name and the folder.")
        workspace.app.call_next(_load, workspace, str(path))

    question = FormEntry("file", "file", about=f"Its name in {Path.cwd()}, or its whole path.")
    workspace.app.push_screen(Form("Data from a file", [question], accept, "read it"))


def _load(workspace: Workspace, name: str) -> None:
    states = workspace.lab.state.model.state_names
    _read(workspace, partial(load_observations, name, states), ("--data", name))


def _load_own(workspace: Workspace, folder: StudentFolder, name: str) -> None:
    states = workspace.lab.state.model.state_names
    _read(workspace, partial(parse_observations, folder.read(name), name, states), ("--data", name))


def _read(
    workspace: Workspace, reader: _Reader, words: tuple[str, ...], choices: Choices | None = None
) -> None:
    given = choices or Choices()

    def work(report: Callable[[float], None]) -> Observations | ChoiceNeeded:
        try:
            return reader(given)
        except ChoiceNeeded as needed:
            return needed

    def done(found: Observations | ChoiceNeeded) -> None:
        if isinstance(found, Observations):
            _lay_over(workspace, found, words and (*words, *given.flags()))
            return
        again = partial(_read, workspace, reader, words)
        items = [
            Item(x, partial(again, given.answered(found.flag, x)), about=found.question)
            for x in found.options
        ]
        workspace.app.push_screen(Menu("One thing is not clear", items))

    workspace.app.push_screen(Working("Reading the data", work, done))


def _lay_over(workspace: Workspace, observations: Observations, words: tuple[str, ...]) -> None:
    state = workspace.lab.state
    workspace.lab.change(
        settings=spanning(state.settings, observations),
        observations=observations,
        data_words=words,
        readouts=tuple(dict.fromkeys((Readout(MISFIT), *state.readouts))),
    )
    texts = [observations.as_read(), *observations.warnings, *observations.notes, _NEXT]
    box = Pager(
        observations.source,
        lambda pen, width: [row for text in texts for row in pen.paragraph(text, width)],
    )
    workspace.app.push_screen(box)
