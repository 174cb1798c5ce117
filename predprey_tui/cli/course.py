"""A terminal lab that teaches predator-prey dynamics.

With no command it opens the course where you left off.
"""

import argparse

from predprey_tui.cli.lesson_folders import read_sources
from predprey_tui.cli.screens import add_course_arguments, run_app


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_course_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    return run_app(arguments, read_sources(arguments).load(), lambda app: app.carry_on())
