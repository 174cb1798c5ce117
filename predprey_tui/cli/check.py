"""Check lessons, for their author.

Reports every fault by file and line, draws every view, and proves that each task starts
unsolved and that its stored solution passes. Drawn numbers and practice templates are tried in
many variants. The exit status is 1 if there is a fault;
warnings, such as for text that will not fit at 80x24, do not count.
"""

import argparse
from pathlib import Path

from predprey_tui.cli.searching import progress_bar
from predprey_tui.course.check.checker import check
from predprey_tui.support.text import counted, plain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        nargs="?",
        metavar="DIR",
        type=Path,
        help="a folder of lessons, one lesson's folder or one part's file"
        " (default: the built-in course)",
    )


def run(arguments: argparse.Namespace) -> int:
    with progress_bar("parts") as draw:
        report = check(arguments.path, draw)
    for finding in report.findings:
        print(plain(str(finding)))
    faults = len(report.faults)
    lessons = (
        f"{counted(report.lessons, 'lesson')}, {counted(report.parts, 'part')},"
        f" {counted(report.steps, 'step')} ({counted(report.tasks, 'task')})"
    )
    checked = [lessons] * bool(report.lessons or not report.structures)
    checked += [counted(report.structures, "structure")] * bool(report.structures)
    print(
        f"{', '.join(checked)}:"
        f" {counted(faults, 'fault')}, {counted(len(report.findings) - faults, 'warning')}."
    )
    return 1 if faults else 0
