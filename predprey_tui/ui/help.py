"""The keys of the screen below, and the glossary."""

from collections.abc import Mapping, Sequence

from textual.widget import Widget

from predprey_tui.course.format.lesson import Term
from predprey_tui.plots.look import to_ascii
from predprey_tui.plots.palette import Role
from predprey_tui.ui.dialogs import Dialog, Pager, scroll_keys
from predprey_tui.ui.field import InputLine
from predprey_tui.ui.keys import Key, key
from predprey_tui.ui.lines import Lines
from predprey_tui.ui.pen import KEY, QUIET, Pen, Row

_TYPING = (
    "Wherever a number is wanted you may type a formula: 20 alpha0, 2pi/sqrt(a b), b^2 - 1e-3. "
    "Greek letters go by their names (alpha, lam, eps), and a space multiplies."
)
_SIGNS = "● stable   ○ unstable   ✕ saddle   ◎ center   ■ start   † extinction"


class Help(Pager):
    def __init__(self, groups: Mapping[str, list[Key]]) -> None:
        super().__init__("Keys", self._rows)
        self.groups = groups

    def own_keys(self) -> list[Key]:
        return [*super().own_keys(), key("?", "close this box", self.close)]

    def _rows(self, pen: Pen, width: int) -> list[Row]:
        rows: list[Row] = []
        column, seen = (width - 2) // 2, set()
        for title, keys in self.groups.items():
            entries = []
            for each in keys:
                if each.help and each.shown not in seen:
                    seen.add(each.shown)
                    label = pen.fit(pen(each.shown, KEY, bold=True), 7) + pen(each.help)
                    entries.append(pen.fit(label, column))
            if entries:
                rows += [pen.rule(width, pen(title, QUIET)), *pen.flow(entries, width, "  ")]
        rows += [pen.rule(width, pen("In the phase plane", QUIET)), *pen.paragraph(_SIGNS, width)]
        return [*rows, pen.rule(width, pen("Typing", QUIET)), *pen.paragraph(_TYPING, width)]


class Glossary(Dialog[None]):
    """`here` are the symbols of the model on screen. Terms that `context` uses come first."""

    DEFAULT_CSS = "Glossary > #box { height: 100%; } Glossary #terms { height: 1fr; }"

    def __init__(self, terms: Sequence[Term], here: Sequence[Term] = (), context: str = "") -> None:
        super().__init__("Glossary")
        used = [term for term in terms if term.term.casefold() in context.casefold()]
        self.sections = {
            "In this step": used,
            "In this model": list(here),
            "All terms": [term for term in terms if term not in used],
        }
        self.search = InputLine("find: ")
        self.lines = Lines(self._rows, id="terms")

    def body(self) -> Sequence[Widget]:
        return [self.search, self.lines]

    def own_keys(self) -> list[Key]:
        return scroll_keys(self.lines)

    def on_mount(self) -> None:
        self.search.on_edit = self._searched
        self.search.begin()

    def _searched(self, text: str) -> None:
        self.lines.top = 0
        self.lines.redraw()

    def _rows(self, pen: Pen, width: int) -> list[Row]:
        sections, wanted = self.sections, _folded(self.search.text.strip())
        if wanted:
            terms = [term for section in sections.values() for term in section]
            named = [term for term in terms if wanted in _folded(f"{term.term} {term.symbol}")]
            others = [x for x in terms if x not in named and wanted in _folded(x.definition)]
            sections = {"Found": named, "Mentioned in": others}
        rows: list[Row] = []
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
