"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5."""

import re
from collections.abc import Iterable

from predprey_tui.observations.choices import ChoiceNeeded

DECIMALS = ("point", "comma")
LARGEST = 1e100
OUTSIDE_LIMITS = "is outside the limits of 1e-100 to 1e100."

_GAP_WORDS = "na n/a n.a. nan nd n.d. null none nil missing #n/a #na #nv <na> \\n nat"
_GAPS = frozenset(_GAP_WORDS.split())
_PLAIN = re.compile(r"[0-9]{1,30}(?:\.[0-9]{1,30})?")
_FULL_WIDTH = str.maketrans("．，－＋", ".,-+")
_SPACING = " '’\u00a0\u202f\u2009"


class Exact(str):
    """A number that a spreadsheet stored as one, so that its point can only be a decimal point."""


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    mark = f"[{thousands}{_SPACING}]"
    whole = rf"(?:[1-9]\d{{0,2}}(?:{mark}\d{{3}})+|[1-9]\d?(?:{mark}\d\d)+{mark}\d{{3}}|\d+)"
    return re.compile(
        rf"[-+−–]?(?:{whole}(?:[{decimal}]\d+|\.)?|[{decimal}]\d+)(?:[eEdD][-+−]?\d+)?(?:\s?%)?"
    )


_COMMON = {"−": "-", "–": "-", "d": "e", "D": "e", "%": None} | dict.fromkeys(_SPACING)
_STYLES = {
    "point": (_pattern(".", ","), str.maketrans(_COMMON | {",": None})),
    "comma": (_pattern(",", "."), str.maketrans(_COMMON | {".": None, ",": "."})),
}


def is_gap(cell: str) -> bool:
    return not cell.strip("-–—.?*…_=:") or cell.lower() in _GAPS


def read_number(cell: str, decimal: str) -> float | None:
    if _PLAIN.fullmatch(cell) and (decimal == "point" or "." not in cell):
        return float(cell)
    pattern, to_python = _STYLES["point" if isinstance(cell, Exact) else decimal]
    cell = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    if len(cell) > 400 or not pattern.fullmatch(cell):
        return None
    return float(cell.translate(to_python))


def is_number(cell: str) -> bool:
    return read_number(cell, "point") is not None or read_number(cell, "comma") is not None


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The mark that most cells can only be read with. Asks if the cells fit both, and differ."""
    votes = dict.fromkeys(DECIMALS, 0)
    doubtful = ""
    for cell in cells:
        if "," in cell or "." in cell:
            point, comma = (read_number(cell, decimal) for decimal in DECIMALS)
            if (point is None) != (comma is None):
                votes["comma" if point is None else "point"] += 1
            # Spreadsheets with decimal commas separate cells with semicolons or tabs.
            elif point != comma and delimiter != "," and ("," in cell or delimiter in (";", "\t")):
                doubtful = doubtful or cell
    if doubtful and not any(votes.values()):
        point, comma = (read_number(doubtful, decimal) for decimal in DECIMALS)
        raise ChoiceNeeded(
            f"'{doubtful}' is {point:g} if decimals follow a point, and {comma:g} if they follow"
            " a comma. Which is it?",
            "decimal",
            DECIMALS,
        )
    return max(DECIMALS, key=votes.__getitem__)
