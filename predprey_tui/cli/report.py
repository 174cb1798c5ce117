"""Show who in your class has done what, their marks, and what they found hard.

  predprey report                     the marks, and a table of students by parts
  predprey report --assignment NAME   one homework's marks, with what is late or imported
  predprey report --assignment NAME --format canvas > marks.csv
                                      the same for a grade book: canvas, moodle or csv
  predprey report --questions --since monday
                                      the tasks and skills that went worst, and the wrong answers
  predprey report --csv > steps.csv   the steps solved, revealed and skipped in each part
  predprey report --import FILE...    add files made by 'predprey progress export'
  predprey report --reset-pin NAME    let NAME join with a code again, and pick a new PIN
  predprey report --remove NAME       take a mistyped or unwanted name off the list
  predprey report --reunite unnamed-3 --name NAME
                                      say whose a recovered file is, if it names nobody

All of these work while the class is being served, and with no server running.
"""

import argparse
import shutil
import sys
from pathlib import Path

from predprey_tui.classroom.homework.grade_book import Format
from predprey_tui.classroom.homework.office import Office
from predprey_tui.classroom.homework.questions import MOST_TASKS
from predprey_tui.classroom.records.imports import import_files, read_files, reunite
from predprey_tui.classroom.records.report import as_csv, as_table, gather
from predprey_tui.classroom.records.roster import RECOVERY, Roster
from predprey_tui.cli.teaching.served import add_served_arguments, office_for, warn
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--csv", action="store_true", help="print CSV")
    add_served_arguments(parser)
    marks = parser.add_argument_group("marks")
    marks.add_argument(
        "--assignment", metavar="NAME", action="append", default=[], help="this homework; repeats"
    )
    marks.add_argument(
        "--format", type=str.lower, choices=[x.value for x in Format], help="print a file to upload"
    )
    marks.add_argument("--on-time", action="store_true", help="late work earns nothing")
    questions = parser.add_argument_group("questions")
    questions.add_argument("--questions", action="store_true", help="show how each question went")
    questions.add_argument("--since", "--from", metavar="DATE", default="", help="from this day")
    questions.add_argument("--until", "--to", metavar="DATE", default="", help="to the end of this")
    questions.add_argument("--all", action="store_true", help=f"not only the {MOST_TASKS} worst")
    records = parser.add_argument_group("records")
    records.add_argument(
        "--import",
        dest="files",
        action="extend",
        nargs="+",
        type=Path,
        default=[],
        metavar="FILE",
        help="first merge in students' exported progress",
    )
    records.add_argument("--name", default="", help="whose the imported or reunited work is")
    records.add_argument(
        "--yes", "--force", action="store_true", help="add to a student's record without asking"
    )
    records.add_argument("--reset-pin", metavar="NAME", help="forget a PIN; the work is kept")
    records.add_argument("--remove", metavar="NAME", help="take a name off the list")
    records.add_argument("--reunite", metavar="UNNAMED", help="give recovered work to --name")


def run(arguments: argparse.Namespace) -> int:
    roster = Roster()
    wants_marks = bool(arguments.assignment or arguments.format or arguments.on_time)
    _check(arguments)
    if recovery := roster.setting(RECOVERY):
        warn(recovery)
    asked = (arguments.reset_pin, arguments.remove, arguments.reunite)
    if changes := [each for each in asked if each is not None]:
        if arguments.csv or arguments.files or arguments.questions or wants_marks or changes[1:]:
            raise InputError("Use --reset-pin, --remove or --reunite by itself.")
        print(plain(_change(roster, arguments)))
        return 0
    office, width = office_for(arguments), shutil.get_terminal_size().columns
    _import(roster, arguments)
    if arguments.questions:
        _print_questions(office, arguments, width)
    elif wants_marks:
        _print_marks(office, arguments, width)
    else:
        _print_steps(office, arguments, width)
    return 0


def _check(arguments: argparse.Namespace) -> None:
    if arguments.reunite is not None and not arguments.name.strip():
        raise InputError("--reunite needs --name NAME, the student whose work it is.")
    if arguments.name and len(arguments.files) != 1 and arguments.reunite is None:
        raise InputError("--name goes with --reunite, or with --import and one file.")
    if (arguments.since or arguments.until or arguments.all) and not arguments.questions:
        raise InputError("--since, --until and --all go with --questions.")
    if arguments.questions and (arguments.on_time or arguments.format not in (None, Format.CSV)):
        raise InputError("--on-time and a grade book's --format are for marks, not --questions.")


def _import(roster: Roster, arguments: argparse.Namespace) -> None:
    files = read_files(roster, arguments.files, arguments.name)
    can_ask = bool(sys.stdin and sys.stdin.isatty())
    for file in (file for file in files if file.question and not arguments.yes):
        question, student = file.question, roster.only(file.whose)
        # Scripts that are older than class lists must keep working.
        if not (can_ask or (student and student.listing)):
            continue
        if not can_ask:
            raise InputError(f"{question} Nothing was imported. To go ahead, add --yes.")
        print(f"{question} Import it? [y/N] ", end="", file=sys.stderr, flush=True)
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise InputError("Nothing was imported.")
    for done in import_files(roster, files):
        print(done, file=sys.stderr)


def _print_questions(office: Office, arguments: argparse.Namespace, width: int) -> None:
    period, questions = office.questions(arguments.since, arguments.until, arguments.assignment)
    if arguments.csv or arguments.format:
        sys.stdout.buffer.write(questions.as_csv().encode())
    else:
        print(period, *questions.lines(width, None if arguments.all else MOST_TASKS), sep="\n")


def _print_marks(office: Office, arguments: argparse.Namespace, width: int) -> None:
    marks = office.grade_book(arguments.assignment, on_time_only=arguments.on_time)
    if not (arguments.csv or arguments.format):
        print(*marks.table(width), sep="\n")
        return
    kind = Format(arguments.format or Format.CSV)
    sys.stdout.buffer.write(marks.file(kind).encode())
    for note in marks.notes(kind):
        warn(note)


def _print_steps(office: Office, arguments: argparse.Namespace, width: int) -> None:
    report = gather(office.histories, office.course)
    for problem in report.problems:
        warn(problem)
    if arguments.csv:
        sys.stdout.buffer.write(as_csv(report).encode())
    elif report.students:
        print(as_table(report, width))
        try:
            print("Marks", *office.grade_book(begun_only=True).table(width), sep="\n")
        except InputError as error:
            warn(str(error))
    else:
        print("No students yet. 'predprey serve' hosts a class, and --import adds files.")
        print("For your own work, see 'predprey progress'.")


def _change(roster: Roster, arguments: argparse.Namespace) -> str:
    if arguments.reunite is not None:
        return reunite(roster, arguments.reunite, arguments.name)
    if arguments.remove is None:
        return roster.reset_pin(arguments.reset_pin).way_back_in
    student = roster.remove(arguments.remove)
    store = roster.store_of(student)
    return f"{student.name} is off the list." + f" Their work stays in {store}." * store.exists()
