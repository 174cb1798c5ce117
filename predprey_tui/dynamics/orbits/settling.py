"""Follows a path, in ever longer stretches, until it is clear what it settles on."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.integration.integrate import follow, longest_safe_step
from predprey_tui.dynamics.integration.lsoda import TOLERANCE, Budget
from predprey_tui.dynamics.integration.run import Leg, Outcome, Run, Solver
from predprey_tui.dynamics.orbits.driven_orbits import collocated_orbit
from predprey_tui.dynamics.orbits.dulac import shrinks_every_area
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.orbits.planar_cycles import SINK, CycleSearch, Ray
from predprey_tui.dynamics.orbits.returns import Returns, orbit_in_sight
from predprey_tui.dynamics.orbits.stretches import (
    LINEAR,
    first_stretch,
    is_still,
    isolating,
    nearby_sink,
    require_bounded,
    sized_for,
)
from predprey_tui.dynamics.system.drive import drive_period
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.vector_field import Mode, VectorField, field_at
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.expressions import NoValue, Undecided

# A transient only chooses the orbit, so it may be a hundred times rougher than a run.
_TRANSIENT_TOLERANCE = 1e-9
_DRIVE_PERIODS = (8, 8, 16, 32, 64, 128, 256, 512, 1024)
# After so many turns the path counts as creeping, and other guesses are tried.
_CREEPING_AFTER = 256
_MOST_STRETCHES, _MOST_EVALUATIONS = 60, 600_000
# Distances are in the field's scales, so for a population they are relative.
# A start is an equilibrium within rounding. A driven orbit is flat within the
# integrator's errors; and a swing has to stand a hundred times above a transient's to be timed.
_ROUNDING, _FLAT, _LEAST_SWING = 1e-14, 1e-10, 1e-7
# A signed state is faint below this share of its scale. The drive pushes it if its rate varies by
# more than rounding of the other terms, and it is looked at again if its reach is far below scale.
_FAINT, _PUSHED, _FAR_BELOW_SCALE = 1e-9, 1e-8, 1e-6
# Populations fade if they fall within this share of how they would, were they rarer by e^100.
_AS_WHEN_RARE, _RARER = 0.05, 100
# Towards overflow, a run takes over from the plain solve, because it can tell what happens.
_NEAR_OVERFLOW = 600
_NEVER_REPEATS = (
    "the path did not repeat within the solver's limits: it may be chaotic, mix two unrelated"
    " rhythms, or drift for ever"
)


def settled_orbit(
    flow: Flow,
    start: Sequence[float],
    equilibria: Callable[[], list[Equilibrium]],
    most_evaluations: int | None = None,
) -> Orbit:
    """The periodic orbit that the start settles on. docs/numerics.md measures each solver.

    - Two states and no drive: the return map is bracketed. Only that is sure beside a Hopf point.
    - A smooth drive, and a path that soon repeats: collocation, as in continuation.
    - Everything else: shooting, which copes with corners, jumps and families of closed orbits.
    """
    field = isolating(field_at(flow, start))
    if flow.is_driven and (orbit := collocated_orbit(field, field.coordinates(start))):
        return orbit
    settle = _settle_driven if flow.is_driven else _settle_free
    return settle(
        field, field.coordinates(start), equilibria, Budget(most_evaluations or _MOST_EVALUATIONS)
    )


def _absent(field: VectorField) -> list[int]:
    return [index for index, mode in enumerate(field.modes) if mode is Mode.ABSENT]


def _stretch(solver: Solver, point: Array, duration: float, budget: Budget) -> Run:
    run = follow(solver, point, duration, budget)
    if run.outcome is Outcome.TOO_MUCH_WORK:
        raise Undecided(_NEVER_REPEATS)
    require_bounded(run)
    leg = run.legs[-1]
    if len(leg.field.present) < (1 if leg.field.flow.is_driven else 2):
        raise NoValue(
            "a population dies out" if run.extinctions else "one population alone cannot cycle"
        )
    return run


def _settle_driven(
    field: VectorField, point: Array, equilibria: Callable[[], list[Equilibrium]], budget: Budget
) -> Orbit:
    period, periods_done = drive_period(field.flow), 0
    longest = longest_safe_step(field.flow)
    for count in _DRIVE_PERIODS:
        solver = Solver(field, tolerance=_TRANSIENT_TOLERANCE, longest_step=longest)
        times: Array = period * np.arange(count + 1.0)
        is_plain_sailing = field.is_log.all() and len(point) > 0
        path = solver.solve(point, times, budget) if is_plain_sailing else None
        if path is None or path.halt or path.outputs.max() > _NEAR_OVERFLOW:
            leg = _stretch(solver, point, times[-1], budget).legs[-1]
            field, times = sized_for(leg), times[times >= leg.solver.clock]
            points = leg.at(times - leg.solver.clock)
        else:
            points = path.outputs
        point, periods_done = points[-1], periods_done + count
        if _all_fade(field, points, period, budget):
            raise NoValue("every population fades away")
        hints = []
        if periods_done >= _CREEPING_AFTER:
            at_rest = [field.coordinates(each.state) for each in equilibria()]
            hints = [guess for guess in at_rest if np.isfinite(guess).all()] or [point]
        if orbit := orbit_in_sight(Returns(field, times, points), budget, hints):
            if np.ptp(orbit.run.legs[0].points / orbit.field.scales, axis=0).max() < _FLAT:
                return _settle_driven(*_closer_look(orbit), equilibria, budget)
            return replace(orbit, period=period * round(orbit.period / period))
    raise Undecided(_NEVER_REPEATS)


def _closer_look(flat: Orbit) -> tuple[VectorField, Array]:
    """Against a huge start any swing looks like rest. This gives a start of the swing's size."""
    field = flat.field
    is_faint = ~field.is_log & (np.abs(flat.point) < _FAINT * field.scales)
    point = np.where(is_faint, 0, flat.point)
    rates, slopes = field.linearised(np.linspace(0, flat.period, 97), point)
    pushes = np.ptp(rates, axis=0)
    is_pushed = is_faint & (pushes > _PUSHED * (np.abs(slopes) @ np.abs(point)).max(axis=0))
    reach = float(pushes[is_pushed].max(initial=0)) * flat.period
    if not 0 < reach < _FAR_BELOW_SCALE * field.scales[is_faint].min(initial=math.inf):
        raise NoValue(SINK)
    sizes = np.array(field.sizes)
    sizes[field.present] = np.where(is_faint, reach, field.scales)
    return replace(field, sizes=tuple(sizes)), point


def _all_fade(field: VectorField, points: Array, period: float, budget: Budget) -> bool:
    """Whether each population falls, period by period, nearly as it would when vanishingly rare."""
    if len(points) < 2 or not field.is_log.all() or (points[-1] >= points[-2]).any():
        return False
    rare = points[-1] - _RARER
    path = Solver(field, longest_step=longest_safe_step(field.flow)).solve(
        rare, (0, period), budget
    )
    if path.halt:
        return False
    falls = points[-1] - points[-2], path.outputs[-1] - rare
    return bool(np.allclose(*falls, rtol=_AS_WHEN_RARE, atol=0))


def _settle_free(
    field: VectorField, point: Array, equilibria: Callable[[], list[Equilibrium]], budget: Budget
) -> Orbit:
    if len(point) < 2:
        if field.dependents:
            raise NoValue("with the total fixed, one state is left, and it cannot cycle")
        raise NoValue("one population alone cannot cycle")
    if orbit := _orbit_beside_rest(field, point, equilibria()):
        return orbit
    if len(point) == 2 and not _absent(field):
        _rule_out_cycles(field, equilibria())
    duration = first_stretch(field, point, equilibria())
    for _ in range(_MOST_STRETCHES):
        # In the plane the cycle is found from the path itself; otherwise shooting polishes it.
        tolerance = TOLERANCE if len(point) == 2 else _TRANSIENT_TOLERANCE
        run = _stretch(Solver(field, tolerance=tolerance), point, duration, budget)
        leg = run.legs[-1]
        field, point = sized_for(leg), leg.points[-1]
        if is_still(leg) or nearby_sink(leg, equilibria()):
            raise NoValue(SINK)
        if len(point) == 2:
            found = _planar_cycle(field, run, equilibria(), budget)
        else:
            returns = _section_returns(field, leg)
            hints = [returns.points[-1]] if len(returns.points) >= _CREEPING_AFTER else []
            found = orbit_in_sight(returns, budget, hints)
        if isinstance(found, Orbit):
            return found
        point = point if found is None else found
        duration *= 2
    raise NoValue("the path never comes round again")


def _rule_out_cycles(field: VectorField, equilibria: list[Equilibrium]) -> None:
    """In the plane that can often be done with no path followed, which saves most of the work."""
    has_one_sink = sum(each.stable for each in equilibria) == 1
    if has_one_sink and all(each.eigenvalues for each in equilibria) and shrinks_every_area(field):
        raise NoValue(SINK)
    _centers(field, equilibria)


def _orbit_beside_rest(
    field: VectorField, point: Array, equilibria: list[Equilibrium]
) -> Orbit | None:
    """So near a center, its eigenvalues give the period better than following the path can."""
    for each in equilibria:
        if any(each.state[index] for index in _absent(field)):
            continue
        distance = np.abs((point - field.coordinates(each.state)) / field.scales).max()
        if distance < _ROUNDING:
            raise NoValue("the start is an equilibrium, so nothing moves")
        is_center = len(each.eigenvalues) == 2 and each.kind is Kind.CENTER and field.keeps_area
        if is_center and distance < LINEAR:
            return Orbit(field, point, 2 * math.pi / each.eigenvalues[0].imag)
    return None


def _centers(field: VectorField, equilibria: list[Equilibrium]) -> list[Equilibrium]:
    """Every cycle in the plane circles an equilibrium that is not a saddle. They come from right
    to left, since a ray from further left may run into the one that the path spirals into."""
    absent = _absent(field)
    centers = [
        each
        for each in equilibria
        if np.isfinite(field.coordinates(each.state)).all()
        and not any(each.state[index] for index in absent)
        and (each.kind is not Kind.SADDLE or absent)
    ]
    if not centers:
        raise NoValue("there is no equilibrium for a cycle to go round")
    return sorted(centers, key=lambda each: each.state[field.present[0]], reverse=True)


def _planar_cycle(
    field: VectorField, run: Run, equilibria: list[Equilibrium], budget: Budget
) -> Orbit | Array | None:
    leg, centers = run.legs[-1], _centers(field, equilibria)
    for ray in (Ray(field, center, direction) for center in centers for direction in (1, -1)):
        if field.keeps_area:
            if orbit := ray.closed_orbit(run):
                return orbit
        elif len(run.legs) > 2 and (orbit := ray.repeated_orbit(run)):
            return orbit
        elif len(steps := ray.crossings(leg)) >= 2:
            period = float(leg.times[steps[1]] - leg.times[steps[0]])
            return CycleSearch(ray, period, budget).settle(ray.crossing(leg, steps[1])[1])
    return None


def _section_returns(field: VectorField, leg: Leg) -> Returns:
    """The upward crossings of the middle of the coordinate that swings most often and widely."""
    recent = leg.points[len(leg.points) // 2 :] / field.scales
    rises = np.maximum(np.diff(recent, axis=0), 0).sum(axis=0)
    section = int(rises.argmax())
    heights = leg.points[:, section] / field.scales[section]
    heights = heights - (recent[:, section].min() + recent[:, section].max()) / 2
    steps = np.flatnonzero((heights[:-1] < 0) & (heights[1:] >= 0))
    shares = heights[steps] / (heights[steps] - heights[steps + 1])
    times = leg.times[steps] + shares * np.diff(leg.times)[steps]
    if not len(times) or np.ptp(recent[:, section]) < _LEAST_SWING:
        return Returns(field, times[:0], leg.points[:0], section)
    points = leg.at(times)
    velocities = field.linearised(0, points)[0]
    level = leg.points[steps, section] - heights[steps] * field.scales[section]
    delays = (level - points[:, section]) / velocities[:, section]
    return Returns(field, times + delays, points + velocities * delays[:, None], section)
