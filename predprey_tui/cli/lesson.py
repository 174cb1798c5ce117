"""Open one lesson where you left it, or one of its parts or steps.

examples:
  predprey lesson solar-sink
  predprey lesson lv-center/cycles/period
  predprey lesson --list
"""

import argparse

from predprey_tui.cli.lesson_folders import read_sources
from predprey_tui.cli.screens import add_course_arguments, run_app
from predprey_tui.course.format.lesson import Step
from predprey_tui.course.format.library import Course, Lesson
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.text import plain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", nargs="?", help="LESSON, or LESSON/PART[/STEP]")
    parser.add_argument("--list", action="store_true", help="list the lessons and their parts")
    add_course_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    course = read_sources(arguments).load()
    if arguments.list:
        _print_contents(course)
        return 0
    if not arguments.id:
        raise InputError(f"Name a lesson: {', '.join(each.id for each in course.lessons)}.")
    lesson_id, _, rest = arguments.id.partition("/")
    lesson = course.lesson(lesson_id)
    if rest:
        step = _step(lesson, rest)
        return run_app(arguments, course, lambda app: app.open_step(step))
    return run_app(arguments, course, lambda app: app.open_course(lesson.id))


def _step(lesson: Lesson, path: str) -> Step:
    part_id, _, step_id = path.partition("/")
    if not (part := lesson.part(part_id)):
        raise unknown("part", part_id, [each.id for each in lesson.parts])
    steps = {step.key.step: step for step in part.steps}
    if step_id and step_id not in steps:
        raise unknown("step", step_id, steps)
    return steps[step_id] if step_id else min(part.steps, key=lambda step: step.optional)


def _print_contents(course: Course) -> None:
    for lesson in course.lessons:
        print(f"{lesson.id:<36} {plain(lesson.title)}")
        for part in lesson.parts:
            note = " (optional)" * all(step.optional for step in part.steps)
            print(f"  {f'{lesson.id}/{part.id}':<36} {plain(part.title)}{note}")
