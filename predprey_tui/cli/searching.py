"""What long commands share: a progress bar, and a search's flags and counterexample in words."""

import argparse
import os
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from predprey_tui.claims.findings import Counterexample
from predprey_tui.claims.reader import MOST_EXAMPLES
from predprey_tui.plots.look import look_for_stream
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

_BAR = 30
_GLUE = "\N{NO-BREAK SPACE}"
_REDRAW_SECONDS = 0.1


def add_search_arguments(parser: argparse.ArgumentParser, usual_examples: str) -> None:
    parser.add_argument(
        "--examples",
        type=int,
        metavar="N",
        help=f"how many examples should meet the assumptions (default: {usual_examples})",
    )
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="draw other examples (default: 0)"
    )


def read_examples(arguments: argparse.Namespace) -> int | None:
    examples: int | None = arguments.examples
    if examples is not None and not 1 <= examples <= MOST_EXAMPLES:
        raise InputError(f"--examples takes a whole number from 1 to {MOST_EXAMPLES}.")
    return examples


@contextmanager
def progress_bar(what: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the count so far and the total. It draws only on a terminal."""
    visible = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    look, drawn_at = look_for_stream(sys.stderr), 0.0

    def draw(done: int, total: int) -> None:
        nonlocal drawn_at
        if visible and time.monotonic() - drawn_at > _REDRAW_SECONDS:
            drawn_at, filled = time.monotonic(), _BAR * min(done, total) // max(total, 1)
            line = look.text(f"{'█' * filled}{'░' * (_BAR - filled)} {done} of {total} {what}")
            print(f"\r{line[: _width()]}\x1b[K", end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if visible:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def say(text: str, label: str = "") -> None:
    """Wrapped to the terminal, with later lines indented as far as the label."""
    look = look_for_stream(sys.stdout)
    label = look.text(label)
    wrapper = textwrap.TextWrapper(
        _width(), label, " " * len(label), break_long_words=False, break_on_hyphens=False
    )
    # A list breaks between its items, as long as each fits a line.
    items = look.text(plain(text)).split("; ")
    if len(items) > 1:
        items = [x.replace(" ", _GLUE) if len(label + x) < _width() else x for x in items]
    print(wrapper.fill("; ".join(items)).replace(_GLUE, " "))


def say_counterexample(found: Counterexample, indent: str = "  ") -> None:
    for line in found.evidence:
        say(line, indent)
    # On one line, so that it can be copied.
    print(indent + plain(found.command))


def _width() -> int:
    return min(max(shutil.get_terminal_size().columns - 1, 40), 100)
