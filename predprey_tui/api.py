"""The public functions. They load the engine when first called, so that the app starts quickly."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike, fspath
from typing import TYPE_CHECKING

from predprey_tui.support.errors import InputError

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

    from predprey_tui.dynamics.study import Study


@dataclass(frozen=True, kw_only=True)
class Trajectory:
    """`outcome` is "finished" or "extinct", or else names why the times stop short of t_end."""

    times: list[float]
    states: dict[str, list[float]]
    outcome: str
    trusted_until: float = math.inf
    """After this time rounding errors have grown, as in chaos, and the states are not exact."""


def analyze(
    model: str | PathLike[str], *expressions: str, settings: Mapping[str, float | str] | None = None
) -> dict[str, float | bool | str | None]:
    """The value of each expression, or None where it has none. `model` is an id or a file."""
    from predprey_tui.expressions import NoValue

    study = _study(model, settings)
    results = {text: study.result(text) for text in expressions}
    return {text: None if isinstance(x, NoValue) else x for text, x in results.items()}


def simulate(
    model: str | PathLike[str],
    *,
    settings: Mapping[str, float | str] | None = None,
    points: int = 501,
) -> Trajectory:
    """The states at evenly spaced times from 0 to t_end."""
    from predprey_tui.plots.tables import run_table

    if points < 2:
        raise InputError("points must be 2 or more.")
    study = _study(model, settings)
    times, *columns = run_table(study, points).T.tolist()
    states = dict(zip(study.model.state_names, columns, strict=True))
    return Trajectory(
        times=times,
        states=states,
        outcome=study.run.outcome.value,
        trusted_until=study.trusted_until,
    )


def valid_settings(
    model: str | PathLike[str],
    *,
    vary: Iterable[str] | Mapping[str, str | tuple[float, float] | None] | None = None,
    starts: bool = False,
    fixed: Mapping[str, float | str] | None = None,
    assume: str | Iterable[str] = (),
) -> "SearchStrategy[dict[str, float | str]]":
    """A Hypothesis strategy for `settings` that the model allows and that meet the assumptions.

    `vary` names settings, or maps each to (low, high), to "LOW:HIGH", or to None for its usual
    range. Without it, every parameter varies that is neither `fixed` nor tied to others.
    """
    from predprey_tui.claims.conjecture import conjecture, usually_varied
    from predprey_tui.claims.strategy import settings_in

    base, fixed = _study(model, fixed).settings, dict(fixed or {})
    names = (
        usually_varied(base, fixed) if vary is None else [vary] if isinstance(vary, str) else vary
    )
    spans: dict[str, str | None] = {}
    for name in names:
        span = vary[name] if isinstance(vary, Mapping) else None
        spans[name] = span if span is None or isinstance(span, str) else ":".join(map(str, span))
    for state in base.model.states if starts else ():
        if state.start not in fixed:
            spans.setdefault(state.start, None)
    assumptions = [assume] if isinstance(assume, str) else assume
    return settings_in(conjecture(base, "0 < 1", spans, assumptions), fixed)


def _study(model: str | PathLike[str], settings: Mapping[str, float | str] | None) -> "Study":
    from predprey_tui.dynamics.study import Study
    from predprey_tui.models.library import load_model
    from predprey_tui.models.settings import Settings

    return Study(Settings(load_model(fspath(model)), settings))
