"""The one place that turns a user's file into text."""

import codecs
from collections.abc import Callable, Hashable
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar, cast

from predprey_tui.support.errors import InputError

P = ParamSpec("P")
T = TypeVar("T")
_held: dict[Hashable, object] | None = None

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def hold_files() -> None:
    """From now on, this process and its forks see each file as it was when first read."""
    global _held
    _held = {}


def held(read: Callable[P, T]) -> Callable[P, T]:
    """For a function that looks at the disk."""

    @wraps(read)
    def as_first_read(*args: P.args, **named: P.kwargs) -> T:
        if _held is None:
            return read(*args, **named)
        if (key := (read, args, *named.items())) not in _held:
            _held[key] = read(*args, **named)
        return cast(T, _held[key])

    return as_first_read


@held
def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({cause}).") from None
    if len(data) > most_bytes:
        raise InputError(f"{path}: larger than the limit of {most_bytes / 1e6:g} MB.")
    return data


def decode(data: bytes, name: str) -> str:
    """Text with \\n line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    try:
        encoding = _encoding(data)
        text = data.decode(encoding, "replace" if encoding in ("utf-8", "cp1252") else "strict")
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(f"{name}: not a text file. Save it as plain text in UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").removesuffix("\x1a")


def read_text(path: Path, most_bytes: int = 1_000_000) -> str:
    return decode(read_bytes(path, most_bytes), str(path))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) * 3 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    # One stray byte does not make a UTF-8 file a Windows one.
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    accented = len(text) - len(text.encode("ascii", "ignore")) - broken
    return "cp1252" if broken > accented / 2 else "utf-8"
