"""A free lab as text for the progress store, and back again.

Equations and data go in whole, since their files may be changed or gone by then, and reading a
lab opens no file. All of it is checked as it is read: it may have come in someone's export.
"""

import json
import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeVar

from predprey_tui.course.format.lesson import Readout
from predprey_tui.course.progress.records import SavedLab, storable
from predprey_tui.dynamics.vocabulary import checked
from predprey_tui.lab.state import MOST_PINNED, MOST_STARTS, LabState
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.model import Model
from predprey_tui.models.reader import read_model
from predprey_tui.models.settings import Settings
from predprey_tui.models.writer import model_data
from predprey_tui.observations.series import Observations, Series
from predprey_tui.plots.views.spec import parse_view, views_for
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import plain
from predprey_tui.support.toml import Document

T = TypeVar("T")

VERSION = 1


@dataclass(frozen=True)
class LabWork:
    """A lab, with what its screen adds to the state."""

    state: LabState
    shown: int = 0
    """The view that is on show."""
    drafts: Mapping[str, str] = field(default_factory=dict)
    """What was typed into its tools, such as a statement to test."""


def pack(work: LabWork, data: str | None = None) -> SavedLab:
    """`data` is that of an earlier result with the same observations, which may be large."""
    state = work.state
    setup = {
        "version": VERSION,
        "model": _model_entry(state.model),
        "settings": state.settings.changes,
        "views": [view.text for view in state.views],
        "shown": work.shown,
        "readouts": [[each.expression, each.label] for each in state.readouts],
        "pinned": [each.changes for each in state.pinned],
        "starts": [dict(start) for start in state.starts],
        "data_words": state.data_words,
        "drafts": dict(work.drafts),
    }
    if data is None:
        data = json.dumps(_data_entry(state.observations)) if state.observations else ""
    return SavedLab(storable(_title(state)), time.time(), json.dumps(setup), data)


def unpack(saved: SavedLab) -> tuple[LabWork, list[str]]:
    """The lab, and why any view, readout or run had to be left out. Raises InputError."""
    try:
        return _read(saved)
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
        raise InputError("Its record is damaged.") from None


def _read(saved: SavedLab) -> tuple[LabWork, list[str]]:
    setup = json.loads(saved.setup)
    if setup["version"] > VERSION:
        raise InputError("A newer predprey saved it. Upgrade to open it.")
    model, left_out = _model(setup["model"]), []

    def each(name: str, read: Callable[[Any], T]) -> tuple[T, ...]:
        found = []
        for entry in setup[name]:
            try:
                found.append(read(entry))
            except InputError as error:
                left_out.append(str(error))
        return tuple(found)

    def readout(entry: list[str]) -> Readout:
        expression, label = entry
        checked(model, expression)
        return Readout(expression, plain(label))

    def start(entry: dict[str, float]) -> dict[str, float]:
        values = {name: _finite(value) for name, value in entry.items()}
        Settings(model, values)
        return values

    state = LabState(
        _settings(model, setup["settings"]),
        each("views", lambda text: parse_view(text, model)) or views_for(model),
        each("readouts", readout),
        _observations(json.loads(saved.data)) if saved.data else None,
        each("pinned", lambda changes: _settings(model, changes))[-MOST_PINNED:],
        each("starts", start)[-MOST_STARTS:],
        tuple(map(plain, setup["data_words"])),
    )
    shown = min(max(int(setup["shown"]), 0), len(state.views) - 1)
    drafts = {name: _as_typed(text) for name, text in setup["drafts"].items()}
    return LabWork(state, shown, drafts), left_out


def _as_typed(text: str) -> str:
    """A pasted table keeps its tabs."""
    return "\t".join(plain(cell, lines=True) for cell in text.split("\t"))


def _title(state: LabState) -> str:
    changes = ", ".join(f"{name}={text}" for name, text in state.settings.changes.items())
    parts = [state.model.title, "with data" * bool(state.observations), changes]
    return ", ".join(filter(None, parts))[:200]


def _settings(model: Model, changes: dict[str, str]) -> Settings:
    return Settings(model, {name: plain(text) for name, text in changes.items()})


@lru_cache(maxsize=4)
def _model_entry(model: Model) -> dict[str, Any]:
    if model.id in built_in_ids() and model is load_model(model.id):
        return {"id": model.id}
    presets = {
        name: {"title": preset.title, "set": dict(preset.changes), "view": preset.view}
        for name, preset in model.presets.items()
    }
    file = model_data(Settings(model)) | {"presets": presets}
    return {"id": model.id, "file": file, "ignores_case": model.ignores_case}


def _model(entry: dict[str, Any]) -> Model:
    model_id = plain(entry["id"])
    if "file" in entry:
        model = read_model(Document("its model", "", entry["file"]), model_id)
        return replace(model, ignores_case=bool(entry["ignores_case"]))
    if model_id not in built_in_ids():
        raise InputError(f"This predprey has no model '{model_id[:40]}'.")
    return load_model(model_id)


def _data_entry(data: Observations) -> dict[str, Any]:
    return {
        "source": data.source,
        "time_column": data.time_column,
        "times": data.times,
        "series": [[each.role, each.column, each.values] for each in data.series],
        "notes": data.notes,
        "warnings": data.warnings,
        "span": data.span,
        "replicate": data.replicate,
        "others": [_data_entry(other) for other in data.others],
    }


def _observations(entry: dict[str, Any]) -> Observations:
    times = tuple(map(_finite, entry["times"]))
    series = tuple(
        Series(plain(role), plain(column), tuple(x if x is None else _finite(x) for x in values))
        for role, column, values in entry["series"]
    )
    rising = all(earlier < later for earlier, later in pairwise(times))
    if not (times and rising and all(len(each.values) == len(times) for each in series)):
        raise ValueError("the times do not suit the values")
    span = entry["span"]
    return Observations(
        source=plain(entry["source"]),
        time_column=plain(entry["time_column"]),
        times=times,
        series=series,
        notes=tuple(map(plain, entry["notes"])),
        warnings=tuple(map(plain, entry["warnings"])),
        span=(plain(span[0]), plain(span[1])) if span else None,
        replicate=plain(entry["replicate"]),
        others=tuple(map(_observations, entry["others"])),
    )


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise ValueError("not a finite number")
    return float(value)
