"""Turns ANSI text into a PNG that looks like a terminal.

    predprey run lv | python -m tests.screenshots.terminal OUT.png
    python -m tests.screenshots.terminal --tmux SERVER OUT.png

It needs the DejaVu fonts (Debian's fonts-dejavu-core).
"""

import argparse
import subprocess
import sys
import unicodedata
from functools import cache

from PIL import Image, ImageDraw, ImageFont
from rich.cells import cell_len
from rich.console import Console
from rich.terminal_theme import TerminalTheme
from rich.text import Text

WIDTH, HEIGHT, FONT_SIZE, BORDER = 10, 20, 16, 8

_ANSI = [
    tuple(bytes.fromhex(colour))
    for colour in (
        *("000000", "cd3131", "0dbc79", "c19c00", "2472c8", "bc3fbc", "11a8cd", "cccccc"),
        *("767676", "f14c4c", "23d18b", "f5f543", "3b8eea", "d670d6", "29b8db", "ffffff"),
    )
]
_DARK = TerminalTheme((18, 18, 18), (220, 220, 220), _ANSI[:8], _ANSI[8:])
_LIGHT = TerminalTheme((255, 255, 255), (20, 20, 20), _ANSI[:8], _ANSI[8:])

_BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
_ARMS = {
    "LEFT": [(0, 0.5)],
    "RIGHT": [(1, 0.5)],
    "UP": [(0.5, 0)],
    "DOWN": [(0.5, 1)],
    "HORIZONTAL": [(0, 0.5), (1, 0.5)],
    "VERTICAL": [(0.5, 0), (0.5, 1)],
}
# Left, top, right and bottom, in eighths of a cell.
_BLOCKS = {
    "▀": (0, 0, 8, 4),
    "▐": (4, 0, 8, 8),
    "▔": (0, 0, 8, 1),
    "▕": (7, 0, 8, 8),
    **{chr(0x2580 + eighths): (0, 8 - eighths, 8, 8) for eighths in range(1, 9)},
    **{chr(0x2590 - eighths): (0, 0, eighths, 8) for eighths in range(1, 8)},
}
_SHADES = {"░": 64, "▒": 128, "▓": 192}


def screenshot(ansi, *, light=False):
    theme = _LIGHT if light else _DARK
    lines = Text.from_ansi(ansi.removesuffix("\n")).split("\n", allow_blank=True)
    columns = max(line.cell_len for line in lines)
    size = (columns * WIDTH + 2 * BORDER, len(lines) * HEIGHT + 2 * BORDER)
    image = Image.new("RGB", size, theme.background_color)
    console = Console()
    for row, line in enumerate(lines):
        left, top = BORDER, BORDER + row * HEIGHT
        for text, style, _ in line.render(console):
            ink, paper = _colours(style, theme)
            right = left + cell_len(text) * WIDTH
            image.paste(paper, (left, top, right, top + HEIGHT))
            if style and style.underline:
                image.paste(ink, (left, top + HEIGHT - 2, right, top + HEIGHT - 1))
            for char in text:
                image.paste(ink, (left, top), _glyph(char, bool(style and style.bold)))
                left += cell_len(char) * WIDTH
    return image


def capture(server):
    """What the current pane of a tmux server shows."""
    command = ["tmux", "-u", "-L", server, "capture-pane", "-e", "-p", "-N"]
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


def _colours(style, theme):
    ink, paper = theme.foreground_color, theme.background_color
    if style:
        ink = style.color.get_truecolor(theme) if style.color else ink
        paper = style.bgcolor.get_truecolor(theme, foreground=False) if style.bgcolor else paper
        if style.reverse:
            ink, paper = paper, ink
        if style.dim:
            ink = [(3 * front + 2 * back) // 5 for front, back in zip(ink, paper, strict=True)]
    return tuple(ink), tuple(paper)


@cache
def _glyph(char, bold):
    """A mask. Terminals draw braille, lines and blocks themselves, so that they join up."""
    mask = Image.new("L", (WIDTH * max(cell_len(char), 1), HEIGHT), _SHADES.get(char, 0))
    draw = ImageDraw.Draw(mask)
    words = unicodedata.name(char, "").split()
    if words[:1] == ["BRAILLE"]:
        for bit, (column, row) in enumerate(_BRAILLE_DOTS):
            if ord(char) >> bit & 1:
                x, y = 1 + column * WIDTH // 2, 1 + row * HEIGHT // 4
                draw.rectangle((x, y, x + 2, y + 2), 255)
    elif char in _BLOCKS:
        left, top, right, bottom = _BLOCKS[char]
        mask.paste(
            255, (left * WIDTH // 8, top * HEIGHT // 8, right * WIDTH // 8, bottom * HEIGHT // 8)
        )
    elif words[:1] == ["BOX"] and not {"DASH", "DIAGONAL", "DOUBLE"} & set(words):
        for x, y in (end for word in words for end in _ARMS.get(word, [])):
            line = (WIDTH // 2, HEIGHT // 2, x * WIDTH, y * HEIGHT)
            draw.line(line, 255, 3 if "HEAVY" in words else 1)
    elif char not in _SHADES:
        draw.text((0, HEIGHT - 5), char, 255, _font_with(char, bold), anchor="ls")
    return mask


@cache
def _font(name):
    return ImageFont.truetype(f"{name}.ttf", FONT_SIZE)


def _font_with(char, bold):
    font = _font("DejaVuSansMono-Bold" if bold else "DejaVuSansMono")
    missing = bytes(font.getmask(char)) == bytes(font.getmask("\U0010ffff"))
    return _font("DejaVuSans") if missing else font


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("out", metavar="OUT.png")
    parser.add_argument("--tmux", metavar="SERVER", help="capture this server instead of stdin")
    parser.add_argument("--light", action="store_true", help="a terminal with a white background")
    arguments = parser.parse_args()
    ansi = capture(arguments.tmux) if arguments.tmux else sys.stdin.buffer.read().decode()
    screenshot(ansi, light=arguments.light).save(arguments.out, optimize=True)


if __name__ == "__main__":
    main()
