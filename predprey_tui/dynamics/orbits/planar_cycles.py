"""Where a path that circles an equilibrium in the plane ends up.

Paths cannot cross, so the return map of a ray from the equilibrium is monotonic, and the path
settles on the first fixed point in its direction of drift. Bracketing finds that in a few dozen
turns, however slowly the path itself would get there.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.integration.lsoda import Budget, Halt
from predprey_tui.dynamics.integration.run import Leg, Run, Solver
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.expressions import NoValue, Undecided

SINK = "the populations come to rest at an equilibrium"

_TOLERANCE = 1e-12
_MOST_TURNS = 150
_LONGEST_JUMP = 0.25
_POWERS = np.arange(7)
_SHARES = _POWERS / _POWERS[-1]
_TO_POLYNOMIAL = np.linalg.inv(np.vander(_SHARES, increasing=True))


class _NoReturn(Exception):
    pass


@dataclass(frozen=True)
class Ray:
    """From an equilibrium along the first coordinate, as crossed in one direction."""

    field: VectorField
    equilibrium: Equilibrium
    direction: int

    @cached_property
    def origin(self) -> Array:
        return self.field.coordinates(self.equilibrium.state)

    def point(self, distance: float) -> Array:
        return np.add(self.origin, (distance * self.field.scales[0], 0.0), dtype=float)

    def crossings(self, leg: Leg) -> np.ndarray:
        """The steps after which the leg crosses the ray."""
        along, across = ((leg.points - self.origin) / self.field.scales).T
        across = across * self.direction
        return np.flatnonzero((across[:-1] < 0) & (across[1:] >= 0) & (along[1:] > 1e-8))

    def crossing(self, leg: Leg, step: int, exact: Leg | None = None) -> tuple[float, float]:
        """Its time, and its distance along the ray. `exact` has some points of the same path that
        are better than the solver's steps."""
        begin, end = leg.times[step : step + 2]
        distance = float((leg.points[step, 0] - self.origin[0]) / self.field.scales[0])
        if end - begin < 1e-12 * end:
            return float(begin), distance
        # The error in a step matters only to a small orbit.
        from_start = exact is None and distance < 0.1
        points = (exact or leg).at(begin + (end - begin) * _SHARES, from_start=from_start)
        along, across = ((points - self.origin) / self.field.scales).T
        heights = _TO_POLYNOMIAL @ across
        slopes = heights[1:] * _POWERS[1:]
        share = across[0] / (across[0] - across[-1])
        for _ in range(4):
            powers = share**_POWERS
            share = min(max(share - heights @ powers / (slopes @ powers[:-1]), -0.5), 1.5)
        return float(begin + share * (end - begin)), float(share**_POWERS @ _TO_POLYNOMIAL @ along)

    def passes(self, run: Run) -> list[tuple[Leg, int]]:
        legs = [leg for leg in run.legs if leg.field.modes == self.field.modes]
        return [(leg, step) for leg in legs for step in self.crossings(leg)]

    def closed_orbit(self, run: Run) -> Orbit | None:
        """The path itself, if it has come round, in a field where every such path closes."""
        if len(passes := self.passes(run)[:2]) < 2:
            return None
        first, second = (leg.solver.clock + self.crossing(leg, step)[0] for leg, step in passes)
        start = next(leg for leg in run.legs if leg.field.modes == self.field.modes).points[0]
        return Orbit(self.field, start, second - first)

    def repeated_orbit(self, run: Run) -> Orbit | None:
        """The last turn, if it repeats the one before. It serves where a spike is so narrow that
        no single solve gets round."""
        if len(passes := self.passes(run)[-3:]) < 3:
            return None
        crossings = np.array([self.crossing(leg, step) for leg, step in passes])
        periods = np.diff(crossings[:, 0] + [leg.solver.clock for leg, _ in passes])
        before, now = crossings[1:, 1]
        if math.isclose(*periods, rel_tol=1e-7) and math.isclose(before, now, rel_tol=1e-7):
            return Orbit(self.field, self.point(now), float(periods[1]))
        return None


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
            for stretch in (1.08, 1.5, 3, 12, 100):
                times = np.linspace(0, stretch * self.period, 65)
                path = solver.solve(self.ray.point(distance), times, self.budget)
                leg = Leg(solver, path.times, path.points)
                if path.halt is Halt.CAPPED:
                    raise Undecided("following the path round its cycle takes too much work")
                if len(steps := self.ray.crossings(leg)) or path.halt:
                    break
            if not len(steps):
                raise _NoReturn
            exact = None if path.halt else Leg(solver, times, path.outputs)
            self.turns[distance] = self.ray.crossing(leg, steps[0], exact)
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
        if equilibrium.kind is Kind.CENTER:
            if outer_drift is None or _is_noise(outer_drift, outer):
                return self._orbit(distance)
            if outer_drift < 0:
                raise NoValue(f"{SINK}, more slowly than exponentially")
        raise Undecided("the path drifts too slowly to tell where it settles")

    def _orbit_between(self, first: float, second: float) -> Orbit:
        with suppress(_NoReturn):
            within = 1e-11 + 1e-9 * first
            root = brentq(lambda x: self._turn(x)[1] - x, first, second, xtol=within, disp=False)
            # The drift also changes sign by a jump, where a saddle parts the paths.
            if abs(self._turn(root)[1] - root) < 1e3 * within:
                return self._orbit(root)
        raise Undecided("the path passes too near a saddle to tell where it settles")

    def _orbit(self, distance: float) -> Orbit:
        return Orbit(self.ray.field, self.ray.point(distance), self._turn(distance)[0])


def _is_noise(drift: float, distance: float) -> bool:
    return abs(drift) <= 2e-9 * distance + 1e-10
