"""The key: which entries a figure needs, and how they share the rows above the plot."""

from collections import Counter
from dataclasses import dataclass

from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.plots.figure.figure import UNBROKEN, Curve, Figure
from predprey_tui.plots.figure.shading import Shading
from predprey_tui.plots.figure.window import Window
from predprey_tui.plots.look import Look
from predprey_tui.plots.palette import Role
from predprey_tui.plots.terminal.canvas import TextRun, cells

_SAMPLES = {"solid": "─", "bold": "━", "dashed": "╌", "dotted": "┈", "beaded": "┅", "barred": "╍"}
_ASCII_PENS = dict(zip(_SAMPLES, ("*o+x%&=$", "#", "-", ".:,;", ":", "-"), strict=True))
_LONGEST_TAG = 9
GAP = 2


@dataclass(frozen=True)
class KeyEntry:
    """`label` is the layers' own, by which they are found again if the entry does not fit."""

    label: str
    runs: tuple[TextRun, ...]

    @property
    def width(self) -> int:
        return sum(len(text) for text, _ in self.runs)


def ascii_pens(figure: Figure) -> dict[Curve, str]:
    """In ASCII, curves of one style and different colours are drawn in different characters."""
    roles: dict[str, list[Role]] = {style: [] for style in _ASCII_PENS}
    pens = {}
    for curve in figure.curves:
        seen, choices = roles[curve.style], _ASCII_PENS[curve.style]
        if curve.role not in seen:
            seen.append(curve.role)
        pens[curve] = choices[seen.index(curve.role) % len(choices)]
    return pens


def curve_tags(figure: Figure, look: Look) -> dict[str, str]:
    """What to write on the curves that only colour would tell apart, by their labels."""
    pens = ascii_pens(figure)
    strokes = {
        curve.label: pens[curve] if look.ascii else curve.style
        for curve in reversed(figure.curves)
        if curve.label
    }
    counts = Counter(strokes.values())
    tags: dict[str, str] = {}
    numbered = 0
    for label, tag in {c.label: c.short or c.label for c in figure.curves if c.label}.items():
        if counts[strokes[label]] > 1:
            long = len(tag) > _LONGEST_TAG
            numbered += long
            tags[label] = f"({numbered})" if long else tag
    return tags


def entries(
    figure: Figure, window: Window, shading: Shading | None, look: Look, *, short: bool
) -> list[KeyEntry]:
    found: dict[str, KeyEntry] = {}

    def add(label: str, sample: str, role: Role, text: str = "") -> None:
        if label and label not in found:
            found[label] = KeyEntry(label, ((cells(f"{sample} {text or label}", look), role),))

    if figure.field and shading:
        # Words such as "stable spiral" need no heading, but "yes" does.
        name = "" if Kind.SADDLE in figure.field.categories else figure.field.label
        runs = [(cells(f"{name}:", look), Role.TEXT)] if name else []
        for shade in shading.scale:
            runs.append((cells(" " * bool(runs) + shade.glyph, look), shade.role))
            runs += [(f" {shade.label}", Role.TEXT)] if shade.label else []
        found[""] = KeyEntry("", tuple(runs))
        for shade in shading.named:
            add(shade.label, shade.glyph, shade.role)
    pens, tags = ascii_pens(figure), curve_tags(figure, look)
    marks = [mark for mark in figure.marks if not mark.beside and window.holds(mark.x, mark.y)]
    marks = [mark for mark in marks if mark.label]
    for curve in figure.curves:
        if marks and not curve.fit and curve.style not in UNBROKEN and curve.short:
            # A guide with a short name can be labelled on the plot if the key fills up.
            add(marks[0].label, marks[0].glyph, marks[0].role)
        text = curve.short if short and curve.short else curve.label
        tag = tags.get(curve.label, "")
        sample = pens[curve] if look.ascii else _SAMPLES[curve.style]
        # A label shared by several colours stands for the style of line alone.
        shared = any(c.label == curve.label and c.role != curve.role for c in figure.curves)
        sample += "" if tag == text or tag in text.split() else tag
        add(curve.label, sample, Role.TEXT if shared else curve.role, text)
    for points in figure.points:
        add(points.label, points.glyph or ("." if look.ascii else "⠂"), points.role)
    for mark in marks:
        add(mark.label, mark.glyph, mark.role)
    return [entry for entry in found.values() if entry.runs]


def arranged(
    wanted: list[KeyEntry], first_column: int, width: int, most_rows: int
) -> list[tuple[int, int, KeyEntry]]:
    """The column and row of each entry that fits. The first row starts at `first_column`."""
    placed = []
    used = [first_column] + [0] * (most_rows - 1)
    for entry in wanted:
        for row, column in enumerate(used[:most_rows]):
            column += GAP * bool(column)
            if column + entry.width <= width:
                placed.append((column, row, entry))
                used[row] = column + entry.width
                break
    # Against the right edge, the key stands apart from the axis's name.
    return [(column + width - used[row], row, entry) for column, row, entry in placed]
