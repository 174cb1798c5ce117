"""The working as lines for a terminal of a given width."""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import groupby, zip_longest

from rich.cells import cell_len, chop_cells

from predprey_tui.support.text import plain
from predprey_tui.symbolic.typeset.boxes import NO_BREAK, Spell, chain_lines, spaced
from predprey_tui.symbolic.typeset.notation import VALUE_RELATIONS, dressed, on_one_line
from predprey_tui.symbolic.working import Chain, Heading, Phrase, Prose, Section, Table

_INDENT = "   "
_GAP = "  "
_NARROWEST = 20
_LEAST_LAST_COLUMN = 16


class LineKind(Enum):
    TITLE = auto()
    HEADING = auto()
    PROSE = auto()
    FORMULA = auto()


Line = tuple[LineKind, str]
_BLANK: Line = (LineKind.PROSE, "")


def as_text(sections: Iterable[Section], width: int, spell: Spell = str) -> str:
    """`spell` is for a terminal without Unicode: give it `Look.text`."""
    return "".join(f"{text}\n" for x in sections for _, text in section_lines(x, width, spell))


def section_lines(section: Section, width: int, spell: Spell = str) -> list[Line]:
    """It ends with a blank line."""
    width = max(width, _NARROWEST)
    title = _wrapped((section.title,), width, spell)
    lines = [(LineKind.TITLE, x) for x in (*title, spell("═") * max(map(cell_len, title)))]
    for is_chain, blocks in groupby(section.blocks, lambda block: isinstance(block, Chain)):
        room = width - len(_INDENT)
        if is_chain:
            chains = [chain_lines(x, room, spell) for x in blocks if isinstance(x, Chain)]
            lines += [*((LineKind.FORMULA, x and _INDENT + x) for x in spaced(chains)), _BLANK]
            continue
        for block in blocks:
            if isinstance(block, Table):
                lines += [(LineKind.PROSE, _INDENT + x) for x in _table(block, room, spell)]
            elif isinstance(block, Prose):
                lines += [(LineKind.PROSE, x) for x in _wrapped(block.phrase, width, spell)]
            elif isinstance(block, Heading):
                words = _wrapped(block.phrase, width, spell)
                rule = spell("─") * max(map(cell_len, words))
                lines += [(LineKind.HEADING, x) for x in (*words, rule)]
                continue
            lines.append(_BLANK)
    return lines


def _wrapped(phrase: Phrase, width: int, spell: Spell) -> list[str]:
    """A formula is not split between lines unless it is long."""
    text = ""
    for part in phrase:
        if isinstance(part, str):
            words = spell(plain(part))
            text += words.replace(" ", NO_BREAK) if part in VALUE_RELATIONS else words
        else:
            formula = spell(on_one_line(dressed(part)))
            text += formula.replace(" ", NO_BREAK) if len(formula) < min(width, 40) else formula
    lines = [""]
    for word in text.split():
        for piece in chop_cells(word.replace(NO_BREAK, " "), width):
            if lines[-1] and cell_len(lines[-1]) + 1 + cell_len(piece) > width:
                lines.append("")
            lines[-1] += " " * bool(lines[-1]) + piece
    return lines


def _table(table: Table, width: int, spell: Spell) -> Iterator[str]:
    """The widest column gives way until the table fits."""
    rows = [tuple((heading,) for heading in table.headings), *table.rows]
    widths = [
        max(cell_len(_wrapped(cell, 10_000, spell)[0]) for cell in column) or 1
        for column in zip(*rows, strict=True)
    ]
    room = width - len(_GAP) * (len(widths) - 1)
    widths[-1] = min(widths[-1], max(room - sum(widths[:-1]), room // 3, _LEAST_LAST_COLUMN))
    while sum(widths) > room:
        widths[widths.index(max(widths))] -= 1
    for index, row in enumerate(rows):
        cells = [_wrapped(cell, size, spell) for cell, size in zip(row, widths, strict=True)]
        for parts in zip_longest(*cells, fillvalue=""):
            padded = (x + " " * (size - cell_len(x)) for x, size in zip(parts, widths, strict=True))
            yield _GAP.join(padded).rstrip()
        if not index:
            yield _GAP.join(spell("─") * size for size in widths)
