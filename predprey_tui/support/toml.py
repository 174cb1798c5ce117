"""TOML that remembers its lines, so that a mistake in a value can be reported by line."""

import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from predprey_tui.support.errors import InputError
from predprey_tui.support.files import read_text

KeyPath = tuple[str | int, ...]

MOST_NESTING = 20
_MOST_LINES_IN_ENTRY = 50

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\''''
    r"|#[^\n]*|[\[\]{}=,.\n]|[^\s\[\]{}=,.#\"']+",
    re.DOTALL,
)
_ODD_SPACE = re.compile("[\u00a0\u2002-\u200a\u202f\u3000]")
_PLACE = re.compile(r"\s*\(at (?:line (\d+), column \d+|end of document)\)")
_LONGEST_KEY = re.compile(r"^[^\n=#]{0,200}?(?:\.[\w \"'-]+){200}", re.MULTILINE)


class FileError(InputError):
    """A mistake at a known line of a user's file."""

    def __init__(self, name: str, line: int, problem: str) -> None:
        super().__init__(f"{name}:{line}: {problem}")
        self.name, self.line, self.problem = name, line, problem


@dataclass(frozen=True)
class Document:
    name: str
    text: str
    data: dict[str, Any]

    def line(self, *path: str | int) -> int:
        """The line of the entry at this path, such as ("step", 2, "goal"), or of its table."""
        while path and path not in self._lines:
            path = path[:-1]
        return self._lines.get(path, 1)

    def error(self, path: KeyPath, problem: str) -> FileError:
        return FileError(self.name, self.line(*path), problem)

    def require_version(self, known: int, what: str) -> None:
        """Any from 1 to `known`. A file that gives none is taken to be of version 1."""
        version = self.data.get("version", 1)
        if type(version) is not int or not 1 <= version <= known:
            is_newer = type(version) is int and version > known
            mend = "Upgrade predprey." if is_newer else f"Write version = {known}."
            raise self.error(("version",), f"This predprey reads {what} of version {known}. {mend}")

    @cached_property
    def _lines(self) -> dict[KeyPath, int]:
        return _LineFinder(self.text).find()


def read_document(path: Path) -> Document:
    return parse_document(read_text(path), str(path))


def parse_document(text: str, name: str) -> Document:
    # Text copied from a web page or a word processor brings spaces that TOML does not know.
    text = _ODD_SPACE.sub(" ", text)
    try:
        if _LONGEST_KEY.search(text):
            raise RecursionError
        data = tomllib.loads(text)
        _check_nesting(data, MOST_NESTING)
    except RecursionError:
        raise InputError(f"{name}: nested more than {MOST_NESTING} levels deep.") from None
    except ValueError as error:
        raise _syntax_error(text, name, str(error)) from None
    return Document(name, text, data)


def _check_nesting(value: object, levels_left: int) -> None:
    if isinstance(value, dict | list):
        if not levels_left:
            raise RecursionError
        for item in value.values() if isinstance(value, dict) else value:
            _check_nesting(item, levels_left - 1)


def _syntax_error(text: str, name: str, message: str) -> FileError:
    lines = text.rstrip("\n").split("\n")
    place = _PLACE.search(message)
    line = min(int(place[1]), len(lines)) if place and place[1] else len(lines)
    written = lines[line - 1]
    if re.search("=\\s*[“”‘’]", written):
        mend = 'Use straight quotes ("), not curly ones.'
    elif re.search(r"=\s*-?\d+,\d", written):
        mend = "Write decimals with a point, not a comma."
    elif written.lstrip().startswith("```"):
        mend = "Remove the lines of ``` around the file."
    elif _repeats_a_name(lines[:line]):
        mend = "This name is given twice."
    else:
        mend = 'Write name = 1.5 for a number, and name = "…" for a formula or text.'
    return FileError(name, line, f"{_PLACE.sub('', message)[:120]}. {mend}")


def _repeats_a_name(lines: list[str]) -> bool:
    """The last entry is sound, and so is all before it, yet together they are not."""

    def is_sound(part: list[str]) -> bool:
        with suppress(ValueError, RecursionError):
            return bool(tomllib.loads("\n".join(part)))
        return False

    starts = range(len(lines))[::-1][:_MOST_LINES_IN_ENTRY]
    start = next((start for start in starts if is_sound(lines[start:])), 0)
    return is_sound(lines[:start])


class _LineFinder:
    """Walks the tokens of a document that tomllib has already accepted."""

    def __init__(self, text: str) -> None:
        self.tokens: list[tuple[str, int]] = []
        line = 1
        for token in _TOKEN.findall(text + "\n"):
            if not token.startswith("#"):
                self.tokens.append((token, line))
            line += token.count("\n")
        self.tokens.reverse()
        self.lines: dict[KeyPath, int] = {}
        self.array_lengths: dict[KeyPath, int] = {}

    def find(self) -> dict[KeyPath, int]:
        table: KeyPath = ()
        while self.tokens:
            if self._take("["):
                table = self._header()
            elif not self._take("\n"):
                self._value(self._key(table, "="))
        return self.lines

    def _take(self, *wanted: str) -> bool:
        found = self.tokens[-1][0] in wanted
        if found:
            self.tokens.pop()
        return found

    def _key(self, path: KeyPath, end: str) -> KeyPath:
        while not self._take(end):
            token, line = self.tokens.pop()
            if token != ".":
                if path in self.array_lengths and end == "]":
                    path = (*path, self.array_lengths[path] - 1)
                path = (*path, token.strip("\"'"))
                self.lines.setdefault(path, line)
        return path

    def _header(self) -> KeyPath:
        line = self.tokens[-1][1]
        is_array = self._take("[")
        path = self._key((), "]")
        if is_array:
            self._take("]")
            self.array_lengths[path] = self.array_lengths.get(path, 0) + 1
            path = (*path, self.array_lengths[path] - 1)
        self.lines[path] = line
        return path

    def _value(self, path: KeyPath) -> None:
        self.lines.setdefault(path, self.tokens[-1][1])
        if self._take("["):
            index = 0
            while not self._take("]"):
                if not self._take(",", "\n"):
                    self._value((*path, index))
                    index += 1
        elif self._take("{"):
            while not self._take("}"):
                if not self._take(",", "\n"):
                    self._value(self._key(path, "="))
        else:
            while self.tokens[-1][0] not in (",", "]", "}", "\n"):
                self.tokens.pop()
