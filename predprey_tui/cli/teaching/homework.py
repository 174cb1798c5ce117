"""The actions on homework."""

import argparse

from predprey_tui.classroom.homework.deadlines import EXAMPLE
from predprey_tui.cli.action import Action
from predprey_tui.cli.teaching.served import add_served_arguments, office_for
from predprey_tui.course.format.lesson import Write


class Assign(Action):
    """Set homework, or change it.

      predprey class assign "Week 1" lv-center/cycles lv-center/words --due 2027-01-15
      predprey class assign "Week 2" logistic-damping practice --due "friday 17:00"
      predprey class assign Drill practice/jacobian:4 practice/analysis
      predprey class assign "Week 1" --write "Why do the lynx peak after the hares?"

    An item is a lesson, LESSON/PART, LESSON/PART/STEP, or practice[/SKILL][:PROBLEMS].
    practice alone gives five problems in the skills that the other items teach.
    Under a name that is set already, whatever you leave out stays as it is.
    """

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME")
        parser.add_argument("items", metavar="ITEM", nargs="*")
        _add_due(parser, required=False)
        for flag, what in (
            ("--write", "a written explanation"),
            ("--lab", "a free lab with a note"),
        ):
            parser.add_argument(
                flag, metavar="TEXT", action="append", help=f"ask for {what}; repeats"
            )
        parser.add_argument(
            "--marks",
            metavar="N",
            type=int,
            help=f"what each of those is worth (default: {Write.marks})",
        )
        add_served_arguments(parser)

    def run(self, arguments: argparse.Namespace) -> int:
        lines = office_for(arguments).assign(
            arguments.name,
            arguments.items,
            arguments.due,
            zone=arguments.zone,
            writing=arguments.write,
            labs=arguments.lab,
            marks=arguments.marks,
        )
        print(*lines, sep="\n")
        return 0


class Extend(Action):
    """Give students longer for a homework."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="the homework")
        parser.add_argument("students", metavar="STUDENT", nargs="+")
        _add_due(parser, required=True)

    def run(self, arguments: argparse.Namespace) -> int:
        office = office_for(arguments)
        print(office.extend(arguments.name, arguments.students, arguments.due, arguments.zone))
        return 0


class Withdraw(Action):
    """Take a homework back. No work is lost."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME")

    def run(self, arguments: argparse.Namespace) -> int:
        print(office_for(arguments).withdraw(arguments.name))
        return 0


def _add_due(parser: argparse.ArgumentParser, *, required: bool) -> None:
    parser.add_argument(
        "--due",
        metavar="DATE",
        required=required,
        help=f"as in '{EXAMPLE}'. A day alone ends at 23:59, and 'none' takes the date away",
    )
    parser.add_argument(
        "--zone",
        "--timezone",
        default="",
        help="the time zone, if DATE names none (default: as last time, or this machine's)",
    )


ACTIONS = {"assign": Assign(), "extend": Extend(), "withdraw": Withdraw()}
