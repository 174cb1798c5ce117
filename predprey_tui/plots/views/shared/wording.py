"""Names and units for axes and keys, and sentences for notes and descriptions."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from predprey_tui.expressions import Apply, Name, Node, pretty, symbol
from predprey_tui.models.model import TIME, Model
from predprey_tui.plots.figure.figure import Array, Axis
from predprey_tui.support.text import number

_SHORT_WORDS = ("a", "as", "at", "in", "it", "no")


def sentence(text: str) -> str:
    # In capitals a symbol would be another symbol.
    word = text.partition(" ")[0].rstrip(":,")
    if word.isascii() and word.isalpha() and (len(word) > 2 or word in _SHORT_WORDS):
        text = text[:1].upper() + text[1:]
    return text if text.endswith((".", "?")) else f"{text}."


def sentences(texts: Iterable[str]) -> str:
    return " ".join(sentence(text) for text in dict.fromkeys(texts) if text)


@lru_cache(maxsize=32)
def rate_symbol(model: Model, index: int) -> str:
    """A state's rate, as the equations on screen write it."""
    return model.equation_lines()[index].partition(" = ")[0]


def name_of(model: Model, node: Node) -> str:
    """A state with its label, "prey n"; a state's rate, "dn/dt"; or any formula as printed."""
    labels = {state.name: state.label for state in model.states}
    match node:
        case Name(name) if labels.get(name, name) not in (name, symbol(name)):
            return f"{labels[name]} {symbol(name)}"
        case Apply("rate", (Name(name),)):
            return f"d{symbol(name)}/dt"
    return pretty(node)


def unit_of(model: Model, node: Node) -> str:
    match node:
        case Name(name) if name == TIME:
            return model.time_unit
        case Name(name):
            states = {state.name: state for state in model.states}
            entry = states.get(name) or model.formulas.get(name) or model.settings.get(name)
            return entry.unit if entry else ""
        case Apply("rate", (subject,)) if unit := unit_of(model, subject):
            per = model.time_unit or "time"
            return "" if "/" in unit + per else f"{unit}/{per}"
    return ""


def axis_of(model: Model, node: Node) -> Axis:
    return Axis(
        name_of(model, node),
        unit_of(model, node),
        short=min(name_of(model, node), pretty(node), key=len),
    )


def named(model: Model, shown: Sequence[tuple[str, Node]]) -> list[tuple[str, str]]:
    """A full and a short name for each formula. A label that was written serves as both."""
    names = []
    for label, node in shown:
        full = name_of(model, node) if label == pretty(node) else label
        names.append((full, min(full, label, key=len)))
    return names


def shared_axis(model: Model, shown: Sequence[tuple[str, Node]]) -> Axis:
    """The axis of one formula, or the unit of several, whose names are in the key."""
    if len(shown) == 1:
        [(full, short)] = named(model, shown)
        return Axis(full, unit_of(model, shown[0][1]), short=short)
    units = {unit_of(model, node) for _, node in shown}
    return Axis(units.pop() if len(units) == 1 else "")


def point_text(*values: float) -> str:
    texts = [number(value, 3) for value in values]
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"


def course_of(name: str, values: Array) -> str:
    """What a curve does, from left to right, as far as its samples show."""
    values = values[np.isfinite(values)]
    if not len(values):
        return f"{name}: no value here"
    first, last, low, high = map(point_text, (values[0], values[-1], values.min(), values.max()))
    if low == high:
        return f"{name}: steady at {low}"
    ways = [f"down to {low}"] * (low not in (first, last))
    ways += [f"up to {high}"] * (high not in (first, last))
    detour = f", going {' and '.join(ways)} on the way" if ways else ""
    return f"{name}: from {first} to {last}{detour}"
