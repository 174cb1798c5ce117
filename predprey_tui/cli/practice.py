"""Practise on models that you have not seen, or print a worksheet of them.

examples:
  predprey practice --skill jacobian
  predprey practice --sheet 4 --seed 7          the questions
  predprey practice --sheet 4 --seed 7 --key    the same, and then their worked solutions
  predprey practice --list
"""

import argparse
import secrets
import sys

from predprey_tui.cli.arguments import add_json_argument, print_json
from predprey_tui.cli.lesson_folders import read_sources
from predprey_tui.cli.screens import add_course_arguments, run_app
from predprey_tui.course.format import step_setup
from predprey_tui.course.format.lesson import Predict, Step
from predprey_tui.course.practice import sheet
from predprey_tui.course.practice.problems import check_skill
from predprey_tui.course.practice.templates import ANALYSIS, LEVELS, Templates, load_templates
from predprey_tui.plots.look import Look, look_for_stream, to_ascii
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

_MOST_PROBLEMS = 1000
_PLOT_SIZE = (64, 20)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--skill", metavar="ID", help=f"one skill, or '{ANALYSIS}' for them in a chain"
    )
    parser.add_argument("--list", action="store_true", help="list the skills")
    group = parser.add_argument_group("worksheets")
    group.add_argument("--sheet", metavar="N", type=int, help="print N problems")
    group.add_argument("--seed", metavar="N", type=int, help="the same seed gives the same sheet")
    group.add_argument("--level", type=int, choices=LEVELS, help="leave out harder models")
    group.add_argument("--key", action="store_true", help="add the worked solutions, at the end")
    add_json_argument(parser)
    add_course_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    course = read_sources(arguments).load()
    if arguments.list:
        for skill in load_templates(*course.folders).skills.values():
            print(f"{skill.id:<12}{skill.title}")
        print(f"{ANALYSIS:<12}A full analysis of one model")
        return 0
    if arguments.sheet is not None:
        return _print_sheet(load_templates(*course.folders), arguments)
    for flag in ("seed", "level", "key", "json"):
        if getattr(arguments, flag) is not None and getattr(arguments, flag) is not False:
            raise InputError(f"--{flag} is for a worksheet. Add --sheet 5, say.")
    instead = "predprey practice --plain"
    if arguments.skill is None:
        return run_app(arguments, course, lambda app: app.open_practice(), instead)
    check_skill(load_templates(*course.folders), arguments.skill)
    return run_app(arguments, course, lambda app: app.practise(arguments.skill), instead)


def _print_sheet(templates: Templates, arguments: argparse.Namespace) -> int:
    if not 1 <= arguments.sheet <= _MOST_PROBLEMS:
        raise InputError(f"--sheet takes a number of problems from 1 to {_MOST_PROBLEMS}.")
    seed = secrets.randbelow(10**6) if arguments.seed is None else arguments.seed
    problems = sheet.draw_sheet(templates, arguments.sheet, seed, arguments.skill, arguments.level)
    if arguments.json:
        data = [sheet.as_data(each, with_key=arguments.key) for each in problems]
        print_json({"seed": seed, "problems": data})
        return 0
    look = Look(arguments.ascii or look_for_stream(sys.stdout).ascii, colours="none")
    lines = [f"Practice sheet {seed}", *sheet.question_lines(problems, lambda x: _plot(x, look))]
    if arguments.key:
        lines += [
            "",
            "─" * sheet.WIDTH,
            f"Key to practice sheet {seed}",
            *sheet.key_lines(problems),
        ]
    text = plain("\n".join(lines), lines=True)
    print(to_ascii(text) if arguments.ascii else text)
    return 0


def _plot(step: Step, look: Look) -> list[str]:
    """As much of it as a student sees before answering."""
    from predprey_tui.lab.covering import covered
    from predprey_tui.plots.terminal.render import render
    from predprey_tui.plots.views.scene import Scene

    assert isinstance(step.task, Predict)
    scene = Scene(step_setup.study_of(step_setup.settings_of(step.setup)))
    figure = covered(step_setup.view_of(step.setup, 0), scene, step.task.uncovered)
    return [row.rstrip() for row in render(figure, *_PLOT_SIZE, look).ansi().split("\n")]
