"""Follows a flow to its end, through extinctions, or says why it could not.

Extinctions and blow-ups are singularities in logarithms, so the solver halts at them. The tests
that tell them apart are this project's own, and are checked against closed forms.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from predprey_tui.dynamics.integration.lsoda import TOLERANCE, Budget, Halt, Solution
from predprey_tui.dynamics.integration.run import Extinction, Leg, Outcome, Run, Solver
from predprey_tui.dynamics.integration.undefined import cause_of_no_value
from predprey_tui.dynamics.system.drive import drive_period
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.switches import jumps_with_the_state
from predprey_tui.dynamics.system.vector_field import LARGEST_LOG, Mode, field_at, stays_absent
from predprey_tui.expressions import NoValue
from predprey_tui.expressions.algebra import ZERO
from predprey_tui.support.text import number

_LEAST_STEPS = 200
_STEPS_PER_DRIVE_PERIOD = 8
_MOST_LEGS = 300
_BEYOND_RECKONING = -1e200  # A logarithm this low overflowed in a mere decay, as of n′ = n ln n.
_SINGULAR_WITHIN = 1e-7  # A singularity within this share of the time so far has been reached.
_DWINDLES = 1e-6  # Legs that each last this share of the one before add up to no more time.
_STEEPENS = 1.01  # A bounded rate changes by less than this between two great depths.
_AT_REST = 4e-15  # A start within twenty roundings of an equilibrium is on it.
_SWING_ERROR = 1e-7  # The tolerance beside an equilibrium, as a share of the distance to it.
_RISEN = 1e-4  # Of its scale: enough correct digits to take the logarithm of.
_RARE = 1e-6  # Of its peak. The solver copes with any inflow to a population above that.
_NEGLIGIBLE = 1e-250  # A tolerance for anything smaller would underflow.
_USUAL_CAUSES = "Look for a division by zero, or a root or logarithm of a negative number"
_CHATTER = "the equations jump back and forth. Use a smooth switch, such as tanh, for heav or sign"


def integrate(
    flow: Flow,
    start: Sequence[float],
    duration: float,
    *,
    tolerance: float = TOLERANCE,
    budget: Budget | None = None,
) -> Run:
    field = field_at(flow, start)
    return follow_closely(
        Solver(field, tolerance=tolerance), field.coordinates(start), duration, budget
    )


def follow_closely(
    solver: Solver, point: Array, duration: float, budget: Budget | None = None
) -> Run:
    """As `follow`, but from beside an equilibrium with a tolerance that is small against the
    distance to it. The solver's errors would otherwise outweigh the swing."""
    field, distance = solver.field, _distance_from_rest(solver, point)
    if distance < _AT_REST and not field.flow.is_driven:
        # Rounding alone would tip it off an unstable equilibrium.
        still = Flow(field.flow.settings, (ZERO,) * len(field.modes))
        return follow(replace(solver, field=replace(field, flow=still)), point, duration, budget)
    is_exacting = solver.tolerance <= TOLERANCE
    if field.keeps_area and solver.tolerance <= 100 * TOLERANCE:
        # Nothing damps the errors, so they add up from turn to turn.
        solver = replace(solver, tolerance=solver.tolerance / 10)
    finer = max(_SWING_ERROR * distance, _AT_REST)
    if distance and is_exacting and finer < solver.tolerance:
        run = follow(replace(solver, tolerance=finer), point, duration, Budget(100_000))
        if run.is_complete:
            return run
    return follow(solver, point, duration, budget)


def _distance_from_rest(solver: Solver, point: Array) -> float:
    """Roughly, in the solver's coordinates: the rates over their slopes."""
    scales = solver.field.scales
    rates, slopes = solver.field.linearised(solver.clock, point)
    with np.errstate(all="ignore"):
        distances = np.abs(rates) / (np.abs(slopes) @ scales)
    if not np.isfinite(slopes).all():
        return math.inf
    return float(np.where(rates == 0, 0, distances).max(initial=0))


def follow(solver: Solver, point: Array, duration: float, budget: Budget | None = None) -> Run:
    """As `integrate`, from a point in the solver's coordinates at the time on its clock."""
    longest = min(duration / _LEAST_STEPS, longest_safe_step(solver.field.flow))
    journey = _Journey(replace(solver, longest_step=longest), point, duration, budget or Budget())
    with np.errstate(all="ignore"):
        return journey.run()


def longest_safe_step(flow: Flow) -> float:
    """A solver at rest would otherwise stride over whole periods of a drive."""
    try:
        return drive_period(flow) / _STEPS_PER_DRIVE_PERIOD if flow.is_driven else math.inf
    except NoValue:
        return math.inf


class _Journey:
    def __init__(self, solver: Solver, point: Array, duration: float, budget: Budget) -> None:
        self.solver, self.point, self.left, self.budget = solver, point, duration, budget
        self.legs: list[Leg] = []
        self.extinctions: list[Extinction] = []
        self.states = solver.field.flow.model.states

    def run(self) -> Run:
        while len(self.legs) < _MOST_LEGS:
            if _rates(self.solver, self.point) is None:
                self._add_leg(np.zeros(1), self.point[None])
                return self._undefined()
            if not self.legs and self._lifted_off():
                continue
            solution = self._solve(self.left)
            if self._stopped_at_zero(solution):
                continue
            too_large = np.where(self.solver.field.is_log, LARGEST_LOG, math.exp(LARGEST_LOG))
            sizes = np.where(self.solver.field.is_log, solution.points, np.abs(solution.points))
            beyond = np.argwhere(sizes > too_large)
            steps = max(beyond[0, 0], 1) if len(beyond) else None
            self._add_leg(solution.times[:steps], solution.points[:steps])
            if len(beyond):
                return self._unbounded(beyond[0, 1])
            if not solution.halt:
                return self._finished()
            if solution.halt is Halt.CAPPED:
                break
            if ending := self._examine_halt(solution):
                return ending
        else:
            if self.legs[_MOST_LEGS // 2].solver.clock > self.solver.clock * (1 - _SINGULAR_WITHIN):
                # Every fresh start has halted on the spot.
                return self._undefined()
        jumps = jumps_with_the_state(self.solver.field.flow)
        return self._ended(
            Outcome.TOO_MUCH_WORK,
            f"the solver stopped at {self._now()}, at its limit of work. Shorten t_end, or "
            + ("use a smooth switch for heav or sign" if jumps else "use less extreme settings"),
        )

    def _solve(self, duration: float) -> Solution:
        """Solves again with finer tolerances if a plain coordinate turns out to stay tiny."""
        for _ in range(4):
            field = self.solver.field
            solution = self.solver.solve(self.point, (0, duration), self.budget)
            reached = np.abs(solution.points).max(axis=0)
            overrated = ~field.is_log & (reached > _NEGLIGIBLE) & (reached < field.scales / 100)
            if solution.halt or not overrated.any():
                break
            sizes = np.array(field.sizes)
            sizes[field.present] = np.where(overrated, reached, field.scales)
            self.solver = replace(self.solver, field=replace(field, sizes=tuple(sizes)))
        if not len(self.point):
            times = np.linspace(0, self.left, _LEAST_STEPS)
            return replace(solution, times=times, points=np.empty((_LEAST_STEPS, 0)))
        return solution

    def _add_leg(self, times: Array, points: Array) -> None:
        self.legs.append(Leg(self.solver, times, points))
        # A fresh clock also lets the solver resolve a spike that is narrower than rounding of t.
        self.solver = replace(self.solver, clock=self.solver.clock + float(times[-1]))
        self.left -= float(times[-1])
        self.point = points[-1]

    def _lifted_off(self) -> bool:
        """A population that starts at zero and is fed has no logarithm yet. A short first leg
        gives it one, so that it keeps its accuracy however low it falls later."""
        field = self.solver.field
        waiting = self._plain_populations()
        if not waiting.any():
            return False
        slopes = np.diagonal(field.linearised(self.solver.clock, self.point)[1])
        fastest = np.abs(np.nan_to_num(slopes)).max()
        solution = self._solve(min(self.left / _LEAST_STEPS, 0.1 / fastest))
        risen = waiting & (solution.points[-1] > _RISEN * self.solver.field.scales)
        if solution.halt or not risen.any() or (solution.points[:, waiting] < 0).any():
            return False
        self._add_leg(solution.times, solution.points)
        self._to_logarithms(np.flatnonzero(risen))
        return True

    def _plain_populations(self) -> np.ndarray:
        field = self.solver.field
        signed = np.array([field.flow.signed[index] for index in field.present], dtype=bool)
        return np.asarray(~signed & ~field.is_log)

    def _to_logarithms(self, columns: np.ndarray) -> None:
        field, self.point = self.solver.field, self.point.copy()
        self.point[columns] = np.log(self.point[columns])
        field = field.with_modes({field.present[column]: Mode.LOG for column in columns})
        self.solver = replace(self.solver, field=field)

    def _stopped_at_zero(self, solution: Solution) -> bool:
        """A population that began at zero is held plainly. If it would turn negative, the run
        goes on in logarithms from its last positive step, which locates the extinction."""
        field = self.solver.field
        below = solution.points < -100 * self.solver.tolerance * field.scales
        crossings = np.argwhere(below & self._plain_populations())
        if not len(crossings):
            return False
        step, column = crossings[0]
        positive = np.flatnonzero(solution.points[:step, column] > 0)
        last = positive[-1] if len(positive) else 0
        self._add_leg(solution.times[: last + 1], solution.points[: last + 1])
        if len(positive):
            self._to_logarithms(np.array([column]))
        else:
            field, self.point = field.without([column], self.point)
            self.solver = replace(self.solver, field=field)
        return True

    def _left_logarithms(self) -> bool:
        """A fed population cannot die out. But when it is very rare its inflow per head can be too
        much to follow, as at the next dose of a drug. It is then held plainly from there on."""
        field = self.solver.field
        highest = np.max([np.abs(leg.field.states(leg.points)).max(axis=0) for leg in self.legs], 0)
        absent = frozenset(x for x, mode in enumerate(field.modes) if mode is Mode.ABSENT)
        state = field.states(self.point)
        rare = [
            index
            for index in field.present
            if field.modes[index] is Mode.LOG and self.states[index].inferred
            if state[index] < _RARE * highest[index]
            if not stays_absent(field.flow, index, absent | {index})
        ]
        if rare:
            sizes = tuple(highest[x] if x in rare else size for x, size in enumerate(field.sizes))
            field = replace(field, sizes=sizes).with_modes(dict.fromkeys(rare, Mode.PLAIN))
            point = np.where(field.is_log, self.point, state[field.present])
            self.solver, self.point = replace(self.solver, field=field), point
        return bool(rare)

    def _examine_halt(self, solution: Solution) -> Run | None:
        """The solver stopped advancing. That is an extinction, a blow-up, the edge of where the
        equations have a value, or a narrow spike that a fresh clock will get through."""
        field, elapsed = self.solver.field, float(solution.times[-1])
        rates, slopes = field.linearised(self.solver.clock, self.point)
        # Near a singularity at time T, a rate's own slope is about 1/(T − t).
        singular = np.diagonal(slopes) * elapsed * _SINGULAR_WITHIN > 1
        stuck = solution.halt is Halt.STUCK or self._legs_dwindle()
        is_brief = elapsed <= _DWINDLES * self.solver.clock
        if (stuck or is_brief or singular.any()) and self._left_logarithms():
            return None
        racing = stuck & (np.abs(rates) * elapsed > np.where(field.is_log, 1, np.abs(self.point)))
        outward = np.where(field.is_log, rates > 0, rates * self.point > 0)
        dying = [
            int(column)
            for column in np.flatnonzero(field.is_log & (rates < 0) & (singular | racing))
            if racing[column] or _falls_ever_faster(self.solver, self.point, int(column))
            if self.point[column] > _BEYOND_RECKONING
        ]
        if dying:
            time = self.solver.clock
            self.extinctions += [Extinction(field.names[column], time) for column in dying]
            field, self.point = field.without(dying, self.point)
            self.solver = replace(self.solver, field=field)
            return None
        soaring = outward & (racing | (field.is_log & (self.point > LARGEST_LOG / 3)))
        if soaring.any():
            return self._unbounded(int(np.argmax(soaring)))
        if stuck or elapsed == 0 or _rates(self._just_after(), self.point) is None:
            return self._undefined()
        return None

    def _just_after(self) -> Solver:
        return replace(self.solver, clock=self.solver.clock * (1 + _SINGULAR_WITHIN))

    def _legs_dwindle(self) -> bool:
        spans = [leg.times[-1] for leg in self.legs[-3:]]
        return len(spans) == 3 and all(b <= _DWINDLES * a for a, b in pairwise(spans))

    def _now(self) -> str:
        return f"t = {number(self.solver.clock)}"

    def _finished(self) -> Run:
        if not self.extinctions:
            return self._ended(Outcome.FINISHED, f"the run reached {self._now()}")
        labels = {state.name: state.label for state in self.states}
        deaths = [f"{labels[x.state]} died out at t = {number(x.time)}" for x in self.extinctions]
        return self._ended(Outcome.EXTINCT, ", then ".join(deaths))

    def _unbounded(self, column: int) -> Run:
        label = self.states[self.solver.field.present[column]].label
        return self._ended(Outcome.UNBOUNDED, f"{label} grew beyond all bounds by {self._now()}")

    def _undefined(self) -> Run:
        now, later = (_rates(solver, self.point) for solver in (self.solver, self._just_after()))
        if now is not None and later is not None and jumps_with_the_state(self.solver.field.flow):
            return self._ended(Outcome.UNDEFINED, f"at {self._now()} {_CHATTER}")
        when = "after" if now is not None and later is None else "at"
        field = self.solver.field
        cause = cause_of_no_value(field.flow, self.solver.clock, field.states(self.point))
        words = f"the equations have no finite value {when} {self._now()}"
        return self._ended(
            Outcome.UNDEFINED, f"{words}: {cause}" if cause else f"{words}. {_USUAL_CAUSES}"
        )

    def _ended(self, outcome: Outcome, message: str) -> Run:
        return Run(tuple(self.legs), outcome, message, tuple(self.extinctions))


def _rates(solver: Solver, point: Array) -> tuple[float, ...] | None:
    try:
        rates = solver.field.rates(solver.clock, *point.tolist())
    except (ArithmeticError, ValueError, NoValue):
        return None
    return rates if math.isfinite(sum(rates)) else None


def _falls_ever_faster(solver: Solver, point: Array, column: int) -> bool:
    """Whether the log's rate diverges as the population vanishes. In a mere decay it is bounded."""
    deeper = np.tile(point, (2, 1))
    deeper[:, column] -= (50, 100)
    near, far = solver.field.linearised(solver.clock, deeper)[0][:, column]
    return bool(not math.isfinite(far) or far < _STEEPENS * near < 0)
