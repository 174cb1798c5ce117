"""The flags that say how to read observations, and asking for those that are missing."""

import argparse
import sys
from dataclasses import fields

from predprey_tui.models.model import Model
from predprey_tui.observations.choices import REPEATS, SEPARATE, ChoiceNeeded, Choices, Reading
from predprey_tui.observations.names import matching
from predprey_tui.observations.numerals import DECIMALS
from predprey_tui.observations.reader import load_observations
from predprey_tui.observations.series import Observations
from predprey_tui.support.text import plain


def add_data_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading the observations", "COL is a column's name, or its number counted from 1."
    )
    group.add_argument("--time", metavar="COL", help="the column of times or dates, or COL+COL")
    group.add_argument("--prey", metavar="COL", help="the prey's column, or its name in each row")
    group.add_argument("--predator", metavar="COL", help="the same for the predator, or none")
    group.add_argument(
        "--column", action="append", metavar="STATE=COL", help="the same for any state; repeats"
    )
    group.add_argument("--count", metavar="COL", help="the counts, if each row names its species")
    group.add_argument(
        "--where", action="append", metavar="COL=VALUE", help="use only these rows; repeats"
    )
    group.add_argument(
        "--repeats", choices=(*REPEATS, SEPARATE), help="what to make of counts that share a time"
    )
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--decimal", choices=DECIMALS, help="the mark that decimals follow")
    group.add_argument(
        "--dates",
        choices=list(map(str, Reading)),
        metavar="HOW",
        help=f"how to read times that are ambiguous: {', '.join(Reading)}",
    )


def read_observations(
    name: str, model: Model, arguments: argparse.Namespace
) -> tuple[Observations, Choices]:
    """At a terminal it asks whatever is ambiguous. The choices include those answers."""
    given = {field.name: getattr(arguments, field.name) for field in fields(Choices)}
    given["column"], given["where"] = tuple(arguments.column or ()), tuple(arguments.where or ())
    choices = Choices(**given)
    while True:
        try:
            return load_observations(name, model.state_names, choices), choices
        except ChoiceNeeded as needed:
            if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
                raise
            choices = choices.answered(needed.flag, _ask(needed))


def _ask(needed: ChoiceNeeded) -> str:
    # Letters, because a number could be taken for a column's own.
    lettered = dict(zip("abcdefghijklmnopqrstuvwxyz", needed.options, strict=False))
    print(plain(needed.question), file=sys.stderr)
    for letter, option in lettered.items():
        print(f"  {letter}) {plain(option)}", file=sys.stderr)
    if more := len(needed.options) - len(lettered):
        print(f"  and {more} more, by name", file=sys.stderr)
    while True:
        print("Type a letter, or a name: ", end="", file=sys.stderr, flush=True)
        if not (line := sys.stdin.readline()):
            print(file=sys.stderr)
            raise needed
        if line.strip() in lettered:
            return lettered[line.strip()]
        if len(found := matching(line.strip(), needed.options)) == 1:
            return needed.options[found[0]]
