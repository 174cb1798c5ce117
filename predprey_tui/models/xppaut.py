"""Reads an XPPAUT .ode file, by turning it into the data of a model file. See docs/xppaut.md."""

import dataclasses
import re
from typing import Any

from predprey_tui.expressions import Name, Node, canonical, source
from predprey_tui.expressions.tree import replace
from predprey_tui.models.model import HORIZON, Model
from predprey_tui.models.populations import with_fed_populations
from predprey_tui.models.reader import read_model
from predprey_tui.models.structure import looks_like_a_population, written_out
from predprey_tui.models.validation import RESERVED
from predprey_tui.models.xppaut_formulas import bounded, check_arguments, parse_formula
from predprey_tui.models.xppaut_lines import Definition, OdeFile, read_lines
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.toml import Document, FileError, KeyPath

_MOST_NESTED_CALLS = 20
_TABLES = {
    "state": "equations",
    "parameter": "parameters",
    "formula": "formulas",
    "aux": "formulas",
}


@dataclasses.dataclass(frozen=True)
class _Translation(Document):
    """Points the model reader's complaints at the lines of the .ode file."""

    lines: dict[KeyPath, int]

    def line(self, *path: str | int) -> int:
        return self.lines.get(path[:2], 1)


def read_ode(text: str, name: str) -> Model:
    try:
        document = _Translator(read_lines(text, name), name).document()
    except RecursionError:
        raise InputError(f"{name}: its functions and brackets are nested too deeply.") from None
    # XPPAUT lets any variable go negative, and its n and p need not be populations: only the form
    # of the equations may decide. They are written out by a first reading.
    document.data["states"] = {state: {"signed": True} for state in document.data["equations"]}
    model = read_model(document, name)
    disguise: dict[Node, Node] = {Name(state): Name(f"#{state}") for state in model.state_names}
    equations = {
        f"#{state.name}": replace(written_out(model, state.equation), disguise)
        for state in model.states
    }
    for state, entry in document.data["states"].items():
        is_negative = float(document.data["start"][state]) < 0
        entry["signed"] = is_negative or not looks_like_a_population(f"#{state}", equations)
        if entry["signed"]:
            entry["label"] = state
    model = with_fed_populations(read_model(document, name), model.state_names)
    return dataclasses.replace(model, ignores_case=True)


class _Translator:
    def __init__(self, file: OdeFile, name: str) -> None:
        self.file, self.name = file, name
        self.taken = {HORIZON, *RESERVED}
        self.renamed: list[str] = []
        self.spelling: dict[str, str] = {}
        self.bodies: dict[str, Node] = {}
        self.calling: list[str] = []
        values = [each for each in file.definitions.values() if each.kind != "function"]
        # States come first, so that x0 is always the start of x.
        for definition in sorted(values, key=lambda each: each.kind != "state"):
            self.spelling[definition.name.lower()] = self._free_name(definition)

    def document(self) -> _Translation:
        data: dict[str, Any] = {table: {} for table in (*_TABLES.values(), "start")}
        lines: dict[KeyPath, int] = {}
        for definition in (*self.file.definitions.values(), *self.file.outputs):
            key = definition.name.lower()
            if definition.kind == "function":
                self._body(key)
                continue
            node = self._formula(definition)
            if definition.kind == "aux" and node == Name(self.spelling.get(key, "")):
                continue
            name = self._free_name(definition) if definition.kind == "aux" else self.spelling[key]
            table = _TABLES[definition.kind]
            data[table][name], lines[table, name] = source(node), definition.line
            if definition.kind == "state":
                start = self.file.starts.pop(key, (definition.line, "0"))
                lines["start", name], data["start"][name] = start
        if not data["equations"]:
            raise FileError(self.name, 1, "There is no equation. Add one, such as x'=-a*x.")
        for key, (line, _) in self.file.starts.items():
            raise FileError(self.name, line, str(unknown("variable", key, data["equations"])))
        lines["time", "end"], total = self.file.total
        data |= {"time": {"end": total}, "description": " ".join(self.renamed)}
        return _Translation(self.name, "", data, lines)

    def _free_name(self, definition: Definition) -> str:
        wanted = canonical(re.sub(r"[^A-Za-z0-9_]", "_", definition.name))
        name = wanted
        start = "0" * (definition.kind == "state")
        while name in self.taken or name + start in self.taken:
            name += "_"
        self.taken |= {name, name + start}
        if name != wanted or "." in definition.name:
            self.renamed.append(f"The file's {definition.name} is called {name} here.")
        return name

    def _formula(self, definition: Definition) -> Node:
        def name(word: str) -> Node:
            key = word.lower()
            if key in definition.arguments:
                return Name(f"#{definition.arguments.index(key)}")
            if key in ("t", "pi"):
                return Name(key)
            if key not in self.spelling:
                known = [self.file.definitions[each].name for each in self.spelling]
                raise unknown("name", word, known)
            return Name(self.spelling[key])

        try:
            return parse_formula(definition.text, name, self._call)
        except FileError:
            raise
        except InputError as error:
            raise FileError(self.name, definition.line, str(error)) from None

    def _call(self, word: str, args: list[Node]) -> Node:
        function = self.file.definitions.get(word.lower())
        if function is None:
            raise InputError(f"Unknown function '{word[:40]}'. Define it as {word[:40]}(x)=….")
        if function.kind != "function":
            raise InputError(f"{word} is not a function. For a product, write {word}*(…).")
        check_arguments(word, len(function.arguments), args)
        slots: dict[Node, Node] = {Name(f"#{index}"): arg for index, arg in enumerate(args)}
        return bounded(replace(self._body(word.lower()), slots))

    def _body(self, key: str) -> Node:
        if key not in self.bodies:
            if key in self.calling:
                raise InputError(f"{key} calls itself, which is not allowed.")
            if len(self.calling) >= _MOST_NESTED_CALLS:
                raise InputError(f"Functions call each other more than {_MOST_NESTED_CALLS} deep.")
            self.calling.append(key)
            self.bodies[key] = self._formula(self.file.definitions[key])
            self.calling.pop()
        return self.bodies[key]
