"""Typed reading of a TOML table. Faults are collected, not raised, so one run finds them all."""

import math
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from predprey_tui.course.format.lesson import FORMAT_VERSION, Origin
from predprey_tui.expressions import canonical
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.text import plain
from predprey_tui.support.toml import FileError, read_document

_ID = re.compile(r"\w[\w.-]{0,59}")
_LATEX_ESCAPES = re.compile("[\b\f]")


def open_file(
    path: Path, faults: list[FileError], version: int = FORMAT_VERSION, what: str = "lesson files"
) -> "Entry | None":
    """The file's top table, or None after noting why it cannot be used."""
    try:
        document = read_document(path)
        document.require_version(version, what)
    except FileError as fault:
        faults.append(fault)
        return None
    except InputError as error:
        faults.append(FileError(str(path), 1, str(error).removeprefix(f"{path}: ")))
        return None
    return Entry(Origin(document), faults)


class Entry:
    def __init__(self, origin: Origin, faults: list[FileError]) -> None:
        self.origin, self.faults = origin, faults
        table: Any = origin.document.data
        for key in origin.path:
            table = table[key]
        self.table: dict[str, Any] = table

    def __contains__(self, key: str) -> bool:
        return key in self.table

    def get(self, key: str, default: Any = None) -> Any:
        return self.table.get(key, default)

    def fault(self, problem: object, *keys: str | int) -> None:
        self.faults.append(self.origin.error(problem, *keys))

    def allow(self, keys: Collection[str], of_parent: Collection[str] = ()) -> None:
        """`of_parent` are the keys that land here when they are written below this heading."""
        for key in self.table:
            if key in keys:
                continue
            if key in of_parent:
                heading = ".".join(part for part in self.origin.path if isinstance(part, str))
                self.fault(f"Move {key} above the first [[{heading}]].", key)
            else:
                self.fault(unknown("key", key, keys), key)

    def require(self, key: str, example: str) -> None:
        if self.get(key) in (None, "", [], {}):
            self.fault(f"{key} is missing. Add {example}.")

    def text(self, key: str, *, required: bool = False) -> str:
        if required:
            self.require(key, f'{key} = "…"')
        return self._text(self.get(key, ""), key)

    def line(self, key: str, *, required: bool = False) -> str:
        return " ".join(self.text(key, required=required).split())

    def id(self) -> str:
        name = self.line("id", required=True)
        if name and not _ID.fullmatch(name):
            self.fault("An id is up to 60 letters, digits and hyphens, with no spaces.", "id")
        return name

    def texts(self, key: str) -> tuple[str, ...]:
        return tuple(self._text(item, key, index) for index, item in enumerate(self.items(key)))

    def names(self, key: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(canonical(name) for name in self.texts(key)))

    def flag(self, key: str) -> bool:
        value = self.get(key, False)
        if not isinstance(value, bool):
            self.fault(f"{key} must be true or false, without quotes.", key)
        return value is True

    def amount(self, key: str, default: float, below: float = math.inf) -> float:
        value = self.get(key, default)
        if is_number(value) and 0 <= value < below:
            return float(value)
        limit = f" and below {below:g}" if math.isfinite(below) else ""
        self.fault(f"{key} must be a number, at least 0{limit}, without quotes.", key)
        return default

    def expression(self, key: str, *, required: bool = False) -> str:
        value = self.get(key)
        return str(value) if is_number(value) else self.line(key, required=required)

    def changes(self, key: str) -> dict[str, str]:
        table = self.child(key)
        if table is None:
            return {}
        return {canonical(name): table.expression(name, required=True) for name in table.table}

    def items(self, key: str) -> list[Any]:
        """A list, of which a single item may be written without the brackets."""
        value = self.get(key, [])
        return value if isinstance(value, list) else [value]

    def child(self, key: str) -> "Entry | None":
        if isinstance(self.get(key), dict):
            return self.at(key)
        if key in self:
            self.fault(f"{key} must be a table, such as {key} = {{ a = 1 }}.", key)
        return None

    def children(self, key: str) -> list["Entry"]:
        tables = self.get(key, [])
        if isinstance(tables, list) and all(isinstance(table, dict) for table in tables):
            return [self.at(key, index) for index in range(len(tables))]
        heading = ".".join(part for part in (*self.origin.path, key) if isinstance(part, str))
        self.fault(f"Start each {key} with the line [[{heading}]], in double brackets.", key)
        return []

    def at(self, *keys: str | int) -> "Entry":
        return Entry(Origin(self.origin.document, (*self.origin.path, *keys)), self.faults)

    def _text(self, value: object, *keys: str | int) -> str:
        if not isinstance(value, str):
            self.fault(f"{keys[0]} must be text in quotes.", *keys)
            return ""
        if _LATEX_ESCAPES.search(value):
            self.fault("LaTeX is not shown here. Type the symbol itself, such as β.", *keys)
        return plain(value, lines=True).rstrip()


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
