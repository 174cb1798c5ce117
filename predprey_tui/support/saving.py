"""Writing a file that the user has named."""

import os
from pathlib import Path

from predprey_tui.support.errors import InputError

_LONGEST_NAME = 250


def write_text(path: Path, text: str, *, overwrite: bool) -> None:
    """Unless `overwrite`, a file that exists is left alone, and FileExistsError is raised."""
    try:
        with path.open("w" if overwrite else "x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be written ({cause}).") from None


def typed_path(text: str) -> Path:
    """A path as it is typed or pasted where no shell reads it: perhaps in quotes, or with ~."""
    name = text.strip().strip("\"'")
    if not name or len(name.encode(errors="replace")) > _LONGEST_NAME:
        raise InputError(f"Type a file's name, of at most {_LONGEST_NAME} characters.")
    return Path(os.path.expanduser(name))
