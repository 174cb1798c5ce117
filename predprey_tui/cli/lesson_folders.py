"""The flags that say whose lessons a command uses."""

import argparse
from pathlib import Path

from predprey_tui.course.format.library import Sources


def add_lesson_arguments(
    parser: argparse.ArgumentParser, instead: str = "use your own lesson folder"
) -> None:
    parser.add_argument("--lessons", metavar="DIR", type=Path, help=instead)
    parser.add_argument(
        "--add-lessons",
        metavar="DIR",
        type=Path,
        action="append",
        default=[],
        help="add your own lessons to the course; may be repeated",
    )


def read_sources(arguments: argparse.Namespace) -> Sources:
    return Sources(arguments.lessons, tuple(dict.fromkeys(arguments.add_lessons)))
