"""Host a class over SSH. Students need no account and install nothing.

It prints the line for the board and the class code. A student's first password is that code;
they then pick a PIN. In a terminal you get the teacher's screen, and otherwise a plain log.
Ctrl+C tells the students and stops. The class is kept in your data directory, or PREDPREY_HOME.
"""

import argparse
import asyncio
import os
import sys
import warnings
from typing import NamedTuple

from predprey_tui.classroom.limits import Limits
from predprey_tui.classroom.records.credentials import checked_code
from predprey_tui.cli.lesson_folders import add_lesson_arguments, read_sources
from predprey_tui.course.format.library import Sources
from predprey_tui.support.errors import InputError


class _Limit(NamedTuple):
    field: str
    unit: str
    scale: int
    least: float
    most: float
    help: str


_LIMITS = {
    "seats": _Limit("seats", "N", 1, 1, 1000, "students connected at once"),
    "idle": _Limit("idle_time", "MINUTES", 60, 0.01, 10_080, "time without a key press"),
    "memory": _Limit("megabytes", "MB", 1, 200, 100_000, "memory of one student's lab"),
    "computing": _Limit("computing_time", "MINUTES", 60, 0.01, 10_080, "processor time in a visit"),
    "files": _Limit("folder", "MB", 10**6, 0, 100, "each student's folder; 0 turns folders off"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="H",
        help="the address to listen on; 0.0.0.0 lets other machines join (default: %(default)s)",
    )
    parser.add_argument(
        "--port", type=int, default=2222, metavar="N", help="0 picks a free one (default: 2222)"
    )
    parser.add_argument(
        "--code", metavar="C", help="the class code (default: as last time, or new)"
    )
    add_lesson_arguments(parser)
    limits = parser.add_argument_group("limits")
    for flag, option in _LIMITS.items():
        usual = getattr(Limits, option.field) / option.scale
        limits.add_argument(
            f"--{flag}", metavar=option.unit, type=float, help=f"{option.help} (default: {usual:g})"
        )


def run(arguments: argparse.Namespace) -> int:
    if sys.platform == "win32" or not hasattr(os, "fork"):
        raise InputError(
            "'serve' cannot run on Windows: host the class on Linux, macOS or WSL."
            " Everything else works here, and students can join from Windows."
        )
    if not 0 <= arguments.port <= 65535:
        raise InputError("--port must be from 0 to 65535.")
    if not arguments.host.strip():
        raise InputError("--host is empty. To let other machines join, give 0.0.0.0.")
    code = "" if arguments.code is None else checked_code(arguments.code)
    sources = Sources.from_texts(*read_sources(arguments).texts)
    limits = _limits(arguments)

    # It names old ciphers that newer releases of cryptography warn about. None is used here.
    warnings.filterwarnings("ignore", module="asyncssh")
    from predprey_tui.classroom.hosting import host_class

    asyncio.run(host_class(arguments.host, arguments.port, code, sources, limits))
    return 0


def _limits(arguments: argparse.Namespace) -> Limits:
    chosen = {}
    for flag, option in _LIMITS.items():
        if (value := getattr(arguments, flag)) is not None:
            if not option.least <= value <= option.most:
                raise InputError(f"--{flag} must be from {option.least:g} to {option.most:g}.")
            chosen[option.field] = round(value * option.scale)
    return Limits(**chosen)
