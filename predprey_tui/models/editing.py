"""A student's changes to a model's equations. New names become parameters."""

import re
from collections.abc import Sequence
from typing import Any

from predprey_tui.expressions import canonical, names_in, parse, source
from predprey_tui.expressions.functions import CONSTANTS
from predprey_tui.models.model import HORIZON, TIME, Model
from predprey_tui.models.reader import read_model
from predprey_tui.models.settings import Settings
from predprey_tui.models.writer import model_data
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import Document, FileError

EDITED_ID = "my-model.toml"
NEW_VALUE = 1

_EDITED = " (edited)"
_LINE = re.compile(
    r"\s*(?:d(?P<leibniz>\w+)\s*/\s*dt|(?P<name>\w+)\s*(?P<prime>['′’])?)\s*=(?P<body>.*)"
)


class LineError(InputError):
    def __init__(self, index: int, problem: str) -> None:
        super().__init__(problem)
        self.index = index


def editable_lines(model: Model) -> list[str]:
    """The equations as n' = …, then the formulas of the states as F = …."""
    return [f"{state.name}' = {source(state.equation)}" for state in model.states] + [
        f"{name} = {source(formula.value)}"
        for name, formula in model.formulas.items()
        if name in model.varying
    ]


def edited(settings: Settings, lines: Sequence[str]) -> Model:
    """The present settings are its defaults. A parameter that nothing uses any more is dropped."""
    old, data = settings.model, model_data(settings)
    equations, formulas = _read_lines(lines)
    constants = {x: y for x, y in data.get("formulas", {}).items() if x not in old.varying}
    for name, text in formulas.items():
        before = data.get("formulas", {}).get(name, {})
        constants[name] = before if before.get("value") == text else {"value": text}
    data |= {
        "title": old.title.removesuffix(_EDITED) + _EDITED,
        "description": "",
        "source": "",
        "equations": equations,
        "formulas": {name: entry for name, entry in constants.items() if name not in equations},
        "start": {name: data["start"].get(name, {"value": NEW_VALUE}) for name in equations},
        "states": {name: data["states"][name] for name in equations if name in data["states"]},
    }
    data["parameters"] = _parameters(data, [*equations.values(), *formulas.values()], formulas)
    named = {*data["parameters"], *data["formulas"]}
    data["drive"] = {x: y for x, y in data.get("drive", {}).items() if x == "period" or y in named}
    try:
        return read_model(Document(EDITED_ID, "", data), EDITED_ID)
    except FileError as error:
        raise InputError(error.problem) from None


def _read_lines(lines: Sequence[str]) -> tuple[dict[str, str], dict[str, str]]:
    equations: dict[str, str] = {}
    formulas: dict[str, str] = {}
    for index, line in enumerate(lines):
        if not line.strip():
            continue
        if not (match := _LINE.fullmatch(line)):
            raise LineError(index, "Write n' = … for a rate of change, or F = … for a formula.")
        name = canonical(match["leibniz"] or match["name"])
        if name in equations or name in formulas:
            raise LineError(index, f"{name} is defined twice.")
        try:
            body = source(parse(match["body"]))
        except InputError as error:
            raise LineError(index, str(error)) from None
        (equations if match["leibniz"] or match["prime"] else formulas)[name] = body
    if not equations:
        raise LineError(0, "A model needs at least one equation, such as n' = a*n.")
    return equations, formulas


def _parameters(data: dict[str, Any], texts: list[str], typed: dict[str, str]) -> dict[str, Any]:
    """Those that the equations reach, in their old order, then the new ones. Constant formulas
    that nothing reaches are removed from `data`."""
    old = data.get("parameters", {})
    others = {TIME, HORIZON, *data["equations"], *(f"{name}0" for name in data["equations"])}
    waiting: list[Any] = [*texts, *typed, data.get("drive", {}).get("period", 0)]
    for entry in (*data["start"].values(), data["time"]["end"]):
        waiting += [entry["value"], entry.get("allowed", 0)]
    reached: dict[str, None] = {}
    while waiting:
        for name in names_in(parse(str(waiting.pop(0)))):
            if name not in reached and name not in others:
                reached[name] = None
                entry = data["formulas"].get(name) or old.get(name, {})
                waiting += [entry.get("value", 0), entry.get("allowed", 0)]
    data["formulas"] = {name: entry for name, entry in data["formulas"].items() if name in reached}
    # In a model, a lone e is far more often a new rate than Euler's number.
    new = [name for name in reached if name not in old and name not in CONSTANTS.keys() - {"e"}]
    kept = {name: entry for name, entry in old.items() if name in reached}
    parameters = kept | {name: {"value": NEW_VALUE} for name in new}
    if "e" in new and any("e^" in re.sub(r"\w{2,}", "", text) for text in texts):
        del parameters["e"]
    return {name: entry for name, entry in parameters.items() if name not in data["formulas"]}
