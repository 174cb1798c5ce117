"""The kinds of view that show one choice of settings: their options and defaults."""

from collections.abc import Mapping
from typing import Any

from predprey_tui.expressions import Name, names_in
from predprey_tui.models.model import Model
from predprey_tui.models.structure import written_out
from predprey_tui.plots.views.kinds.kind import CASES_OPTION, DRAWING_OPTIONS, ViewKind
from predprey_tui.plots.views.kinds.options import (
    FLAG,
    FORMULAS,
    NUMBER,
    PLACES,
    STATE,
    VARIABLE,
    Option,
)

_RUN_OPTIONS = (
    Option("settled", FLAG, "show the orbit that the run settles on, not the run", False),
    Option("linear", FLAG, "lay the linearised solution beside the true one", False),
    Option("euler", NUMBER, "lay Euler steps of this size beside the true solution"),
    CASES_OPTION,
)


def _phase_defaults(model: Model, table: Mapping[str, Any]) -> dict[str, Any]:
    names = model.state_names
    x = table.get("x") or next((name for name in names if name != table.get("y")), names[0])
    # With more states the flow in one plane is only a slice, and a drive keeps changing it.
    planar = len(names) == 2
    y = next((name for name in names if name != x), None)
    return {"x": x, "y": y, "nullclines": planar, "arrows": planar and not model.is_driven}


def _curves_defaults(model: Model, table: Mapping[str, Any]) -> dict[str, Any]:
    """The model's own formulas of that variable alone, such as F, or else the rates."""
    over = str(table.get("over", model.state_names[0]))
    named = [
        name
        for name in model.formulas
        if model.varying.intersection(names_in(written_out(model, Name(name)))) == {over}
    ]
    return {"over": over, "show": named or [f"rate({state})" for state in model.state_names]}


TIME = ViewKind(
    "time",
    "Time",
    "states.time_plot",
    (
        Option("show", FORMULAS, "states, or formulas of the states and t"),
        *_RUN_OPTIONS,
        Option("drive", FLAG, "show the drive beside a settled orbit", True),
    ),
    defaults=lambda model, table: {"show": list(model.state_names)},
    plays=True,
)
PHASE = ViewKind(
    "phase",
    "Phase",
    "states.phase_plane",
    (
        Option("x", STATE, "the state along the horizontal axis"),
        Option("y", STATE, "the state along the vertical axis"),
        Option("trajectory", FLAG, "show the run", True),
        Option("nullclines", FLAG, "show where each state stands still"),
        Option("arrows", FLAG, "show the direction of the flow"),
        Option("equilibria", FLAG, "mark the equilibria", True),
        Option("kinds", FLAG, "say which kind each equilibrium is", True),
        Option("manifolds", FLAG, "show the paths into and out of each saddle", False),
        Option("starts", PLACES, "more points to start from", []),
        *_RUN_OPTIONS,
        *DRAWING_OPTIONS,
    ),
    defaults=_phase_defaults,
    plays=True,
)
TRACE_DET = ViewKind(
    "trace-det",
    "Trace-det",
    "states.trace_det",
    (CASES_OPTION,),
    unsuited=lambda model: "" if len(model.states) == 2 else "it needs exactly two states",
)
CURVES = ViewKind(
    "curves",
    "Curves",
    "states.curves",
    (
        Option("show", FORMULAS, "the formulas to draw"),
        Option("over", VARIABLE, "a state, or a new name, along the horizontal axis"),
        CASES_OPTION,
        *DRAWING_OPTIONS,
    ),
    defaults=_curves_defaults,
)
