"""Draws a figure's layers inside the frame, from the faintest to the most important."""

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.figure import clipping
from predprey_tui.plots.figure.directions import arrow_angles, arrowheads
from predprey_tui.plots.figure.figure import (
    UNBROKEN,
    Arrows,
    Curve,
    Figure,
    Heatmap,
    Points,
    Rule,
    Style,
)
from predprey_tui.plots.figure.shading import Shading, cell_edges
from predprey_tui.plots.figure.window import Window
from predprey_tui.plots.look import Look
from predprey_tui.plots.palette import Role
from predprey_tui.plots.terminal import raster
from predprey_tui.plots.terminal.canvas import ROLE_INDEX, SPACE, Canvas, cells
from predprey_tui.plots.terminal.key import ascii_pens
from predprey_tui.plots.terminal.strokes import ascii_stroke, braille_stroke

# What a cell holds, in the order in which it may be written over.
EMPTY, BACKGROUND, GUIDE, LINE, TEXT = range(5)

# Clockwise on the screen, from the right.
_ARROWS = {False: "→↘↓↙←↖↑↗", True: ">v<^"}
_ARROWHEADS = "▶▼◀▲"
_ARROWHEAD_SPACING = 22


class Painter:
    def __init__(self, area: Canvas, window: Window, look: Look) -> None:
        self.area, self.window, self.look = area, window, look
        self.weight = np.zeros(area.codes.shape, dtype=np.uint8)
        # The cells of each labelled layer, for writing its label nearby.
        self.cells_of: dict[str, NDArray[np.bool_]] = {}
        self._dots = np.zeros(area.codes.shape, dtype=np.uint32)

    def paint(self, figure: Figure, shading: Shading | None) -> None:
        if figure.field and shading:
            self._field(figure.field, shading)
        for rule in figure.rules:
            self._rule(rule)
        pens = ascii_pens(figure)
        paths = {
            curve: self._in_cells(clipping.clipped(curve.x, curve.y, self.window))
            for curve in figure.curves
        }

        def depth(curve: Curve) -> tuple[bool, bool, float]:
            """The trajectory is on top; then a short line is above one that could bury it."""
            is_broken = curve.style not in UNBROKEN
            return is_broken, curve.role != Role.PATH, np.abs(paths[curve].moves()).sum()

        for curve in sorted(figure.curves, key=depth)[::-1]:
            self._stroke(paths[curve], curve.style, pens[curve], curve)
        for curve in figure.curves:
            if curve.arrows:
                self._arrowheads(paths[curve], curve.role)
        for points in reversed(figure.points):
            self._points(points)
        for mark in reversed(figure.marks):
            if cell := self.cell(mark.x, mark.y):
                self.put(*cell, cells(mark.glyph, self.look)[:1], mark.role)
        if figure.arrows:
            self._arrows(figure.arrows)

    def cell(self, x: float, y: float) -> tuple[int, int] | None:
        return self.window.cell(x, y, self.area.width, self.area.height)

    def put(self, column: int, row: int, text: str, role: Role) -> None:
        self.area.write(column, row, text, role)
        self.weight[row, column : column + len(text)] = TEXT

    def _in_cells(self, path: clipping.Polyline) -> clipping.Polyline:
        last_row = self.area.height - 1
        return path.scaled(self.area.width - 1, -last_row, last_row * 1j)

    def _stroke(
        self,
        path: clipping.Polyline,
        style: Style,
        pen: str,
        layer: Curve | Points,
        *,
        as_text: bool = False,
    ) -> None:
        if not len(path.points):
            return
        size = self.area.width, self.area.height
        weight = TEXT if as_text else LINE if style in UNBROKEN else GUIDE
        if as_text or self.look.ascii:
            codes = ascii_stroke(path, style, pen, *size)
            inked = codes > 0
        else:
            dots = braille_stroke(path, style, *size)
            inked = dots > 0
            # Lines of one weight share a cell; a weightier line takes it for itself.
            self._dots[inked & (self.weight != weight)] = 0
            self._dots |= dots
            codes = self._dots + raster.BLANK
        np.copyto(self.area.codes, codes, where=inked)
        self.area.roles[inked], self.weight[inked] = ROLE_INDEX[layer.role], weight
        self.cells_of[layer.label] = inked

    def _points(self, points: Points) -> None:
        path = self._in_cells(clipping.visible_points(points.x, points.y, self.window))
        pen = cells(points.glyph or ".", self.look)[:1] or "?"
        self._stroke(path, "solid", pen, points, as_text=bool(points.glyph))

    def _rule(self, rule: Rule) -> None:
        upright = rule.axis == "x"
        x, y = (rule.at, self.window.y.low) if upright else (self.window.x.low, rule.at)
        if cell := self.cell(x, y):
            place = np.s_[:, cell[0]] if upright else np.s_[cell[1], :]
            glyph = "┊" if upright else "┈"
            if not self.look.ascii and not upright:
                # Braille puts the line at its true height within the row, as it does the curves.
                height = (1 - self.window.y.fraction(y)) * (self.area.height - 1) - cell[1]
                glyph = "⠁⠂⠄⡀"[min(max(round(height * 4 + 1.5), 0), 3)]
            self.area.codes[place] = ord(self.look.text(glyph))
            self.area.roles[place] = ROLE_INDEX[rule.role]
            self.weight[place] = BACKGROUND

    def _field(self, field: Heatmap, shading: Shading) -> None:
        if not field.values.size:
            return
        across, up = np.linspace(0, 1, self.area.width), np.linspace(1, 0, self.area.height)
        columns = np.searchsorted(cell_edges(field.x, self.window.x), across)
        rows = np.searchsorted(cell_edges(field.y, self.window.y), up)
        index = np.pad(shading.index, 1, constant_values=-1)[np.ix_(rows, columns)]
        glyphs = [ord(self.look.text(shade.glyph)) for shade in shading.shades]
        self.area.codes[:] = np.array([*glyphs, SPACE])[index]
        self.area.roles[:] = np.array([*(ROLE_INDEX[s.role] for s in shading.shades), 0])[index]
        self.weight[index >= 0] = BACKGROUND

    def _arrowheads(self, path: clipping.Polyline, role: Role) -> None:
        spacing = max(_ARROWHEAD_SPACING, self.area.width / 2)
        for point, angle in arrowheads(path.scaled(1, 2), spacing):
            head = self.look.text(_ARROWHEADS[round(angle * 2 / np.pi) % 4])
            self.put(round(point.real), round(point.imag / 2), head, role)

    def _arrows(self, arrows: Arrows) -> None:
        width, height = self.area.width, self.area.height
        if not arrows.dx.size or width < 8 or height < 4:
            return
        columns = _lattice(width, max(7, width // 12))
        rows = _lattice(height, max(3, height // 10))
        across, up = columns / (width - 1), 1 - rows / (height - 1)
        angles = arrow_angles(arrows, self.window, across, up, 2 * height / width)
        glyphs = _ARROWS[self.look.ascii]
        taken = self.weight > EMPTY
        for row, row_angles in zip(rows.tolist(), angles.tolist(), strict=True):
            row_taken = taken[row].tolist()
            for column, angle in zip(columns.tolist(), row_angles, strict=True):
                if angle == angle and not any(row_taken[max(column - 1, 0) : column + 2]):
                    glyph = glyphs[round(angle * len(glyphs) / (2 * np.pi)) % len(glyphs)]
                    self.area.write(column, row, glyph, Role.FAINT)


def _lattice(size: int, spacing: int) -> NDArray[np.intp]:
    return np.arange((size - 1) % spacing // 2 or spacing // 2, size, spacing)
