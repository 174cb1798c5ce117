"""A view of another model than the step's own, so that models can stand side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.views.spec import View


@dataclass(frozen=True)
class Panel(View):
    settings: Settings
    shared: tuple[str, ...]
    """The step's added parameters, which every panel follows."""

    def changed(self, model: Model, options: Mapping[str, Any]) -> "Panel":
        return as_panel(super().changed(self.settings.model, options), self.settings, self.shared)

    def typed(self, model: Model) -> dict[str, str]:
        return super().typed(self.settings.model)


def as_panel(view: View, settings: Settings, shared: tuple[str, ...]) -> Panel:
    return Panel(view.kind, view.text, view.table, view.values, settings, shared)


def settings_shown(view: View, lab: Settings) -> Settings:
    """What a view is drawn of, while the lab has these settings."""
    if not isinstance(view, Panel):
        return lab
    return view.settings.changed({name: lab.value(name) for name in view.shared})
