"""A grid of characters, each with a colour role."""

import unicodedata
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from predprey_tui.plots.figure.clipping import changes
from predprey_tui.plots.look import Look
from predprey_tui.plots.palette import Role
from predprey_tui.support.text import plain

TextRun = tuple[str, Role]

SPACE = ord(" ")
ROLES = tuple(Role)
ROLE_INDEX = {role: index for index, role in enumerate(ROLES)}

# Holds the second cell of a wide character.
_FILLER = "\0"


@lru_cache(maxsize=1024)
def cells(text: str, look: Look) -> str:
    """Text that is safe to show, with exactly one character for each cell that it takes."""
    text = look.text(unicodedata.normalize("NFC", plain(text)))
    return "".join(
        char + _FILLER * (unicodedata.east_asian_width(char) in "WF")
        for char in text
        if unicodedata.category(char) not in ("Mn", "Me", "Mc", "Cn")
    )


def shortened(text: str, width: int, look: Look) -> str:
    """Text from `cells`, cut to this width."""
    if len(text) <= width:
        return text
    return text[: width - 1] + ("~" if look.ascii else "…") if width > 0 else ""


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.codes = np.full((height, width), SPACE, dtype="<u4")
        self.roles = np.zeros((height, width), dtype=np.uint8)
        self.width, self.height = width, height

    def part(self, left: int, top: int, width: int, height: int) -> "Canvas":
        """A rectangle of this canvas: drawing on it draws on this one."""
        part = Canvas(0, 0)
        part.codes = self.codes[top : top + height, left : left + width]
        part.roles = self.roles[top : top + height, left : left + width]
        part.height, part.width = part.codes.shape
        return part

    def write(self, column: int, row: int, text: str, role: Role) -> None:
        """Puts text from `cells` here, as much of it as fits."""
        if 0 <= row < self.height and 0 <= column < self.width:
            text = text[: self.width - column]
            place = row, slice(column, column + len(text))
            self.codes[place] = np.frombuffer(text.encode("utf-32-le"), dtype="<u4")
            self.roles[place] = ROLE_INDEX[role]

    def rows(self) -> tuple[tuple[TextRun, ...], ...]:
        """Each row as runs of one role. Spaces join the run before them, to keep runs few."""
        if not self.width:
            return ((),) * self.height
        self._mend_wide_characters()
        return tuple(map(_runs, self.codes, self.roles))

    def _mend_wide_characters(self) -> None:
        """Blanks what is left of a wide character that was cut or half overwritten."""
        suspects = (self.codes >= 0x1100) & ((self.codes < 0x2500) | (self.codes > 0x28FF))
        if not (self.codes == 0).any() and self.codes[suspects].max(initial=0) < 0x2300:
            return
        for row in self.codes:
            wide = np.array([unicodedata.east_asian_width(chr(code)) in "WF" for code in row])
            whole = wide & np.append(row[1:] == 0, False)
            row[(wide & ~whole) | ((row == 0) & ~np.append(False, whole[:-1]))] = SPACE


def _runs(codes: NDArray[np.uint32], roles: NDArray[np.uint8]) -> tuple[TextRun, ...]:
    text, inked = codes.tobytes().decode("utf-32-le"), np.flatnonzero(codes != SPACE)
    firsts = inked[changes(roles[inked])].tolist() or [0]
    runs = zip([0, *firsts[1:]], [*firsts[1:], None], roles[firsts].tolist(), strict=True)
    return tuple((text[start:end].replace(_FILLER, ""), ROLES[role]) for start, end, role in runs)
