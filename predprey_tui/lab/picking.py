"""What a point in a view stands for: a start in the phase plane, or settings on other axes."""

from predprey_tui.course.format.panels import Panel
from predprey_tui.lab.state import Lab
from predprey_tui.models.model import Model
from predprey_tui.plots.views.spec import View, start_at


def is_swept(view: View) -> bool:
    return view.kind in ("sweep", "bifurcation", "response", "peaks") and not isinstance(
        view, Panel
    )


def swept_over(view: View, model: Model, name: str) -> View:
    """Without the ranges and lines that were meant for another setting."""
    if name == view["over"]:
        return view.changed(model, {"over": name})
    stale = ("range", "log", "x_range", "x_log", "x_lines", "x_label", "paths", "marks")
    return view.changed(model, {"over": name, **dict.fromkeys(stale)})


def is_steered(view: View) -> bool:
    """Whether its cursor turns the knobs as it moves, with the phase plane beside it."""
    return view.kind == "regimes" and not isinstance(view, Panel)


def spanned_by(view: View, model: Model, names: tuple[str, str]) -> View:
    """As `swept_over`, for a view with a setting on each axis."""
    changes: dict[str, str | None] = {}
    for axis, name in zip("xy", names, strict=True):
        stale = (*(f"{axis}_{x}" for x in ("range", "log", "lines", "label")), "paths", "marks")
        changes |= {axis: name, **dict.fromkeys(stale if name != view[axis] else ())}
    return view.changed(model, changes)


def axis_settings(view: View) -> list[str | None]:
    """The setting along each axis, where there is one."""
    if view.kind in ("map", "regimes"):
        return [view["x"], view["y"]]
    return [view["over"] if is_swept(view) and view.values.get("against") is None else None, None]


def can_pick(view: View, knobs: tuple[str, ...]) -> bool:
    has_knob = any(name in knobs for name in axis_settings(view))
    return not isinstance(view, Panel) and (view.kind == "phase" or has_knob)


def pick(lab: Lab, view: View, point: tuple[float, float], knobs: tuple[str, ...]) -> None:
    """Only knobs are moved. A start that is not a knob gets a path of its own instead."""
    if isinstance(view, Panel):
        return
    settings = lab.state.settings
    if start := start_at(view, settings.model, *point):
        lab.start_at(start, is_main=start.keys() <= set(knobs))
        return
    along = zip(axis_settings(view), point, strict=True)
    changes = {name: at for name, at in along if name and name in knobs}
    # A walk with the cursor is undone as one step.
    lab.change(view if is_steered(view) else None, settings=settings.changed(changes))
