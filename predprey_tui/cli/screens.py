"""Starting the app, for the commands that open it."""

import argparse
import os
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.plots.look import detect_look
from predprey_tui.support import collector
from predprey_tui.support.errors import InputError

if TYPE_CHECKING:
    from predprey_tui.ui.app import PredpreyApp

_LOADING_SECONDS = 1


def add_screen_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lessons", metavar="DIR", type=Path, help="use your own lesson folder")
    parser.add_argument("--ascii", action="store_true", help="for fonts without braille or Greek")


def run_app(
    arguments: argparse.Namespace,
    course: Course,
    opening: "Callable[[PredpreyApp], object]",
    instead: str = "predprey run lv",
) -> int:
    has_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    if not has_terminal or os.environ.get("TERM") == "dumb":
        raise InputError(
            f"This needs a terminal (over SSH, use ssh -t). Without one, try '{instead}',"
            " 'predprey analyze MODEL' or 'predprey verify'."
        )
    collector.pause_until_loaded()
    from predprey_tui.ui.app import PredpreyApp

    def open_first(app: PredpreyApp) -> None:
        opening(app)
        app.set_timer(_LOADING_SECONDS, collector.loaded)

    look = detect_look()
    progress = Progress()
    app = PredpreyApp(
        course, progress, replace(look, ascii=look.ascii or arguments.ascii), opening=open_first
    )
    try:
        app.run()
    finally:
        progress.close()
    return app.return_code or 0
