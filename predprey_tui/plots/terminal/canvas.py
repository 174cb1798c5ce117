"""A grid of characters, each with a colour role."""

import unicodedata
from functools import lru_cache

import numpy as np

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

    @property
    def width(self) -> int:
        return int(self.codes.shape[1])

    @property
    def height(self) -> int:
        return int(self.codes.shape[0])

    def part(self, left: int, top: int, width: int, height: int) -> "Canvas":
        """A rectangle of this canvas: drawing on it draws on this one."""
        part = Canvas(0, 0)
        part.codes = self.codes[top : top + height, left : left + width]
        part.roles = self.roles[top : top + height, left : left + width]
        return part

    def fill(self, char: str, role: Role) -> None:
        self.codes[:] = ord(char)
        self.roles[:] = ROLE_INDEX[role]

    def write(self, column: int, row: int, text: str, role: Role) -> None:
        """Puts text from `cells` here, as much of it as fits."""
        if 0 <= row < self.height and 0 <= column < self.width:
            text = text[: self.width - column]
            place = row, slice(column, column + len(text))
            self.codes[place] = np.frombuffer(text.encode("utf-32-le"), dtype="<u4")
            self.roles[place] = ROLE_INDEX[role]

    def rows(self) -> tuple[tuple[TextRun, ...], ...]:
        """Each row as runs of one role. Spaces join the run before them, to keep runs few."""
        height, width = self.codes.shape
        if not width:
            return ((),) * height
        self._mend_wide_characters()
        text = self.codes.tobytes().decode("utf-32-le")
        inked = np.flatnonzero(self.codes != SPACE)
        roles = self.roles.ravel()[inked]
        new = np.ones(len(inked), dtype=bool)
        new[1:] = (roles[1:] != roles[:-1]) | (inked[1:] // width != inked[:-1] // width)
        starts: list[list[tuple[int, int]]] = [[] for _ in range(height)]
        for start, role in zip(inked[new].tolist(), roles[new].tolist(), strict=True):
            row = starts[start // width]
            row.append((start if row else start - start % width, role))
        rows = []
        for index, row in enumerate(starts):
            row = row or [(index * width, 0)]
            ends = [start for start, _ in row[1:]] + [(index + 1) * width]
            rows.append(
                tuple(
                    (text[start:end].replace(_FILLER, ""), ROLES[role])
                    for (start, role), end in zip(row, ends, strict=True)
                )
            )
        return tuple(rows)

    def _mend_wide_characters(self) -> None:
        """Blanks what is left of a wide character that was cut or half overwritten."""
        suspects = (self.codes >= 0x1100) & ((self.codes < 0x2500) | (self.codes > 0x28FF))
        if not (self.codes == 0).any() and self.codes[suspects].max(initial=0) < 0x2300:
            return
        for row in self.codes:
            wide = np.array([unicodedata.east_asian_width(chr(code)) in "WF" for code in row])
            whole = wide & np.append(row[1:] == 0, False)
            row[(wide & ~whole) | ((row == 0) & ~np.append(False, whole[:-1]))] = SPACE
