"""How a run moves with its settings and its start, without solving the model again.

The variational equations S′ = (∂f/∂x) S + ∂f/∂θ are linear. Along the steps that the solver took,
the Hermite-Simpson rule (order 4; Kierzenka and Shampine 2001) makes them one banded system.
"""

from functools import lru_cache

import numpy as np
from scipy.linalg import LinAlgError, solve_banded

from predprey_tui.dynamics.misfit import Shot
from predprey_tui.dynamics.system.flow import Array, jacobian_of
from predprey_tui.expressions import Apply, Name, Node, names_in, walk
from predprey_tui.expressions.algebra import derivative
from predprey_tui.expressions.tree import COMPARISONS, replace
from predprey_tui.models.settings import Settings

_JUMPS = (*COMPARISONS, "heav", "sign", "floor", "ceil", "round", "mod")


def in_free_settings(node: Node, settings: Settings, free: tuple[str, ...]) -> Node:
    """With each constant that follows a free setting written out, for the chain rule."""
    model, followers = settings.model, {}
    for name in set(names_in(node)).intersection(model.constants).difference(free):
        formula = settings.formula(name) if name in model.settings else model.formulas[name].value
        formula = in_free_settings(formula, settings, free)
        if set(names_in(formula)).intersection(free):
            followers[name] = formula
    return replace(node, {Name(name): formula for name, formula in followers.items()})


def sensitivities(shot: Shot, times: Array, free: tuple[str, ...]) -> Array | None:
    """Indexed by time, state, and then each free setting followed by each state at times[0].
    None where the equations jump or have no slope, and only differences of whole runs will do."""
    field, solution = shot.field, shot.solution
    formulas = _with_slopes(field.equations, field.names, free)
    if solution is None or formulas is None or not field.names:
        return None
    size, count = len(field.names), len(free)
    grid, first = np.unique(np.append(times - times[0], solution.times), return_index=True)
    points = np.vstack([solution.outputs, solution.points])[first]
    steps = np.diff(grid)[:, None]

    def linearised(at: Array, points: Array) -> tuple[Array, Array, Array]:
        table = field.flow.on_arrays(formulas, field.names, times[0] + at, points)
        rates, by_state, by_setting = np.split(table, [size, size + size * size], axis=1)
        return rates, by_state.reshape(-1, size, size), by_setting.reshape(len(at), size, count)

    rates, a, b = linearised(grid, points)
    middles = (points[:-1] + points[1:]) / 2 + steps / 8 * (rates[:-1] - rates[1:])
    _, a_mid, b_mid = linearised(grid[:-1] + steps[:, 0] / 2, middles)
    h, one = steps[:, None], np.eye(size)
    after = one - h / 6 * (a[1:] + 2 * a_mid) + h * h / 12 * (a_mid @ a[1:])
    before = one + h / 6 * (a[:-1] + 2 * a_mid) + h * h / 12 * (a_mid @ a[:-1])
    pushes = np.zeros((len(grid), size, count + len(field.modes)))
    pushes[1:, :, :count] = h / 6 * (b[:-1] + 4 * b_mid + b[1:] + h / 2 * a_mid @ (b[:-1] - b[1:]))
    per_coordinate = np.where(field.is_log, shot.states[:, field.present], 1)
    pushes[0, range(size), count + np.array(field.present)] = 1 / per_coordinate[0]
    try:
        slopes = _chained(before, after, pushes)[np.searchsorted(grid, times - times[0])]
    except (LinAlgError, ValueError):
        return None
    of_states = np.zeros((len(times), len(field.modes), pushes.shape[2]))
    of_states[:, field.present] = slopes * per_coordinate[..., None]
    return of_states


def _chained(before: Array, after: Array, pushes: Array) -> Array:
    """Solves S[0] = pushes[0] and after[k] S[k + 1] = before[k] S[k] + pushes[k + 1]."""
    length, size, _ = pushes.shape
    bands = np.zeros((3 * size - 1, length, size))
    bands[size - 1, 0] = 1
    row, column = np.indices((size, size)).reshape(2, -1)
    bands[size - 1 + row - column, 1:, column] = after[:, row, column].T
    bands[2 * size - 1 + row - column, :-1, column] = -before[:, row, column].T
    flat = solve_banded(
        (2 * size - 1, size - 1), bands.reshape(len(bands), -1), pushes.reshape(length * size, -1)
    )
    return np.reshape(flat, pushes.shape)


@lru_cache(maxsize=64)
def _with_slopes(
    rates: tuple[Node, ...], states: tuple[str, ...], free: tuple[str, ...]
) -> tuple[Node, ...] | None:
    if any(isinstance(part, Apply) and part.op in _JUMPS for x in rates for part in walk(x)):
        return None
    by_setting = tuple(derivative(rate, name) for rate in rates for name in free)
    return rates + jacobian_of(rates, states) + by_setting
