"""The actions on work that was handed in."""

import argparse
import shutil

from predprey_tui.cli.action import Action
from predprey_tui.cli.screens import add_screen_arguments, run_app
from predprey_tui.cli.teaching.served import add_served_arguments, office_for
from predprey_tui.lab.saved import unpack
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain

_WIDEST = 100


class Read(Action):
    """Print the written explanations and labs that wait for your mark."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "name", metavar="NAME", nargs="?", default="", help="only this homework's"
        )
        parser.add_argument("--all", action="store_true", help="also those that you have marked")
        add_served_arguments(parser)

    def run(self, arguments: argparse.Namespace) -> int:
        office, width = office_for(arguments), min(shutil.get_terminal_size().columns, _WIDEST)
        pieces = [x for x in office.pieces(arguments.name) if arguments.all or x[1].is_waiting]
        for student, piece in pieces:
            about = f"{piece.request.title}, out of {piece.request.task.marks}"
            print(plain(f"{piece.id}  {student.full_name}: {about}"))
            print(*piece.lines(office.zone, width), "", sep="\n")
        if not pieces:
            print(
                "Nothing has been handed in." if arguments.all else "Nothing waits for your mark."
            )
            return 0
        print(f"To mark one: predprey class mark {pieces[0][1].id} MARK --comment TEXT")
        if with_lab := next((piece for _, piece in pieces if piece.lab), None):
            print(f"To open a lab: predprey class lab {with_lab.id}")
        return 0


class Mark(Action):
    """Give a piece of work a mark and a comment, which the student sees."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        _add_piece(parser)
        parser.add_argument("mark", metavar="MARK", nargs="?")
        parser.add_argument("--comment", metavar="TEXT")
        add_served_arguments(parser)

    def run(self, arguments: argparse.Namespace) -> int:
        office = office_for(arguments)
        student, piece = office.piece(arguments.piece)
        piece = office.give_feedback(piece, arguments.mark, arguments.comment)
        print(plain(f"{student.name} will see: {piece.verdict}"))
        return 0


class Lab(Action):
    """Open a lab as it was handed in. What you change there is your own copy."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        _add_piece(parser)
        add_screen_arguments(parser)

    def run(self, arguments: argparse.Namespace) -> int:
        office = office_for(arguments)
        student, piece = office.piece(arguments.piece)
        if not piece.lab:
            raise InputError(f"{piece.id} has no lab. 'predprey class read' shows its text.")
        work, left_out = unpack(piece.lab)
        note = " ".join([f"As {student.name} handed it in.", *left_out])
        return run_app(
            arguments,
            office.course,
            lambda app: app.open_lab_work(work, note),
            "predprey class read",
        )


def _add_piece(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("piece", metavar="ID", help="as 'predprey class read' shows it")


ACTIONS = {"read": Read(), "mark": Mark(), "lab": Lab()}
