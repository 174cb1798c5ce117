"""Colours by role. The hues follow Okabe and Ito (2008), Color Universal Design."""

from enum import StrEnum

from predprey_tui.plots.look import Look


class Role(StrEnum):
    TEXT = "text"
    AXIS = "axis"
    FAINT = "faint"
    GUIDE = "guide"
    PATH = "path"
    ACCENT = "accent"
    WARNING = "warning"
    PREY = "prey"
    PREDATOR = "predator"
    THIRD = "third"
    FOURTH = "fourth"
    FIFTH = "fifth"
    SIXTH = "sixth"
    LEVEL_1 = "level-1"
    LEVEL_2 = "level-2"
    LEVEL_3 = "level-3"
    LEVEL_4 = "level-4"
    LEVEL_5 = "level-5"


SERIES = (Role.PREY, Role.PREDATOR, Role.THIRD, Role.FOURTH, Role.FIFTH, Role.SIXTH)
LEVELS = (Role.LEVEL_1, Role.LEVEL_2, Role.LEVEL_3, Role.LEVEL_4, Role.LEVEL_5)

# True colour, one of 256, and one of 16 (None is the terminal's own text colour).
_Shades = tuple[str, int, int | None]
_ON_DARK_AND_LIGHT: dict[Role, tuple[_Shades, _Shades]] = {
    Role.TEXT: (("#d0d0d0", 252, None), ("#262626", 235, None)),
    Role.AXIS: (("#949494", 246, None), ("#626262", 241, None)),
    Role.FAINT: (("#6c6c6c", 242, 8), ("#949494", 246, 8)),
    Role.GUIDE: (("#a8a8a8", 248, 7), ("#6c6c6c", 242, 8)),
    Role.PATH: (("#ffffff", 231, 15), ("#000000", 16, 0)),
    Role.ACCENT: (("#f0e442", 227, 11), ("#a3266f", 125, 5)),
    Role.WARNING: (("#ff8552", 209, 9), ("#b83c00", 124, 1)),
    Role.PREY: (("#56b4e9", 75, 14), ("#0072b2", 25, 4)),
    Role.PREDATOR: (("#e69f00", 214, 3), ("#c45500", 166, 1)),
    Role.THIRD: (("#e08fbc", 175, 13), ("#a8508a", 132, 5)),
    Role.FOURTH: (("#1fc496", 42, 10), ("#00805d", 29, 2)),
    Role.FIFTH: (("#f0e442", 227, 11), ("#857000", 94, 3)),
    Role.SIXTH: (("#9d8fff", 141, 12), ("#5140b5", 55, 6)),
    Role.LEVEL_1: (("#7a76c9", 104, 12), ("#857000", 100, 3)),
    Role.LEVEL_2: (("#4f9bd1", 74, 6), ("#2f9160", 29, 2)),
    Role.LEVEL_3: (("#2fb5a0", 37, 14), ("#21808c", 30, 6)),
    Role.LEVEL_4: (("#7ad151", 113, 10), ("#3b528b", 25, 4)),
    Role.LEVEL_5: (("#fde725", 226, 11), ("#440154", 53, 5)),
}


def series(index: int) -> Role:
    """The role of the index-th curve of a set; the prey comes first and the predator second."""
    return SERIES[index % len(SERIES)]


def colour(role: Role, look: Look) -> str | None:
    """A colour as Rich spells it, "#56b4e9" or "color(75)"; None for the default text colour."""
    true, of_256, of_16 = _ON_DARK_AND_LIGHT[role][look.light]
    if look.colours == "true":
        return true
    number = {"256": of_256, "16": of_16, "none": None}[look.colours]
    return None if number is None else f"color({number})"
