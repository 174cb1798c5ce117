"""The children of a process that is one of a class: they take turns, and share their results."""

from collections.abc import Callable, Generator, Iterator
from typing import Any

Sharer = Callable[[str, Callable[[], Iterator[Any]]], Iterator[Any]]
"""Given a key and a way to make the results, it decides whether and when they are made."""

_NICENESS_WHEN_SHARED = 10
_sharer: Sharer | None = None
_background: Sharer | None = None


def share_through(sharer: Sharer | None, background: Sharer | None = None) -> None:
    """From now on, children also give way to key presses. Work that nobody waits for goes through
    `background`, so that it takes no turn from the rest."""
    global _sharer, _background
    _sharer, _background = sharer, background or sharer


def is_sharing() -> bool:
    return _sharer is not None


def shared(
    key: Callable[[], object], run: Callable[[int], Iterator[Any]], *, in_background: bool = False
) -> Generator[Any, None, None]:
    """What `run` yields, given a niceness. Jobs whose keys read the same give the same results."""
    sharer = _background if in_background else _sharer
    if sharer is None:
        yield from run(0)
    else:
        yield from sharer(repr(key()), lambda: run(_NICENESS_WHEN_SHARED))
