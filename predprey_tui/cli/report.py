"""Show who in your class has done what, with solved, revealed and skipped steps kept apart.

  predprey report                     a table of students by parts
  predprey report --csv > grades.csv  the same for a grade book
  predprey report --import FILE...    add files made by 'predprey progress export'
  predprey report --reset-pin NAME    let NAME join with a code again, and pick a new PIN
  predprey report --remove NAME       take a mistyped or unwanted name off the list
  predprey report --reunite unnamed-3 --name NAME
                                      say whose a recovered file is, if it names nobody

All of these work while the class is being served.
"""

import argparse
import shutil
import sys
from pathlib import Path

from predprey_tui.classroom.records.report import as_csv, as_table, gather, import_files, reunite
from predprey_tui.classroom.records.roster import RECOVERY, Roster
from predprey_tui.course.format.library import Course, load_course
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--csv", action="store_true", help="print CSV, one row a student")
    parser.add_argument(
        "--import",
        dest="files",
        action="extend",
        nargs="+",
        type=Path,
        default=[],
        metavar="FILE",
        help="first merge in students' exported progress",
    )
    parser.add_argument("--name", default="", help="whose the imported or reunited work is")
    parser.add_argument("--reset-pin", metavar="NAME", help="forget a PIN; the work is kept")
    parser.add_argument("--remove", metavar="NAME", help="take a name off the list")
    parser.add_argument("--reunite", metavar="UNNAMED", help="give recovered work to --name")
    parser.add_argument(
        "--lessons", metavar="DIR", type=Path, help="the lessons, if not those last served"
    )


def run(arguments: argparse.Namespace) -> int:
    roster = Roster()
    if arguments.reunite is not None and not arguments.name.strip():
        raise InputError("--reunite needs --name NAME, the student whose work it is.")
    if arguments.name and len(arguments.files) != 1 and arguments.reunite is None:
        raise InputError("--name goes with --reunite, or with --import and one file.")
    if recovery := roster.setting(RECOVERY):
        print(f"predprey: {plain(recovery)}", file=sys.stderr)
    asked = (arguments.reset_pin, arguments.remove, arguments.reunite)
    if changes := [each for each in asked if each is not None]:
        if arguments.csv or arguments.files or len(changes) > 1:
            raise InputError("Use --reset-pin, --remove or --reunite by itself.")
        print(plain(_change(roster, arguments)))
        return 0
    course = _course(roster, arguments.lessons)
    for done in import_files(roster, arguments.files, arguments.name):
        print(done, file=sys.stderr)
    report = gather(roster, course)
    for problem in report.problems:
        print(f"predprey: {plain(problem)}", file=sys.stderr)
    if arguments.csv:
        sys.stdout.buffer.write(as_csv(report).encode())
    elif report.students:
        print(as_table(report, shutil.get_terminal_size().columns), end="")
    else:
        print("No students yet. 'predprey serve' hosts a class, and --import adds files.")
        print("For your own work, see 'predprey progress'.")
    return 0


def _change(roster: Roster, arguments: argparse.Namespace) -> str:
    if arguments.reunite is not None:
        return reunite(roster, arguments.reunite, arguments.name)
    if arguments.remove is None:
        return roster.reset_pin(arguments.reset_pin).way_back_in
    student = roster.remove(arguments.remove)
    store = roster.store_of(student)
    return f"{student.name} is off the list." + f" Their work stays in {store}." * store.exists()


def _course(roster: Roster, lessons: Path | None) -> Course:
    if lessons or not (served := roster.setting("lessons")):
        return load_course(lessons)
    try:
        return load_course(Path(served))
    except InputError as error:
        # The stores name their own parts, so the grades do not depend on that folder.
        print(f"predprey: the lessons last served are left out. {error}", file=sys.stderr)
        return load_course()
