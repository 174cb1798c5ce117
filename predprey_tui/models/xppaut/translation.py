"""Reads an XPPAUT .ode file, by turning it into the data of a model file."""

import dataclasses
import re
from typing import Any

from predprey_tui.expressions import (
    Apply,
    Name,
    Node,
    NoValue,
    Number,
    Values,
    canonical,
    names_in,
    source,
)
from predprey_tui.expressions.algebra import ZERO
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.tree import replace
from predprey_tui.models.model import HORIZON, TIME, Model
from predprey_tui.models.populations import with_fed_populations
from predprey_tui.models.reader import read_model
from predprey_tui.models.settings import Settings
from predprey_tui.models.structure import looks_like_a_population, with_zeros, written_out
from predprey_tui.models.validation import RESERVED
from predprey_tui.models.xppaut.formulas import (
    NEWER_FUNCTIONS,
    bounded,
    check_arguments,
    exact_mod,
    parse_formula,
    unsupported,
)
from predprey_tui.models.xppaut.lines import Definition, OdeFile, read_lines
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.toml import Document, FileError, KeyPath

_MOST_NESTED_CALLS = 20
_MOST_LOOKS_AHEAD = 2
"""XPPAUT works through the ! formulas three times, so it settles a chain of two later ones."""
_TABLES = {
    "state": "equations",
    "parameter": "parameters",
    "number": "formulas",
    "derived": "formulas",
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
        translator = _Translator(read_lines(text, name), name)
        document = translator.document()
    except RecursionError:
        raise InputError(f"{name}: its functions and brackets are nested too deeply.") from None
    # XPPAUT lets any variable go negative, and its n and p need not be populations: only the form
    # of the equations may decide. They are written out by a first reading.
    document.data["states"] = {state: {"signed": True} for state in document.data["equations"]}
    model = read_model(document, name)
    translator.finish(document, model)
    disguise: dict[Node, Node] = {Name(state): Name(f"#{state}") for state in model.state_names}
    equations = {
        f"#{state.name}": replace(written_out(model, state.equation), disguise)
        for state in model.states
    }
    for state, entry in document.data["states"].items():
        is_negative = float(document.data["start"][state]) < 0
        # A fixed harvest takes a population to zero and no further, but XPPAUT goes on.
        rests_at_zero = with_zeros(equations[f"#{state}"], {f"#{state}"}) == ZERO
        is_population = rests_at_zero and looks_like_a_population(f"#{state}", equations)
        entry["signed"] = is_negative or not is_population
        if entry["signed"]:
            entry["label"] = state
    model = with_fed_populations(read_model(document, name), model.state_names)
    return dataclasses.replace(model, ignores_case=True)


def _with_exact_mod(node: Node, model: Model) -> Node:
    if not isinstance(node, Apply):
        return node
    args = tuple(_with_exact_mod(arg, model) for arg in node.args)
    if node.op == "mod" and not _is_plain_mod(args[0], args[1], model):
        return exact_mod(args[0], args[1])
    return bounded(Apply(node.op, args))


def _is_plain_mod(x: Node, y: Node, model: Model) -> bool:
    """Whether y is a positive number, or the period of a drive, which must stay recognisable."""
    names = set(names_in(y)) - {"pi"}
    if names and TIME not in names_in(written_out(model, x)):
        return False
    try:
        return evaluate_number(y, Values(Settings(model).values)) > 0
    except (InputError, NoValue):
        return False


class _Translator:
    def __init__(self, file: OdeFile, name: str) -> None:
        self.file, self.name = file, name
        self.taken = {HORIZON, *RESERVED}
        self.renamed: list[str] = []
        self.spelling: dict[str, str] = {}
        self.bodies: dict[str, Node] = {}
        self.calling: list[str] = []
        self.trees: dict[tuple[str, str], Node] = {}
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
            if definition.kind == "derived":
                node = self._at_the_start(definition, node)
            self.trees[table, name] = node
            data[table][name], lines[table, name] = source(node), definition.line
            if definition.kind == "state":
                start = self.file.starts.pop(key, (definition.line, "0"))
                lines["start", name], data["start"][name] = start
        if not data["equations"]:
            raise FileError(self.name, 1, "There is no equation. Add one, such as x'=-a*x.")
        for key, (line, _) in self.file.starts.items():
            raise FileError(self.name, line, str(unknown("variable", key, data["equations"])))
        lines["time", "end"], total = self.file.options.total
        description = " ".join([*self.renamed, *self.file.options.remarks])
        data |= {"time": {"end": total}, "description": description}
        self._refuse_unsettled()
        return _Translation(self.name, "", data, lines)

    def finish(self, document: _Translation, model: Model) -> None:
        """Settles what can only be told from a first reading of the model."""
        if (late := self.file.options.late_start) and any(
            TIME in names_in(node) for node in self.trees.values()
        ):
            raise FileError(self.name, late[0], str(unsupported(f"@ t0={late[1][:40]}")))
        for (table, name), node in self.trees.items():
            try:
                document.data[table][name] = source(_with_exact_mod(node, model))
            except InputError as error:
                raise FileError(self.name, document.line(table, name), str(error)) from None

    def _at_the_start(self, definition: Definition, node: Node) -> Node:
        """XPPAUT works out a ! formula once, before the run."""
        if self.file.options.late_start and TIME in names_in(node):
            return node  # It is refused with the t0.
        starts: dict[Node, Node] = {Name(TIME): Number(0)}
        for key, other in self.file.definitions.items():
            if other.kind == "state":
                starts[Name(self.spelling[key])] = Name(f"{self.spelling[key]}0")
            elif other.kind == "formula" and self.spelling[key] in names_in(node):
                problem = (
                    f"XPPAUT works out !{definition.name} before {other.name} has a value."
                    f" Write !{other.name}=… too, or leave out the ! here."
                )
                raise FileError(self.name, definition.line, problem)
        return replace(node, starts)

    def _refuse_unsettled(self) -> None:
        derived = {
            self.spelling[key]: each
            for key, each in self.file.definitions.items()
            if each.kind == "derived"
        }
        ahead = dict.fromkeys(derived, 0)
        for _ in range(_MOST_LOOKS_AHEAD + 1):
            for name, definition in derived.items():
                used = [x for x in names_in(self.trees["formulas", name]) if x in derived]
                chains = (ahead[x] + (derived[x].line > definition.line) for x in used)
                ahead[name] = max(chains, default=0)
                if ahead[name] > _MOST_LOOKS_AHEAD:
                    problem = (
                        f"XPPAUT works out !{definition.name} before the ! formulas that it needs."
                        " Put those above it."
                    )
                    raise FileError(self.name, definition.line, problem)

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
        if function is None and word.lower() in NEWER_FUNCTIONS:
            check_arguments(word, 1, args)
            return Apply(word.lower(), tuple(args))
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
