"""The TOML model file, version 1. docs/models.md describes it."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from predprey_tui.expressions import Apply, Name, Node, Number, canonical, parse
from predprey_tui.models.model import HORIZON, Drive, Formula, Model, Preset, Setting, State
from predprey_tui.models.populations import is_harvested, with_fed_populations
from predprey_tui.models.settings import Settings
from predprey_tui.models.structure import looks_like_a_population, written_out
from predprey_tui.models.validation import ModelError, validated
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.text import plain
from predprey_tui.support.toml import Document, KeyPath

VERSION = 1
DEFAULT_HORIZON = 50.0

_TABLES = ("equations", "parameters", "start", "formulas", "states", "time", "drive", "presets")
_SETTING_KEYS = ("value", "meaning", "unit", "range", "allowed")


def read_model(document: Document, model_id: str) -> Model:
    return _Reader(document).model(model_id)


def read_setting(document: Document, path: KeyPath) -> Setting:
    """An entry shaped like those of [parameters], from any file."""
    return _Reader(document).setting(path, canonical(str(path[-1])))


def read_formula(document: Document, path: KeyPath) -> Formula:
    """An entry shaped like those of [formulas], from any file."""
    return _Reader(document).formula(path)


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.places: dict[str, KeyPath] = {"period": ("drive", "period")}

    def model(self, model_id: str) -> Model:
        self.document.require_version(VERSION, "model files")
        self._table((), ("version", "title", "description", "source", *_TABLES))
        states = self._states()
        try:
            model = validated(
                Model(
                    id=model_id,
                    title=self._text(("title",)) or plain(model_id.rpartition("/")[2]),
                    description=self._text(("description",)),
                    source=self._text(("source",)),
                    states=states,
                    settings=self._settings(states),
                    formulas={
                        name: self.formula(path) for name, path in self._names("formulas").items()
                    },
                    time_unit=self._text(("time", "unit")),
                    presets={key: self._preset(key) for key in self._table(("presets",))},
                    drive=self._drive(),
                )
            )
            model = self._with_signs(model)
            Settings(model)
        except ModelError as error:
            raise self.document.error(self.places.get(error.name, ()), str(error)) from None
        self._check_references(model)
        return model

    def setting(self, path: KeyPath, name: str) -> Setting:
        if not isinstance(self._get(path), dict):
            return Setting(name, self._expression(path))
        entry = self._table(path, _SETTING_KEYS)
        return Setting(
            name,
            self._expression((*path, "value")),
            meaning=self._text((*path, "meaning")),
            unit=self._text((*path, "unit")),
            range=self._range((*path, "range")),
            allowed=self._expression((*path, "allowed")) if "allowed" in entry else None,
        )

    def formula(self, path: KeyPath) -> Formula:
        if isinstance(self._get(path), dict):
            self._table(path, ("value", "meaning", "unit"))
        entry = self.setting(path, canonical(str(path[-1])))
        return Formula(entry.name, entry.default, entry.meaning, entry.unit)

    def _states(self) -> tuple[State, ...]:
        equations = self._names("equations")
        if not equations:
            problem = 'The model has no equations. Add [equations], with lines such as n = "a*n".'
            raise self.document.error(("equations",), problem)
        described = self._names("states", equations)
        states = []
        for name, path in equations.items():
            place = described.get(name, ("states", name))
            self._table(place, ("label", "unit", "signed"))
            label = self._text((*place, "label")) or {"n": "prey", "p": "predators"}.get(name, name)
            states.append(State(name, self._expression(path), label, self._text((*place, "unit"))))
        return tuple(states)

    def _settings(self, states: tuple[State, ...]) -> dict[str, Setting]:
        parameters = self._names("parameters")
        settings = {name: self.setting(path, name) for name, path in parameters.items()}
        starts = self._names("start", [state.name for state in states])
        for state in states:
            if state.name not in starts:
                problem = f"{state.name} has no start. Add {state.name} = 1 under [start]."
                raise self.document.error(("start",), problem)
            start = self.setting(starts[state.name], state.start)
            if state.start in settings:
                if start.default != Name(state.start):
                    problem = f"{state.start} is the start of {state.name}. Choose another name."
                    raise self.document.error(parameters[state.start], problem)
                start = settings.pop(state.start)
            self.places.setdefault(state.start, starts[state.name])
            meaning = start.meaning or f"{state.label} at the start"
            settings[state.start] = replace(start, meaning=meaning, unit=start.unit or state.unit)
        horizon = settings.pop(HORIZON, Setting(HORIZON, Number(DEFAULT_HORIZON)))
        if "end" in self._table(("time",), ("end", "unit")):
            horizon = self.setting(("time", "end"), HORIZON)
            self.places[HORIZON] = ("time", "end")
        settings[HORIZON] = replace(
            horizon,
            meaning=horizon.meaning or "length of the run",
            unit=self._text(("time", "unit")),
            allowed=_both(horizon.allowed, parse(f"{HORIZON} > 0")),
        )
        return settings

    def _with_signs(self, model: Model) -> Model:
        equations = {state.name: written_out(model, state.equation) for state in model.states}
        described = self._names("states", equations)
        defaults = Settings(model)
        states, settings, unsaid = [], dict(model.settings), []
        for state in model.states:
            path = (*described.get(state.name, ("states", state.name)), "signed")
            name = state.name
            is_alive = looks_like_a_population(name, equations) or is_harvested(name, defaults)
            guess = not is_alive or (name not in ("n", "p") and defaults.value(state.start) < 0)
            signed = self._get(path, guess)
            unsaid += [state.name] * (self._get(path) is None)
            if not isinstance(signed, bool):
                raise self.document.error(path, "signed must be true or false, without quotes.")
            states.append(replace(state, signed=signed))
            if not signed:
                start = settings[state.start]
                rule = _both(start.allowed, parse(f"{state.start} >= 0"))
                settings[state.start] = replace(start, allowed=rule)
        return with_fed_populations(replace(model, states=tuple(states), settings=settings), unsaid)

    def _drive(self) -> Drive:
        entry = self._table(("drive",), ("period", "strength", "frequency", "signal"))
        strength, frequency, signal = (
            canonical(self._text(("drive", key))) or None
            for key in ("strength", "frequency", "signal")
        )
        period = self._expression(("drive", "period")) if "period" in entry else None
        return Drive(period, strength, frequency, signal)

    def _preset(self, key: str) -> Preset:
        path = ("presets", key)
        self._table(path, ("title", "set", "view"))
        changes = {canonical(name): str(x) for name, x in self._table((*path, "set")).items()}
        title = self._text((*path, "title")) or plain(key)
        return Preset(title, changes, self._get((*path, "view"), ""))

    def _check_references(self, model: Model) -> None:
        for key, name, choices in (
            ("strength", model.drive.strength, model.settings),
            ("frequency", model.drive.frequency, model.settings),
            ("signal", model.drive.signal, model.formulas),
        ):
            if name and name not in choices:
                raise self.document.error(("drive", key), str(unknown("name", name, choices)))
        for key, preset in model.presets.items():
            try:
                Settings(model, preset.changes)
            except InputError as error:
                raise self.document.error(("presets", key, "set"), str(error)) from None

    def _get(self, path: KeyPath, default: Any = None) -> Any:
        value: Any = self.document.data
        for key in path:
            try:
                value = value[key]
            except (KeyError, TypeError):
                return default
        return value

    def _table(self, path: KeyPath, keys: Collection[str] | None = None) -> Mapping[str, Any]:
        table = self._get(path, {})
        if not isinstance(table, dict):
            raise self.document.error(path, f"{path[-1]} must be a table of name = value lines.")
        for key in table:
            if keys is not None and key not in keys:
                raise self.document.error((*path, key), str(unknown("key", key, keys)))
        return table

    def _names(self, table: str, states: Collection[str] | None = None) -> dict[str, KeyPath]:
        """Where each name of a table stands. With `states`, the names must be among them."""
        paths: dict[str, KeyPath] = {}
        for key in self._table((table,)):
            name, path = canonical(key), (table, key)
            if states is None:
                self.places[name] = path
            elif name not in states:
                name = name.removesuffix("0")
                if name not in states:
                    raise self.document.error(path, str(unknown("state", key, states)))
            if name in paths:
                raise self.document.error(path, f"{name} is given twice.")
            paths[name] = path
        return paths

    def _text(self, path: KeyPath) -> str:
        text = self._get(path, "")
        if not isinstance(text, str):
            raise self.document.error(path, f"{path[-1]} must be text in quotes.")
        return plain(text.strip())

    def _expression(self, path: KeyPath) -> Node:
        value = self._get(path)
        try:
            if isinstance(value, bool) or not isinstance(value, str | int | float):
                raise InputError(f"{path[-1]} needs a number, or a formula in quotes.")
            if isinstance(value, float) and not math.isfinite(value):
                raise InputError(f"{path[-1]} must be a finite number.")
            return parse(str(value))
        except InputError as error:
            raise self.document.error(path, str(error)) from None

    def _range(self, path: KeyPath) -> tuple[float, float] | None:
        match self._get(path):
            case None:
                return None
            case [int(low) | float(low), int(high) | float(high)] if -1e300 < low < high < 1e300:
                return float(low), float(high)
        raise self.document.error(path, "A range is two numbers, the lower first: [0.1, 10].")


def _both(rule: Node | None, other: Node) -> Node:
    """A model that is written out and read again has the other already."""
    if isinstance(rule, Apply) and rule.op == "and" and other in rule.args:
        return rule
    return other if rule in (None, other) else Apply("and", (rule or other, other))
