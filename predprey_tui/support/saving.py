"""Writing a file that the user has named."""

import os
import shutil
from pathlib import Path

from predprey_tui.support.errors import InputError

_LONGEST_NAME = 250


def write_text(path: Path, text: str, *, overwrite: bool) -> None:
    write_bytes(path, text.replace("\n", os.linesep).encode(errors="replace"), overwrite=overwrite)


def write_bytes(path: Path, data: bytes, *, overwrite: bool, called: str = "") -> None:
    """Unless `overwrite`, a file that exists is left alone, and FileExistsError is raised.

    A write that fails leaves no half of a file, and does not cost the one that was there.
    """
    try:
        if not (overwrite and os.path.lexists(path)):
            _create(path, data)
        elif _can_be_swapped(path, real := Path(os.path.realpath(path))):
            draft = real.with_name(f".predprey-{os.urandom(6).hex()}")
            _create(draft, data)
            try:
                shutil.copymode(real, draft)
                draft.replace(real)
            finally:
                draft.unlink(missing_ok=True)
        else:
            path.write_bytes(data)
    except FileExistsError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{called or path}: cannot be written ({cause}).") from None


def _can_be_swapped(path: Path, real: Path) -> bool:
    """Not a pipe or /dev/stdout, nor a file that may be written but not renamed over."""
    is_stream = path.parent in (Path("/dev"), Path("/dev/fd")) or not real.is_file()
    return not is_stream and os.access(real, os.W_OK) and os.access(real.parent, os.W_OK)


def _create(path: Path, data: bytes) -> None:
    file = path.open("xb")
    try:
        with file:
            file.write(data)
            file.flush()
            # A network disk may say only now that it is full.
            os.fsync(file.fileno())
    except BaseException:
        path.unlink()
        raise


def typed_path(text: str) -> Path:
    """A path as it is typed or pasted where no shell reads it: perhaps in quotes, or with ~."""
    name = text.strip().strip("\"'")
    if not name or len(name.encode(errors="replace")) > _LONGEST_NAME:
        raise InputError(f"Type a file's name, of at most {_LONGEST_NAME} characters.")
    return Path(os.path.expanduser(name))
