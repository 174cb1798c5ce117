"""Sorts the lines of an XPPAUT .ode file into definitions, and refuses what we cannot solve."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from predprey_tui.models.validation import MOST_NAMES
from predprey_tui.models.xppaut_formulas import BUILT_IN_FUNCTIONS, NAME, NUMBER, unsupported
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import FileError

Kind = Literal["state", "parameter", "formula", "function", "aux"]

# XPPAUT looks only at a keyword's first letters. These are the spellings that people use.
_KEYWORDS = {
    "parameter": r"p|pa|par|para|parm|pars|parms|param\w*",
    "init": r"i|in|ini|init\w*",
    "number": r"n|nu|num|numb\w*",
    "aux": r"a|au|aux\w*",
}
_ABBREVIATIONS = {"b": "bndry", "g": "global", "m": "markov", "w": "wiener", "t": "table"}
_RATE = re.compile(rf"({NAME})\s*['’′]|d({NAME})\s*/\s*dt", re.IGNORECASE)
_START = re.compile(rf"({NAME})\s*\(\s*0\s*\)")
_FUNCTION = re.compile(rf"({NAME})\s*\(\s*({NAME}(?:\s*,\s*{NAME})*)\s*\)")
_KEYWORD = re.compile(r"([A-Za-z]\w*)(?:\s+(?![\s=('/])|$)")
# Options that change the problem. All the others concern XPPAUT's windows, solvers and output.
_REFUSED_OPTIONS = ("fold", "tor_per", "dll_lib", "dll_fun")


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
    total: tuple[int, str] = (1, "20")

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
        if re.fullmatch(r"d|do|don|done(?:\s+[^\s=].*)?|end", statement, re.IGNORECASE):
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
        if written.startswith(('"', "%")) and not written.startswith("%["):
            written = ""
        if not written.lower().startswith("#include"):
            written = written.partition("#")[0].rstrip()
        pieces.append(written.removesuffix("\\"))
        if not written.endswith("\\"):
            if statement := " ".join("".join(pieces).split()):
                yield line - len(pieces) + 1, statement
            pieces = []


def _read_statement(file: OdeFile, line: int, statement: str) -> None:
    if statement.startswith("@"):
        return _read_options(file, line, statement[1:])
    if statement.startswith("#"):
        raise unsupported("#include")
    if keyword := _KEYWORD.match(statement):
        return _read_keyword(file, line, keyword[1].lower(), statement[keyword.end() :])
    _refuse_arrays(statement)
    left, equals, right = (part.strip() for part in statement.partition("="))
    if not equals:
        raise InputError(f"'{statement[:40]}' is not understood. Write x'=…, or name=….")
    if rate := _RATE.fullmatch(left):
        return file.define(Definition(line, "state", rate[1] or rate[2], right))
    if start := _START.fullmatch(left):
        file.starts[start[1].lower()] = line, _number(start[1], right)
        return None
    if function := _FUNCTION.fullmatch(left):
        arguments = tuple(word.strip().lower() for word in function[2].split(","))
        return file.define(Definition(line, "function", function[1], right, arguments))
    if value := re.fullmatch(rf"!?\s*({NAME})", left):
        return file.define(Definition(line, "formula", value[1], right))
    if left == "0":
        raise unsupported("0= (an algebraic equation)")
    if "(t+1)" in left.lower().replace(" ", ""):
        raise unsupported(f"{left[:40]} (a difference equation)")
    raise InputError(f"'{left[:40]}' cannot be defined. Write x'=…, name=… or f(x)=….")


def _read_keyword(file: OdeFile, line: int, word: str, rest: str) -> None:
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
    for name, given in _assignments(rest):
        if not re.fullmatch(NAME, name):
            mend = "Write decimals with a point." if name[:1].isdigit() else "Write name=number."
            raise InputError(f"'{name[:40]}' is not a name. {mend}")
        value = _number(name, "0" if given is None else given)
        if kind == "init":
            file.starts[name.lower()] = line, value
        else:
            file.define(
                Definition(line, "formula" if kind == "number" else "parameter", name, value)
            )


def _read_options(file: OdeFile, line: int, rest: str) -> None:
    for name, text in _assignments(rest):
        key, value = name.lower(), (text or "").lower()
        if key.isdigit():
            raise InputError(f"'{key[:40]}' is not an option. Write decimals with a point.")
        if key == "total":
            file.total = line, _number(name, value)
        elif (
            key in _REFUSED_OPTIONS
            or (key.startswith("meth") and value.startswith("d"))
            or (key == "t0" and float(_number(name, value)) != 0)
            or (key == "dt" and value.startswith("-"))
        ):
            raise unsupported(f"@ {key}={value[:40]}")


def _assignments(text: str) -> Iterator[tuple[str, str | None]]:
    for item in re.findall(r"[^\s,]+", re.sub(r" ?= ?", "=", text)):
        name, equals, value = item.partition("=")
        yield name, value if equals else None


def _number(name: str, text: str) -> str:
    if not re.fullmatch(rf"[-+]?{NUMBER}", text[:400]):
        # XPPAUT would read 1/2 as 1, and a name as 0, without a word.
        raise InputError(
            f"{name[:40]} needs a plain number here, not '{text[:40]}'."
            " A parameter that is a formula goes on its own line: !name=formula."
        )
    return text.removeprefix("+")


def _refuse_arrays(text: str) -> None:
    if "[" in text and not re.search(r"(?i)\bint ?\[", text):
        raise unsupported("[…] (an array)")
