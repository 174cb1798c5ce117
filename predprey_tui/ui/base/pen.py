"""Styled text in the terminal's look. Nothing is ever read as markup."""

import re
from collections.abc import Callable, Iterable
from functools import cache

from rich.cells import cell_len, chop_cells
from rich.segment import Segment
from rich.style import Style

from predprey_tui.course.format import prose
from predprey_tui.plots.look import Look
from predprey_tui.plots.palette import Role, colour
from predprey_tui.support.text import plain

TextRow = list[Segment]
MakeRows = Callable[["Pen", int], list[TextRow]]
"""Text for the width at hand."""

GOOD, BAD, QUIET, KEY = Role.FOURTH, Role.WARNING, Role.AXIS, Role.PREY

# Glyph by glyph, the down arrow would read as the key v.
_ARROW_KEYS_IN_ASCII = {"←↑↓→": "arrows", "↑↓": "up/dn", "←→": "<- ->", "↓": "down", "▼ ": ""}
_ARROW_KEYS = re.compile("|".join(_ARROW_KEYS_IN_ASCII))


def background(look: Look) -> str | None:
    """Our own, since a terminal's may be any colour and seldom says which."""
    if look.colours == "none":
        return None
    if look.colours == "16":
        return "color(15)" if look.light else "color(0)"
    return "color(231)" if look.light else "color(233)"


@cache
def style_of(
    look: Look, role: Role, bold: bool = False, italic: bool = False, reverse: bool = False
) -> Style:
    ink = colour(role, look)
    if ink is None and look.colours == "16":
        ink = "color(0)" if look.light else "color(7)"
    return Style(
        color=ink,
        bgcolor=background(look),
        bold=bold or None,
        italic=italic or None,
        reverse=reverse or None,
    )


def width_of(row: TextRow) -> int:
    return Segment.get_line_length(row)


class Pen:
    def __init__(self, look: Look) -> None:
        self.look = look
        self.paper = style_of(look, Role.TEXT)

    def __call__(
        self,
        text: str,
        role: Role = Role.TEXT,
        *,
        bold: bool = False,
        italic: bool = False,
        reverse: bool = False,
    ) -> TextRow:
        if self.look.ascii:
            text = _ARROW_KEYS.sub(lambda found: _ARROW_KEYS_IN_ASCII[found[0]], text)
        return [
            Segment(self.look.text(plain(text)), style_of(self.look, role, bold, italic, reverse))
        ]

    def fit(self, row: TextRow, width: int) -> TextRow:
        """Padded to this width, or cut with an ellipsis."""
        if width_of(row) > width > 3:
            dots = self("…", QUIET)
            return Segment.adjust_line_length(row, width - width_of(dots)) + dots
        return Segment.adjust_line_length(row, max(width, 0), self.paper)

    def spread(self, left: TextRow, right: TextRow, width: int) -> TextRow:
        """One at each end. The left one gives way."""
        return self.fit(left, width - width_of(right)) + right

    def rule(self, width: int, title: TextRow | None = None) -> TextRow:
        start = self("─ ", Role.FAINT) + title + self(" ") if title else []
        return start + self("─" * (width - width_of(start)), Role.FAINT)

    def wrap(self, row: TextRow, width: int, prefix: TextRow | None = None) -> list[TextRow]:
        """Breaks at spaces. Later lines are indented as far as the prefix reaches."""
        prefix = prefix or []
        room = max(width - width_of(prefix), 4)
        rows: list[TextRow] = [[]]
        for gap, word in _words(row, room):
            if rows[-1] and width_of(rows[-1]) + width_of(gap) + width_of(word) > room:
                rows.append([])
            rows[-1] += gap + word if rows[-1] else word
        indent = self(" " * width_of(prefix))
        return [
            (indent if index else prefix) + list(Segment.simplify(each))
            for index, each in enumerate(rows)
        ]

    def paragraph(self, text: str, width: int, role: Role = Role.TEXT) -> list[TextRow]:
        return self.wrap(self(text, role), width)

    def spans(self, spans: Iterable[prose.Phrase], role: Role = Role.TEXT) -> TextRow:
        return [
            piece
            for span in spans
            for piece in self(
                span.text,
                Role.PATH if span.bold and role == Role.TEXT else role,
                bold=span.bold,
                italic=span.italic,
            )
        ]

    def prose(self, text: str, width: int, role: Role = Role.TEXT) -> list[TextRow]:
        """A lesson's text, with its paragraphs, lists and equations."""
        rows: list[TextRow] = []
        for block in prose.blocks(text):
            ink = Role.ACCENT if block.kind == "equation" and role == Role.TEXT else role
            rows += [[]] * block.gap_before
            rows += self.wrap(self.spans(block.spans, ink), width, self(block.prefix, role))
        return rows

    def flow(self, items: Iterable[TextRow], width: int, gap: str = "   ") -> list[TextRow]:
        """As many whole items on each row as fit."""
        rows: list[TextRow] = []
        for item in items:
            if rows and width_of(rows[-1]) + len(gap) + width_of(item) <= width:
                rows[-1] = rows[-1] + self(gap) + item
            else:
                rows += [item] if width_of(item) <= width else self.wrap(item, width)
        return rows

    def bar(self, share: float, width: int) -> TextRow:
        done = round(min(max(share, 0), 1) * width)
        return self("█" * done, KEY) + self("░" * (width - done), Role.FAINT)


def _words(row: TextRow, room: int) -> Iterable[tuple[TextRow, TextRow]]:
    """Each word, which may change style within, with the spaces before it."""
    gap: TextRow = []
    word: TextRow = []
    rest = prose.tied("".join(segment.text for segment in row), room)
    for text, style, _ in row:
        own, rest = rest[: len(text)], rest[len(text) :]
        for index, part in enumerate(x.replace(prose.TIE, " ") for x in own.split(" ")):
            if index:
                if word:
                    yield gap, word
                    gap, word = [], []
                gap.append(Segment(" ", style))
            for piece in chop_cells(part, room) if cell_len(part) > room else [part]:
                if word and width_of(word) + cell_len(piece) > room:
                    yield gap, word
                    gap, word = [], []
                word += [Segment(piece, style)] if piece else []
    if word:
        yield gap, word
