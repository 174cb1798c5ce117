"""A hosted student's folder: a few plain files within a quota. No message names its real path."""

import os
import shlex
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from predprey_tui.support.errors import InputError
from predprey_tui.support.saving import write_bytes

PROGRESS_FILE = "progress.json"
"""It can always be fetched, and is made afresh from the student's store."""
MOST_FILES = 100
_LONGEST_NAME = 100


class Absent(InputError):
    pass


@dataclass(frozen=True)
class StudentFolder:
    """`quota` is in bytes. `remote` and `port` are what scp needs to reach it: NAME@HOST."""

    path: str
    quota: int
    remote: str
    port: int

    def sizes(self) -> dict[str, int]:
        """By name, the newest first."""
        found = []
        with _explained("Your folder"), os.scandir(self._made()) as entries:
            for entry in entries:
                if entry.is_file(follow_symlinks=False) and not entry.name.startswith("."):
                    found.append((entry.stat(), entry.name))
        return {name: x.st_size for x, name in sorted(found, key=lambda x: -x[0].st_mtime)}

    def status(self, name: str) -> os.stat_result:
        with _explained(name):
            found = self._file(name).lstat()
            if not stat.S_ISREG(found.st_mode):
                raise FileNotFoundError
        return found

    def read(self, name: str) -> bytes:
        self.status(name)
        with _explained(name):
            return self._file(name).read_bytes()

    def check_room(self, name: str, size: int) -> None:
        """For a file of this size, in place of any of this name."""
        self._file(name)
        if name == PROGRESS_FILE:
            raise InputError(f"{name} is made by the lab, from your progress. Use another name.")
        others = [its for other, its in self.sizes().items() if other != name]
        if len(others) >= MOST_FILES:
            raise InputError(f"Your folder holds at most {MOST_FILES} files. Delete some.")
        if sum(others) + size > self.quota:
            raise InputError(f"Your folder holds at most {self.quota / 1e6:g} MB. Delete a file.")

    def save(self, name: str, data: bytes, *, overwrite: bool) -> None:
        """Whole or not at all. Raises FileExistsError, unless `overwrite`."""
        self.check_room(name, len(data))
        file = self._file(name)
        if file.is_symlink():
            self.remove(name)
        write_bytes(file, data, overwrite=overwrite, called=name)

    def remove(self, name: str) -> None:
        with _explained(name):
            self._file(name).unlink()

    def rename(self, name: str, new_name: str) -> None:
        self.status(name)
        if new_name == PROGRESS_FILE:
            self.check_room(new_name, 0)
        with _explained(name):
            self._file(name).replace(self._file(new_name))

    def command_to_fetch(self, name: str) -> str:
        return shlex.join(["scp", "-P", str(self.port), f"{self.remote}:{name}", "."])

    def command_to_send(self, name: str) -> str:
        return shlex.join(["scp", "-P", str(self.port), name, f"{self.remote}:"])

    def _made(self) -> Path:
        Path(self.path).mkdir(mode=0o700, parents=True, exist_ok=True)
        return Path(self.path)

    def _file(self, name: str) -> Path:
        is_plain = name.isprintable() and not set(name) & set("/\\") and name[:1] not in ".-"
        if not is_plain or len(name.encode()) > _LONGEST_NAME:
            raise InputError(
                f"Give a plain name of at most {_LONGEST_NAME} characters, such as figure.svg,"
                " with no folder, and no dot or dash in front."
            )
        return Path(self.path) / name


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise Absent(f"{name}: no such file in your folder.") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}.") from None
