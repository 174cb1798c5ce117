"""Run a class: its list, its homework, and the work that you mark.

With no action it shows how the class stands. Every action works while the class is being served,
and is also on the teacher's screen, under c. 'predprey report' gives the marks.
"""

import argparse

from predprey_tui.cli.teaching import homework, marking, students
from predprey_tui.cli.teaching.served import add_served_arguments, office_for
from predprey_tui.support.text import counted

ACTIONS = {**students.ACTIONS, **homework.ACTIONS, **marking.ACTIONS}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_served_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    office = office_for(arguments)
    everyone, book = office.roster.students(), office.book.read()
    joined = sum(student.has_pin for student in everyone)
    print(f"{counted(len(everyone), 'student')}, of whom {joined} joined.")
    for assignment in book.assignments.values():
        print("", *office.describe(assignment, book), sep="\n")
    if waiting := sum(piece.is_waiting for _, piece in office.pieces()):
        print(f"\nTo mark: {counted(waiting, 'piece')}. See 'predprey class read'.")
    print("\n'predprey class --help' lists what you can do.")
    return 0
