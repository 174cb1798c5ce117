"""The lab keys of a lesson, a part or a step into a Setup."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from predprey_tui.course.format.entries import Entry, is_number
from predprey_tui.course.format.lesson import (
    Readout,
    Setup,
)
from predprey_tui.expressions import canonical
from predprey_tui.models.model import Formula, Setting
from predprey_tui.models.reader import read_formula, read_setting
from predprey_tui.support.toml import Document, FileError, KeyPath

SETUP_KEYS = (
    *("model", "set", "knobs", "views", "readouts"),
    *("parameters", "formulas", "data", "written_as", "show_equations"),
    *("drawn", "drawn_if"),
)
MOST_DRAWS = 20_000

_Named = TypeVar("_Named", Setting, Formula)


def read_setup(entry: Entry, defaults: Setup) -> Setup:
    """The entry's lab on top of the defaults, which are dropped if it names another model."""
    model = entry.line("model") if "model" in entry else defaults.model
    base = defaults if model == defaults.model else Setup(defaults.folder)
    settings = entry.changes("set")
    drawn = _drawn(entry) if "drawn" in entry else base.drawn
    for name in sorted(settings.keys() & drawn):
        entry.fault(f"{name} is drawn. Leave it out of set, or give this its own drawn.", "set")
    given = [key for key in SETUP_KEYS if key in entry] + [f"set.{name}" for name in settings]
    return replace(
        base,
        model=model,
        parameters=_definitions(entry, "parameters", read_setting, base.parameters),
        formulas=_definitions(entry, "formulas", read_formula, base.formulas),
        settings={**base.settings, **settings},
        knobs=entry.names("knobs") if "knobs" in entry else base.knobs,
        views=tuple(_views(entry)) if "views" in entry else base.views,
        readouts=tuple(_readouts(entry)) if "readouts" in entry else base.readouts,
        data=_data(entry) if "data" in entry else base.data,
        written_as=entry.changes("written_as") if "written_as" in entry else base.written_as,
        shows_equations=entry.flag("show_equations")
        if "show_equations" in entry
        else base.shows_equations,
        drawn=drawn,
        drawn_if=entry.texts("drawn_if") if {"drawn", "drawn_if"} & {*given} else base.drawn_if,
        origins={**base.origins, **dict.fromkeys(given, entry.origin)},
    )


def _drawn(entry: Entry) -> dict[str, tuple[str, ...]]:
    table, found = entry.child("drawn"), {}
    for name in table.table if table else ():
        assert table
        numbers = table.items(name)
        if numbers and all(map(is_number, numbers)):
            found[canonical(name)] = tuple(dict.fromkeys(map(str, numbers)))
        else:
            table.fault("Give a list of numbers, such as [2, 3, 5], without quotes.", name)
    if math.prod(map(len, found.values())) > MOST_DRAWS:
        entry.fault(f"These make more than {MOST_DRAWS} sets of numbers. Give fewer.", "drawn")
        return {}
    return found


def _definitions(
    entry: Entry,
    key: str,
    read: Callable[[Document, KeyPath], _Named],
    inherited: tuple[_Named, ...],
) -> tuple[_Named, ...]:
    found = {item.name: item for item in inherited}
    table = entry.child(key)
    for name in table.table if table else ():
        try:
            found[canonical(name)] = read(entry.origin.document, (*entry.origin.path, key, name))
        except FileError as fault:
            entry.faults.append(fault)
    return tuple(found.values())


def _views(entry: Entry) -> Iterator[str | dict[str, Any]]:
    for index, view in enumerate(entry.items("views")):
        if isinstance(view, str | dict):
            yield view
        else:
            entry.fault('A view is a name such as "phase", or a table.', "views", index)


def _readouts(entry: Entry) -> Iterator[Readout]:
    for index, readout in enumerate(entry.items("readouts")):
        if isinstance(readout, str):
            yield Readout(readout)
        elif isinstance(readout, dict):
            listed = isinstance(entry.get("readouts"), list)
            table = entry.at("readouts", index) if listed else entry.at("readouts")
            table.allow(("value", "label"))
            yield Readout(table.expression("value", required=True), table.line("label"))
        else:
            problem = 'A readout is "period", or { label = "one turn", value = "period" }.'
            entry.fault(problem, "readouts", index)


def _data(entry: Entry) -> str | dict[str, Any]:
    table = entry.get("data")
    return table if isinstance(table, dict) else entry.text("data")
