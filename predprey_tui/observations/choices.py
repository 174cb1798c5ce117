"""What a file may leave open, and the user's answers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from predprey_tui.support.errors import InputError

REPEATS = ("mean", "sum")
SEPARATE = "replicates"
"""The third answer to --repeats: counts that share a time are not combined."""

_MOST_LISTED = 12
_REPEATABLE = ("where", "column")


class Reading(StrEnum):
    """The answers to --dates."""

    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"
    YEAR_FIRST = "year-first"
    MONTH_YEAR = "month-year"
    IN_ORDER = "in-order"
    SORTED = "as-written"
    ONE_STRETCH = "one-stretch"
    SERIAL = "serial"
    NUMBERS = "numbers"


class ChoiceNeeded(InputError):
    """The file can be read in several ways. Ask, then read it again with `Choices.answered`."""

    def __init__(self, question: str, flag: str, options: Sequence[str]) -> None:
        super().__init__(f"{question} Add --{flag} with one of: {listed(options)}.")
        self.question, self.flag, self.options = question, flag, tuple(map(str, options))


@dataclass(frozen=True)
class Choices:
    """Each field is named after its command-line flag."""

    time: str | None = None
    prey: str | None = None
    predator: str | None = None
    column: tuple[str, ...] = ()
    count: str | None = None
    where: tuple[str, ...] = ()
    repeats: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    dates: str | None = None

    def answered(self, flag: str, answer: str) -> "Choices":
        value = (*getattr(self, flag), answer) if flag in _REPEATABLE else answer
        return replace(self, **{flag: value})  # type: ignore[arg-type]

    def flags(self) -> list[str]:
        """The words that give these answers on a command line."""
        words: list[str] = []
        for flag, given in vars(self).items():
            for answer in given if flag in _REPEATABLE else [given]:
                if answer is not None:
                    words += [f"--{flag}={answer}"] if answer[:1] == "-" else [f"--{flag}", answer]
        return words


def listed(options: Sequence[str]) -> str:
    shown = [f"'{each[:60]}'" if " " in each or "," in each else each[:60] for each in options]
    more = len(shown) - _MOST_LISTED
    return ", ".join(shown[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")
