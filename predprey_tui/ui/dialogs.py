"""Boxes over the screen: a text to read, a question, a menu and a form."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from textual import events
from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll
from textual.widget import Widget

from predprey_tui.plots.palette import Role
from predprey_tui.support.errors import InputError
from predprey_tui.ui.background import Background
from predprey_tui.ui.field import InputLine
from predprey_tui.ui.keys import Action, Key, KeyBar, KeyedScreen, key
from predprey_tui.ui.lines import Lines, app_of
from predprey_tui.ui.pen import BAD, KEY, QUIET, Pen, Row, width_of

Result = TypeVar("Result")


class Dialog(KeyedScreen[Result]):
    DEFAULT_CSS = """
    Dialog, Dialog:ansi { align: center middle; background: transparent; }
    Dialog > #box {
        width: 76; max-width: 100%; height: auto; max-height: 100%;
        padding: 0 1; border: round $accent; background: $background;
    }
    Dialog.-narrow > #box { width: 100%; }
    """
    # Slivers of the screen below, either side of the box, would only be noise.
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (90, "-wide")]  # noqa: RUF012
    closing = "close"

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.heading = heading
        self.worker = Background(self, self.failed)

    def failed(self, problem: str) -> None:
        """The worker met bad input."""

    def body(self) -> Sequence[Widget]:
        return ()

    def own_keys(self) -> list[Key]:
        return []

    def compose(self) -> ComposeResult:
        with Vertical(id="box"):
            yield Lines(lambda pen, width: [pen.fit(pen(self.heading, KEY, bold=True), width)])
            yield from self.body()
        yield KeyBar(self.all_keys)

    def key_groups(self) -> dict[str, list[Key]]:
        close = key("escape", "close this box", self.close, self.closing, pinned=True)
        return {"This box": [*self.own_keys(), close, *app_of(self).constant_keys()]}

    def on_unmount(self) -> None:
        self.worker.cancel()

    def close(self, result: Result | None = None) -> None:
        if self is self.app.screen:
            self.dismiss(result)

    def limit_height(self, widget: Widget, other_rows: int) -> None:
        """Leaves room for the border, the heading, the bar, and so many more rows."""
        widget.styles.max_height = max(self.app.size.height - 4 - other_rows, 1)


def scroll_keys(lines: Lines) -> list[Key]:
    actions = {
        "up": partial(lines.scroll_rows, -1),
        "down": partial(lines.scroll_rows, 1),
        "pageup": partial(lines.scroll_pages, -1),
        "pagedown": partial(lines.scroll_pages, 1),
    }
    return [Key("↑↓", "scroll", actions, "scroll")]


class Pager(Dialog[None]):
    def __init__(self, heading: str, rows: Callable[[Pen, int], list[Row]]) -> None:
        super().__init__(heading)
        self.lines = Lines(rows)

    def body(self) -> Sequence[Widget]:
        return [self.lines]

    def own_keys(self) -> list[Key]:
        return [*scroll_keys(self.lines), key("enter", "close this box", self.close)]

    def on_resize(self) -> None:
        self.limit_height(self.lines, 0)


class Confirm(Dialog[bool]):
    """Only y says yes, so a key meant for the screen below does no harm."""

    def __init__(self, heading: str, question: str, yes: str = "yes", no: str = "no") -> None:
        super().__init__(heading)
        self.question, self.yes, self.closing = question, yes, no

    def body(self) -> Sequence[Widget]:
        def rows(pen: Pen, width: int) -> list[Row]:
            answers = [*pen("y", KEY, bold=True), *pen(f" {self.yes}    ")]
            answers += pen("esc", KEY, bold=True) + pen(f" {self.closing}")
            return [*pen.paragraph(self.question, width), [], answers]

        return [Lines(rows)]

    def own_keys(self) -> list[Key]:
        return [
            key("y", self.yes, partial(self.close, True), self.yes),
            key("n", self.closing, partial(self.close, False)),
        ]


@dataclass(frozen=True)
class Item:
    """With no action, it is a heading. `detail` stands at the right, and `about` below the list."""

    label: str
    action: Action | None = None
    detail: str = ""
    about: str = ""
    role: Role = Role.TEXT


class ItemList(Lines):
    scroll_keys = "↓"

    def __init__(
        self, items: Sequence[Item], choose: Callable[[Item], object], start: int = 0
    ) -> None:
        super().__init__()
        self.choose = choose
        self.on_move: Action | None = None
        self.items, self.index = list(items), start
        self._settle(1)

    @property
    def current(self) -> Item | None:
        return self.items[self.index] if self.items else None

    def replace(self, items: Sequence[Item]) -> None:
        self.items = list(items)
        self.move(0)

    def make_rows(self, pen: Pen, width: int) -> list[Row]:
        rows = []
        for index, item in enumerate(self.items):
            here = index == self.index and item.action is not None
            marker = pen("▸ " if here else "  " * bool(item.action), KEY)
            label = pen(item.label, KEY if here else item.role, bold=here or not item.action)
            detail = pen(f" {item.detail}", QUIET)
            detail = pen.fit(
                detail, min(width_of(detail), max(width - width_of(label) - 2, width // 4))
            )
            rows.append(pen.spread(marker + label, detail, width))
        return rows

    def keys(self, verb: str = "choose") -> list[Key]:
        page = max(self.size.height - 3, 1)
        moves = {"up": -1, "down": 1, "pageup": -page, "pagedown": page}
        moves |= {"home": -len(self.items), "end": len(self.items)}
        return [
            Key("↑↓", "move", {name: partial(self.move, by) for name, by in moves.items()}, "move"),
            key("enter", verb, self._choose, verb),
        ]

    def move(self, by: int) -> None:
        self.index += by
        self._settle(-1 if by < 0 else 1)
        self.redraw()
        self.bring_into_view(self.index - 1, self.index)
        if self.on_move:
            self.on_move()

    def on_resize(self) -> None:
        self.move(0)

    def on_click(self, event: events.Click) -> None:
        if event.y + self.top < len(self.items) and self.items[event.y + self.top].action:
            self.move(event.y + self.top - self.index)
            self._choose()

    def _choose(self) -> None:
        if self.current and self.current.action:
            self.choose(self.current)

    def _settle(self, direction: int) -> None:
        """On the nearest item that can be chosen, looking first in this direction."""
        usable = [index for index, item in enumerate(self.items) if item.action] or [0]
        ahead = [index for index in usable if (index - self.index) * direction >= 0]
        self.index = min(ahead or usable, key=lambda index: abs(index - self.index))


class Menu(Dialog[None]):
    def __init__(self, heading: str, items: Sequence[Item], start: int = 0) -> None:
        super().__init__(heading)
        self.list = ItemList(items, self._chosen, start)
        self.about = Lines(self._about)
        self.about.display = any(item.about for item in items)
        self.about.styles.height = 4
        self.list.on_move = self.about.redraw

    def body(self) -> Sequence[Widget]:
        return [self.list, self.about]

    def own_keys(self) -> list[Key]:
        return self.list.keys()

    def on_resize(self) -> None:
        self.limit_height(self.list, 4 * self.about.display)

    def _about(self, pen: Pen, width: int) -> list[Row]:
        item = self.list.current
        return [pen.rule(width), *pen.paragraph(item.about if item else "", width, QUIET)[:3]]

    def _chosen(self, item: Item) -> None:
        self.close()
        assert item.action
        # In the app's own queue, since answers to whatever it opens would go to this closed box.
        self.app.call_next(item.action)


@dataclass(frozen=True)
class FormEntry:
    name: str
    label: str
    text: str = ""
    about: str = ""


class FieldError(InputError):
    """A mistake in one field of a form."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(problem)
        self.name = name


class Form(Dialog[None]):
    """`accept` gets the texts by name. If it raises InputError the form stays, and says why."""

    DEFAULT_CSS = """
    Form VerticalScroll { height: auto; scrollbar-size-vertical: 1; }
    Form #about { height: 5; }
    """
    closing = "cancel"

    def __init__(
        self,
        heading: str,
        questions: Sequence[FormEntry],
        accept: Callable[[Mapping[str, str]], object],
        verb: str = "apply",
    ) -> None:
        super().__init__(heading)
        self.questions, self.accept, self.verb = list(questions), accept, verb
        longest = max(len(question.label) for question in questions)
        self.fields = [InputLine(f"{question.label:<{longest}}  ") for question in questions]
        self.scroller = VerticalScroll(*self.fields, can_focus=False)
        self.about = Lines(self.about_rows, id="about")
        self.problem = ""

    def body(self) -> Sequence[Widget]:
        return [self.scroller, self.about]

    def own_keys(self) -> list[Key]:
        moves = {"up": -1, "down": 1, "tab": 1, "shift+tab": -1}
        return [
            Key("↑↓", "field", {x: partial(self._move, by) for x, by in moves.items()}, "field"),
            key("enter", self.verb, self.submit, self.verb),
        ]

    def on_mount(self) -> None:
        for field, question in zip(self.fields, self.questions, strict=True):
            field.fill(question.text)
        self.fields[0].begin()

    def on_resize(self) -> None:
        self.limit_height(self.scroller, 5)

    def on_descendant_focus(self) -> None:
        self.about.redraw()

    @property
    def _index(self) -> int:
        return next((index for index, field in enumerate(self.fields) if field.is_typing), 0)

    def _move(self, by: int) -> None:
        self.problem = ""
        self.fields[(self._index + by) % len(self.fields)].begin()
        self.about.redraw()

    def about_rows(self, pen: Pen, width: int) -> list[Row]:
        text = self.problem or self.questions[self._index].about
        return [pen.rule(width), *pen.paragraph(text, width, BAD if self.problem else QUIET)]

    def texts(self) -> dict[str, str]:
        return {x.name: field.text for x, field in zip(self.questions, self.fields, strict=True)}

    def edited(self) -> None:
        pass

    def on_input_changed(self) -> None:
        self.edited()

    def submit(self) -> None:
        if self.try_accepting():
            self.close()

    def try_accepting(self) -> bool:
        texts, self.problem = self.texts(), ""
        try:
            self.accept(texts)
        except InputError as error:
            if isinstance(error, FieldError) and error.name in texts:
                self.fields[list(texts).index(error.name)].begin()
            self.problem = str(error)
        self.about.redraw()
        return not self.problem
