"""The keys of the screen below, and the glossary."""

from collections.abc import Iterable, Sequence

from textual.app import ComposeResult
from textual.binding import ActiveBinding
from textual.dom import DOMNode

from predprey_tui.course.format.lesson import Term
from predprey_tui.plots.look import to_ascii
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.keys import LAST, PINNED, labelled, section_of
from predprey_tui.ui.base.pen import KEY, QUIET, Pen, TextRow
from predprey_tui.ui.dialogs.dialog import Dialog, Pager
from predprey_tui.ui.widgets.field import InputLine
from predprey_tui.ui.widgets.text import ScrollingText

_TYPING = (
    "Wherever a number is wanted you may type a formula: 20 alpha0, 2pi/sqrt(a b), b^2 - 1e-3. "
    "Greek letters go by their names (alpha, lam, eps), and a space multiplies."
)
_SIGNS = "● stable   ○ unstable   ✕ saddle   ◎ center   ■ start   † extinction"


class Help(Pager):
    BINDINGS = [LAST.key("?", "close", "", "help", keep=PINNED)]

    def __init__(self, bindings: Iterable[ActiveBinding]) -> None:
        super().__init__("Keys", self._rows)
        self.sections: dict[str, dict[str, str]] = {}
        for shown, (words, each) in labelled(bindings, "tooltip").items():
            self.sections.setdefault(section_of(each).description, {})[shown] = words

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        rows: list[TextRow] = []
        for title, keys in self.sections.items():
            labels = [pen.fit(pen(x, KEY, bold=True), 7) + pen(words) for x, words in keys.items()]
            entries = [pen.fit(label, (width - 2) // 2) for label in labels]
            rows += [pen.rule(width, pen(title, QUIET)), *pen.flow(entries, width, "  ")]
        rows += [pen.rule(width, pen("In the phase plane", QUIET)), *pen.paragraph(_SIGNS, width)]
        return [*rows, pen.rule(width, pen("Typing", QUIET)), *pen.paragraph(_TYPING, width)]


class Glossary(Dialog[None]):
    """`here` are the symbols of the model on screen. Terms that `context` uses come first."""

    DEFAULT_CSS = "Glossary > #box { height: 100%; } Glossary ScrollingText { height: 1fr; }"
    AUTO_FOCUS = "Input"

    def __init__(self, terms: Sequence[Term], here: Sequence[Term] = (), context: str = "") -> None:
        super().__init__("Glossary")
        used = [term for term in terms if term.term.casefold() in context.casefold()]
        self.sections = {
            "In this step": used,
            "In this model": list(here),
            "All terms": [term for term in terms if term not in used],
        }
        self.search = InputLine("find: ")
        self.page = ScrollingText(self._rows)

    def body(self) -> ComposeResult:
        yield from (self.search, self.page)

    def key_owners(self) -> list[DOMNode]:
        return [self.page, *super().key_owners()]

    def on_input_changed(self) -> None:
        self.page.start_again()

    def _rows(self, pen: Pen, width: int) -> list[TextRow]:
        sections, wanted = self.sections, _folded(self.search.text.strip())
        if wanted:
            terms = [term for section in sections.values() for term in section]
            named = [term for term in terms if wanted in _folded(f"{term.term} {term.symbol}")]
            others = [x for x in terms if x not in named and wanted in _folded(x.definition)]
            sections = {"Found": named, "Mentioned in": others}
        rows: list[TextRow] = []
        for title, terms in sections.items():
            rows += [pen.rule(width, pen(title, QUIET))] if terms else []
            for term in terms:
                name = pen(term.term, Role.ACCENT, bold=True)
                name += pen(f" ({term.symbol})", Role.ACCENT) if term.symbol else []
                first, *rest = pen.wrap(name + pen(f"  {term.definition}"), width - 2)
                rows += [first, *(pen("  ") + row for row in rest)]
        return rows or [pen("No entry has that word.", QUIET)]


def _folded(text: str) -> str:
    return to_ascii(text).casefold()
