"""The equations that a step shows, and running one that a student has written."""

from collections.abc import Mapping
from dataclasses import replace

from predprey_tui.expressions import Name, Node, parse
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings
from predprey_tui.models.validation import validated

HIDDEN = "?"


def equation_lines(model: Model, written_as: Mapping[str, str]) -> list[str]:
    """As `Model.equation_lines`, with some equations in another form, or hidden."""
    nodes = {name: Name(x) if x == HIDDEN else parse(x) for name, x in written_as.items()}
    return _with_equations(model, nodes).equation_lines()


def running(settings: Settings, state: str, rate: Node) -> Settings:
    """The same settings, for the model in which the state changes at this rate."""
    return Settings(validated(_with_equations(settings.model, {state: rate})), settings.changes)


def _with_equations(model: Model, rates: Mapping[str, Node]) -> Model:
    states = (replace(x, equation=rates.get(x.name, x.equation)) for x in model.states)
    return replace(model, states=tuple(states))
