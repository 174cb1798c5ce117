"""Writes labels and the note inside the frame, where they hide least."""

import textwrap

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.figure.figure import Figure, Mark, Rule
from predprey_tui.plots.palette import Role
from predprey_tui.plots.terminal.canvas import cells, shortened
from predprey_tui.plots.terminal.key import curve_tags
from predprey_tui.plots.terminal.layers import BACKGROUND, TEXT, Painter

# The cost of covering a cell, by what it holds: nothing, background, a guide, a line, text.
_COSTS = np.array([0, 0.02, 1, 6, 1000])
_TOO_COSTLY = 1000
_NEAR_ANOTHER_LINE = 0.4
_BESIDE_TEXT = 2.5


def write_labels(painter: Painter, figure: Figure, in_key: set[str]) -> None:
    """Labels what the key leaves out, and the curves that only colour would tell apart."""
    if figure.note:
        _write_note(painter, figure.note, centred=figure.empty)
    for mark in figure.marks:
        if mark.label and mark.beside:
            _label_mark(painter, mark)
    for rule in figure.rules:
        if rule.label:
            _label_rule(painter, rule)
    tags = curve_tags(figure, painter.look)
    roles = {points.label: points.role for points in figure.points}
    roles |= {curve.label: curve.role for curve in reversed(figure.curves)}
    shorts = {curve.label: curve.short for curve in figure.curves}
    for label, inked in reversed(painter.cells_of.items()):
        text = tags.get(label, "") if label in in_key else shorts.get(label) or label
        if text:
            _write_near(painter, inked, text, roles[label], most_cost=6.5)
    written = set(in_key)
    for mark in figure.marks:
        if mark.label and not mark.beside and mark.label not in written:
            written.add(mark.label)
            _label_mark(painter, mark, most_cost=3)


def _label_mark(painter: Painter, mark: Mark, most_cost: float = _TOO_COSTLY) -> None:
    if not (cell := painter.cell(mark.x, mark.y)):
        return
    column, row = cell
    text = cells(mark.label, painter.look)
    size = len(text)
    centred = min(max(column - size // 2, 0), painter.area.width - size)
    places = [(column + 2, row), (column - size - 1, row), (column + 1, row), (column - size, row)]
    places += [(left, row + step) for left in (centred, column + 1) for step in (-1, 1)]
    # A mark with no glyph is a caption, which belongs on the spot itself.
    if not mark.glyph:
        places = [(centred + x, row + y) for y in (0, -1, 1) for x in (0, -1, 1, -2, 2, -3, 3)]
    if mark.between:
        last_row = painter.area.height - 1
        bottom, top = ((1 - painter.window.y.fraction(y)) * last_row for y in mark.between)
        places = [place for place in places if top < place[1] < bottom - 0.5]
    written = _write_at_best(painter, places, text, mark.role, most_cost)
    if written and mark.glyph and written[1] == row:
        # On a map, a shade between the mark and its label would read as part of either.
        gap = column + (1 if written[0] > column else -1)
        if painter.weight[row, gap] == BACKGROUND:
            painter.put(gap, row, " ", mark.role)


def _label_rule(painter: Painter, rule: Rule) -> None:
    window, width = painter.window, painter.area.width
    text = cells(rule.label, painter.look)
    if rule.axis == "y" and (cell := painter.cell(window.x.low, rule.at)):
        lefts = range(width - len(text), -1, -3)
        places = [(left, cell[1] + step) for step in (0, -1, 1) for left in lefts]
    elif rule.axis == "x" and (cell := painter.cell(rule.at, window.y.low)):
        sides = cell[0] + 1, cell[0] - len(text)
        places = [(left, row) for row in range(painter.area.height) for left in sides]
    else:
        return
    _write_at_best(painter, places, text, rule.role, _TOO_COSTLY)


def _write_at_best(
    painter: Painter, places: list[tuple[int, int]], text: str, role: Role, most_cost: float
) -> tuple[int, int] | None:
    """Writes at the first of the places that hide least, and gives that place."""
    costs = _covering_costs(_cell_costs(painter).round(), len(text))
    rows, columns = costs.shape
    places = [(left, row) for left, row in places if 0 <= left < columns and 0 <= row < rows]
    if places:
        left, row = min(places, key=lambda place: costs[place[1], place[0]])
        if costs[row, left] < most_cost:
            painter.put(left, row, text, role)
            return left, row
    return None


def _write_near(
    painter: Painter, inked: NDArray[np.bool_], label: str, role: Role, most_cost: float
) -> None:
    """Writes touching these cells, clear of other lines, and towards the right."""
    text = cells(label, painter.look)
    size = len(text)
    if not 0 < size <= painter.area.width:
        return
    others = _spread((painter.weight > 1) & ~inked)
    costs = _covering_costs(_cell_costs(painter) + others * _NEAR_ANOTHER_LINE, size)
    costs[_covering_costs(_spread(inked).astype(float), size) == 0] = np.inf
    costs -= np.linspace(0, 0.3, costs.shape[1])
    row, left = divmod(int(costs.argmin()), costs.shape[1])
    if costs[row, left] < most_cost:
        painter.put(left, row, text, role)


def _write_note(painter: Painter, note: str, *, centred: bool) -> None:
    width, height = painter.area.width, painter.area.height
    lines = textwrap.wrap(cells(note, painter.look), max(width - 2, 1))
    most = height if centred else max(height // 3, 1)
    if len(lines) > most:
        lines[most - 1 :] = [shortened(" ".join(lines[most - 1 :]), width, painter.look)]
    if not lines:
        return
    size = max(map(len, lines))
    left, top = (width - size) // 2, (height - len(lines)) // 2
    if not centred:
        across = _covering_costs(_COSTS[painter.weight], size)
        costs = _covering_costs(across.T, len(lines)).T[:, ::-1]
        top, from_right = divmod(int(costs.round(3).argmin()), costs.shape[1])
        left = width - size - from_right
    for row, line in enumerate(lines, top):
        painter.put(left, row, line, Role.TEXT if centred else Role.WARNING)


def _cell_costs(painter: Painter) -> NDArray[np.float64]:
    """Words must not run together, so the cells on each side of text are costly too."""
    costs, is_text = _COSTS[painter.weight], painter.weight == TEXT
    costs[:, 1:] += is_text[:, :-1] * _BESIDE_TEXT
    costs[:, :-1] += is_text[:, 1:] * _BESIDE_TEXT
    return costs


def _covering_costs(costs: NDArray[np.float64], size: int) -> NDArray[np.float64]:
    """For each cell that text of this size can start at, the cost of the cells that it covers."""
    totals = np.zeros((costs.shape[0], costs.shape[1] + 1))
    np.cumsum(costs, axis=1, out=totals[:, 1:])
    return totals[:, size:] - totals[:, : max(totals.shape[1] - size, 0)]


def _spread(inked: NDArray[np.bool_]) -> NDArray[np.bool_]:
    wide = np.pad(inked, 1)
    return inked | wide[:-2, 1:-1] | wide[2:, 1:-1] | wide[1:-1, :-2] | wide[1:-1, 2:]
