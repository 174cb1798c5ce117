"""The few lines in which a student picks a PIN, before any process is started for them."""

from collections.abc import Callable

from predprey_tui.classroom.records.credentials import LONGEST_SECRET, SHORTEST_SECRET, pin_problem
from predprey_tui.support.keystrokes import ESC, Keystrokes

_BACKSPACES, _CLEAR, _GIVE_UP = "\x7f\b", "\x15", "\x03\x04"


class PinPrompt:
    """Feed it keys until `pin` is set or `abandoned`."""

    def __init__(self, name: str, code: str, show: Callable[[str], None]) -> None:
        self.pin = ""
        self.abandoned = False
        self._code, self._show = code, show
        self._first = self._typed = self._last_key = ""
        self._keystrokes = Keystrokes()
        show(
            f"\nWelcome, {name}.\n\n"
            f"Pick a PIN of {SHORTEST_SECRET} or more digits or letters. From now on it is your\n"
            "password here, in place of the code.\n\n"
        )
        self._ask()

    def feed(self, keys: str) -> None:
        for typed in self._keystrokes.feed(keys):
            # Escape before a key does not count, and nor do arrows and such.
            key = typed.removeprefix(ESC)
            if len(key) > 1:
                continue
            if self.pin or self.abandoned:
                return
            if key in _GIVE_UP:
                self.abandoned = True
            elif key == "\r" or (key == "\n" and self._last_key != "\r"):
                self._enter()
            elif key in _BACKSPACES or key == _CLEAR:
                kept = "" if key == _CLEAR else self._typed[:-1]
                self._show("\b \b" * (len(self._typed) - len(kept)))
                self._typed = kept
            elif key.isprintable() and len(self._typed) <= LONGEST_SECRET:
                self._typed += key
                self._show("*")
            self._last_key = key

    def _enter(self) -> None:
        typed, first, self._typed, self._first = self._typed, self._first, "", ""
        self._show("\n")
        if first and typed == first:
            self.pin = typed
            return
        if first:
            self._show("The two differ. Start again.\n")
        elif problem := pin_problem(typed, self._code):
            self._show(f"{problem}\n")
        else:
            self._first = typed
        self._ask()

    def _ask(self) -> None:
        self._show("The same PIN again: " if self._first else "New PIN: ")
