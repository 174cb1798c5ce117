"""Starting the app, for the commands that open it."""

import argparse
import io
import os
import shlex
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from predprey_tui.cli.lesson_folders import add_lesson_arguments
from predprey_tui.course.format.library import Course
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import PLAIN
from predprey_tui.course.progress.transfer import spare_copy
from predprey_tui.plots.look import detect_look
from predprey_tui.support import collector
from predprey_tui.support.errors import InputError

if TYPE_CHECKING:
    from predprey_tui.plain.app import PlainApp
    from predprey_tui.ui.app import PredpreyApp

_LOADING_SECONDS = 1


def add_course_arguments(parser: argparse.ArgumentParser) -> None:
    add_screen_arguments(parser)
    parser.add_argument("--plain", action="store_true", help="line by line, for screen readers")


def add_screen_arguments(parser: argparse.ArgumentParser) -> None:
    add_lesson_arguments(parser)
    parser.add_argument("--ascii", action="store_true", help="for fonts without braille or Greek")


def run_app(
    arguments: argparse.Namespace,
    course: Course,
    opening: "Callable[[Any], object]",
    instead: str = "predprey --plain",
) -> int:
    """On the full screen or in plain text, and from one to the other as the student asks.

    A command that offers --plain has an `opening` that suits both apps.
    """
    is_plain = getattr(arguments, "plain", None)
    if not (is_plain or _has_terminal()):
        raise InputError(
            f"This needs a terminal (over SSH, use ssh -t). Without one, try '{instead}',"
            " 'predprey analyze MODEL' or 'predprey verify'."
        )
    progress, screen = Progress(), None
    is_plain = is_plain is not None and (is_plain or bool(progress.preference(PLAIN)))
    with _saving_at_the_end(progress):
        while True:
            if not is_plain:
                screen = _on_screen(arguments, course, progress, opening)
            app = screen if screen and not is_plain else _in_plain(course, progress, opening)
            if not app.wants_the_other:
                break
            is_plain, opening = not is_plain, lambda app: app.carry_on()
    if screen and progress.saving and screen.shelf.has_kept_one:
        print("Your lab is saved. 'predprey lab' brings it back.")
    return (screen.return_code or 0) if screen else 0


def _has_terminal() -> bool:
    is_one = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    return is_one and os.environ.get("TERM") != "dumb"


def _on_screen(
    arguments: argparse.Namespace,
    course: Course,
    progress: Progress,
    opening: "Callable[[PredpreyApp], object]",
) -> "PredpreyApp":
    collector.pause_until_loaded()
    from predprey_tui.ui.app import PredpreyApp

    def open_first(app: PredpreyApp) -> None:
        opening(app)
        app.set_timer(_LOADING_SECONDS, collector.loaded)

    look = detect_look()
    app = PredpreyApp(
        course, progress, replace(look, ascii=look.ascii or arguments.ascii), opening=open_first
    )
    app.run()
    return app


def _in_plain(
    course: Course,
    progress: Progress,
    opening: "Callable[[PlainApp], object]",
) -> "PlainApp":
    from predprey_tui.plain.app import PlainApp
    from predprey_tui.plain.console import Console

    if isinstance(sys.stdin, io.TextIOWrapper):
        with suppress(io.UnsupportedOperation):
            sys.stdin.reconfigure(errors="replace")
    width = shutil.get_terminal_size().columns - 1 if sys.stdout.isatty() else 0
    app = PlainApp(course, progress, Console(sys.stdin or io.StringIO(), sys.stdout, width))
    app.has_screen = _has_terminal()
    app.run(opening)
    return app


@contextmanager
def _saving_at_the_end(progress: Progress) -> Iterator[None]:
    """Also when the line drops, or the machine shuts down."""

    def save_and_die(number: int) -> None:
        try:
            _save_last(progress)
        finally:
            os._exit(128 + number)

    def on_signal(number: int, _: object) -> None:
        # On a thread, since the signal may have come in the middle of a save. A dropped line
        # sends several.
        signal.signal(number, signal.SIG_IGN)
        threading.Thread(target=save_and_die, args=(number,)).start()

    numbers = [getattr(signal, name) for name in ("SIGHUP", "SIGTERM") if hasattr(signal, name)]
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, on_signal)
    try:
        yield
    finally:
        _save_last(progress)
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _save_last(progress: Progress) -> None:
    progress.close()
    if progress.saving or not (unsaved := progress.unsaved):
        return
    if copy := spare_copy(unsaved.after):
        command = shlex.join(["predprey", "progress", "import", str(copy)])
        then = f"A copy is in a temporary file. Once saving works, run:\n  {command}"
    else:
        then = "No copy could be kept elsewhere, so it is lost."
    with suppress(OSError):
        print(f"Your latest work is NOT saved: {progress.trouble}.\n{then}", file=sys.stderr)
