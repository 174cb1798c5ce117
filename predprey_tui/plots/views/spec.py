"""A view as data: a kind and its options, checked against a model without solving anything."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from predprey_tui.expressions import Apply, Number, names_in, walk
from predprey_tui.expressions.functions import FORMS
from predprey_tui.models.model import TIME, Model, Setting
from predprey_tui.models.validation import with_extras
from predprey_tui.plots.views.kinds.kind import ViewKind
from predprey_tui.plots.views.kinds.options import (
    FORMULAS,
    VARIABLE,
    Option,
    as_typed,
    from_typed,
    inline_toml,
    read_inline_toml,
)
from predprey_tui.plots.views.kinds.registry import KINDS
from predprey_tui.support.errors import InputError, unknown


@dataclass(frozen=True)
class View:
    """Made by `parse_view`. `view["show"]` is an option's checked value."""

    kind: str
    text: str
    """The view as it is typed after --view: the kind's name, or an inline table."""
    table: Mapping[str, Any] = field(compare=False, repr=False)
    """The options that were written, as TOML gives them."""
    values: Mapping[str, Any] = field(compare=False, repr=False)

    def __getitem__(self, option: str) -> Any:
        return self.values[option]

    @property
    def about(self) -> ViewKind:
        return KINDS[self.kind]

    @property
    def title(self) -> str:
        return str(self["title"] or self.about.title)

    @property
    def options(self) -> tuple[Option, ...]:
        return tuple(self.about.options.values())

    def changed(self, model: Model, options: Mapping[str, Any]) -> "View":
        """With these options as TOML gives them; None puts one back to its default."""
        table = {**self.table, **options, "kind": self.kind}
        return parse_view({key: value for key, value in table.items() if value is not None}, model)

    def typed(self, model: Model) -> dict[str, str]:
        """Every option as the text of a form's field."""
        table = _with_defaults(self.about, model, self.table)
        return {option.name: as_typed(option, table[option.name]) for option in self.options}

    def retyped(self, model: Model, fields: Mapping[str, str]) -> "View":
        """With the text of a form's fields; an empty field asks for the default."""
        before = self.typed(model)
        options = {}
        for name, text in fields.items():
            if text != before[name]:
                try:
                    text = text.strip()
                    options[name] = from_typed(self.about.options[name], text) if text else None
                except InputError as error:
                    raise OptionError(name, str(error)) from None
        return self.changed(model, options)


class OptionError(InputError):
    """A mistake in one option, so that a file can name its line and a form its field."""

    def __init__(self, option: str, problem: str) -> None:
        super().__init__(f"View option '{option}': {problem}")
        self.option, self.problem = option, problem


def parse_view(written: str | Mapping[str, Any], model: Model) -> View:
    """From a kind's name, a table with a `kind`, or such a table as inline TOML."""
    if isinstance(written, str):
        text = written.strip()
        written = read_inline_toml(text) if text.startswith("{") else {"kind": text}
    if not isinstance(written, Mapping) or not isinstance(written.get("kind"), str):
        raise InputError(f'A view needs a kind, such as kind = "time": {", ".join(KINDS)}.')
    table = {key: value for key, value in written.items() if key != "kind"}
    if (kind := KINDS.get(written["kind"])) is None:
        raise unknown("view", written["kind"], KINDS)
    if reason := kind.unsuited(model):
        raise InputError(f"This model has no {kind.name} view: {reason}.")
    for key in table:
        if key not in kind.options:
            raise unknown(f"{kind.name} view option", key, kind.options)
    text = inline_toml({"kind": kind.name, **table}) if table else kind.name
    return View(kind.name, text, table, _values(kind, model, _with_defaults(kind, model, table)))


@lru_cache(maxsize=32)
def views_for(model: Model) -> tuple[View, ...]:
    """One view of each kind that suits the model."""
    return tuple(
        parse_view(name, model) for name, kind in KINDS.items() if not kind.unsuited(model)
    )


def preset_views(model: Model, preset: str | None) -> list[View]:
    """The view that this preset opens on, if it has one."""
    written = model.presets[preset].view if preset else ""
    try:
        return [parse_view(written, model)] if written else []
    except InputError as error:
        raise InputError(f"In the preset {preset}: {error}") from None


def start_at(view: View, model: Model, x: float, y: float) -> dict[str, float]:
    """The settings that start a run at a point of a phase view. Other views have none."""
    if view.kind != "phase":
        return {}
    place = {view["x"]: x, view["y"]: y}
    return {
        state.start: place[state.name] if state.signed else max(place[state.name], 0.0)
        for state in model.states
        if state.name in place
    }


def _with_defaults(kind: ViewKind, model: Model, table: Mapping[str, Any]) -> dict[str, Any]:
    fixed = {name: option.default for name, option in kind.options.items()}
    return {**fixed, **kind.defaults(model, table), **table}


def _values(kind: ViewKind, model: Model, table: Mapping[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    free = ""
    # A free variable is read first, because the formulas may use it.
    for option in sorted(kind.options.values(), key=lambda option: option.type != VARIABLE):
        written = table[option.name]
        try:
            if written is None:
                values[option.name] = None
            elif free and option.type == FORMULAS:
                values[option.name] = _formulas_of(free, written, model)
            else:
                values[option.name] = value = option.type.read(written, model)
                if option.type == VARIABLE and value not in (*model.state_names, TIME):
                    free = value
        except InputError as error:
            raise OptionError(option.name, str(error)) from None
    if values.get("x") is not None and values["x"] == values.get("y"):
        raise OptionError("y", f"Both axes show {table['x']}. Choose two different ones.")
    return values


def _formulas_of(free: str, written: Any, model: Model) -> Any:
    formulas = FORMULAS.read(written, with_extras(model, (Setting(free, Number(1)),), ()))
    for part in (part for _, node in formulas for part in walk(node)):
        if isinstance(part, Apply) and part.op in (*FORMS, "exists") and free in names_in(part):
            raise InputError(f"{free} cannot be used inside {part.op}(…).")
    return formulas
