"""Formulas in two dimensions: stacked fractions and matrices, broken to fit a width."""

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from predprey_tui.expressions import Apply, Name, Node
from predprey_tui.models.terms import operands
from predprey_tui.symbolic.typeset.notation import addends, dressed, is_negative, on_one_line
from predprey_tui.symbolic.working import BRACKETS, Chain, Matrix

Spell = Callable[[str], str]
"""Turns text into what the terminal can show."""

NO_BREAK = "\0"
_LONGEST_HANG = 12  # Later lines start under the first relation, if that is no further in.
_SIGNS = {"+": "+", "-": "−", "": ""}
_COLUMN_GAP = "   "
_UNLIMITED = 10_000


@dataclass(frozen=True)
class Box:
    lines: tuple[str, ...]
    baseline: int = 0

    @property
    def width(self) -> int:
        return max(map(len, self.lines))


def beside(*boxes: Box | str) -> Box:
    parts = [Box((box,)) if isinstance(box, str) else box for box in boxes]
    above = max(box.baseline for box in parts)
    below = max(len(box.lines) - box.baseline for box in parts)
    columns = [
        [
            (box.lines[row] if 0 <= row < len(box.lines) else "").ljust(box.width)
            for row in range(box.baseline - above, box.baseline + below)
        ]
        for box in parts
    ]
    return Box(tuple(map("".join, zip(*columns, strict=True))), above)


def chain_lines(chain: Chain, width: int, spell: Spell) -> list[str]:
    first = _terms(dressed(chain.first), width, spell)
    hang = beside(*first).width if beside(*first).width <= min(_LONGEST_HANG, width // 4) else 1
    rows = _Rows(width, hang)
    rows.add(first)
    room = width - hang - len(" >= + ")
    for relation, member in chain.links:
        lead = spell(f" {relation} ")
        if not isinstance(member, Matrix):
            head, *tail = _terms(dressed(member), room, spell)
            rows.add([beside(lead, head), *tail])
        elif (box := _matrix(member, spell)).width + len(lead) <= width - hang:
            rows.add([beside(lead, box)])
        else:
            rows.add([Box((lead,)), *(Box((word,)) for word in ("the matrix", " with"))])
            rows.add_lines(_by_entries(on_one_line(chain.first), member, width, spell))
    return rows.lines()


class _Rows:
    """Fills rows from the left. A group of boxes stays on one row if any row can hold it."""

    def __init__(self, width: int, hang: int) -> None:
        self._width, self._hang = width, hang
        self._rows: list[Box] = []
        self._is_open = False

    def add(self, group: Sequence[Box]) -> None:
        whole = beside(*group)
        if len(group) > 1 and whole.width > self._width - self._hang:
            self._is_open = self._is_open and self._rows[-1].width <= self._hang
            for box in group:
                self.add([box])
        elif self._is_open and self._rows[-1].width + whole.width <= self._width:
            self._rows[-1] = beside(self._rows[-1], whole)
        else:
            indent = min(self._hang, max(self._width - whole.width, 0)) if self._rows else 0
            self._rows.append(beside(" " * indent, whole))
            self._is_open = True

    def add_lines(self, lines: Sequence[str]) -> None:
        self._rows.append(Box(tuple(lines)))
        self._is_open = False

    def lines(self) -> list[str]:
        return spaced([row.lines for row in self._rows])


def spaced(groups: Sequence[Sequence[str]]) -> list[str]:
    """One under another, with a gap beside any that is tall."""
    lines: list[str] = []
    for index, group in enumerate(groups):
        if index and max(len(group), len(groups[index - 1])) > 1:
            lines.append("")
        lines += (line.rstrip() for line in group)
    return lines


def _terms(node: Node, room: int, spell: Spell) -> list[Box]:
    """If one fraction of a sum is stacked, so are the others."""
    boxes, parts = [], list(addends(node))
    stacks = any(_is_tall(term) for _, term in parts)
    for index, (sign, term) in enumerate(parts):
        head, *tail = _term(term, room, spell) if stacks else _flat(term, room, spell)
        is_bar = isinstance(term, Apply) and term.op == "/" and stacks
        lead = f" {_SIGNS[sign]} " if index else _SIGNS[sign] + " " * (is_bar and bool(sign))
        boxes += [beside(spell(lead), head), *tail]
    return boxes


def _is_tall(node: Node) -> bool:
    """A fraction of two letters stays on one line, and so does one in a root or a function."""
    if not isinstance(node, Apply):
        return False
    if node.op == "/":
        return any(isinstance(x, Apply) for x in node.args)
    return node.op in ("+", "-", "*", "neg", BRACKETS) and any(map(_is_tall, node.args))


def _term(node: Node, room: int, spell: Spell) -> list[Box]:
    match node:
        case Apply("/", parts):
            top, bottom = (_broken(spell(on_one_line(part)), room) for part in parts)
            size = max(map(len, top + bottom))
            lines = (*top, spell("─") * size, *bottom)
            return [Box(tuple(line.center(size) for line in lines), len(top))]
        case Apply(op, (inner,)) if op == BRACKETS and _is_tall(inner):
            box = _bracketed(inner, spell)
        case Apply("*") if _is_tall(node):
            factors = [_factor(x, spell) for x in operands(node, "*")]
            box = beside(*[part for factor in factors for part in (" ", factor)][1:])
        case _:
            return _flat(node, room, spell)
    return [box] if box.width <= room else _flat(node, room, spell)


def _factor(node: Node, spell: Spell) -> Box:
    if len(list(addends(node))) > 1 or is_negative(node):
        return _bracketed(node, spell)
    return beside(*_term(node, _UNLIMITED, spell))


def _bracketed(node: Node, spell: Spell) -> Box:
    inner = beside(*_terms(node, _UNLIMITED, spell))
    if len(inner.lines) == 1:
        return beside("(", inner, ")")
    left, right = (
        Box(tuple(map(spell, top + "│" * (len(inner.lines) - 2) + bottom)), inner.baseline)
        for top, bottom in (("╭", "╰"), ("╮", "╯"))
    )
    return beside(left, " ", inner, " ", right)


def _flat(node: Node, room: int, spell: Spell) -> list[Box]:
    head, *tail = _broken(spell(on_one_line(node)), room)
    return [Box((head,)), *(Box((f" {line}",)) for line in tail)]


def _broken(text: str, room: int) -> list[str]:
    """Before a sign if that can be, and otherwise between factors."""
    room = max(room, 4)
    pieces = re.split(r" (?=[-+−] )", text)
    glued = " ".join(x.replace(" ", NO_BREAK) if len(x) <= room else x for x in pieces)
    lines = textwrap.wrap(glued, room, break_on_hyphens=False)
    return [line.replace(NO_BREAK, " ") for line in lines] or [""]


def _matrix(matrix: Matrix, spell: Spell) -> Box:
    cells = [[beside(*_terms(dressed(x), _UNLIMITED, spell)) for x in row] for row in matrix.rows]
    widths = [max(cell.width for cell in column) for column in zip(*cells, strict=True)]
    rows = [beside(*_centred(row, widths)).lines for row in cells]
    inside = sum(widths) + len(_COLUMN_GAP) * (len(widths) - 1)
    lines = ["", *spaced(rows), ""]
    sides = ["┌┐", *["││"] * (len(lines) - 2), "└┘"]
    framed = [
        f"{ends[0]} {x.ljust(inside)} {ends[1]}" for x, ends in zip(lines, sides, strict=True)
    ]
    return Box(tuple(map(spell, framed)), (len(framed) - 1) // 2)


def _centred(row: Sequence[Box], widths: Sequence[int]) -> Iterator[Box | str]:
    for index, (cell, width) in enumerate(zip(row, widths, strict=True)):
        spare = width - cell.width
        yield _COLUMN_GAP * bool(index) + " " * (spare // 2)
        yield cell
        yield " " * (spare - spare // 2)


def _by_entries(name: str, matrix: Matrix, width: int, spell: Spell) -> list[str]:
    comma = "," * (len(matrix.rows) > 9)
    chains = [
        Chain(Name(f"{name}{i}{comma}{j}"), (("=", entry),))
        for i, row in enumerate(matrix.rows, 1)
        for j, entry in enumerate(row, 1)
    ]
    return [f"  {line}" for line in spaced([chain_lines(x, width - 2, spell) for x in chains])]
