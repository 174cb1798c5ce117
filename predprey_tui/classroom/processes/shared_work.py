"""Sharing the working and proofs between labs, so that thirty who ask do not start thirty Pythons.

The parent makes one nameless file, which every lab inherits. A lock on one of its first bytes is
a turn to run a child, and the system frees it if the lab dies. The rest of the file keeps recent
results, so a class that is on one step with the same settings has it worked once.
"""

import fcntl
import hashlib
import os
import pickle
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from predprey_tui.support.work import checkpoint

_MOST_TURNS = 4  # A child takes about 100 MB.
_PIGEONHOLES, _PIGEONHOLE_BYTES = 256, 1 << 18
_DIGEST_BYTES = 32
_LOOK_EVERY = 0.05


class SharedWork:
    def __init__(self, most_turns: int = _MOST_TURNS) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._turns = min(max((os.cpu_count() or 1) - 1, 1), most_turns)
        # The system's locks belong to a process, and would let its threads all in together.
        self._own_turn = threading.Lock()

    def results(self, key: str, run: Callable[[], Iterator[Any]]) -> Iterator[Any]:
        """What `run` yields, unless another lab has kept that under this key."""
        digest = hashlib.sha256(key.encode(errors="replace")).digest()
        while not (kept := self._recalled(digest)):
            with self._turn() as has_turn:
                if has_turn and not self._recalled(digest):
                    for result in run():
                        kept.append(result)
                        yield result
                    self._keep(digest, kept)
                    return
            checkpoint()
            time.sleep(_LOOK_EVERY)
        yield from kept

    @contextmanager
    def _turn(self) -> Iterator[bool]:
        if not self._own_turn.acquire(blocking=False):
            yield False
            return
        try:
            yield any(map(self._takes, range(self._turns)))
        finally:
            fcntl.lockf(self._file, fcntl.LOCK_UN, self._turns, 0)
            self._own_turn.release()

    def _takes(self, turn: int) -> bool:
        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, turn)
        except (BlockingIOError, PermissionError):
            return False
        return True

    def _keep(self, digest: bytes, results: list[Any]) -> None:
        data = pickle.dumps(results)
        record = digest + hashlib.sha256(data).digest() + len(data).to_bytes(4) + data
        if len(record) <= _PIGEONHOLE_BYTES:
            # With a full disk the next lab only has to work it out again.
            with suppress(OSError):
                os.pwrite(self._file.fileno(), record, _place(digest))

    def _recalled(self, digest: bytes) -> list[Any]:
        """A record that is half written, or has been replaced, fails its checksum."""
        descriptor, start = self._file.fileno(), _place(digest)
        head = os.pread(descriptor, 2 * _DIGEST_BYTES + 4, start)
        if not head.startswith(digest):
            return []
        checksum, length = head[_DIGEST_BYTES:-4], int.from_bytes(head[-4:])
        data = os.pread(descriptor, min(length, _PIGEONHOLE_BYTES), start + len(head))
        return list(pickle.loads(data)) if hashlib.sha256(data).digest() == checksum else []


def _place(digest: bytes) -> int:
    return (int.from_bytes(digest) % _PIGEONHOLES) * _PIGEONHOLE_BYTES
