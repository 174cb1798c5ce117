"""A model with values for its settings. A setting that is a formula follows what it names."""

import shlex
from collections.abc import Mapping
from functools import lru_cache

from predprey_tui.expressions import (
    Node,
    NoValue,
    Number,
    Values,
    canonical,
    evaluate,
    parse,
    pretty,
    source,
    symbol,
)
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.models.model import Model
from predprey_tui.models.validation import ModelError, check_constant, in_order_of_use
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.text import number

Change = str | float | Node


class Settings:
    """Immutable and always valid: a change that is not allowed raises InputError."""

    def __init__(self, model: Model, changes: Mapping[str, Change] | None = None) -> None:
        self.model = model
        given = dict(_read_change(model, *change) for change in (changes or {}).items())
        self._changed = {
            name: given[name]
            for name, setting in model.settings.items()
            if given.get(name, setting.default) != setting.default
        }
        self.values = self._computed()
        """Every constant of the model, in the order of `model.constants`."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Settings):
            return NotImplemented
        return self.model is other.model and self._changed == other._changed

    def __hash__(self) -> int:
        return hash((self.model, *self._changed.items()))

    def __repr__(self) -> str:
        return f"Settings({self.model.id!r}, {self.changes})"

    def changed(self, changes: Mapping[str, Change]) -> "Settings":
        return Settings(self.model, {**self._changed, **changes})

    def value(self, name: str) -> float:
        return self.values[name]

    def formula(self, name: str) -> Node:
        return self._changed.get(name) or self.model.settings[name].default

    def text(self, name: str) -> str:
        """The setting as it would be typed."""
        return source(self.formula(name))

    @property
    def changes(self) -> dict[str, str]:
        """What differs from the model's defaults, as it would be typed."""
        return {name: source(node) for name, node in self._changed.items()}

    @property
    def start(self) -> tuple[float, ...]:
        return tuple(self.values[state.start] for state in self.model.states)

    def command(self, verb: str = "lab") -> str:
        """The shell command that opens the model with these settings."""
        words = ["predprey", verb, self.model.id]
        for name, text in self.changes.items():
            words += ["--set", f"{name}={text}"]
        return shlex.join(words)

    def caption(self) -> list[str]:
        """The equations and every setting, for a figure that leaves the lab."""
        values = (f"{symbol(name)} = {self.value(name):.8g}" for name in self.model.settings)
        return [*self.model.equation_lines(), ", ".join(values)]

    def _computed(self) -> dict[str, float]:
        model = self.model
        values: dict[str, float] = {}
        scope = Values(values)
        formulas = tuple(item for item in self._changed.items() if not isinstance(item[1], Number))
        numbers = frozenset(self._changed.keys() - dict(formulas))
        unchecked = set()
        for name in _order(model, formulas, numbers):
            setting = model.settings.get(name)
            node = self.formula(name) if setting else model.formulas[name].value
            try:
                values[name] = evaluate_number(node, scope)
            except NoValue as error:
                raise ModelError(name, f"{symbol(name)} has no value: {error.reason}.") from None
            # At once where possible, so that γ = 1 is blamed, and not the β that follows it.
            if not self._check_allowed(name, values, final=False):
                unchecked.add(name)
        for name in filter(unchecked.__contains__, model.settings):
            self._check_allowed(name, values, final=True)
        return {name: values[name] for name in model.constants}

    def _check_allowed(self, name: str, values: Mapping[str, float], *, final: bool) -> bool:
        """False if the rule needs a value that is not known yet."""
        rule = self.model.settings[name].allowed if name in self.model.settings else None
        if rule is None:
            return True
        try:
            holds = evaluate(rule, Values(values))
        except NoValue:
            holds = False
        except InputError:
            if not final:
                return False
            holds = False
        if not holds:
            problem = (
                f"{symbol(name)} cannot be {number(values[name], 6)}. Allowed: {pretty(rule)}."
            )
            raise ModelError(name, problem)
        return True


def setting_name(model: Model, typed: str) -> str:
    """The setting that a user means, or an InputError."""
    name = model.spelling(canonical(typed))
    if name in model.settings:
        return name
    if name in model.state_names:
        raise InputError(f"{name} changes during a run. Did you mean {name}0, its start?")
    if name in model.formulas:
        formula = source(model.formulas[name].value)
        raise InputError(f"{name} is computed as {formula}. Set one of those instead.")
    raise unknown("setting", typed, model.settings)


def _read_change(model: Model, typed: str, change: Change) -> tuple[str, Node]:
    name = typed if typed in model.settings else setting_name(model, typed)
    if isinstance(change, int | float):
        change = repr(float(change))
    try:
        node = parse(change) if isinstance(change, str) else change
    except InputError as error:
        raise ModelError(name, f"{name}: {error}") from None
    if not isinstance(node, Number):
        node = model.respelled(node)
        check_constant(model, name, node)
    return name, node


@lru_cache(maxsize=256)
def _order(
    model: Model, formulas: tuple[tuple[str, Node], ...], numbers: frozenset[str]
) -> list[str]:
    definitions = {name: setting.default for name, setting in model.settings.items()}
    definitions |= {
        name: formula.value for name, formula in model.formulas.items() if name in model.constants
    }
    definitions |= dict.fromkeys(numbers, Number(0)) | dict(formulas)
    return in_order_of_use(definitions)
