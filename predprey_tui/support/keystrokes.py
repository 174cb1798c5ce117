"""Putting together the escape sequences that a slow link delivers in pieces.

A sequence that has begun is held until it ends, however long that takes. The doubtful case is a
lone ESC, which is also the Escape key. The terminal is then asked for its status: its answer
comes after all that it sent before, so an ESC that the answer follows was the key. If a terminal
gives no answers, a short wait decides, and an end that comes after all gets its ESC back.

The shapes are those of ECMA-48, 5.4 and 8.3.35, and of xterm's "Control Sequences".
"""

import re
from collections.abc import Callable

ESC = "\x1b"
ESCAPE_KEY = "\x1b[27u"
"""As kitty's keyboard protocol spells it, which can be the start of nothing else."""
STATUS_REQUEST, STATUS_REPORT = "\x1b[5n", "\x1b[0n"

# The usual wait for the rest of a sequence, which nobody feels in the Escape key.
SHORT_WAIT = 0.1
# For a terminal that has answered before. It outlasts several lost packets in a row.
LONG_WAIT = 10.0

_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
# After ESC [ come: an old mouse report, the Linux console's function keys, rxvt's shifted keys,
# and then all the regular sequences.
_WHOLE = re.compile(r"\x1b(?:\[(?:M[^\x1b]{3}|\[[A-E]|\d+\$|(?![M\[])[0-?]*[ -/]*[@-~])|O[@-~])")
_BEGUN = re.compile(r"\x1b(?:\[(?:M[^\x1b]{0,2}|\[|[0-?]{0,64}[ -/]?)|O)?")
# Stricter, since these must be told from what people type.
_LATE_END = re.compile(
    r"\[(?:<[-\d;]+[Mm]|M[ -~]{3}|[A-DFHIOZ]|\[[A-E]|\??\d[\d;:]*(?:[A-DFHMP-Stu~]|\$y))"
    r"|O[A-DFHP-S]"
)
_LATE_END_BEGUN = re.compile(r"\[[<?]?[-\d;:]{0,64}\$?|O")
_NEVER_TYPED = re.compile(r"\x1b\[[<?\d]")


class Keystrokes:
    """`feed` and `wake` return keys and whole sequences. `ask` writes to the terminal."""

    def __init__(self, ask: Callable[[str], object] | None = None) -> None:
        self._ask = ask
        self._held = ""
        self._answers = False
        self._asked = False
        self._gave_up_on_escape = False
        self._pasting = False
        self.patience: float | None = None
        """If nothing is fed for this many seconds, call `wake`."""
        if ask:
            ask(STATUS_REQUEST)

    def feed(self, piece: str) -> list[str]:
        text, keys = self._held + piece, []
        if self._gave_up_on_escape and text:
            if _LATE_END.match(text) or text.startswith("[<"):
                text = ESC + text
            elif _LATE_END_BEGUN.fullmatch(text):
                self._held, self.patience = text, SHORT_WAIT
                return []
            self._gave_up_on_escape = False
        at = 0
        while at < len(text):
            if whole := _WHOLE.match(text, at):
                keys += self._sequence(whole[0])
                at = whole.end()
            elif not (begun := _BEGUN.match(text, at)):
                keys.append(text[at])
                at += 1
            elif begun.end() == len(text):
                break
            elif begun[0] == ESC and text[at + 1] != ESC:
                # Alt with a key.
                keys.append(text[at : at + 2])
                at += 2
            else:
                keys += self._broken_off(begun[0])
                at = begun.end()
        self._held, self._asked = text[at:], False
        doubtful = self._held == ESC or (self._held and self._answers)
        self.patience = SHORT_WAIT if doubtful and not self._pasting else None
        return keys

    def wake(self) -> list[str]:
        held, self.patience = self._held, None
        if self._gave_up_on_escape:
            self._held, self._gave_up_on_escape = "", False
            return list(held)
        if self._ask and self._answers and not self._asked:
            self._ask(STATUS_REQUEST)
            self._asked, self.patience = True, LONG_WAIT
        elif held == ESC:
            self._held, self._answers, self._gave_up_on_escape = "", False, True
            return [ESCAPE_KEY]
        return []

    def _sequence(self, sequence: str) -> list[str]:
        if sequence == STATUS_REPORT:
            self._answers = True
            return []
        if sequence in (_PASTE_START, _PASTE_END):
            self._pasting = sequence == _PASTE_START
        return [sequence]

    def _broken_off(self, begun: str) -> list[str]:
        """It was Escape and perhaps a key, or else a sequence whose end will never come."""
        if self._pasting:
            return list(begun[1:])
        return [] if _NEVER_TYPED.match(begun) else [ESCAPE_KEY, *begun[1:]]
