"""The actions on the class list."""

import argparse
import shutil
import sys
from pathlib import Path

from predprey_tui.classroom.enrolment import slips
from predprey_tui.classroom.enrolment.class_list import read_class_list
from predprey_tui.classroom.enrolment.matching import enrol_all
from predprey_tui.classroom.records.roster import CLOSED, JOIN_COMMAND, Roster
from predprey_tui.cli.action import Action
from predprey_tui.cli.teaching.served import office_for
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain


class Import(Action):
    """Read a class list.

    It may be an export from Canvas or Moodle, or a plain list of names, logins or e-mail
    addresses, as CSV, text or .xlsx. Importing again adds and updates, and removes nobody.
    """

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)

    def run(self, arguments: argparse.Namespace) -> int:
        for line in enrol_all(Roster(), read_class_list(arguments.file)):
            print(plain(line))
        print("'predprey class codes' prints the code that each needs the first time.")
        return 0


class List(Action):
    """Show the students, and who has joined."""

    def run(self, arguments: argparse.Namespace) -> int:
        roster = Roster()
        if students := roster.students():
            is_closed, width = bool(roster.setting(CLOSED)), shutil.get_terminal_size().columns
            print(*slips.class_table(students, is_closed, width), sep="\n")
        else:
            print("No students yet. 'predprey class import FILE' reads a class list.")
        return 0


class Codes(Action):
    """Print the first-time codes that are not yet used, as slips to cut up."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("students", nargs="*", metavar="STUDENT", help="only theirs")
        parser.add_argument("--csv", action="store_true", help="one row each, for a mail merge")

    def run(self, arguments: argparse.Namespace) -> int:
        roster = Roster()
        named = [roster.known(name) for name in arguments.students]
        for student in named:
            if not student.first_code:
                mend = (
                    "'predprey report --reset-pin' makes one"
                    if student.listing
                    else "They are on no list"
                )
                raise InputError(f"{student.name} has no code to use. {mend}.")
        students = slips.waiting(named or roster.students())
        if arguments.csv:
            sys.stdout.buffer.write(slips.codes_csv(roster, students).encode())
        else:
            print(slips.slips(roster, students), end="")
        if not students:
            print("No listed student is waiting to join.", file=sys.stderr)
        elif not roster.setting(JOIN_COMMAND):
            print(
                "PORT and SERVER are filled in once you have run 'predprey serve'.", file=sys.stderr
            )
        return 0


class Close(Action):
    """Let no new name join by the class code."""

    def run(self, arguments: argparse.Namespace) -> int:
        print(Roster().close(True))
        return 0


class Open(Action):
    """Let new names join by the class code again."""

    def run(self, arguments: argparse.Namespace) -> int:
        print(Roster().close(False))
        return 0


class Merge(Action):
    """Move the work done under a stray name to the student it belongs to."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("stray", metavar="NAME", help="the name that goes")
        parser.add_argument("owner", metavar="STUDENT", help="the one that stays")

    def run(self, arguments: argparse.Namespace) -> int:
        print(plain(office_for(arguments).merge(arguments.stray, arguments.owner)))
        return 0


ACTIONS = {
    "import": Import(),
    "list": List(),
    "codes": Codes(),
    "close": Close(),
    "open": Open(),
    "merge": Merge(),
}
