"""A figure as a vector drawing for a report: dark on white, at full resolution."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from html import escape

import numpy as np

from predprey_tui.plots.figure import clipping
from predprey_tui.plots.figure.directions import arrow_angles, arrowheads
from predprey_tui.plots.figure.figure import (
    DASHES,
    THICK,
    Arrows,
    Axis,
    Curve,
    Figure,
    Glyph,
    Heatmap,
    Rule,
)
from predprey_tui.plots.figure.shading import Shading, cell_edges, shade
from predprey_tui.plots.figure.ticks import Ticks, ticks
from predprey_tui.plots.look import Look
from predprey_tui.plots.palette import Role, colour
from predprey_tui.support.text import plain

_WIDTH = 720
_LEFT, _TOP, _PLOT_WIDTH, _PLOT_HEIGHT = 76, 40, 620, 380
_BOTTOM = _TOP + _PLOT_HEIGHT
_LINE_HEIGHT, _CHAR_WIDTH, _DOT = 20, 7.5, 2

_SHAPES: dict[str, str] = {
    Glyph.STABLE: '<circle r="5"/>',
    Glyph.UNSTABLE: '<circle r="5" fill="white"/>',
    Glyph.SADDLE: '<path d="M-5-5L5 5M-5 5L5-5" stroke-width="2"/>',
    Glyph.CENTER: '<circle r="5.5" fill="white"/><circle r="1.5"/>',
    Glyph.DEGENERATE: '<path d="M0-6L6 0L0 6L-6 0Z" fill="white"/>',
    Glyph.CURRENT: '<path d="M0-6L6 0L0 6L-6 0Z"/>',
    Glyph.START: '<path d="M-4-4H4V4H-4Z"/>',
    Glyph.POINT: '<circle r="2.5"/>',
    Glyph.OBSERVED: '<circle r="3" fill="white"/>',
    "": '<circle r="1" stroke="none"/>',
}
_ARROWHEAD = '<path d="M5 0L-5 4V-4Z" stroke="none"/>'
_ARROW = '<path d="M-7 0H7M3-3L7 0L3 3" fill="none" stroke-width="1"/>'
_SWATCH = '<path d="M-7-7H7V7H-7Z" stroke="none" opacity="0.7"/>'


def as_svg(*figures: Figure, caption: Sequence[str] = ()) -> str:
    """One document, with the figures one below the other."""
    groups, height = [], 0
    for figure in figures:
        drawing = _Drawing(figure)
        groups += [f'<g transform="translate(0 {height})">', *drawing.elements(), "</g>"]
        height += drawing.bottom + _LINE_HEIGHT
    for line in caption:
        # No line ends between a setting and its value.
        for row in textwrap.wrap(line.replace(" = ", "\xa0=\xa0"), int(_PLOT_WIDTH / _CHAR_WIDTH)):
            groups.append(
                _text(complex(_LEFT, height + _LINE_HEIGHT / 4), row.replace("\xa0", " "))
            )
            height += _LINE_HEIGHT
    title = "; ".join(figure.title for figure in figures)
    description = " ".join(figure.description for figure in figures)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}"'
        f' viewBox="0 0 {_WIDTH} {height}" role="img" font-family="sans-serif" font-size="13"'
        ' stroke-linecap="round" stroke-linejoin="round">',
        f"<title>{_escaped(title)}</title><desc>{_escaped(description)}</desc>",
        f'<rect width="{_WIDTH}" height="{height}" fill="white"/>',
        *groups,
        "</svg>\n",
    ]
    return "\n".join(lines)


class _Drawing:
    def __init__(self, figure: Figure) -> None:
        self.figure, self.window = figure, figure.window()
        self.shading = shade(figure.field) if figure.field else None
        self.bottom = _BOTTOM + 50

    def elements(self) -> Iterator[str]:
        yield _text(complex(_LEFT, 24), self.figure.title, more='font-size="16"')
        yield from (*self._layers(), *self._frame(), *self._key())
        for line in textwrap.wrap(self.figure.note, int(_PLOT_WIDTH / _CHAR_WIDTH)):
            self.bottom += _LINE_HEIGHT
            yield _text(complex(_LEFT, self.bottom), line, Role.WARNING)

    def _layers(self) -> Iterator[str]:
        figure = self.figure
        if figure.field and self.shading:
            yield from self._field(figure.field, self.shading)
        if figure.arrows and figure.arrows.dx.size:
            yield from self._arrows(figure.arrows)
        for rule in figure.rules:
            yield from self._rule(rule)
        for curve in reversed(figure.curves):
            yield from self._curve(curve)
        for points in reversed(figure.points):
            seen = _on_page(clipping.visible_points(points.x, points.y, self.window)).points
            for point in np.unique(seen.round(1)):
                yield _shape(point, _glyph(points.glyph), points.role)
        for mark in reversed(figure.marks):
            for point in _on_page(clipping.visible_points([mark.x], [mark.y], self.window)).points:
                if not mark.glyph:
                    yield _text(point, mark.label, mark.role, "middle")
                    continue
                yield _shape(point, _glyph(mark.glyph), mark.role)
                if mark.beside:
                    yield _label(point, mark.label, mark.role)

    def _curve(self, curve: Curve) -> Iterator[str]:
        path = clipping.thinned(_on_page(clipping.clipped(curve.x, curve.y, self.window)), 0.3)
        if len(path.points):
            yield _line(_moves(path), curve.role, curve.style)
        for point, angle in arrowheads(path, 260) if curve.arrows else ():
            yield _shape(point, _ARROWHEAD, curve.role, angle)

    def _rule(self, rule: Rule) -> Iterator[str]:
        x, y = self.window.x, self.window.y
        across = rule.axis == "y"
        ends = ([x.low, x.high], [rule.at] * 2) if across else ([rule.at] * 2, [y.low, y.high])
        if len((path := _on_page(clipping.clipped(*ends, self.window))).points) == 2:
            yield _line(_moves(path), rule.role, "dotted", 1.2)
            yield _label(path.points[1] + 22j * (not across), rule.label, rule.role)

    def _arrows(self, arrows: Arrows) -> Iterator[str]:
        across, up = (np.arange(16) + 0.5) / 16, (np.arange(10) + 0.5) / 10
        angles = arrow_angles(arrows, self.window, across, up, _PLOT_HEIGHT / _PLOT_WIDTH)
        for row, column in np.argwhere(np.isfinite(angles)):
            point = complex(_LEFT + across[column] * _PLOT_WIDTH, _BOTTOM - up[row] * _PLOT_HEIGHT)
            yield _shape(point, _ARROW, Role.FAINT, angles[row, column])

    def _field(self, field: Heatmap, shading: Shading) -> Iterator[str]:
        x = _LEFT + cell_edges(field.x, self.window.x).clip(0, 1) * _PLOT_WIDTH
        y = _BOTTOM - cell_edges(field.y, self.window.y).clip(0, 1) * _PLOT_HEIGHT
        for index, tone in enumerate(shading.shades):
            moves = "".join(
                f"M{x[column]:.1f} {y[row]:.1f}H{x[column + 1]:.1f}V{y[row + 1]:.1f}"
                f"H{x[column]:.1f}Z"
                for row, column in np.argwhere(shading.index == index)
            )
            if moves:
                yield f'<path d="{moves}" fill="{_colour(tone.role)}" opacity="0.7"/>'

    def _frame(self) -> Iterator[str]:
        moves = f"M{_LEFT} {_TOP}V{_BOTTOM}h{_PLOT_WIDTH}"
        across, up = ticks(self.window.x, 9), ticks(self.window.y, 8)
        for value, label in zip(across.values, across.labels, strict=True):
            x = _LEFT + self.window.x.fraction(value) * _PLOT_WIDTH
            moves += f"M{x:.1f} {_BOTTOM}v5"
            yield _text(complex(x, _BOTTOM + 20), label, anchor="middle")
        for value, label in zip(up.values, up.labels, strict=True):
            y = _BOTTOM - self.window.y.fraction(value) * _PLOT_HEIGHT
            moves += f"M{_LEFT} {y:.1f}h-5"
            yield _text(complex(_LEFT - 9, y + 4), label, anchor="end")
        yield _line(moves, Role.TEXT, "solid", 1)
        below, beside = complex(_LEFT + _PLOT_WIDTH / 2, _BOTTOM + 42), -_BOTTOM + _PLOT_HEIGHT / 2
        yield _text(below, _axis_name(self.figure.x, across), anchor="middle")
        name = _axis_name(self.figure.y, up)
        yield _text(beside + 18j, name, anchor="middle", more='transform="rotate(-90)"')

    def _key(self) -> Iterator[str]:
        left = math.inf
        for label, (sample, role) in self._key_entries().items():
            width = 44 + len(label) * _CHAR_WIDTH
            if left + width > _WIDTH:
                left, self.bottom = _LEFT, self.bottom + _LINE_HEIGHT
            yield _shape(complex(left + 12, self.bottom - 4), sample, role)
            yield _text(complex(left + 30, self.bottom), label)
            left += width

    def _key_entries(self) -> dict[str, tuple[str, Role]]:
        figure = self.figure
        entries: dict[str, tuple[str, Role]] = {}
        if figure.field and self.shading:
            scale, name = self.shading.scale, figure.field.label
            for index, tone in enumerate(scale):
                above = f"{scale[index - 1].label} ≤ " if index else ""
                below = f" {'<' * (len(scale) > 1)} {tone.label}" if tone.label else ""
                entries[above + name + below] = _SWATCH, tone.role
            entries |= {tone.label: (_SWATCH, tone.role) for tone in self.shading.named}
        for curve in figure.curves:
            sample = _line("M-12 0H12", curve.role, curve.style)
            entries.setdefault(curve.label, (sample, curve.role))
        for points in figure.points:
            entries.setdefault(points.label, (_glyph(points.glyph), points.role))
        for mark in figure.marks:
            if not mark.beside and self.window.holds(mark.x, mark.y):
                entries.setdefault(mark.label, (_glyph(mark.glyph), mark.role))
        entries.pop("", None)
        return entries


def _on_page(path: clipping.Polyline) -> clipping.Polyline:
    return path.scaled(_PLOT_WIDTH, -_PLOT_HEIGHT, complex(_LEFT, _BOTTOM))


def _axis_name(axis: Axis, marks: Ticks) -> str:
    return axis.label + marks.offset + (f" ({axis.unit})" if axis.unit else "")


def _colour(role: Role) -> str:
    return str(colour(role, Look(colours="true", light=True)))


def _escaped(text: str) -> str:
    # These two are the only characters that `plain` lets through and XML does not.
    return escape(plain(text).replace("\ufffe", "").replace("\uffff", ""))


def _glyph(glyph: str) -> str:
    # On a white disc, so that no line runs through the letter.
    letter = '<circle r="8" fill="white" stroke="none"/>'
    letter += f'<text y="5" text-anchor="middle" font-weight="bold" stroke="none">{_escaped(glyph)}'
    return _SHAPES.get(glyph, letter + "</text>")


def _moves(path: clipping.Polyline) -> str:
    steps = zip(path.points.tolist(), path.joined.tolist(), strict=True)
    return "".join(f"{'ML'[joined]}{point.real:.1f} {point.imag:.1f}" for point, joined in steps)


def _line(moves: str, role: Role, style: str, width: float = 1.8) -> str:
    width *= 2 if style in THICK else 1
    drawn, period = DASHES.get(style, (0, 0))
    # A line's round ends lengthen each dash by about a dot.
    dashes = f"{(drawn - 1) * _DOT + 0.1:g} {(period - drawn + 1) * _DOT:g}" if period else "none"
    return (
        f'<path d="{moves}" fill="none" stroke="{_colour(role)}" stroke-width="{width}"'
        f' stroke-dasharray="{dashes}"/>'
    )


def _shape(point: complex, shape: str, role: Role, angle: float = 0) -> str:
    turn = f" rotate({math.degrees(angle):.0f})" if angle else ""
    return (
        f'<g transform="translate({point.real:.1f} {point.imag:.1f}){turn}" fill="{_colour(role)}"'
        f' stroke="{_colour(role)}" stroke-width="1.5">{shape}</g>'
    )


def _label(point: complex, text: str, role: Role) -> str:
    if point.real + 8 + len(text) * _CHAR_WIDTH > _WIDTH:
        return _text(point - 8 - 7j, text, role, "end")
    return _text(point + 8 - 7j, text, role)


def _text(
    point: complex, text: str, role: Role = Role.TEXT, anchor: str = "start", more: str = ""
) -> str:
    return (
        f'<text x="{point.real:.1f}" y="{point.imag:.1f}" fill="{_colour(role)}"'
        f' text-anchor="{anchor}" {more}>{_escaped(text)}</text>'
    )
