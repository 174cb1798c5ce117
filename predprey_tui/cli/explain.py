"""Work a model out line by line, as a textbook would: in letters, then with its numbers.

examples:
  predprey explain holling
  predprey explain holling --set K=10 --only stability --only cycling
  predprey explain pond.toml --markdown pond.md
  predprey explain lv --json
"""

import argparse
import math
import shutil
import sys
from pathlib import Path

from predprey_tui.cli.arguments import (
    add_json_argument,
    add_model_arguments,
    add_repeated,
    print_json,
    read_settings,
)
from predprey_tui.cli.figures import save_text
from predprey_tui.plots.look import look_for_stream, to_ascii
from predprey_tui.support.errors import InputError
from predprey_tui.symbolic.request import ALL_TOPICS, SECONDS, summary_of, working_of
from predprey_tui.symbolic.typeset.markdown import as_markdown
from predprey_tui.symbolic.typeset.text import as_text
from predprey_tui.symbolic.working import topics_named

_USUAL_WIDTH = 80
_NARROWEST, _WIDEST = 30, 1000
_TO_THE_SCREEN = "-"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    add_repeated(parser, "--only", "TOPIC", f"show just one of: {', '.join(ALL_TOPICS)}")
    parser.add_argument(
        "--seconds",
        type=float,
        default=SECONDS,
        metavar="N",
        help=f"the most to spend on algebra, before going on in numbers (default: {SECONDS:g})",
    )
    parser.add_argument("--width", type=int, metavar="COLS", help="of the text (default: 80)")
    parser.add_argument("--ascii", action="store_true", help="use only ASCII characters")
    parser.add_argument(
        "--markdown",
        nargs="?",
        const=_TO_THE_SCREEN,
        metavar="FILE",
        help="print Markdown with LaTeX, or save it",
    )
    parser.add_argument("--force", action="store_true", help="overwrite FILE without asking")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    settings, seconds = read_settings(arguments), arguments.seconds
    topics, width = topics_named(arguments.only), _width(arguments.width)
    if not 0 <= seconds < math.inf:
        raise InputError("--seconds takes a number that is 0 or more, such as 60.")
    if arguments.json and arguments.markdown == _TO_THE_SCREEN:
        raise InputError("--json and --markdown cannot both print. Give --markdown a FILE.")
    sections = working_of(settings, topics, seconds=seconds)
    if arguments.markdown == _TO_THE_SCREEN:
        print(as_markdown(sections), end="")
    elif arguments.markdown is not None:
        save_text(Path(arguments.markdown), as_markdown(sections), force=arguments.force)
    elif not arguments.json:
        spell = to_ascii if arguments.ascii else look_for_stream(sys.stdout).text
        for section in sections:
            print(as_text([section], width, spell), end="", flush=True)
    if arguments.json:
        print_json(summary_of(settings, seconds=seconds))
    return 0


def _width(typed: int | None) -> int:
    if typed is None:
        return max(min(shutil.get_terminal_size().columns, _USUAL_WIDTH), _NARROWEST)
    if not _NARROWEST <= typed <= _WIDEST:
        raise InputError(f"--width takes a number of columns from {_NARROWEST} to {_WIDEST}.")
    return typed
