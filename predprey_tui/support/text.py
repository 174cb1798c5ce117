"""Users' text stays text."""

import unicodedata
from collections.abc import Sequence

_HIDDEN_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def plain(text: str, *, lines: bool = False) -> str:
    """Text that is safe to print: control and direction codes become U+FFFD."""
    if text.isprintable():
        return text
    spaces = {"\t": " ", "\r": "", "\n": "\n" if lines else " "}
    return "".join(
        spaces.get(char, "\ufffd") if unicodedata.category(char) in _HIDDEN_CATEGORIES else char
        for char in text
    )


def spreadsheet_cell(text: str) -> str:
    """Text for a CSV cell that no spreadsheet will run as a formula."""
    text = plain(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def counted(amount: float, noun: str) -> str:
    return f"{amount:g} {noun}{'s' * (amount != 1)}"


def some_of(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def number(value: float, digits: int = 4) -> str:
    """A number for people: 0.888, 1234, 2.5e-7."""
    if 1 <= abs(value) < 1e6:
        text = f"{float(f'{value:.{max(digits, len(str(int(abs(value)))))}g}'):.15g}"
    else:
        text = f"{value + 0.0:.{digits}g}"
    mantissa, _, exponent = text.partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else text
