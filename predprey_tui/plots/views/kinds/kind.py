"""What a kind of view declares about itself, and the options that all kinds share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from predprey_tui.models.model import Model
from predprey_tui.plots.views.kinds.options import (
    CASES,
    FLAG,
    MARKS,
    NUMBERS,
    PATHS,
    RANGE,
    TEXT,
    Option,
)

COMMON_OPTIONS = (
    Option("x_range", RANGE, "limits of the horizontal axis; auto follows the data"),
    Option("y_range", RANGE, "limits of the vertical axis; auto follows the data"),
    Option("x_log", FLAG, "logarithmic horizontal axis"),
    Option("y_log", FLAG, "logarithmic vertical axis"),
    Option("x_lines", NUMBERS, "upright reference lines, at these x", []),
    Option("y_lines", NUMBERS, "level reference lines, at these y", []),
    Option("x_label", TEXT, "name of the horizontal axis"),
    Option("y_label", TEXT, "name of the vertical axis"),
    Option("title", TEXT, "name of the tab"),
)
CASES_OPTION = Option("cases", CASES, "other settings to show beside the current ones", [])
DRAWING_OPTIONS = (
    Option("paths", PATHS, "labelled lines through these points", []),
    Option("marks", MARKS, "labelled points", []),
)


@dataclass(frozen=True)
class ViewKind:
    """`module`, below `views`, has `figures(view, scene)`, and is imported only to draw.

    `defaults` gives the options that depend on the model, from the model and the options that
    were written. `unsuited` says why a model has no such view, or "" if it has.
    """

    name: str
    title: str
    module: str
    own_options: tuple[Option, ...]
    defaults: Callable[[Model, Mapping[str, Any]], Mapping[str, Any]] = lambda model, table: {}
    unsuited: Callable[[Model], str] = lambda model: ""
    slow: bool = False
    """It yields partial figures, and should be drawn only while it is on show."""
    plays: bool = False
    """It follows the scene's play time."""

    @property
    def options(self) -> dict[str, Option]:
        return {option.name: option for option in (*self.own_options, *COMMON_OPTIONS)}
