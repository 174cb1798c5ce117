"""What is needed to follow a path in ever longer stretches, until its start is forgotten."""

from dataclasses import replace

import numpy as np

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.integration.run import Leg, Outcome, Run
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import Mode, VectorField, stays_absent
from predprey_tui.expressions import NoValue

LINEAR = 1e-4
"""This near an equilibrium the linearisation decides: the terms it drops are 1e-8 of the state."""

_STILL = 1e-12  # Of the field's scales: within the integrator's errors.
_NEGLIGIBLE = 1e-100


def require_bounded(run: Run) -> None:
    """The run's own message would count time from the start of this stretch."""
    if run.outcome is Outcome.UNBOUNDED:
        raise NoValue("the path grows beyond all bounds")
    if run.outcome is Outcome.UNDEFINED:
        raise NoValue("the path reaches a place where the equations cannot be followed")


def isolating(field: VectorField) -> VectorField:
    """Cycles are isolated on the level of a conserved total. But a population that nothing feeds
    can fall too low to be told by a difference, and then all keep their logarithms."""
    level = field.on_level()
    dependents = [index for index, mode in enumerate(level.modes) if mode is Mode.DEPENDENT]
    is_unfed = any(stays_absent(field.flow, x, frozenset({x})) for x in dependents)
    return field if is_unfed else level


def first_stretch(field: VectorField, point: Array, equilibria: list[Equilibrium]) -> float:
    swings = [abs(x.imag) for each in equilibria for x in each.eigenvalues if x.imag]
    if swings:
        return 15 / max(swings)
    speeds = np.abs(field.linearised(0, point)[1]) * field.scales / field.scales[:, None]
    fastest = np.nan_to_num(speeds, posinf=0).max()
    return 10 / fastest if fastest > _NEGLIGIBLE else 1.0


def sized_for(leg: Leg) -> VectorField:
    """With each plain coordinate measured against its own recent size."""
    field, sizes = leg.field, np.array(leg.field.sizes)
    reached = np.abs(leg.points[len(leg.points) // 2 :]).max(axis=0)
    sizes[field.present] = np.where(field.is_log | (reached < _NEGLIGIBLE), field.scales, reached)
    return replace(field, sizes=tuple(sizes))


def nearby_sink(leg: Leg, equilibria: list[Equilibrium]) -> Equilibrium | None:
    """The stable equilibrium that the leg ends beside."""
    states = leg.field.states(leg.points)
    sizes = np.abs(states).max(axis=0)
    for each in equilibria:
        near = LINEAR * _size_at_rest(each, sizes, equilibria)
        if each.stable and (np.abs(states[-1] - each.state) <= near).all():
            return each
    return None


def is_still(leg: Leg) -> bool:
    return bool((np.ptp(leg.points, axis=0) <= _STILL * leg.field.scales).all())


def _size_at_rest(equilibrium: Equilibrium, sizes: Array, equilibria: list[Equilibrium]) -> Array:
    """What "near" is measured against: a state's value at rest or, if that is zero, its size."""
    others = np.abs([each.state for each in equilibria])
    least = np.where(others > 0, others, np.inf).min(axis=0)
    fallback = np.where(np.isfinite(least), least, sizes)
    return np.where(np.array(equilibrium.state) != 0, np.abs(equilibrium.state), fallback)
