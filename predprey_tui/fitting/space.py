"""The free settings as a point that an optimiser can move."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Apply, Node, NoValue, Number, names_in
from predprey_tui.models.model import HORIZON
from predprey_tui.models.settings import Settings, setting_name
from predprey_tui.support.errors import InputError
from predprey_tui.support.work import checkpoint

Errors = Callable[[Flow], Array]

# Squares of errors, and of their slopes, must stay within floats.
_LARGEST_ERROR, _LARGEST_LOG = 1e30, 600
_DIFFERENCE = 1e-4  # About the square root of a rough solution's error, which is the best step.
_INSIDE = 1e-6  # The method must begin strictly within its bounds.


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
    """A positive setting is held as its logarithm, which keeps it positive and makes the search the
    same in any unit. Any other is held in multiples of its typical size."""

    settings: Settings
    names: tuple[str, ...]
    scales: Array
    """The typical size of each."""

    @cached_property
    def is_log(self) -> np.ndarray:
        signed = {state.start: state.signed for state in self.settings.model.states}
        return np.array([not signed.get(x, self.settings.value(x) <= 0) for x in self.names])

    @cached_property
    def floor(self) -> Array:
        """Zero for a setting that starts there and may not go below."""
        floor = np.full(len(self.names), -np.inf)
        for index in np.flatnonzero(~self.is_log):
            try:
                self.settings.changed({self.names[index]: -1e-9 * self.scales[index]})
            except InputError:
                floor[index] = 0 if self.settings.value(self.names[index]) >= 0 else -np.inf
        return floor

    def point(self, values: Mapping[str, float]) -> Array:
        multiples = np.array([values[name] for name in self.names]) / self.scales
        return np.where(self.is_log, np.log(np.where(multiples > 0, multiples, 1e-3)), multiples)

    def values(self, point: Array) -> dict[str, float]:
        multiples = np.where(self.is_log, np.exp(point.clip(-_LARGEST_LOG, _LARGEST_LOG)), point)
        return dict(zip(self.names, (multiples * self.scales).tolist(), strict=True))

    def errors(self, errors: Errors, point: Array) -> Array | None:
        """None where the settings are not allowed, or the model cannot be solved."""
        checkpoint()
        try:
            found = errors(Flow(self.settings.changed(self.values(point))))
        except (InputError, NoValue):
            return None
        return found if (np.abs(found) < _LARGEST_ERROR).all() else None

    def slopes(self, errors: Errors, point: Array, here: Array, *, central: bool = False) -> Array:
        """The Jacobian of the errors, by differences: one-sided at the edge of what is allowed."""

        def at(x: Array) -> Array:
            found = here if (x == point).all() else self.errors(errors, x)
            return here * np.nan if found is None else found

        sides = [approx_fprime(point, at, _DIFFERENCE)]
        if central or np.isnan(sides).any():
            sides.append(approx_fprime(point, at, -_DIFFERENCE))
        return np.reshape(np.ma.masked_invalid(sides).mean(axis=0).filled(0), (len(here), -1))


@dataclass(frozen=True)
class LocalMinimum:
    point: Array
    squares: float
    settled: bool


def descend(
    space: SettingSpace,
    errors: Errors,
    start: Array,
    *,
    most_steps: int,
    tolerance: float,
    tether: float = 0.0,
) -> LocalMinimum | None:
    """SciPy's trust-region reflective method (Branch, Coleman and Li 1999). A tether, which is
    Tikhonov's regularisation, holds what the errors leave free near the start."""
    start = np.maximum(start, space.floor + _INSIDE)
    first = space.errors(errors, start)
    if first is None:
        return None
    last = {np.zeros(len(start)).tobytes(): first}

    def errors_at(move: Array) -> Array:
        if (key := move.tobytes()) not in last:
            found = space.errors(errors, start + move)
            last.clear()
            last[key] = np.full(len(first), np.inf) if found is None else found
        return last[key]

    def slopes_at(move: Array) -> Array:
        slopes = space.slopes(errors, start + move, errors_at(move))
        return np.vstack([slopes, tether * np.eye(len(move))])

    # From a move of zero, the first trust region has a radius of 1: a factor of e.
    found = least_squares(
        lambda move: np.append(errors_at(move), tether * move),
        np.zeros(len(start)),
        slopes_at,
        bounds=(space.floor - start, np.inf),
        ftol=tolerance,
        xtol=tolerance,
        gtol=1e-12,
        max_nfev=most_steps,
    )
    return LocalMinimum(
        start + found.x, float(np.sum(found.fun[: len(first)] ** 2)), found.status > 0
    )
