"""Decides from a path's returns to a section which periodic orbit it is settling on.

Shooting finds an orbit long before the transient has died. But another attractor may lie between
the path and that orbit, so it is accepted only when it is stable and the path already moves as the
orbit's own linearisation says it should.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from predprey_tui.dynamics.integration.lsoda import Budget
from predprey_tui.dynamics.integration.run import Solver
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.orbits.shooting import Shot, shoot
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField

MOST_RETURNS_IN_A_PERIOD = 16

# Distances are in the field's scales, so for a population they are relative.
# Shooting is tried from a return that comes this close to an earlier one, and no longer period is
# tried once a shorter one repeats to the transient's own errors.
_WORTH_A_SHOT, _REPEATS = 0.3, 1e-6
# A multiplier between these is 1 within its errors. Such an orbit counts if the path is on it.
_STABLE_BELOW, _UNSTABLE_ABOVE, _ON_THE_ORBIT = 1 - 1e-9, 1 + 1e-6, 1e-5
# A stable orbit has the path if that has all but arrived; or if it is within reach, and departs
# from the linearisation by less than a share of what one period gains.
_ARRIVED, _WITHIN_REACH, _SHARE_OF_GAIN = 1e-4, 0.5, 0.3
# A creeping path must move only a little in a period, or as predicted within a share of its move.
_GENTLE_MOVE, _SHARE_OF_MOVE = 0.02, 0.1
# The survivors' orbit must be this near the path, which must have fallen for so many returns.
_NEAR_SURVIVORS, _LEAST_RETURNS = 0.1, 8
# The logarithm of an invader that is too rare to affect the others.
_RARE = -200.0


@dataclass(frozen=True)
class Returns:
    field: VectorField
    times: Array
    points: Array
    section: int | None = None
    """The coordinate that defines the section, or None for samples once a drive period."""

    def distance(self, first: Array, second: Array) -> float:
        return float(np.abs((first - second) / self.field.scales).max())

    def gap(self, count: int) -> float:
        return self.distance(self.points[-1], self.points[-1 - count])

    def span(self, count: int) -> float:
        return float(self.times[-1] - self.times[-1 - count])


def orbit_in_sight(returns: Returns, budget: Budget, hints: list[Array]) -> Orbit | None:
    """`hints` are other guesses, given once the path has been followed long enough to show that
    it only creeps."""
    least_gap = math.inf
    for count in range(1, min(MOST_RETURNS_IN_A_PERIOD, len(returns.points) // 2) + 1):
        gap = returns.gap(count)
        if gap < min(least_gap / 2, _WORTH_A_SHOT) and least_gap > _REPEATS:
            for guess in [returns.points[-1], *(hints if count == 1 else ())]:
                shot = shoot(returns.field, guess, returns.span(count), budget, returns.section)
                if shot and _attracts(shot, returns, count, creeping=bool(hints)):
                    return _with_least_period(shot.orbit, returns, count, budget)
        least_gap = min(least_gap, gap)
    return _orbit_without_the_dying(returns, budget, hints)


def _attracts(shot: Shot, returns: Returns, count: int, *, creeping: bool) -> bool:
    target, floquet = shot.orbit.point, shot.orbit.floquet
    now, before = returns.points[-1], returns.points[-1 - count]
    away = returns.distance(now, target)
    if floquet >= _STABLE_BELOW:
        return floquet < _UNSTABLE_ABOVE and away < _ON_THE_ORBIT
    surprise = returns.distance(now, target + shot.return_matrix @ (before - target))
    if away < _ARRIVED or (
        away < _WITHIN_REACH and surprise < _SHARE_OF_GAIN * (1 - floquet) * away
    ):
        return True
    distances = np.abs((returns.points[::-count] - target) / returns.field.scales).max(axis=1)
    newer, older = np.array_split(distances, 2)
    is_gentle = returns.gap(count) < _GENTLE_MOVE or surprise < _SHARE_OF_MOVE * returns.gap(count)
    return creeping and is_gentle and bool(newer.mean() < older.mean())


def _with_least_period(orbit: Orbit, returns: Returns, count: int, budget: Budget) -> Orbit:
    """Shooting over two periods also finds an orbit that closes after one."""
    for parts in range(count, 1, -1):
        if count % parts == 0:
            period = orbit.period / parts
            path = Solver(orbit.field).solve(orbit.point, (0, period), budget)
            if not path.halt and returns.distance(path.outputs[-1], orbit.point) < _ON_THE_ORBIT:
                shot = shoot(orbit.field, orbit.point, period, budget, returns.section)
                return shot.orbit if shot else orbit
    return orbit


def _orbit_without_the_dying(returns: Returns, budget: Budget, hints: list[Array]) -> Orbit | None:
    """A population that fades for ever never returns, but the others may cycle without it."""
    field, points = returns.field, returns.points
    falling = (np.diff(points[len(points) // 2 :], axis=0) < 0).all(axis=0)
    dying = [int(x) for x in np.flatnonzero(field.is_log & falling) if x != returns.section]
    if len(points) < _LEAST_RETURNS or not 0 < len(dying) < len(field.present):
        return None
    rest, _ = field.without(dying, points[-1])
    section = returns.section
    if section is not None:
        section -= sum(column < section for column in dying)
    survivors = Returns(rest, returns.times, np.delete(points, dying, axis=1), section)
    orbit = orbit_in_sight(survivors, budget, [survivors.points[-1]] if hints else [])
    if (
        orbit is None
        or orbit.field != rest
        or survivors.distance(orbit.point, survivors.points[-1]) > _NEAR_SURVIVORS
    ):
        return None
    invaded = np.full(len(field.present), _RARE)
    invaded[np.delete(np.arange(len(invaded)), dying)] = orbit.point
    path = Solver(field).solve(invaded, (0, orbit.period), budget)
    if path.halt or (growths := path.outputs[-1, dying] - _RARE).max() >= 0:
        return None
    return replace(orbit, multipliers=(*(orbit.multipliers or ()), *map(complex, np.exp(growths))))
