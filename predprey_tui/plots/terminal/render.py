"""Turns a figure into a picture: rows of text in colour roles, for a widget or for stdout."""

from dataclasses import dataclass

from rich.color import Color

from predprey_tui.plots.figure.figure import Axis, Figure
from predprey_tui.plots.figure.shading import shade
from predprey_tui.plots.figure.ticks import Ticks, ticks
from predprey_tui.plots.figure.window import Window
from predprey_tui.plots.look import Look
from predprey_tui.plots.palette import Role, colour
from predprey_tui.plots.terminal import key
from predprey_tui.plots.terminal.canvas import Canvas, TextRun, cells, shortened
from predprey_tui.plots.terminal.labels import write_labels
from predprey_tui.plots.terminal.layers import Painter

_LEAST_WIDTH, _LEAST_HEIGHT = 16, 4
# From this height the numbers of the x axis get a row of their own; below it they sit in the line.
_ROOMY_HEIGHT = 18
_LEAST_MARGIN = 5


@dataclass(frozen=True)
class Area:
    """The cells inside the frame."""

    left: int = 0
    top: int = 0
    width: int = 0
    height: int = 0


@dataclass(frozen=True)
class Picture:
    """Every row fills the whole width. Columns and rows count from the picture's top left."""

    rows: tuple[tuple[TextRun, ...], ...]
    window: Window
    area: Area
    look: Look

    def point_at(self, column: int, row: int) -> tuple[float, float] | None:
        """Round numbers near a cell's centre; None outside the frame."""
        area = self.area
        column, row = column - area.left, row - area.top
        if not (0 <= column < area.width and 0 <= row < area.height):
            return None
        across, up = 1 / max(area.width - 1, 1), 1 / max(area.height - 1, 1)
        return (
            self.window.x.round_value(column * across, across / 8),
            self.window.y.round_value(1 - row * up, up / 8),
        )

    def cell_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The column and row that show a point; None if it is out of view."""
        cell = self.window.cell(x, y, self.area.width, self.area.height)
        return cell and (cell[0] + self.area.left, cell[1] + self.area.top)

    def text(self) -> str:
        return "\n".join("".join(text for text, _ in row).rstrip() for row in self.rows)

    def ansi(self) -> str:
        """The text with colour codes, if the look has colours."""
        if self.look.colours == "none":
            return self.text()
        codes = {x: Color.parse(colour(x, self.look) or "default").get_ansi_codes() for x in Role}
        rows = ("".join(f"\x1b[{';'.join(codes[x])}m{text}" for text, x in r) for r in self.rows)
        return "\n".join(row.rstrip() + "\x1b[0m" for row in rows)


def render(
    figure: Figure, width: int, height: int, look: Look, previous: Picture | None = None
) -> Picture:
    """Draws at any size. Given the last picture of the same view, the axes hold still."""
    canvas = Canvas(max(width, 0), max(height, 0))
    window = figure.window(previous.window if previous else None)
    if width < _LEAST_WIDTH or height < _LEAST_HEIGHT:
        canvas.write(0, canvas.height // 2, "Too small to plot", Role.AXIS)
        return Picture(canvas.rows(), window, Area(), look)
    if figure.empty and figure.note:
        write_labels(Painter(canvas, window, look), Figure(note=figure.note), set())
        return Picture(canvas.rows(), window, Area(), look)

    roomy = height >= _ROOMY_HEIGHT
    y_ticks = ticks(window.y, min((height - 3) / 2, 3 + height // 5))
    shading = shade(figure.field) if figure.field else None
    # A map cannot be read without its key, so there the key may take more rows.
    needs_key = bool(shading) or figure.needs_key
    key_rows = max(1 + roomy + (height >= 30), (height - 1) // 3 * needs_key)
    for short in (False, True):
        entries = key.entries(figure, window, shading, look, short=short)
        room = width * key_rows - sum(entry.width + key.GAP for entry in entries)
        y_name = _axis_name(figure.y, y_ticks, min(max(room, width // 3), width * 3 // 5), look)
        placed = key.arranged(entries, len(y_name), width, key_rows)
        if len(placed) == len(entries):
            break
    top = 1 + max((row for _, row, _ in placed), default=0)
    if previous and top < previous.area.top <= key_rows:
        top = previous.area.top
    left = max(_LEAST_MARGIN, 1 + max(map(len, y_ticks.labels)))
    if previous and left < previous.area.left <= width // 4:
        left = previous.area.left
    area = Area(left, top, width - left, height - top - 1 - roomy)

    canvas.write(0, 0, y_name, Role.TEXT)
    for column, row, entry in placed:
        for text, role in entry.runs:
            canvas.write(column, row, text, role)
            column += len(text)
    _draw_y_axis(canvas, area, window, y_ticks, look)
    _draw_x_axis(canvas, area, window, figure.x, look, roomy=roomy)
    painter = Painter(canvas.part(area.left, area.top, area.width, area.height), window, look)
    painter.paint(figure, shading)
    write_labels(painter, figure, {entry.label for _, _, entry in placed})
    return Picture(canvas.rows(), window, area, look)


def _axis_name(axis: Axis, marks: Ticks, width: int, look: Look) -> str:
    """The name with its unit, or as much of that as fits. An offset is never left out."""
    offset, log = cells(marks.offset, look), "log" * axis.log
    for label in filter(None, (axis.label, axis.short)):
        for notes in ([axis.unit, log], [log]):
            note = ", ".join(filter(None, notes))
            text = cells(label + marks.offset + f" ({note})" * bool(note), look)
            if len(text) <= width:
                return text
    ending = offset + " (log)" * axis.log
    name = shortened(cells(axis.short or axis.label, look), max(width - len(ending), 1), look)
    return (name + ending).strip()


def _draw_y_axis(canvas: Canvas, area: Area, window: Window, marks: Ticks, look: Look) -> None:
    for row in range(area.top, area.top + area.height):
        canvas.write(area.left - 1, row, look.text("│"), Role.AXIS)
    for value, label in zip(marks.values, marks.labels, strict=True):
        row = area.top + round((1 - window.y.fraction(value)) * (area.height - 1))
        canvas.write(0, row, (label + look.text("┤")).rjust(area.left), Role.AXIS)


def _draw_x_axis(
    canvas: Canvas, area: Area, window: Window, axis: Axis, look: Look, *, roomy: bool
) -> None:
    row = area.top + area.height
    most = min(area.width // 7, 4 + area.width // 16)
    if (longest := max(map(len, ticks(window.x, most).labels))) > 4:
        most = area.width // (longest + 4)
    # The axis's name may hide some numbers, and one alone gives no scale.
    for denser in (1, 2, 4):
        canvas.write(area.left - 1, row, look.text("└" + "─" * area.width), Role.AXIS)
        marks = ticks(window.x, most * denser)
        if _write_x_numbers(canvas, area, window, axis, marks, look, roomy=roomy) > 1 or roomy:
            return


def _write_x_numbers(
    canvas: Canvas, area: Area, window: Window, axis: Axis, marks: Ticks, look: Look, *, roomy: bool
) -> int:
    """Also the axis's name. Gives how many numbers found room."""
    row, written = area.top + area.height, 0
    least = min(len(cells(axis.short or axis.label, look)), area.width // 2)
    name = _axis_name(axis, marks, max(area.width // (2 if roomy else 3), least), look)
    name = f" {name}" if name else ""
    name_column = max(canvas.width - len(name), 0)
    # The name ends the line itself: with a row of numbers below, it then hides none of them.
    end = canvas.width if roomy else name_column
    free = 0 if roomy else area.left
    for value, label in zip(marks.values, marks.labels, strict=True):
        column = area.left + round(window.x.fraction(value) * (area.width - 1))
        start = min(
            max(column - len(label) // 2, 0 if roomy else area.left), canvas.width - len(label)
        )
        if roomy:
            canvas.write(column, row, look.text("┬"), Role.AXIS)
        if free <= start <= end - len(label):
            canvas.write(start, row + roomy, label + " ", Role.AXIS)
            if start > area.left:
                # Right against a number, the line would read as a minus sign.
                canvas.write(start - 1, row + roomy, " ", Role.AXIS)
            free, written = start + len(label) + 1, written + 1
    canvas.write(name_column, row, name, Role.TEXT)
    return written
