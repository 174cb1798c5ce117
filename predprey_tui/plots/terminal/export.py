"""A figure as text to print or paste."""

import textwrap

from predprey_tui.plots.figure.figure import Figure
from predprey_tui.plots.look import Look
from predprey_tui.plots.terminal.render import render
from predprey_tui.support.text import plain


def as_text(figure: Figure, width: int, height: int, look: Look) -> str:
    """Title, plot and description. It has colour codes unless the look's colours are "none"."""
    title, description = (
        textwrap.fill(look.text(plain(text)), max(width, 20))
        for text in (figure.title, figure.description)
    )
    plot = "" if figure.empty else render(figure, width, height, look).ansi()
    if figure.empty and not description:
        description = look.text(plain(figure.note))
    return "\n".join(part for part in (title, plot, description) if part) + "\n"
