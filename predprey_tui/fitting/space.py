"""Which settings a fit may change, how far, and the coordinates in which it changes them.

A fit's `values` are always a table: a row for each replicate and a column for each free setting.
The rows differ only in the start.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from predprey_tui.dynamics.misfit import ObservedStates
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Apply, Name, Node, NoValue, Number, Values, names_in
from predprey_tui.expressions.algebra import derivative
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.fitting.sensitivities import in_free_settings
from predprey_tui.fitting.units import rescaled
from predprey_tui.models.model import HORIZON
from predprey_tui.models.settings import Settings, setting_name
from predprey_tui.models.structure import with_zeros, written_out
from predprey_tui.support.errors import InputError

LARGEST_LOG = 300  # The product of two settings must stay within floats.
_INSIDE = 1e-6  # SciPy's method must begin strictly within its bounds.
_LEAST_UNIT = 0.1  # Of its typical size: a signed setting near zero still takes useful steps.


def free_settings(
    settings: Settings, free: Collection[str] = (), held: Collection[str] = ()
) -> tuple[str, ...]:
    """The start, and the parameters that are plain numbers other than 0. `free` outranks `held`."""
    model = settings.model
    freed, kept = ({setting_name(model, name) for name in names} for names in (free, held))
    if HORIZON in freed:
        raise InputError(f"{HORIZON} cannot be fitted: the observations set it.")
    usual = {state.start for state in model.states} | {
        name
        for name in _in_use(settings).intersection(model.parameters)
        if _is_plain(model.settings[name].default) and _is_plain(settings.formula(name))
    }
    return tuple(name for name in model.settings if name in (usual - kept) | freed)


def _is_plain(node: Node) -> bool:
    node = node.args[0] if isinstance(node, Apply) and node.op == "neg" else node
    return isinstance(node, Number) and node.value != 0


def _in_use(settings: Settings) -> set[str]:
    """The names that the equations depend on, also through settings that are formulas."""
    model = settings.model
    used: set[str] = set()
    waiting = list(model.names_in_equations)
    while waiting:
        if (name := waiting.pop()) not in used:
            used.add(name)
            if name in model.settings:
                waiting += names_in(settings.formula(name))
            elif name in model.formulas:
                waiting += names_in(model.formulas[name].value)
    return used


@dataclass(frozen=True, eq=False)
class SettingSpace:
    """Each array has an entry for each free setting."""

    settings: Settings
    names: tuple[str, ...]
    sizes: Array
    """Typical ones, in the units of the observations."""
    low: Array
    high: Array
    """The bounds that the model's rules give."""
    is_start: np.ndarray
    is_signed: np.ndarray
    """Whether it may pass through zero. Any other moves by factors, and stays positive."""
    is_pinned: np.ndarray
    """Whether it stays where it is, as at the limit that gives a simpler model."""
    signed_states: np.ndarray
    """For each state instead, whether it may be negative."""
    equations: tuple[Node, ...]
    start_slopes: tuple[Node, ...]
    """Of each state's start by each free setting, row by row."""

    def settings_at(self, row: Array) -> Settings:
        return self.settings.changed(dict(zip(self.names, map(Number, row.tolist()), strict=True)))

    def flow_at(self, row: Array) -> Flow:
        return Flow(self.settings_at(row), self.equations)

    def allows(self, values: Array) -> bool:
        try:
            return all(self.settings_at(row) for row in values)
        except InputError:
            return False

    def without_absent(self, row: Array, observed: ObservedStates) -> Array:
        """A state that was never found starts at zero, if the model allows it."""
        if not observed.absent_starts:
            return row
        emptied = np.where(np.isin(self.names, observed.absent_starts), 0.0, row)
        return emptied if self.allows(emptied[None]) else row

    def usable(self, states: Array) -> np.ndarray:
        """Which observed values a run could begin at."""
        return np.asarray(~np.isnan(states) & (self.signed_states | (states > 0)))

    def in_other_units(self, values: Array, larger: Array, slower: float) -> Array:
        """The values that make each state so many times larger, and time so many times slower."""
        factors = rescaled(self.settings_at(values[0]), self.names, larger.tolist(), slower)
        return np.asarray(values * list(factors.values()))

    def pinned(self, which: np.ndarray) -> "SettingSpace":
        return replace(self, is_pinned=self.is_pinned | which)

    def with_any_signs(self) -> "SettingSpace":
        """Also those parameters may be negative that no rule forbids it."""
        return replace(self, is_signed=self.is_signed | (~self.is_start & (self.low < 0)))


def setting_space(
    settings: Settings, names: tuple[str, ...], sizes: Array, seen_negative: bool
) -> SettingSpace:
    model = settings.model
    signed = {
        state.start: is_signed or (state.inferred and seen_negative)
        for state, is_signed in zip(model.states, Flow(settings).signed, strict=True)
    }
    low, high = np.full(len(names), -np.inf), np.full(len(names), np.inf)
    for index, name in enumerate(names):
        if not signed.get(name, True):
            low[index] = 0
        for bound, is_lower in _bounds(settings, names, name, model.settings[name].allowed):
            if is_lower:
                low[index] = max(low[index], bound)
            else:
                high[index] = min(high[index], bound)
    # A free setting stays in the equations even when it is zero, or its slope would be lost.
    zeros = {name for name in model.settings if not settings.value(name)}.difference(names)
    rates = [
        in_free_settings(written_out(model, x.equation), settings, names) for x in model.states
    ]
    starts = [in_free_settings(Name(state.start), settings, names) for state in model.states]
    return SettingSpace(
        settings,
        names,
        sizes,
        low,
        high,
        is_start=np.array([name in signed for name in names]),
        is_signed=(low < 0) & [name in signed or settings.value(name) <= 0 for name in names],
        is_pinned=low >= high,
        signed_states=np.array(list(signed.values())),
        equations=tuple(with_zeros(rate, zeros) for rate in rates),
        start_slopes=tuple(derivative(start, name) for start in starts for name in names),
    )


def _bounds(
    settings: Settings, free: tuple[str, ...], name: str, rule: Node | None
) -> Iterator[tuple[float, bool]]:
    """Each fixed bound in a rule, and whether it is a lower one. What else the rule forbids is
    refused when it is tried."""
    match rule:
        case Apply("and", parts):
            for part in parts:
                yield from _bounds(settings, free, name, part)
        case Apply("<" | "<=" | ">" | ">=" as op, (left, right)) if Name(name) in (left, right):
            other = in_free_settings(right if left == Name(name) else left, settings, free)
            if set(names_in(other)).isdisjoint(free):
                try:
                    bound = evaluate_number(other, Values(settings.values))
                except NoValue:
                    return
                yield bound, (left == Name(name)) == op.startswith(">")


class Coordinates:
    """The move from given values, as the vector that an optimiser changes: the parameters once,
    and then each replicate's start. A positive setting moves by its logarithm, so that the search
    is the same in any unit."""

    def __init__(self, space: SettingSpace, values: Array) -> None:
        self.space = space
        self.moving = np.flatnonzero(~space.is_pinned)
        self.is_signed = space.is_signed[self.moving]
        own = space.is_start[self.moving] * np.arange(len(values))[:, None] * len(self.moving)
        keys, places = np.unique(own + np.arange(len(self.moving)), return_inverse=True)
        self.size, self.places = len(keys), places.reshape(own.shape)
        """Where in the vector each moving value of the table is."""
        low, high, sizes = (x[self.moving] for x in (space.low, space.high, space.sizes))
        origin = values[:, self.moving]
        origin = np.where(self.is_signed | (origin > 0), origin, _INSIDE * sizes)
        self.origin = np.clip(origin, low + _INSIDE * _finite(low), high - _INSIDE * _finite(high))
        self.units = np.maximum(np.abs(self.origin), _LEAST_UNIT * sizes)
        self.bounds = (self._move_to(low), self._move_to(high))
        self._values = values

    def values(self, move: Array) -> Array:
        moves, values = move[self.places], self._values.copy()
        logs = np.clip(np.log(self.origin) + moves, -LARGEST_LOG, LARGEST_LOG)
        linear = self.origin + self.units * moves
        values[:, self.moving] = np.where(self.is_signed, linear, np.exp(logs))
        return values

    def jacobian(self, values: Array, slopes: Sequence[Array]) -> Array:
        """By the coordinates, from each replicate's slopes by the free settings."""
        per_move = values.copy()
        per_move[:, self.moving] = np.where(self.is_signed, self.units, values[:, self.moving])
        return self.stacked([each * row for each, row in zip(slopes, per_move, strict=True)])

    def stacked(self, slopes: Sequence[Array]) -> Array:
        """Each replicate's slopes below the last, with its start in columns of its own."""
        blocks = [np.zeros((len(each), self.size)) for each in slopes]
        for block, each, places in zip(blocks, slopes, self.places, strict=True):
            block[:, places] = each[:, self.moving]
        return np.vstack(blocks)

    def _move_to(self, bound: Array) -> Array:
        move = np.empty(self.size)
        logs = np.log(np.maximum(bound, 0) / self.origin)
        move[self.places] = np.where(self.is_signed, (bound - self.origin) / self.units, logs)
        return move


def _finite(bounds: Array) -> Array:
    return np.where(np.isfinite(bounds), np.abs(bounds), 0)
