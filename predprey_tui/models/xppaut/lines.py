"""Sorts the lines of an XPPAUT .ode file into definitions, and refuses what we cannot solve."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from predprey_tui.models.validation import MOST_NAMES
from predprey_tui.models.xppaut.formulas import BUILT_IN_FUNCTIONS, NAME, plain_number, unsupported
from predprey_tui.models.xppaut.options import Options
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import FileError

Kind = Literal["state", "parameter", "number", "derived", "formula", "function", "aux"]

# XPPAUT looks only at a keyword's first letters.
_KEYWORDS = {"parameter": r"p\w*", "init": r"i\w*", "number": r"n\w*", "aux": r"a|au\w*"}
# Boundary conditions serve a solver of their own, sets wait to be chosen, and the rest is output.
_WITHOUT_EFFECT = re.compile(r"b\w*|se\w*|on\w*|store|end")
_ABBREVIATIONS = {"g": "global", "m": "markov", "w": "wiener", "t": "table"}
_RATE = re.compile(rf"({NAME})\s*['’′]|d({NAME})\s*/\s*dt", re.IGNORECASE)
_START = re.compile(rf"({NAME})\s*\(\s*0\s*\)")
_FUNCTION = re.compile(rf"({NAME})\s*\(\s*({NAME}(?:\s*,\s*{NAME})*)\s*\)")
_KEYWORD = re.compile(r"([A-Za-z]\w*)(?:\s+(?![\s=('/])|$)")
_BOUNDARY = re.compile(r"(?:bndry|bdry|bc|b) [^=]*", re.IGNORECASE)
_DONE = re.compile(r"d|do|don|done|d\w* [^=]*|done [^=].*", re.IGNORECASE)


class Definition(NamedTuple):
    line: int
    kind: Kind
    name: str
    text: str
    arguments: tuple[str, ...] = ()


@dataclass
class OdeFile:
    definitions: dict[str, Definition] = field(default_factory=dict)
    """By lower-case name."""
    outputs: list[Definition] = field(default_factory=list)
    """The aux lines, which may reuse a name."""
    starts: dict[str, tuple[int, str]] = field(default_factory=dict)
    options: Options = field(default_factory=Options)

    def define(self, definition: Definition) -> None:
        key = definition.name.lower()
        if key in ("t", "pi", "if", "then", "else", *BUILT_IN_FUNCTIONS):
            raise InputError(f"{definition.name} already has a meaning. Choose another name.")
        if key in self.definitions:
            raise InputError(
                f"{definition.name} is already defined on line {self.definitions[key].line}."
                " In an .ode file, upper and lower case are the same."
            )
        if len(self.definitions) >= MOST_NAMES:
            raise InputError(f"A model may have at most {MOST_NAMES} names.")
        self.definitions[key] = definition


def read_lines(text: str, name: str) -> OdeFile:
    file = OdeFile()
    for line, statement in _statements(text):
        if _DONE.fullmatch(statement.removesuffix(";")):
            break
        try:
            _read_statement(file, line, statement)
        except InputError as error:
            raise FileError(name, line, str(error)) from None
    return file


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Without comments, and with lines that end in a backslash joined to the next."""
    pieces: list[str] = []
    for line, written in enumerate([*text.split("\n"), ""], 1):
        written = written.strip()
        if written.startswith(('"', "%", "*", ";")) and not pieces and not written.startswith("%["):
            written = ""
        if not written.lower().startswith(("#include", "@")) and not _START.match(written):
            written = written.partition("#")[0].rstrip()
        pieces.append(written.removesuffix("\\"))
        if not written.endswith("\\"):
            if statement := " ".join("".join(pieces).split()):
                yield line - len(pieces) + 1, statement
            pieces = []


def _read_statement(file: OdeFile, line: int, statement: str) -> None:
    if statement.startswith("@"):
        return file.options.read(line, statement)
    if statement.startswith("#"):
        raise unsupported("#include")
    if _BOUNDARY.fullmatch(statement):
        return None
    if keyword := _KEYWORD.match(statement):
        return _read_keyword(file, line, keyword[1].lower(), statement[keyword.end() :])
    _refuse_arrays(statement)
    left, equals, right = (part.strip() for part in statement.partition("="))
    if not equals:
        raise InputError(f"'{statement[:40]}' is not understood. Write x'=…, or name=….")
    if rate := _RATE.fullmatch(left):
        return file.define(Definition(line, "state", rate[1] or rate[2], right))
    if start := _START.fullmatch(left):
        if "#" in right or ";" in right:
            raise InputError(
                f"XPPAUT starts {start[1][:40]} at 0 if anything follows the number."
                " Put the rest on a line of its own."
            )
        file.starts[start[1].lower()] = line, plain_number(start[1], right)
        return None
    if function := _FUNCTION.fullmatch(left):
        arguments = tuple(word.strip().lower() for word in function[2].split(","))
        return file.define(Definition(line, "function", function[1], right, arguments))
    if value := re.fullmatch(rf"!?\s*({NAME})", left):
        kind: Kind = "derived" if left.startswith("!") else "formula"
        return file.define(Definition(line, kind, value[1], right))
    if left == "0":
        raise unsupported("0= (an algebraic equation)")
    if "(t+1)" in left.lower().replace(" ", ""):
        raise unsupported(f"{left[:40]} (a difference equation)")
    raise InputError(f"'{left[:40]}' cannot be defined. Write x'=…, name=… or f(x)=….")


def _read_keyword(file: OdeFile, line: int, word: str, rest: str) -> None:
    if _WITHOUT_EFFECT.fullmatch(word):
        return
    kind = next((key for key, forms in _KEYWORDS.items() if re.fullmatch(forms, word)), None)
    if kind is None:
        name = f"{word} ({_ABBREVIATIONS[word]})" if word in _ABBREVIATIONS else word[:40]
        raise InputError(f"{unsupported(name)} Remove the line, or put # before it.")
    _refuse_arrays(rest)
    if kind == "aux":
        name, equals, text = (part.strip() for part in rest.partition("="))
        if not equals or not name[:1].isalpha():
            raise InputError("Write aux name=formula.")
        if len(file.outputs) >= MOST_NAMES:
            raise InputError(f"A model may have at most {MOST_NAMES} names.")
        file.outputs.append(Definition(line, "aux", name, text))
        return
    for name, given in _assignments(rest, kind):
        if not re.fullmatch(NAME, name):
            mend = "Write decimals with a point." if name[:1].isdigit() else "Write name=number."
            raise InputError(f"'{name[:40]}' is not a name. {mend}")
        value = plain_number(name, "0" if given is None else given)
        if kind == "init":
            file.starts[name.lower()] = line, value
        else:
            file.define(
                Definition(line, "number" if kind == "number" else "parameter", name, value)
            )


def _assignments(text: str, kind: str) -> Iterator[tuple[str, str | None]]:
    # Where XPPAUT stops at a slip, we forgive it. Where it goes on with another value, we stop.
    if kind != "init" and (slip := re.search(r"(\w+)= ", text)) and " =" not in text:
        raise InputError(f"XPPAUT takes {slip[1][:40]} as 0, for the space after its =. Remove it.")
    if kind == "init" and (slip := re.search(rf";({NAME})", text)):
        raise InputError(
            f"XPPAUT skips {slip[1][:40]}, for no space follows the semicolon. Add one."
        )
    for item in re.findall(r"[^\s,;]+", re.sub(r" ?= ?", "=", text)):
        name, equals, value = item.partition("=")
        yield name, value if equals else None


def _refuse_arrays(text: str) -> None:
    if "[" in text and not re.search(r"(?i)\bint ?\[", text):
        raise unsupported("[…] (an array)")
