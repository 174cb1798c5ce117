"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches

from predprey_tui.support.text import plain

_MOST_CHOICES_LISTED = 14


class InputError(ValueError):
    """Bad input. The message is one line that names the cause and the likely mend."""

    def __init__(self, message: str) -> None:
        # It often quotes what was typed, which may hold line ends and control codes.
        super().__init__(plain(message))


def did_you_mean(name: str, choices: Iterable[str], otherwise: str | None = None) -> str:
    """A sentence to follow "unknown name": the nearest choice, or `otherwise`, or a short list."""
    names = list(choices)
    by_lower_case = {choice.lower(): choice for choice in names}
    typed = name[:80].lower()
    near = get_close_matches(typed, by_lower_case, n=1, cutoff=0.6)
    near = near or [choice for choice in by_lower_case if typed and choice.startswith(typed)]
    if near:
        return f"Did you mean {by_lower_case[near[0]]}?"
    if otherwise is None and 0 < len(names) <= _MOST_CHOICES_LISTED:
        return f"Choose from {', '.join(names)}."
    return otherwise or ""


def unknown(what: str, name: str, choices: Iterable[str]) -> InputError:
    return InputError(f"Unknown {what} '{name[:80]}'. {did_you_mean(name, choices)}".strip())
