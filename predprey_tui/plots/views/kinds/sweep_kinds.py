"""The kinds of view that vary a setting: their options and defaults."""

from collections.abc import Mapping
from typing import Any

from predprey_tui.expressions import Apply, canonical, names_in, walk
from predprey_tui.models.model import HORIZON, TIME, Model
from predprey_tui.models.structure import written_out
from predprey_tui.plots.views.kinds.kind import CASES_OPTION, DRAWING_OPTIONS, ViewKind
from predprey_tui.plots.views.kinds.options import (
    ANY_VALUE,
    CONDITION,
    CONDITIONS,
    COUNT,
    FLAG,
    FORMULAS,
    MEASURE,
    NUMBER,
    RANGE,
    SETTING,
    Option,
)

_OVER_OPTIONS = (
    Option("over", SETTING, "the setting that varies"),
    Option("range", RANGE, "its first and last value; auto is its usual range"),
    Option("log", FLAG, "vary it by equal factors; by default, as its slider does"),
)
_AXIS_OPTIONS = (
    Option("x", SETTING, "the setting along the horizontal axis"),
    Option("y", SETTING, "the setting along the vertical axis"),
)


def _knobs(model: Model) -> list[str]:
    return [*model.parameters, *(state.start for state in model.states), HORIZON]


def _frequency(model: Model) -> str | None:
    """As the file gives it, or else the first parameter beside t in a sine or a cosine."""
    waves = (
        names_in(part)
        for state in model.states
        for part in walk(written_out(model, state.equation))
        if isinstance(part, Apply) and part.op in ("sin", "cos") and TIME in names_in(part)
    )
    found = (name for names in waves for name in names if name in model.parameters)
    return model.drive.frequency or next(found, None)


def _varying(model: Model, show: object, over: str | None = None) -> dict[str, Any]:
    return {"over": over or _knobs(model)[0], "show": show}


def _two_settings(model: Model, table: Mapping[str, Any]) -> dict[str, Any]:
    taken = [canonical(name) for axis in "xy" if isinstance(name := table.get(axis), str)]
    free = (name for name in _knobs(model) if name not in taken)
    return {axis: next(free, HORIZON) for axis in "xy" if axis not in table}


def _map_defaults(model: Model, table: Mapping[str, Any]) -> dict[str, Any]:
    return {**_two_settings(model, table), "show": None if table.get("regions") else "kind"}


def _without_peaks(model: Model) -> str:
    if model.is_driven:
        return "it is driven, so its bifurcation diagram shows it once a period"
    return "one state alone cannot rise and fall" * (len(model.states) < 2)


SWEEP = ViewKind(
    "sweep",
    "Sweep",
    "sweeps.sweep_plot",
    (
        Option("show", FORMULAS, "the quantities to draw"),
        *_OVER_OPTIONS,
        Option("against", NUMBER, "a quantity for the horizontal axis, in place of the setting"),
        Option("points", COUNT, "how many values; more are added where a curve is steep", 81),
        CASES_OPTION,
        *DRAWING_OPTIONS,
    ),
    defaults=lambda model, table: _varying(model, [f"{name}_eq" for name in model.state_names]),
    slow=True,
)
BIFURCATION = ViewKind(
    "bifurcation",
    "Bifurcation",
    "sweeps.bifurcation_plot",
    (
        Option("show", NUMBER, "a state, or a formula of the states"),
        *_OVER_OPTIONS,
        Option("cycles", FLAG, "show cycles as well as equilibria", True),
        Option("points", COUNT, "of a driven model: how many values to run from the start", 49),
        *DRAWING_OPTIONS,
    ),
    defaults=lambda model, table: _varying(model, model.state_names[0]),
    slow=True,
)
REGIMES = ViewKind(
    "regimes",
    "Regimes",
    "sweeps.regime_plot",
    (
        *_AXIS_OPTIONS,
        Option("cycles", FLAG, "follow the bifurcations of cycles too", True),
        *DRAWING_OPTIONS,
    ),
    defaults=_two_settings,
    slow=True,
)
PEAKS = ViewKind(
    "peaks",
    "Peaks",
    "sweeps.orbit_diagram",
    (
        Option("show", NUMBER, "a state, or a formula of the states"),
        *_OVER_OPTIONS,
        Option("points", COUNT, "how many values to run from the start", 81),
        *DRAWING_OPTIONS,
    ),
    defaults=lambda model, table: _varying(model, model.state_names[0]),
    unsuited=_without_peaks,
    slow=True,
)
MAP = ViewKind(
    "map",
    "Map",
    "sweeps.setting_map",
    (
        *_AXIS_OPTIONS,
        Option("show", ANY_VALUE, "the number, statement or word that gives the colour"),
        Option("regions", CONDITIONS, "or statements: the first true one gives the colour", []),
        Option("where", CONDITION, "leave blank where this is not true"),
        Option("points", COUNT, "how many cells across; there are half as many down", 65),
        *DRAWING_OPTIONS,
    ),
    defaults=_map_defaults,
    slow=True,
)
RESPONSE = ViewKind(
    "response",
    "Response",
    "sweeps.response_plot",
    (
        Option("show", FORMULAS, "states, or formulas of the states"),
        Option("measure", MEASURE, "amplitude, lag (a time) or phase (an angle)", "amplitude"),
        *_OVER_OPTIONS,
        Option("linear", FLAG, "show the linear response", True),
        Option("nonlinear", FLAG, "show the orbit that the start settles on", True),
        Option("points", COUNT, "how many values; more are added where a curve is steep", 65),
        CASES_OPTION,
    ),
    defaults=lambda model, table: _varying(model, list(model.state_names), _frequency(model)),
    unsuited=lambda model: "" if model.is_driven else "nothing drives it",
    slow=True,
)
