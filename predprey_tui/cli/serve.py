"""Host a class over SSH. Students need no account and install nothing.

It prints the line for the board and the class code. A student's first password is that code;
they then pick a PIN. In a terminal you get the teacher's screen, and otherwise a plain log.
Ctrl+C tells the students and stops. The class is kept in your data directory, or PREDPREY_HOME.
"""

import argparse
import asyncio
import os
import sys
from pathlib import Path

from predprey_tui.classroom.credentials import checked_code
from predprey_tui.classroom.limits import Limits
from predprey_tui.support.errors import InputError

_MOST_SEATS = 1000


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
    parser.add_argument("--lessons", metavar="DIR", type=Path, help="use your own lesson folder")
    parser.add_argument(
        "--seats",
        type=int,
        default=Limits.seats,
        metavar="N",
        help="how many students may be connected at once (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    if sys.platform == "win32" or not hasattr(os, "fork"):
        raise InputError(
            "'serve' cannot run on Windows: host the class on Linux, macOS or WSL."
            " Everything else works here, and students can join from Windows."
        )
    if not 0 <= arguments.port <= 65535:
        raise InputError("--port must be from 0 to 65535.")
    if not 1 <= arguments.seats <= _MOST_SEATS:
        raise InputError(f"--seats must be from 1 to {_MOST_SEATS}.")
    if not arguments.host.strip():
        raise InputError("--host is empty. To let other machines join, give 0.0.0.0.")
    code = "" if arguments.code is None else checked_code(arguments.code)
    lessons = arguments.lessons and arguments.lessons.absolute()

    from predprey_tui.classroom.hosting import host_class

    limits = Limits(seats=arguments.seats)
    asyncio.run(host_class(arguments.host, arguments.port, code, lessons, limits))
    return 0
