"""How well the observations determine a fit's values, and whether its errors look like noise."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from predprey_tui.dynamics.misfit import ObservedStates
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.fitting.descent import Objective
from predprey_tui.fitting.optimum import Edge, Optimum
from predprey_tui.fitting.space import Coordinates

# The slopes are good to about 1e-7 of their size, so a direction this weak has no effect at all.
_FLAT = 1e-7
_INVOLVED = 1e-4  # A smaller share in a flat direction is the noise of those slopes.
_AS_WELL = 2.0  # Standard deviations of the likelihood: the usual 95% interval.
_PROFILE = (1, 1.5, 2, 3, 4.5, 7, 10, 20)  # Distances from an edge, in linearised standard errors.
_TRADED = 2.0  # A setting at an edge that widens another's error so many times is named with it.
_PROFILE_STEPS, _PROFILE_SETTLED = 20, 1e-4
_PATTERNED = 2.6  # Standard deviations: independent errors pass it once in two hundred times.


@dataclass(frozen=True, eq=False)
class Uncertainty:
    standard_errors: Array
    """A table like the fit's values. NaN where the observations do not determine one."""
    stuck: dict[int, Edge]
    """The free settings that the observations press against an edge."""
    idle: list[int]
    """The free settings that have no effect."""
    confounded: list[list[int]]
    """Groups that can move together and not change the fit."""
    trade_offs: dict[int, dict[int, float]]
    """For a stuck setting: other values of it, and of those that follow it, that fit as well."""
    is_patterned: bool
    """Whether neighbouring errors are alike, so that the model has missed something regular."""


def uncertainty(found: Optimum, objective: Objective) -> Uncertainty:
    """That of the linearised problem (Seber and Wild 1989), for independent errors of one size.
    A setting at an edge counts as free, or the others would look better known than they are."""
    space, values = found.space, found.values
    space = replace(space, is_pinned=np.zeros(len(space.names), dtype=bool))
    parts = objective.parts(space, values)
    errors = np.concatenate([each for each, _ in parts])
    coordinates = Coordinates(space, values)
    places, setting_of = coordinates.places, np.empty(coordinates.size, dtype=int)
    setting_of[places] = range(len(space.names))
    slopes = np.nan_to_num(coordinates.stacked([each() for _, each in parts]))
    at_edge = np.isin(setting_of, list(found.edges))

    sizes = np.empty(coordinates.size)
    sizes[places] = np.maximum(np.abs(values), space.sizes)
    effects = np.linalg.norm(slopes * sizes, axis=0)
    is_idle = (effects <= _FLAT * objective.level * ~at_edge) | ~np.isfinite(effects)
    slopes[:, is_idle] = 0

    spreads, groups, rank = _spreads(slopes)
    freedom = len(errors) - rank
    scatter = np.linalg.norm(errors) / np.sqrt(freedom) if freedom > 0 else np.nan
    named = {tuple(np.unique(setting_of[x]).tolist()): None for x in groups if not is_idle[x].all()}
    confounded = [list(group) for group in named if len(group) > 1]
    # If others can make up for it exactly, it lies at zero only by chance.
    stuck = {
        index: edge
        for index, edge in found.edges.items()
        if edge is Edge.INFINITY or not any(index in group for group in confounded)
    }

    standard_errors, trade_offs = (spreads * scatter)[places], {}
    if_held = (_spreads(slopes * ~at_edge)[0] * scatter)[places]
    for index, edge in stuck.items():
        if edge is Edge.INFINITY or space.is_start[index]:
            continue
        rival = _farthest_rival(found, objective, index, standard_errors[0, index], scatter)
        if rival is not None:
            reach = np.abs(rival - values) / _AS_WELL
            standard_errors = np.maximum(standard_errors, reach)
            follows = np.flatnonzero((reach > _TRADED * if_held)[0] & ~space.is_start)
            if len(follows):
                trade_offs[index] = {int(x): float(rival[0, x]) for x in (index, *follows)}
    is_empty = space.is_start & (values == 0).all(axis=0)
    return Uncertainty(
        np.where(at_edge[places], np.nan, standard_errors),
        stuck,
        idle=np.flatnonzero(is_idle[places].all(axis=0) & ~is_empty).tolist(),
        confounded=confounded,
        trade_offs=trade_offs,
        is_patterned=_is_patterned([each for each, _ in parts], objective.replicates),
    )


def _farthest_rival(
    found: Optimum, objective: Objective, index: int, step: float, scatter: float
) -> Array | None:
    """The values farthest from this setting's edge that fit about as well, by the profile
    likelihood (Venzon and Moolgavkar 1988). Beside an edge, slopes alone are a poor guide."""
    if not np.isfinite(step * scatter):
        return None
    space, edge = found.space, found.values[0, index]
    held = np.isin(range(len(space.names)), [index, *found.edges])
    least = objective.squares(space, found.values)
    objective, rival = objective.for_squares(least), None
    step *= -1 if np.isclose(edge, space.high[index]) else 1
    for distance in _PROFILE:
        guess = (found.values if rival is None else rival).copy()
        guess[:, index] = edge + distance * step
        end = objective.descend(space.pinned(held), guess, _PROFILE_STEPS, _PROFILE_SETTLED)
        if end is None or end.squares > least + (_AS_WELL * scatter) ** 2:
            break
        rival = end.values
    return rival


def _spreads(slopes: Array) -> tuple[Array, list[np.ndarray], int]:
    """Each coordinate's standard error for errors of size 1; the groups of coordinates that can
    move together freely, which have none; and the rank."""
    norms = np.linalg.norm(slopes, axis=0)
    norms[norms == 0] = 1
    _, strengths, directions = np.linalg.svd(slopes / norms, full_matrices=False)
    is_flat = strengths <= _FLAT * strengths[0]
    links = np.abs(directions[is_flat].T @ directions[is_flat]) > _INVOLVED
    is_loose = np.diagonal(links)
    _, group_of = connected_components(links)
    groups = [np.flatnonzero(is_loose & (group_of == x)) for x in dict.fromkeys(group_of[is_loose])]
    spreads = np.linalg.norm(directions[~is_flat] / strengths[~is_flat, None], axis=0) / norms
    return np.where(is_loose, np.nan, spreads), groups, int((~is_flat).sum())


def _is_patterned(errors: Sequence[Array], replicates: Sequence[ObservedStates]) -> bool:
    """By the correlation of each error with the next of its series (Durbin and Watson 1950)."""
    series = [
        each[np.nonzero(observed.used)[1] == state]
        for each, observed in zip(errors, replicates, strict=True)
        for state in range(observed.used.shape[1])
    ]
    products = np.concatenate([each[1:] * each[:-1] for each in series])
    return bool(abs(products.sum()) > _PATTERNED * np.linalg.norm(products))
