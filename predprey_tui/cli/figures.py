"""Printing and saving figures and tables, for every command that has them."""

import argparse
import shutil
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from predprey_tui.plots.look import look_for_stream
from predprey_tui.support.errors import InputError
from predprey_tui.support.saving import write_text
from predprey_tui.support.text import plain

if TYPE_CHECKING:
    from predprey_tui.models.settings import Settings
    from predprey_tui.plots.figure.figure import Figure

_LEAST_SIZE, _MOST_SIZE = (20, 6), (1000, 300)
_USUAL_SIZE = (120, 30)
# Left for the title, the description and the prompt.
_ROWS_OF_TEXT = 5


def add_figure_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("plots")
    group.add_argument("--size", metavar="COLSxROWS", help="of each plot, such as 100x30")
    group.add_argument("--ascii", action="store_true", help="use only ASCII characters")
    group.add_argument("--svg", metavar="FILE", type=Path, help="save as a drawing for a report")
    group.add_argument("--force", action="store_true", help="overwrite FILE without asking")


def show_figures(
    figures: Sequence["Figure"], settings: "Settings", arguments: argparse.Namespace
) -> None:
    """Prints the figures, or saves them if --svg was given."""
    from predprey_tui.plots.terminal.export import as_text

    if arguments.svg:
        save_figures(figures, settings, arguments)
        return
    look = look_for_stream(sys.stdout)
    look = replace(look, ascii=look.ascii or arguments.ascii)
    width, height = _size(arguments.size, len(figures))
    print("\n".join(as_text(figure, width, height, look) for figure in figures), end="")


def save_figures(
    figures: Sequence["Figure"], settings: "Settings", arguments: argparse.Namespace
) -> None:
    """Saves the figures, one below the other, if --svg was given. It leaves stdout alone."""
    from predprey_tui.plots.svg import as_svg

    if arguments.svg:
        save_text(
            arguments.svg, as_svg(*figures, caption=settings.caption()), force=arguments.force
        )


def save_text(path: Path, text: str, *, force: bool) -> None:
    """Writes a file. One that exists is replaced only with `force`, or if the user agrees."""
    try:
        write_text(path, text, overwrite=force)
    except FileExistsError:
        if not _agrees_to_overwrite(path):
            raise InputError(f"{path} exists. Choose another name, or add --force.") from None
        write_text(path, text, overwrite=True)
    print(f"Saved {plain(str(path))}", file=sys.stderr)


def _agrees_to_overwrite(path: Path) -> bool:
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    print(f"Overwrite {plain(str(path))}? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def _size(typed: str | None, figures: int) -> tuple[int, int]:
    if typed is None:
        columns, rows = shutil.get_terminal_size()
        rows = max(rows // min(figures, 2) - _ROWS_OF_TEXT, 18)
        return min(max(columns, _LEAST_SIZE[0]), _USUAL_SIZE[0]), min(rows, _USUAL_SIZE[1])
    try:
        width, height = map(int, typed.lower().replace("×", "x").split("x"))
    except ValueError:
        width = height = 0
    if not (_LEAST_SIZE[0] <= width <= _MOST_SIZE[0] and _LEAST_SIZE[1] <= height <= _MOST_SIZE[1]):
        least, most = ("{}x{}".format(*size) for size in (_LEAST_SIZE, _MOST_SIZE))
        raise InputError(f"--size takes columns and rows, such as 100x30, from {least} to {most}.")
    return width, height
