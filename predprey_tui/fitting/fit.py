"""Fits any model to observations by least squares, and says in words what was done."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from predprey_tui.dynamics.misfit import ObservedStates, observed_states, root_mean_square
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.expressions import NoValue
from predprey_tui.fitting.guesses import InitialGuesses
from predprey_tui.fitting.search import Multistart, Optimum
from predprey_tui.fitting.space import SettingSpace, free_settings
from predprey_tui.fitting.uncertainty import standard_errors
from predprey_tui.models.model import HORIZON
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number

_DIGITS = 7
_POOR_SHARE = 0.5  # Of the variation. Explaining less, the model has missed the main pattern.
_UNBEATABLE_SHARE = 0.9999  # Explaining more, it leaves a better fit nothing to gain.


@dataclass(frozen=True)
class Fit:
    settings: Settings
    """With the fitted values, and with t_end at the last observation."""
    standard_errors: Mapping[str, float | None]
    """For each free setting; None if the observations do not determine it."""
    logarithms: bool
    error: float
    """The root-mean-square error. On logarithms it is the quantity `misfit`."""
    explained: float | None
    """The share of the variation about each series' mean that the model accounts for."""
    converged: bool
    method: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    """Reasons not to trust the values."""


def fit(
    settings: Settings,
    observations: Observations,
    *,
    free: Collection[str] = (),
    held: Collection[str] = (),
    logarithms: bool = True,
    progress: Callable[[float], None] = lambda share: None,
) -> Fit:
    """`settings` gives the held values, and one of the starting guesses. `free` and `held` amend
    the usual choice (see `free_settings`). `progress` hears a share from 0 to 1."""
    model = settings.model
    names = free_settings(settings, free, held)
    whole = observed_states(model, observations, False)
    logarithms = logarithms and not _needs_plain_errors(settings, observations)
    observed = observed_states(model, observations, logarithms)
    if not names:
        raise InputError("Every setting is held, so there is nothing to fit. Free one with --free.")
    if (points := int(observed.used.sum())) < len(names):
        raise InputError(
            f"{observations.source}: {points} usable observations cannot determine {len(names)}"
            f" settings ({', '.join(names)}). Hold some with --set, or use more data."
        )
    with np.errstate(all="ignore"):
        guesses = InitialGuesses(settings, names, observed)
        space = guesses.space
        found = Multistart(space, observed, progress).best(guesses)
        try:
            if found is None:
                raise NoValue("the model could not be solved as far as the last observation")
            fitted = _rounded(space, found).changed({HORIZON: float(observed.times[-1])})
            error = root_mean_square(Flow(fitted), observed)
        except NoValue as missing:
            raise InputError(
                f"No fit was found: {missing.reason}. Give a starting guess with"
                " --set NAME=VALUE --free NAME, or try --plain."
            ) from None
        errors, groups = _standard_errors(space, found, fitted)
    variation = observed.variation()
    explained = 1 - points * error * error / variation if variation else None
    progress(1.0)
    starts = {state.start for state in model.states}
    start = "free" if starts <= set(names) else "partly held" if starts & set(names) else "held"
    return Fit(
        fitted,
        errors,
        logarithms,
        error,
        explained,
        found.converged,
        method=f"least squares on {'logarithms' if logarithms else 'plain values'}"
        f" with a {start} start",
        notes=tuple(_notes(settings, observations, whole, observed, found)),
        warnings=tuple(_warnings(fitted, errors, groups, explained, found)),
    )


def _needs_plain_errors(settings: Settings, observations: Observations) -> bool:
    """Whether a state that may be negative was seen to be. A population may not."""
    model = settings.model
    signed = {state.name for state in model.states if state.signed}
    found = False
    for state, series in observations.by_state(model.state_names).items():
        for time, value in zip(observations.times, series.values, strict=True):
            if value is not None and value < 0:
                found = True
                if state not in signed:
                    raise InputError(
                        f"{observations.source}: {series.column} is {number(value)} at time"
                        f" {number(time, 8)}, but a population cannot be negative."
                        " Write NA for a gap, or add --plain."
                    )
    return found


def _rounded(space: SettingSpace, found: Optimum) -> Settings:
    values = space.values(found.point)
    try:
        return space.settings.changed({x: float(f"{y:.{_DIGITS}g}") for x, y in values.items()})
    except InputError:  # Rounding reached the edge of what is allowed.
        return space.settings.changed(values)


def _standard_errors(
    space: SettingSpace, found: Optimum, fitted: Settings
) -> tuple[dict[str, float | None], list[list[str]]]:
    sizes, groups = standard_errors(found.errors, found.slopes)
    per_unit = np.where(space.is_log, [fitted.value(name) for name in space.names], space.scales)
    errors = {
        name: None if size is None or not np.isfinite(size * unit) else float(size * unit)
        for name, size, unit in zip(space.names, sizes, per_unit, strict=True)
    }
    return errors, [[space.names[index] for index in group] for group in groups]


def _notes(
    settings: Settings,
    observations: Observations,
    whole: ObservedStates,
    observed: ObservedStates,
    found: Optimum,
) -> Iterator[str]:
    series = len(observations.by_state(settings.model.state_names))
    gaps = series * len(whole.times) - int(whole.used.sum())
    zeros = int((whole.values == 0).sum())
    left_out = "left out, because zero has no logarithm; --plain keeps them"
    treated = left_out if observed.logarithms else "used as they are"
    yield (
        f"{int(observed.used.sum())} observations were used."
        f" Zeros: {f'{zeros}, {treated}' if zeros else 'none'}."
        f" Gaps: {f'{gaps}, left out and not filled in' if gaps else 'none'}."
    )
    if (whole.values < 0).any():
        yield "Some observations are negative, so logarithms could not be used."
    if observations.times[0]:
        yield f"The model's t = 0 is the first observation, at {number(observations.times[0], 8)}."
    if found.converged:
        yield f"It converged; {found.agreeing} of {found.starts} starting points led to this fit."


def _warnings(
    fitted: Settings,
    errors: Mapping[str, float | None],
    groups: Sequence[Sequence[str]],
    explained: float | None,
    found: Optimum,
) -> Iterator[str]:
    if not found.converged:
        yield "It did not converge: these are the best values found within the limit of work."
    if found.agreeing == 1 < found.starts and (explained or 0) < _UNBEATABLE_SHARE:
        yield "No second starting point led to this fit, so a better one may exist."
    if explained is not None and explained < _POOR_SHARE:
        yield "The model describes these data poorly: it explains under half of their variation."
    for group in groups:
        if len(group) == 1:
            yield f"{group[0]} has no effect on the fit here, so its value means little."
        else:
            yield (
                f"{_and(group)} cannot be told apart: other values of them fit just as well."
                " Hold one with --set."
            )
    if vague := [x for x, size in errors.items() if size and size > abs(fitted.value(x))]:
        yield f"The data say little about {_and(vague)}: the standard error exceeds the value."
    if len(found.errors) <= len(errors):
        yield "There are as many free settings as observations, so the errors cannot be estimated."


def _and(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
