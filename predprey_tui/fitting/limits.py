"""The simpler models that a model contains, found from its equations.

One is reached when a parameter goes to zero or grows without limit, or when powers become 1. Some
limits need company: in c n/(h + n), h only gives mass action if c grows with it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Apply, Name, NoValue, walk
from predprey_tui.expressions.algebra import derivative
from predprey_tui.fitting.space import SettingSpace
from predprey_tui.models.model import HORIZON
from predprey_tui.models.structure import degree
from predprey_tui.support.errors import InputError

FAR = 1e9  # A term that is so many times smaller is lost in the digits that a fit reports.
_LOST = FAR**-0.5  # Midway, in logarithms, between an effect that stays and one that vanishes.
_PROBES, _PROBE_SPREAD = 200, 2.5  # States from about a thousandth to a thousand times the usual.


@dataclass(frozen=True, eq=False)
class Limit:
    pins: np.ndarray
    """Which free settings go to the limit."""
    powers: Array | None
    """The power of one growing factor that multiplies each free setting. None makes the pinned
    ones 1 instead."""


def limits_of(space: SettingSpace, row: Array) -> list[Limit]:
    """Each way in which one positive setting can go to zero or to infinity, and the equations keep
    a finite value."""
    limits = []
    is_factor = [all(degree(rate, [x]) <= 1 for rate in space.equations) for x in space.names]
    try:
        probe = _Probe(space, row)
    except (InputError, NoValue):
        return []
    for index in np.flatnonzero(~space.is_signed & ~space.is_pinned & ~_exponents(space)):
        pins = np.arange(len(row)) == index
        for power, is_open in ((-1, space.low[index] <= 0), (1, space.high[index] == np.inf)):
            if not is_open or (power > 0 and space.is_start[index]):
                continue
            try:
                change = probe.effects(row * FAR ** (power * pins)) / probe.effects(row)
                company = -np.rint(np.log(change) / np.log(FAR))
                powers = power * pins + np.where(
                    is_factor & ~pins & np.isfinite(company), company, 0
                )
                if probe.stays_finite(row * FAR**powers):
                    limits.append(Limit(pins, powers))
            except (InputError, NoValue):
                continue
    return limits


def towards(limits: Iterable[Limit], values: Array, factor: float = FAR) -> Array:
    """A factor below 1 comes back from the limits."""
    for limit in limits:
        if limit.powers is None:
            values = np.where(limit.pins, 1.0, values)
        else:
            values = values * factor**limit.powers
    return values


def contained(space: SettingSpace, row: Array) -> Iterator[tuple[Limit, ...]]:
    """The limits that leave a model of the same kind, in which each state still acts on the same
    others and can both rise and fall: all of them together, all but one, and each by itself."""
    limits = [x for x in limits_of(space, row) if not (x.pins & space.is_start).any()]
    if limits:
        probe = _Probe(space, row)
        limits = [limit for limit in limits if probe.keeps_its_kind(towards([limit], row))]
    exponents = _exponents(space) & ~space.is_pinned & (space.low <= 1) & (space.high >= 1)
    limits += [Limit(exponents, None)] if exponents.any() else []
    for size in sorted({len(limits), len(limits) - 1, 1}, reverse=True):
        for chosen in combinations(limits, size) if size > 0 else ():
            # One parameter cannot go both ways.
            if np.sum([limit.pins for limit in chosen], axis=0).max() == 1:
                yield chosen


def _exponents(space: SettingSpace) -> np.ndarray:
    parts = [part for rate in space.equations for part in walk(rate)]
    powers = {part.args[1] for part in parts if isinstance(part, Apply) and part.op == "^"}
    return np.array([Name(name) in powers for name in space.names])


class _Probe:
    """The equations at states scattered widely about the start."""

    def __init__(self, space: SettingSpace, row: Array) -> None:
        self.space, self.row = space, row
        flow, random = space.flow_at(row), np.random.default_rng(0)
        shape = (_PROBES, len(flow.names))
        signs = np.where(space.signed_states, random.choice([-1, 1], shape), 1)
        sizes = np.array([abs(x) or 1.0 for x in flow.settings.start])
        self.states = signs * sizes * random.lognormal(0, _PROBE_SPREAD, shape)
        self.times = random.uniform(0, flow.settings.value(HORIZON), _PROBES)
        self.rates = flow.rates(self.times, self.states)
        self.links = self._links(flow)

    def effects(self, row: Array) -> Array:
        """How much each free setting typically moves the rates."""
        flow, names = self.space.flow_at(row), self.space.names
        slopes = tuple(derivative(rate, x) for rate in flow.equations for x in names)
        table = flow.on_arrays(slopes, flow.names, self.times, self.states)
        shares = table.reshape(_PROBES, -1, len(names)) / self.rates[..., None]
        return np.asarray(np.median(np.nansum(np.abs(shares), axis=1), axis=0))

    def stays_finite(self, row: Array) -> bool:
        rates = self.space.flow_at(row).rates(self.times, self.states)
        return not (np.median(np.abs(rates), 0) * _LOST > np.median(np.abs(self.rates), 0)).any()

    def keeps_its_kind(self, row: Array) -> bool:
        flow = self.space.flow_at(row)
        rates = flow.rates(self.times, self.states)
        turns = all(
            ((sign * rates > 0).any(axis=0) >= (sign * self.rates > 0).any(axis=0)).all()
            for sign in (1, -1)
        )
        return turns and bool((self._links(flow) >= _LOST * self.links).all())

    def _links(self, flow: Flow) -> Array:
        """How much each state typically moves the rate of each other one."""
        links = np.median(np.abs(flow.jacobian(self.times, self.states)), axis=0)
        return np.asarray(links * (1 - np.eye(len(links))))
