"""Where a path that circles an equilibrium in the plane ends up.

Paths cannot cross, so the return map of a ray from the equilibrium is monotonic, and the path
settles on the first fixed point in its direction of drift. Bracketing finds that in a few dozen
turns, however slowly the path itself would get there. See Perko, Differential Equations and
Dynamical Systems, section 3.4, for the map; the root is found by Brent's (1973) method.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial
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

# Distances are along the ray, in the field's scales: for a population, in its logarithm.
_TOLERANCE = 1e-12
# A turn's error, as a share of the distance and at least. A drift below it has no sign.
_NOISE, _LEAST_NOISE = 2e-9, 1e-10
# The root is located to within that. A gap a thousand times wider is a jump, not a root.
_ROOT, _LEAST_ROOT, _JUMP = 1e-9, 1e-11, 1e3
# Nearer than these, a path is on the equilibrium; is ruled by its linearisation; and is small
# enough for the error of one of the solver's steps to matter.
_AT_THE_EQUILIBRIUM, _LINEAR, _SMALL = 1e-8, 1e-4, 0.1
# No cycle is sought further in, once two turns within this distance shrink as the eigenvalues say.
_NEARLY_LINEAR, _AS_LINEAR = 0.5, 0.05
# A drift that falls by this much per unit of distance has a root that noise cannot have made.
_SHARP = 0.01
# A center is told from a weak focus at this distance, where the cubic terms stand above noise.
_WELL_OUT = 0.2
# Two turns that agree this well are a cycle.
_REPEATS = 1e-7
# As a share of the distance: a longer jump could pass over a pair of cycles.
_LONGEST_JUMP = 0.25
_MOST_TURNS = 150
_SHARES = np.linspace(0, 1, 7)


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
        return np.flatnonzero(
            (across[:-1] < 0) & (across[1:] >= 0) & (along[1:] > _AT_THE_EQUILIBRIUM)
        )

    def crossing(self, leg: Leg, step: int, exact: Leg | None = None) -> tuple[float, float]:
        """Its time, and its distance along the ray. `exact` has some points of the same path that
        are better than the solver's steps."""
        begin, end = leg.times[step : step + 2]
        distance = float((leg.points[step, 0] - self.origin[0]) / self.field.scales[0])
        if end - begin < _TOLERANCE * end:
            return float(begin), distance
        from_start = exact is None and distance < _SMALL
        points = (exact or leg).at(begin + (end - begin) * _SHARES, from_start=from_start)
        along, across = ((points - self.origin) / self.field.scales).T
        height, reach = (Polynomial.fit(_SHARES, x, len(_SHARES) - 1) for x in (across, along))
        # Solved again, the crossing may lie just outside the step.
        roots = np.asarray(height.roots(), dtype=complex)
        share = np.clip(roots[np.abs(roots - 0.5).argmin()].real, -0.5, 1.5)
        return float(begin + share * (end - begin)), float(reach(share))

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
        if all(math.isclose(*pair, rel_tol=_REPEATS) for pair in (periods, (before, now))):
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
                is_sharp = bend < -_SHARP and ahead > max(_SHARP * distance, _LINEAR)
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
        is_alike = math.isclose(drift / distance, linear, rel_tol=_AS_LINEAR)
        return distance < _NEARLY_LINEAR and is_alike

    def _where_drift_is_too_slight(self, distance: float) -> Orbit:
        """On a cycle, in a family of closed orbits, or so near the equilibrium that it decides."""
        equilibrium = self.ray.equilibrium
        inner = distance * 0.7
        if (inner_drift := self._drift(inner)) is None or not _is_noise(inner_drift, inner):
            if equilibrium.stable and distance < _LINEAR:
                raise NoValue(SINK)
            return self._orbit(distance)
        if equilibrium.stable:
            raise NoValue(SINK)
        outer = max(distance, _WELL_OUT)
        outer_drift = self._drift(outer)
        if equilibrium.kind is Kind.CENTER:
            if outer_drift is None or _is_noise(outer_drift, outer):
                return self._orbit(distance)
            if outer_drift < 0:
                raise NoValue(f"{SINK}, more slowly than exponentially")
        raise Undecided("the path drifts too slowly to tell where it settles")

    def _orbit_between(self, first: float, second: float) -> Orbit:
        with suppress(_NoReturn):
            within = _LEAST_ROOT + _ROOT * first
            root = brentq(lambda x: self._turn(x)[1] - x, first, second, xtol=within, disp=False)
            # The drift also changes sign by a jump, where a saddle parts the paths.
            if abs(self._turn(root)[1] - root) < _JUMP * within:
                return self._orbit(root)
        raise Undecided("the path passes too near a saddle to tell where it settles")

    def _orbit(self, distance: float) -> Orbit:
        return Orbit(self.ray.field, self.ray.point(distance), self._turn(distance)[0])


def _is_noise(drift: float, distance: float) -> bool:
    return abs(drift) <= _NOISE * distance + _LEAST_NOISE
