"""Labelled fields, with a few words about the one in hand, or what is wrong with it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll

from predprey_tui.support.errors import InputError
from predprey_tui.ui.base.pen import BAD, QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Dialog
from predprey_tui.ui.widgets.field import InputLine
from predprey_tui.ui.widgets.text import Text


@dataclass(frozen=True)
class FormEntry:
    name: str
    label: str
    text: str = ""
    about: str = ""
    while_empty: str = ""


class FieldError(InputError):
    """A mistake in one field of a form."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(problem)
        self.name = name


@contextmanager
def blaming(field: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise FieldError(field, str(error)) from None


class Form(Dialog[None]):
    """`accept` gets the texts by name. If it raises InputError the form stays, and says why."""

    DEFAULT_CSS = """
    Form VerticalScroll { height: auto; scrollbar-size-vertical: 1; }
    Form #about { height: 5; }
    """
    BINDINGS = [
        Binding("up,shift+tab", "move(-1)", "field", key_display="↑↓", tooltip="field"),
        Binding("down,tab", "move(1)"),
        Binding("enter", "submit", "{self.verb}", tooltip="{self.verb}"),
    ]
    closing, rows_below = "cancel", 5

    def __init__(
        self,
        heading: str,
        entries: Sequence[FormEntry],
        accept: Callable[[Mapping[str, str]], object],
        verb: str = "apply",
    ) -> None:
        super().__init__(heading)
        self.entries, self.accept, self.verb = entries, accept, verb
        longest = max(len(entry.label) for entry in entries)
        self.fields = {
            x.name: InputLine(f"{x.label:<{longest}}  ", x.text, x.while_empty) for x in entries
        }
        self.about = Text(self.about_rows, id="about")
        self.problem = ""

    def body(self) -> ComposeResult:
        yield VerticalScroll(*self.fields.values(), can_focus=False, classes="scrolls")
        yield self.about

    def on_descendant_focus(self) -> None:
        self.about.redraw()

    def about_rows(self, pen: Pen, width: int) -> list[TextRow]:
        about = (entry.about for entry in self.entries if self.fields[entry.name].is_typing)
        text = self.problem or next(about, "")
        return [pen.rule(width), *pen.paragraph(text, width, BAD if self.problem else QUIET)]

    def texts(self) -> dict[str, str]:
        return {name: field.text for name, field in self.fields.items()}

    def action_move(self, by: int) -> None:
        self.problem = ""
        self.focus_next() if by > 0 else self.focus_previous()
        self.about.redraw()

    def action_submit(self) -> None:
        if self.try_accepting():
            self.action_close()

    def try_accepting(self) -> bool:
        self.problem = ""
        try:
            self.accept(self.texts())
        except InputError as error:
            if isinstance(error, FieldError) and error.name in self.fields:
                self.fields[error.name].begin()
            self.problem = str(error)
        self.about.redraw()
        return not self.problem
