"""Run a class: its list, its homework, and the work that you mark.

With no action it shows how the class stands. Every action works while the class is being served,
and is also on the teacher's screen, under c. 'predprey report' gives the marks.
"""

import argparse

from predprey_tui.cli.teaching import students

ACTIONS = {**students.ACTIONS}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(arguments: argparse.Namespace) -> int:
    return students.ACTIONS["list"].run(arguments)
