"""The look, as Textual's own widgets and borders need it."""

from rich.cells import cell_len
from rich.color import Color as RichColor
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter
from textual.theme import BUILTIN_THEMES, Theme

from predprey_tui.plots.look import Look, to_ascii
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.pen import KEY, style_of

_ANSI_NAMES = ("black", "red", "green", "yellow", "blue", "magenta", "cyan", "white")


def theme_for(look: Look) -> Theme:
    paper = style_of(look, Role.TEXT)
    text, ground = _css(paper.color), _css(paper.bgcolor)
    accent, faint = (_css(style_of(look, role).color) for role in (KEY, Role.FAINT))
    variables = BUILTIN_THEMES["ansi-light" if look.light else "ansi-dark"].variables | {
        "line": faint,
        "input-cursor-background": ground,
        "input-cursor-foreground": text,
        "input-cursor-text-style": "reverse",
        "input-selection-background": accent,
        "input-selection-foreground": ground,
    }
    return Theme(
        name=f"predprey-{look.colours}-{'light' if look.light else 'dark'}",
        primary=accent,
        accent=accent,
        foreground=text,
        background=ground,
        surface=ground,
        panel=ground,
        boost=ground,
        dark=not look.light,
        ansi=True,
        variables=variables,
    )


def _css(colour: RichColor | None) -> str:
    if colour is None:
        return "ansi_default"
    if colour.number is not None and colour.number < 16:
        return f"ansi_{'bright_' * (colour.number > 7)}{_ANSI_NAMES[colour.number % 8]}"
    return colour.get_truecolor().hex


class _AsciiOnly(LineFilter):
    """For what Textual draws itself, where each character must keep its width."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment
            if segment.text.isascii()
            else Segment("".join(map(_same_width, segment.text)), segment.style)
            for segment in segments
        ]


def _same_width(char: str) -> str:
    return to_ascii(char)[: cell_len(char)].ljust(cell_len(char))


ASCII_ONLY = _AsciiOnly()
