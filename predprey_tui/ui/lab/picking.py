"""What a point in a view stands for: a start in the phase plane, or settings on other axes."""

from predprey_tui.models.model import Model
from predprey_tui.plots.views.spec import View, start_at
from predprey_tui.ui.lab.state import Lab


def axis_settings(view: View, model: Model) -> list[str | None]:
    """The setting along each axis, where there is one."""
    if view.kind == "response":
        return [model.drive.frequency, None]
    named = view.values
    along = [named.get("x"), named.get("y")] if view.kind == "map" else [named.get("over"), None]
    is_plain = view.kind != "curves" and not named.get("against")
    return [name if is_plain and name in model.settings else None for name in along]


def can_pick(view: View, model: Model, knobs: tuple[str, ...]) -> bool:
    return view.kind == "phase" or any(name in knobs for name in axis_settings(view, model))


def pick(lab: Lab, view: View, point: tuple[float, float], knobs: tuple[str, ...]) -> None:
    """Only knobs are moved. A start that is not a knob gets a path of its own instead."""
    settings = lab.state.settings
    x, y = (float(f"{value:.3g}") for value in point)
    if start := start_at(view, settings.model, x, y):
        lab.start_at(start, is_main=start.keys() <= set(knobs))
        return
    along = zip(axis_settings(view, settings.model), (x, y), strict=True)
    lab.change(
        settings=settings.changed({name: at for name, at in along if name and name in knobs})
    )
