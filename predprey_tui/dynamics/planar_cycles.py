"""Where a path that circles an equilibrium in the plane ends up.

Paths cannot cross, so the return map of a ray from the equilibrium is monotonic, and the path
settles on the first fixed point in its direction of drift. Bracketing finds that in a few dozen
turns, however slowly the path itself would get there.
"""

import math
from dataclasses import dataclass

import numpy as np

from predprey_tui.dynamics.field import Field
from predprey_tui.dynamics.flow import Array
from predprey_tui.dynamics.lsoda import Budget
from predprey_tui.dynamics.orbit import Orbit
from predprey_tui.dynamics.run import Leg, Run, Solver
from predprey_tui.dynamics.stability import Equilibrium
from predprey_tui.expressions import NoValue, Undecided

SINK = "the populations come to rest at an equilibrium"

_TOLERANCE = 1e-12
_MOST_TURNS = 150
_LONGEST_JUMP = 0.25


class _NoReturn(Exception):
    pass


@dataclass(frozen=True)
class Ray:
    """From an equilibrium along the first coordinate, as crossed in one direction."""

    field: Field
    equilibrium: Equilibrium
    direction: int

    @property
    def origin(self) -> Array:
        return self.field.coordinates(self.equilibrium.state)

    def point(self, distance: float) -> Array:
        return np.add(self.origin, (distance * self.field.scales[0], 0.0), dtype=float)

    def crossings(self, leg: Leg) -> np.ndarray:
        """The steps after which the leg crosses the ray."""
        along, across = ((leg.points - self.origin) / self.field.scales).T
        across = across * self.direction
        return np.flatnonzero((across[:-1] < 0) & (across[1:] >= 0) & (along[1:] > 1e-8))

    def crossing(self, leg: Leg, step: int) -> tuple[float, float]:
        """Its time, and its distance along the ray."""
        times = np.linspace(leg.times[step], leg.times[step + 1], 7)
        if times[-1] - times[0] < 1e-12 * times[-1]:
            return float(times[0]), float(
                (leg.points[step] - self.origin)[0] / self.field.scales[0]
            )
        along, across = ((leg.at(times, from_start=True) - self.origin) / self.field.scales).T
        shares = np.linspace(0, 1, len(times))
        heights, distances = (np.polynomial.Polynomial.fit(shares, x, 6) for x in (across, along))
        share = across[0] / (across[0] - across[-1])
        for _ in range(4):
            share = float(np.clip(share - heights(share) / heights.deriv()(share), -0.5, 1.5))
        return float(times[0] + share * (times[-1] - times[0])), float(distances(share))

    def closed_orbit(self, run: Run) -> Orbit | None:
        """The path itself, if it has come round, in a field where every such path closes."""
        legs = [leg for leg in run.legs if leg.field.modes == self.field.modes]
        passes = [(leg, step) for leg in legs for step in self.crossings(leg)[:2]][:2]
        if len(passes) < 2:
            return None
        first, second = (leg.solver.clock + self.crossing(leg, step)[0] for leg, step in passes)
        return Orbit(self.field, legs[0].points[0], second - first)


class CycleSearch:
    def __init__(self, ray: Ray, period: float, budget: Budget) -> None:
        self.ray, self.period, self.budget = ray, period, budget
        self.turns: dict[float, tuple[float, float]] = {}

    def settle(self, distance: float) -> Orbit | Array:
        """The cycle, or the point from which the path leaves the ray for good."""
        if (drift := self._drift(distance)) is None:
            return self.ray.point(distance)
        if _is_noise(drift, distance):
            return self._where_drift_is_too_slight(distance)
        jump, as_linear = abs(drift), 0
        for _ in range(_MOST_TURNS):
            ahead = distance + math.copysign(jump, drift)
            drift_ahead = self._drift(ahead)
            if drift_ahead is None:
                if jump <= abs(drift):
                    return self.ray.point(ahead)
                jump = max(jump / 4, abs(drift))
                continue
            bend = (drift_ahead - drift) / (ahead - distance)
            if _is_noise(drift_ahead, ahead):
                is_sharp = bend < -0.01 and ahead > distance / 100 and ahead > 1e-4
                return self._orbit(ahead) if is_sharp else self._where_drift_is_too_slight(ahead)
            if drift * drift_ahead < 0:
                return self._orbit_between(distance, ahead)
            as_linear = as_linear + 1 if self._shrinks_as_linear(ahead, drift_ahead) else 0
            if as_linear == 2:
                raise NoValue(SINK)
            distance, drift = ahead, drift_ahead
            to_zero = 1.2 * abs(drift / bend) if bend < 0 else math.inf
            jump = max(abs(drift), min(to_zero, _LONGEST_JUMP * min(distance, 2)))
        raise Undecided("the path drifts too slowly to tell where it settles")

    def _drift(self, distance: float) -> float | None:
        try:
            return self._turn(distance)[1] - distance
        except _NoReturn:
            return None

    def _turn(self, distance: float) -> tuple[float, float]:
        """The time and the distance of the first return."""
        if distance not in self.turns:
            solver = Solver(self.ray.field, tolerance=_TOLERANCE)
            for stretch in (1.2, 3, 12, 100):
                path = solver.solve(
                    self.ray.point(distance), (0, stretch * self.period), self.budget
                )
                leg = Leg(solver, path.times, path.points)
                if path.halt == "capped":
                    raise Undecided("following the path round its cycle takes too much work")
                if len(steps := self.ray.crossings(leg)) or path.halt:
                    break
            if not len(steps):
                raise _NoReturn
            self.turns[distance] = self.ray.crossing(leg, steps[0])
            self.period = self.turns[distance][0]
        return self.turns[distance]

    def _shrinks_as_linear(self, distance: float, drift: float) -> bool:
        equilibrium = self.ray.equilibrium
        if not equilibrium.stable or drift > 0:
            return False
        eigenvalue = equilibrium.eigenvalues[0]
        linear = (
            math.expm1(2 * math.pi * eigenvalue.real / eigenvalue.imag) if eigenvalue.imag else -1
        )
        return distance < 0.5 and math.isclose(drift / distance, linear, rel_tol=0.05)

    def _where_drift_is_too_slight(self, distance: float) -> Orbit:
        """On a cycle, in a family of closed orbits, or so near the equilibrium that it decides."""
        equilibrium = self.ray.equilibrium
        inner = distance * 0.7
        if (inner_drift := self._drift(inner)) is None or not _is_noise(inner_drift, inner):
            if equilibrium.stable and distance < 1e-4:
                raise NoValue(SINK)
            return self._orbit(distance)
        if equilibrium.stable:
            raise NoValue(SINK)
        outer = max(distance, 0.2)
        outer_drift = self._drift(outer)
        if equilibrium.kind == "center":
            if outer_drift is None or _is_noise(outer_drift, outer):
                return self._orbit(distance)
            if outer_drift < 0:
                raise NoValue(f"{SINK}, more slowly than exponentially")
        raise Undecided("the path drifts too slowly to tell where it settles")

    def _orbit_between(self, first: float, second: float) -> Orbit:
        from scipy.optimize import brentq

        try:
            root = brentq(lambda x: self._turn(x)[1] - x, first, second, xtol=1e-11, rtol=1e-9)
        except _NoReturn:
            raise Undecided("the path passes too near a saddle to tell where it settles") from None
        return self._orbit(root)

    def _orbit(self, distance: float) -> Orbit:
        return Orbit(self.ray.field, self.ray.point(distance), self._turn(distance)[0])


def _is_noise(drift: float, distance: float) -> bool:
    return abs(drift) <= 2e-9 * distance + 1e-10
