"""The types of a view's options, and how each is read from TOML or from a form's text field."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from predprey_tui.dynamics.vocabulary import checked, is_statement, known_names
from predprey_tui.expressions import Name, Node, canonical, pretty, symbol
from predprey_tui.models.model import TIME, Model
from predprey_tui.models.settings import setting_name
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.toml import parse_document

MOST_ITEMS = 60

_MEASURES = ("amplitude", "lag", "phase")

Case = tuple[tuple[str, Node], ...]
Position = tuple[Node, Node]
RangeEnds = tuple[Node | None, Node | None]


@dataclass(frozen=True)
class OptionType:
    """`example` is how a value is typed into a form; `read` checks a value as TOML gives it."""

    name: str
    example: str
    read: Callable[[Any, Model], Any]
    written: Literal["word", "list", "toml"] = "toml"
    """In a form: as it stands, as words between commas, or as in a file."""


@dataclass(frozen=True)
class Option:
    """With no default, an option that is left out has the value None."""

    name: str
    type: OptionType
    meaning: str
    default: Any = None


def _expect(value: Any, kind: Any, wanted: str) -> Any:
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        raise InputError(f"Expected {wanted}, not {inline_toml(value)[:40]}.")
    if isinstance(value, list | tuple | Mapping) and len(value) > MOST_ITEMS:
        raise InputError(f"At most {MOST_ITEMS} entries are allowed.")
    return value


def _text(value: Any, model: Model) -> str:
    return str(_expect(value, str, "text in quotes"))


def _flag(value: Any, model: Model) -> bool:
    return bool(_expect(value, bool, "true or false"))


def _count(value: Any, model: Model) -> int:
    if not 2 <= _expect(value, int, "a whole number") <= 2000:
        raise InputError("Choose a whole number from 2 to 2000.")
    return int(value)


def _number(value: Any, model: Model) -> Node:
    node = checked(model, str(_expect(value, str | int | float, "a number or an expression")))
    if node == Name("kind") and "kind" not in model.constants:
        raise InputError('kind is a word, not a number. Compare it, as in kind == "saddle".')
    return node


def _formulas(value: Any, model: Model) -> tuple[tuple[str, Node], ...]:
    if not (formulas := _labelled(_number, pretty)(value, model)):
        raise InputError("Give at least one formula.")
    return formulas


def _condition(value: Any, model: Model) -> Node:
    if not is_statement(node := _number(value, model)):
        raise InputError(f"{pretty(node)[:40]} is not true or false. Compare it, as in n_eq > 1.")
    return node


def _measure(value: Any, model: Model) -> str:
    if (word := _text(value, model)) not in _MEASURES:
        raise unknown("measure", word, _MEASURES)
    return word


def _state(value: Any, model: Model) -> str:
    name = model.spelling(canonical(_text(value, model)))
    if name not in model.state_names:
        raise unknown("state", name, model.state_names)
    return name


def _variable(value: Any, model: Model) -> str:
    name = model.spelling(canonical(_text(value, model)))
    if not re.fullmatch(r"[A-Za-z]\w{0,30}", name, re.ASCII):
        raise InputError(f"'{name[:40]}' is not a name. Give a state, or a new name such as u.")
    if name in known_names(model) and name not in (*model.state_names, TIME):
        raise InputError(f"{name} has a meaning already. Give a state, or a new name such as u.")
    return name


def _pair(value: Any, wanted: str) -> list[Any]:
    if len(_expect(value, list | tuple, wanted)) != 2:
        raise InputError(f"Expected {wanted}: two values, not {len(value)}.")
    return list(value)


def _range(value: Any, model: Model) -> RangeEnds:
    ends = _pair(value, "[low, high]")
    low, high = (None if end == "auto" else _number(end, model) for end in ends)
    return low, high


def _place(value: Any, model: Model) -> Position:
    x, y = _pair(value, "[x, y]")
    return _number(x, model), _number(y, model)


def _places(value: Any, model: Model) -> tuple[Position, ...]:
    return tuple(_place(item, model) for item in _expect(value, list | tuple, "[[x, y], …]"))


def _changes(value: Any, model: Model) -> Case:
    table = _expect(value, Mapping, "a table of settings, such as { n0 = 2 }")
    return tuple((setting_name(model, name), _number(text, model)) for name, text in table.items())


def _changes_in_words(changes: Case) -> str:
    return ", ".join(f"{symbol(name)}={pretty(node)}" for name, node in changes)


def _labelled(
    read: Callable[[Any, Model], Any], label: Callable[[Any], str] = lambda _: ""
) -> Callable[[Any, Model], tuple[tuple[str, Any], ...]]:
    """Reads a table of label = item, or a list of items that label themselves."""

    def read_all(value: Any, model: Model) -> tuple[tuple[str, Any], ...]:
        value = [value] if isinstance(value, str | int | float) else value
        if isinstance(_expect(value, list | tuple | Mapping, "a list or a table"), Mapping):
            return tuple((name, read(item, model)) for name, item in value.items())
        items = [read(item, model) for item in value]
        return tuple((label(item), item) for item in items)

    return read_all


TEXT = OptionType("text", "any words", _text, "word")
FLAG = OptionType("flag", "true", _flag)
COUNT = OptionType("count", "60", _count)
NUMBER = OptionType("number", "t_end / 100", _number, "word")
STATE = OptionType("state", "n", _state, "word")
SETTING = OptionType(
    "setting", "n0", lambda value, model: setting_name(model, _text(value, model)), "word"
)
VARIABLE = OptionType("variable", "n", _variable, "word")
RANGE = OptionType("range", "0, auto", _range, "list")
NUMBERS = OptionType("numbers", "n_eq, 2 n_eq", _labelled(_number, pretty), "list")
FORMULAS = OptionType("formulas", "n, rate(n)", _formulas, "list")
CASES = OptionType("cases", "[{ n0 = 1 }, { n0 = 2 }]", _labelled(_changes, _changes_in_words))
PLACES = OptionType("places", "[[1, 2], [3, 4]]", _places)
MARKS = OptionType("marks", "{ A = [1, 0] }", _labelled(_place))
PATHS = OptionType("paths", "{ edge = [[0, 1], [1, 0]] }", _labelled(_places))
ANY_VALUE = OptionType(
    "value", "kind", lambda value, model: checked(model, _text(value, model)), "word"
)
CONDITION = OptionType("statement", "n0 > p0", _condition, "word")
CONDITIONS = OptionType(
    "statements", "stable, exists(period)", _labelled(_condition, pretty), "list"
)
MEASURE = OptionType("measure", "lag", _measure, "word")


def inline_toml(value: Any) -> str:
    if isinstance(value, Mapping):
        keys = (
            key if re.fullmatch(r"[\w-]+", key, re.ASCII) else inline_toml(key) for key in value
        )
        pairs = zip(keys, value.values(), strict=True)
        return "{" + ", ".join(f"{key} = {inline_toml(item)}" for key, item in pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline_toml, value)) + "]"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    return str(value)


def read_inline_toml(text: str) -> Any:
    try:
        return parse_document(f"value = {text}", "view").data["value"]
    except InputError as error:
        raise InputError(getattr(error, "problem", str(error))) from None


def as_typed(option: Option, value: Any) -> str:
    """A value from TOML, as a form shows it."""
    if value is None or isinstance(value, str):
        return value or ""
    if option.type.written == "list" and isinstance(value, list):
        return ", ".join(map(str, value))
    return inline_toml(value)


def from_typed(option: Option, text: str) -> Any:
    """A form's text, as TOML would give it."""
    if option.type.written == "word":
        return text
    if option.type.written == "list" and not text.startswith(("[", "{")):
        return _split_at_commas(text)
    return read_inline_toml(text)


def _split_at_commas(text: str) -> list[str]:
    parts, depth = [""], 0
    for char in text:
        depth += (char == "(") - (char == ")")
        if char == "," and not depth:
            parts.append("")
        else:
            parts[-1] += char
    return [part.strip() for part in parts]
