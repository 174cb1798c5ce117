"""Which unit a question wants: the lesson's word, or else the question's, or else the model's."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from predprey_tui.course.format.lesson import Answer
from predprey_tui.course.marking.typed.units import (
    MEASURES,
    PERCENT,
    TIME,
    TIMES,
    Unit,
    base_of,
    read_unit,
)
from predprey_tui.dynamics.vocabulary import measured_names
from predprey_tui.expressions import canonical, pretty
from predprey_tui.models.model import Model
from predprey_tui.support.errors import InputError

NO_UNIT = "none"

_DURATIONS = ("time", "t", "period", "period_lin", "tau", "t_extinct", "lag", "lag_lin")
_RATES = ("trace", "div", "growth_rate", "omega", "omega_1", "omega_a", "omega_b", "eigenvalue")
_COUNTED = re.compile(r"\b(?:how many|number of|what (?=percent))\W*([^\W\d]{3,})", re.IGNORECASE)
_NOT_COUNTED = ("does", "are", "will", "would", "were", "more", "fewer", "the", "them", "times")
_WORD = re.compile(r"[^\W\d_]{3,}")
_INDIVIDUALS = "individuals"


@dataclass(frozen=True)
class AskedUnit:
    name: str
    """For the student. Empty if no one unit is known."""
    accepted: frozenset[Unit]
    is_pure: bool = False
    """Whether the answer may be a pure number, for which 5% is 0.05."""

    def fits(self, written: str) -> bool:
        return read_unit(written) in self.accepted

    def scale(self, written: str) -> float:
        """What to divide the typed value by. Raises InputError for a wrong unit."""
        if not written or self.fits(written):
            return 1
        if self.is_pure and read_unit(written) == read_unit(PERCENT):
            return 100
        if self.name:
            raise InputError(f"Give it in {self.name}, not {written}.")
        raise InputError(f"Give it without '{written}'.")

    @property
    def bases(self) -> set[str]:
        return {base for unit in self.accepted for base, _ in unit}


def asked_unit(task: Answer, model: Model | None, shown: str) -> AskedUnit:
    if task.unit == (NO_UNIT,):
        return AskedUnit("", frozenset(), is_pure=True)
    words = {base_of(word) for word in _WORD.findall(shown)}
    of_model = _of_model(task, model) if model else None
    # "The number of prey" names nothing that the model does not.
    counted = tuple(noun for noun in _counted(shown) if noun not in (of_model or ()))
    if named := task.unit or _in_label(task.label) or counted:
        is_count = not any(base in MEASURES for base, _ in read_unit(named[0]) or ())
        others = [_INDIVIDUALS, *(of_model or ())] if is_count else []
        return AskedUnit("" if TIME in named[0] else named[0], _units([*named, *others], words))
    # With no name for what is counted, the step's own words stand in for one.
    nouns = [word for word in words if word not in MEASURES]
    if of_model:
        is_count = _INDIVIDUALS in of_model
        others = [state.label for state in model.states] if model else []
        nouns = [noun for noun in nouns if noun not in map(base_of, others)] * is_count
        name = "" if is_count or TIME in of_model[0] else of_model[0]
        return AskedUnit(name, _units([*of_model, *nouns], words))
    if of_model is not None:
        return AskedUnit("", frozenset(), is_pure=True)
    rates = [f"1/{word}" for word in words if word in TIMES]
    return AskedUnit("", _units([*words, *rates], words), is_pure=True)


def unit_of_name(model: Model, name: str) -> list[str] | None:
    """The names for its unit: none if it has no unit, and None if the model does not say."""
    time = model.time_unit if base_of(model.time_unit) in TIMES else TIME
    measure = measured_names(model).get(name)
    if measure and measure.op not in _DURATIONS:
        return unit_of_name(model, pretty(measure.args[0]))
    for state in model.states:
        if name in (state.name, state.start):
            return [state.label, *filter(None, [state.unit]), _INDIVIDUALS]
    if entry := model.settings.get(name) or model.formulas.get(name):
        counted = [state.label for state in model.states if state.label in entry.meaning]
        return [entry.unit, *counted * (entry.unit == _INDIVIDUALS)] if entry.unit else []
    if measure or name in _DURATIONS:
        return [time]
    return [f"1/{time}"] if name in _RATES else None


def _of_model(task: Answer, model: Model) -> list[str] | None:
    # "mean p" and "new p" are in the unit of p, and "a above" in that of a.
    label = re.sub(r"^(?:mean|new) | (?:above|below|[<>≤≥=]+)$", "", task.label)
    units = (unit_of_name(model, canonical(name)) for name in (task.asks, label, task.expected))
    return next((unit for unit in units if unit is not None), None)


def _in_label(label: str) -> tuple[str, ...]:
    """A label such as "years", or "lag (hours)". A lone letter is a symbol."""
    inside = re.fullmatch(r".+ (?:\((.+)\)|in (.+))", label)
    text = (inside[1] or inside[2]) if inside else label
    is_unit = read_unit(text, lambda word: base_of(word) in MEASURES and word != TIME)
    is_symbolic = not inside and not re.search(r"\w{3}|%|/\w[²³]", text)
    return (text,) if is_unit and not is_symbolic else ()


def _counted(shown: str) -> tuple[str, ...]:
    """What follows "how many" in the question, or else in the last paragraph."""
    questions = re.findall(r"[^.?]*\?", shown)
    question = questions[-1] if questions else shown.strip().split("\n\n")[-1]
    found = [x for x in _COUNTED.findall(question) if x.lower() not in _NOT_COUNTED]
    return tuple(PERCENT if x.startswith("percent") else x for x in found[-1:])


def _units(names: Iterable[str], words: set[str]) -> frozenset[Unit]:
    """A model's "time" is in whichever unit the step speaks of, or in any if it speaks of none."""
    times = [TIME, *([time for time in TIMES[1:] if time in words] or TIMES)]
    units = (read_unit(re.sub(rf"\b{TIME}\b", time, name)) for name in names for time in times)
    return frozenset(unit for unit in units if unit is not None)
