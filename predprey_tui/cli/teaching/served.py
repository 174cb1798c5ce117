"""The class as the commands meet it: with the lessons that it was last served."""

import argparse
import sys

from predprey_tui.classroom.homework.office import Office
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.cli.lesson_folders import add_lesson_arguments, read_sources
from predprey_tui.course.format.library import Course, Sources
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain


def add_served_arguments(parser: argparse.ArgumentParser) -> None:
    add_lesson_arguments(parser, "the lessons, if not those last served")


def office_for(arguments: argparse.Namespace) -> Office:
    roster = Roster()
    given = read_sources(arguments) if "add_lessons" in arguments else Sources()
    return Office(roster, given.load() if given.own else _served(roster), warn)


def warn(text: str) -> None:
    print(f"predprey: {plain(text)}", file=sys.stderr)


def _served(roster: Roster) -> Course:
    added = roster.setting("added lessons").splitlines()
    try:
        return Sources.from_texts(roster.setting("lessons"), *added).load()
    except InputError as error:
        # The stores name their own parts, so the report does not depend on that folder.
        warn(f"the lessons last served are left out. {error}")
        return Sources().load()
