"""Fits any model to observations by least squares."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from predprey_tui.dynamics.misfit import ObservedStates, observed_states, root_mean_square
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.expressions import NoValue
from predprey_tui.fitting.optimum import Edge, Optimum, optimum
from predprey_tui.fitting.remarks import Remarks
from predprey_tui.fitting.space import free_settings
from predprey_tui.fitting.uncertainty import uncertainty
from predprey_tui.models.model import HORIZON
from predprey_tui.models.settings import Settings
from predprey_tui.observations.series import Observations
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number

_DIGITS = (7, 10, 13)
_ROUNDING_COST = 1e-5  # The share by which rounding the values may raise the error.
_UNSEEN_ERROR = 1e-6  # Of the observations' spread. An exact fit may be rounded this far.
_WITHOUT_ERROR = {
    Edge.ZERO: "stuck at zero",
    Edge.BOUND: "at its bound",
    Edge.INFINITY: "unlimited",
    None: "not determined",
}


@dataclass(frozen=True)
class FittedReplicate:
    name: str
    settings: Settings
    """With the fitted values, and with t_end at the last observation of any replicate."""
    standard_errors: Mapping[str, float | None]
    """For each free setting; None if the observations do not determine it, or it is at an edge."""


@dataclass(frozen=True)
class Estimate:
    name: str
    replicate: str
    """Empty if all replicates share the value."""
    value: float
    is_free: bool
    standard_error: float | None
    edge: Edge | None

    @property
    def error(self) -> str:
        """The standard error, or why there is none."""
        if self.standard_error is not None:
            return number(self.standard_error, 2)
        return _WITHOUT_ERROR[self.edge] if self.is_free else "held"


@dataclass(frozen=True)
class Fit:
    replicates: tuple[FittedReplicate, ...]
    """They differ only in the start. Ordinary data are one replicate."""
    edges: Mapping[str, Edge]
    """The free settings that are stuck, and where."""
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

    @property
    def settings(self) -> Settings:
        return self.replicates[0].settings

    @property
    def standard_errors(self) -> Mapping[str, float | None]:
        return self.replicates[0].standard_errors

    def estimates(self) -> Iterator[Estimate]:
        """Each parameter and start, for a table. A free start comes once for each replicate."""
        model = self.settings.model
        for name in (*model.parameters, *(state.start for state in model.states)):
            is_free = name in self.standard_errors
            is_own = is_free and name not in model.parameters
            for each in self.replicates if is_own else self.replicates[:1]:
                value, error = each.settings.value(name), each.standard_errors.get(name)
                is_absent = is_own and not value and error is None
                edge = Edge.ZERO if is_absent else self.edges.get(name)
                yield Estimate(name, each.name if is_own else "", value, is_free, error, edge)


def fit(
    settings: Settings,
    observations: Observations,
    *,
    free: Collection[str] = (),
    held: Collection[str] = (),
    logarithms: bool = True,
    progress: Callable[[float], None] = lambda share: None,
) -> Fit:
    """`settings` gives the held values, and one of the initial guesses. `free` and `held` amend
    the usual choice (see `free_settings`). `progress` hears a share from 0 to 1, very often."""
    model = settings.model
    names = free_settings(settings, free, held)
    logarithms = logarithms and not _needs_plain_errors(settings, observations)
    replicates = observed_states(model, observations, logarithms)
    points = sum(int(each.used.sum()) for each in replicates)
    starts = {state.start for state in model.states}
    if not names:
        raise InputError("Every setting is held, so there is nothing to fit. Free one with --free.")
    if points < (unknowns := len(names) + len(starts & set(names)) * (len(replicates) - 1)):
        each = ", with a start for each replicate" if unknowns > len(names) else ""
        raise InputError(
            f"{observations.source}: {points} usable observations cannot determine {unknowns}"
            f" settings ({', '.join(names)}{each}). Hold some with --set, or use more data."
        )
    variation = sum(each.variation() for each in replicates)
    with np.errstate(all="ignore"):
        try:
            found, objective = optimum(settings, names, replicates, progress)
            fitted, error = _rounded(found, replicates, math.sqrt(variation / points))
            spread = uncertainty(found, objective)
        except NoValue as missing:
            raise InputError(
                f"No fit was found: {missing.reason}. Give a starting guess with"
                " --set NAME=VALUE --free NAME, or try --plain."
            ) from None
    explained = 1 - points * error * error / variation if variation else None
    remarks = Remarks(found, spread, explained)
    progress(1.0)
    start = "free" if starts <= set(names) else "partly held" if starts & set(names) else "held"
    errors = [
        [x if math.isfinite(x) else None for x in row] for row in spread.standard_errors.tolist()
    ]
    return Fit(
        tuple(
            FittedReplicate(each.replicate, its_settings, dict(zip(names, row, strict=True)))
            for each, its_settings, row in zip(observations.replicates, fitted, errors, strict=True)
        ),
        {names[index]: edge for index, edge in spread.stuck.items()},
        logarithms,
        error,
        explained,
        found.converged,
        method=f"least squares on {'logarithms' if logarithms else 'plain values'}"
        f" with a {start} start{' for each replicate' if observations.others else ''}",
        notes=tuple(remarks.notes(observations, replicates)),
        warnings=(*observations.warnings, *remarks.warnings(points - unknowns)),
    )


def _needs_plain_errors(settings: Settings, observations: Observations) -> bool:
    """Whether a state that may be negative was seen to be. A population may not."""
    model = settings.model
    signed = {state.name for state in model.states if state.signed or state.inferred}
    found = False
    for replicate in observations.replicates:
        for state, series in replicate.by_state(model.state_names).items():
            for time, value in zip(replicate.times, series.values, strict=True):
                if value is not None and value < 0:
                    found = True
                    if state not in signed:
                        raise InputError(
                            f"{observations.source}: {series.column} is {number(value)} at time"
                            f" {number(time, 8)}, but a population cannot be negative."
                            " Write NA for a gap, or add --plain."
                        )
    return found


def _rounded(
    found: Optimum, replicates: Sequence[ObservedStates], spread: float
) -> tuple[list[Settings], float]:
    """Each replicate's settings, to as few digits as keep the fit, and the error that they give."""
    end = {HORIZON: max(float(each.times[-1]) for each in replicates)}

    def written(digits: int) -> tuple[list[Settings], float]:
        rows = [[float(f"{x:.{digits}g}") for x in row] for row in found.values]
        changes = [dict(zip(found.space.names, row, strict=True)) | end for row in rows]
        fitted = [found.space.settings.changed(each) for each in changes]
        return fitted, root_mean_square([Flow(each) for each in fitted], replicates)

    exact = written(17)
    is_exact = exact[1] < _UNSEEN_ERROR * spread / 100
    for digits in _DIGITS:
        with suppress(InputError, NoValue):  # Rounding may cross the edge of what is allowed.
            fitted, error = written(digits)
            if error <= (1 + _ROUNDING_COST) * exact[1] + is_exact * _UNSEEN_ERROR * spread:
                return fitted, error
    return exact
