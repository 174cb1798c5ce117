"""The class list and its first-time codes, to read, to cut up or to send."""

from collections.abc import Sequence

from predprey_tui.classroom.records.credentials import PLACEHOLDER
from predprey_tui.classroom.records.roster import JOIN_COMMAND, Roster
from predprey_tui.classroom.records.student import Student
from predprey_tui.classroom.records.tables import csv_text, grid

_CUT = "- " * 30


def class_table(students: Sequence[Student], is_closed: bool, width: int) -> list[str]:
    rows = [[x.name, x.full_name * bool(x.listing), _state(x)] for x in students]
    who = "Only these can join" if is_closed else "Others can join by the class code"
    return [*grid([["joins as", "student", ""], *rows], width, texts=3), "", f"{who}."]


def waiting(students: Sequence[Student]) -> list[Student]:
    """Those whose own code still works."""
    return [student for student in students if student.first_code]


def slips(roster: Roster, students: Sequence[Student]) -> str:
    lines = []
    for student in students:
        lines += [
            _CUT.strip(),
            student.full_name,
            f"  Join with:       {_command(roster, student)}",
            f"  First password:  {student.first_code}   (then you pick a PIN)",
        ]
    return "".join(f"{line}\n" for line in lines)


def codes_csv(roster: Roster, students: Sequence[Student]) -> str:
    """For a mail merge."""
    rows = [
        [x.full_name, x.listing.email, x.name, x.first_code, _command(roster, x)]
        for x in students
        if x.listing
    ]
    return csv_text([["student", "email", "login", "code", "command"], *rows])


def _command(roster: Roster, student: Student) -> str:
    command = roster.setting(JOIN_COMMAND) or f"ssh -p PORT {PLACEHOLDER}@SERVER"
    name = f'"{student.name}"' if {*student.name} & {*" '"} else student.name
    return command.replace(f"{PLACEHOLDER}@", f"{name}@")


def _state(student: Student) -> str:
    if student.has_pin:
        return "joined" if student.listing else "joined, not listed"
    if student.needs_pin:
        return "code not used yet" if student.listing else "PIN reset"
    return "needs a PIN reset"
