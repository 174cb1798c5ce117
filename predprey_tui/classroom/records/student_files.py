"""The folder of the students' stores. Each is labelled with its owner, to rebuild a roster from.

A store is named by number: what a student types never becomes a path.
"""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from predprey_tui.course.progress import store
from predprey_tui.course.progress.records import History
from predprey_tui.support.database import StoreError, readable_rows

# A store's journal and its damaged copies hold its number too.
_NUMBERED = re.compile(r"([1-9][0-9]{0,8})\.sqlite3")


class Label(NamedTuple):
    name: str = ""
    pin_hash: str = ""
    listing: str = ""


REMOVED = Label(pin_hash="removed")


class StudentFiles:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def path(self, number: int) -> Path:
        return self._folder / f"{number}.sqlite3"

    def numbers(self) -> list[int]:
        """Of the stores that are there, the latest first."""
        return sorted((n for n in self.numbers_used() if self.path(n).exists()), reverse=True)

    def numbers_used(self) -> set[int]:
        try:
            names = [path.name for path in self._folder.iterdir()]
        except (FileNotFoundError, NotADirectoryError):
            return set()
        except OSError as error:
            raise StoreError(f"{self._folder.name}: {error.strerror}".lower()) from error
        return {int(found[1]) for name in names if (found := _NUMBERED.match(name))}

    def label_of(self, number: int) -> Label | None:
        """None for a store of version 1, or one that cannot be read."""
        with suppress(StoreError):
            rows = readable_rows(self.path(number), "owner")
            owner = {row.get("name"): str(row.get("value")) for row in rows}
            if owner.keys() >= {"name", "pin_hash"}:
                return Label(*(owner.get(field, "") for field in Label._fields))
        return None

    def label(self, number: int, label: Label) -> None:
        """A store that takes no writes just now is left for the next time."""

        def change(history: History) -> None:
            history.owner = label._asdict()

        if self.label_of(number) != label:
            with suppress(StoreError):
                store.update(self.path(number), change)
