"""The largest Lyapunov exponent of the path from a start.

At rest it is an eigenvalue, and on a periodic orbit it follows from the Floquet multipliers.
Anywhere else it is the mean growth rate of a disturbance along a long path (Benettin et al.,
Meccanica 15, 1980), with an uncertainty from the scatter between parts of that path.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.integration.integrate import follow, follow_closely
from predprey_tui.dynamics.integration.lsoda import Budget
from predprey_tui.dynamics.integration.run import Leg, Outcome, Run, Solver
from predprey_tui.dynamics.orbits.floquet import floquet
from predprey_tui.dynamics.orbits.settling import settled_orbit
from predprey_tui.dynamics.orbits.stretches import (
    first_stretch,
    is_still,
    isolating,
    nearby_sink,
    require_bounded,
    sized_for,
)
from predprey_tui.dynamics.orbits.tangent import disturbed
from predprey_tui.dynamics.readouts import Uncertain, with_error
from predprey_tui.dynamics.system.drive import drive_period
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.dynamics.system.switches import jumps_with_the_state
from predprey_tui.dynamics.system.vector_field import LARGEST_LOG, field_at
from predprey_tui.expressions import NoValue, Undecided

# No computed path stays true for long in chaos. It need only stay on the attractor.
_TOLERANCE = 1e-8
# In evaluations of the equations: the transient, each look for a periodic orbit, and all else.
_TRANSIENT_WORK, _ORBIT_WORK, _MOST_WORK = 10_000, 60_000, 1_500_000
_MOST_STRETCHES = 30
# Each stretch adds this share to the time so far, and the first share of all is left out.
_LONGER, _LEFT_OUT = 0.5, 0.1
# The parts that are compared, and Student's t for 95% with about that many.
_BATCHES, _STUDENT = 24, 2.1
# A disturbance that grows like t or t², as beside a center, gains up to this logarithm with no
# exponent at all: 2 ln(1 / _LEFT_OUT).
_POWER_LAW = 4.6
# The sign counts once the value is so many uncertainties from zero. It is looked at many times,
# so one would not do. Work ends once the uncertainty is this share of the value.
_SURE, _PRECISE = 2.0, 0.05
# While it has cost so little, work goes on to a finer share.
_LITTLE_WORK, _FINE = 100_000, 1e-4
# Chaos must have magnified a disturbance by e to this power. Less may be a tangled transient.
_LASTING = 100.0
# A population fades if its logarithm's highs fall by this much within a stretch.
_FADES = 10.0
_NO_TIME = "the path shows no steady rate within the solver's limits"


@dataclass(frozen=True)
class Exponent:
    value: float
    error: float = 0.0
    """Half of a 95% interval. Zero where the value is not an average."""
    allows_chaos: bool = False
    """Not at rest, where an exponent may be above zero too, nor in a steady flow in the plane."""

    @property
    def has_sign(self) -> bool:
        return abs(self.value) >= _SURE * self.error

    def signed(self) -> float:
        if not self.has_sign:
            raise Undecided(
                f"the exponent is {with_error(self.value, self.error)}, too near zero to tell its"
                " sign. The path may mix two unrelated rhythms, or settle very slowly"
            )
        return Uncertain(self.value, self.error) if self.error else self.value

    def is_chaotic(self) -> bool:
        return self.allows_chaos and self.signed() > 0


def largest_exponent(
    flow: Flow,
    start: Sequence[float],
    equilibria: Callable[[], list[Equilibrium]],
    *,
    sign_only: bool = False,
) -> Exponent:
    """A population that is absent is not disturbed, and nor is a conserved total."""
    path = _Path(flow, start, equilibria)
    if exact := path.settle():
        return exact
    if jumps_with_the_state(flow):
        raise Undecided(
            "the equations switch with the state, so a disturbance cannot be followed."
            " Use a smooth switch, such as tanh"
        )
    found = None
    for _ in range(_MOST_STRETCHES):
        if not path.go_on():
            break
        if exact := path.at_rest():
            return exact
        if (found := path.mean_growth()) is None:
            continue
        look = min(path.work // 2, _ORBIT_WORK)
        if not path.still_parts(found) and (exact := path.on_orbit(look)):
            return exact
        is_lasting = abs(found.value) * path.measured_time > _LASTING
        share = _FINE if path.work < _LITTLE_WORK else _PRECISE
        is_enough = found.has_sign if sign_only else found.error < share * abs(found.value)
        if is_enough and is_lasting and (found.value < 0 or path.still_parts(found)):
            break
    if found is None:
        raise Undecided(_NO_TIME)
    # An orbit of many turns takes longer to find than each look was given.
    return found if found.has_sign else path.on_orbit(None) or found


class _Path:
    def __init__(
        self, flow: Flow, start: Sequence[float], equilibria: Callable[[], list[Equilibrium]]
    ) -> None:
        field = isolating(field_at(flow, start))
        self.flow, self.equilibria, self.budget = flow, equilibria, Budget(_MOST_WORK)
        self.leg = Leg(
            Solver(field, tolerance=_TOLERANCE), np.zeros(1), field.coordinates(start)[None]
        )
        self.period = 0.0
        """Of the drive, if it has one."""
        if flow.is_driven:
            with suppress(NoValue):
                self.period = drive_period(flow)
        self.columns: tuple[int, ...] = ()
        self.direction = np.empty(0)
        self.times, self.logs = np.empty(0), np.empty((0, 0))
        """The logarithm of the disturbance, then that of each fading population."""

    @property
    def now(self) -> float:
        return self.leg.solver.clock + float(self.leg.times[-1])

    @property
    def work(self) -> int:
        return _MOST_WORK - self.budget.left

    @property
    def measured_time(self) -> float:
        return float(np.ptp(self.times))

    @property
    def is_planar(self) -> bool:
        return len(self.leg.field.present) <= 2 and not self.flow.is_driven

    def settle(self) -> Exponent | None:
        """Leaves the transient behind. Most paths have shown by then where they end."""
        field, point = self.leg.field, self.leg.points[-1]
        self._require_life()
        duration = self.period or first_stretch(field, point, self.equilibria())
        # Only this keeps a start on an unstable equilibrium from being tipped off it.
        self._take(follow_closely(self.leg.solver, point, duration, self.budget))
        for _ in range(_MOST_STRETCHES):
            if exact := self.at_rest():
                return exact
            if self.work > _TRANSIENT_WORK:
                break
            self._take(follow(self._solver(), self.leg.points[-1], self.now, self.budget))
        # A steady flow in the plane has no chaos, so there the search gets all its time.
        return self.on_orbit(None if self.is_planar else _TRANSIENT_WORK)

    def go_on(self) -> bool:
        """One more stretch, with the disturbance. False at the limit of work."""
        point, duration = self.leg.points[-1], _LONGER * self.now
        duration = self.period * math.ceil(duration / self.period) if self.period else duration
        fading = self._fading()
        columns = tuple(int(x) for x in np.flatnonzero(~fading))
        if columns != self.columns or self.logs.shape[1] != fading.sum() + 1:
            self._start_measuring(columns, int(fading.sum()))
        solver, found = self._solver(), None
        if columns:
            found = disturbed(solver, point, columns, self.direction, duration, self.budget)
        if self.budget.left <= 0:
            return False
        if found and found.leg.points.max() < LARGEST_LOG / 2:
            self.leg, self.direction, growth = found.leg, found.direction, found.growth
        else:
            # Nothing is left to disturb, or a run must tell an extinction from a blow-up.
            if (
                run := follow(solver, point, duration, self.budget)
            ).outcome is Outcome.TOO_MUCH_WORK:
                return False
            self._take(run)
            if columns or len(run.legs) > 1:
                self._start_measuring((), 0)
                return True
            growth = np.zeros(len(self.leg.times))
        so_far = self.logs[-1, 0] if len(self.logs) else 0.0
        logs = np.column_stack([so_far + growth, self.leg.points[:, fading]])
        self.times = np.append(self.times, solver.clock + self.leg.times)
        self.logs = np.vstack([self.logs, logs])
        return True

    def at_rest(self) -> Exponent | None:
        leg = self.leg
        if self.flow.is_driven:
            return None
        if is_still(leg):
            # A run that starts at rest has swapped its equations for zeros.
            slopes = replace(leg.field, flow=self.flow).linearised(0, leg.points[-1])[1]
            state = leg.field.states(leg.points[-1])
            known = [x for x in self.equilibria() if np.allclose(x.state, state, atol=0)]
            if known and known[0].eigenvalues and len(known[0].eigenvalues) == len(slopes):
                return Exponent(known[0].eigenvalues[0].real)
            if not np.isfinite(slopes).all():
                raise NoValue("the path rests where the equations have no derivative")
            return Exponent(float(np.linalg.eigvals(slopes).real.max()))
        sink = nearby_sink(leg, self.equilibria())
        if sink and sink.eigenvalues and len(leg.field.present) >= len(sink.eigenvalues):
            return Exponent(sink.eigenvalues[0].real)
        return None

    def on_orbit(self, work: int | None) -> Exponent | None:
        """Each stretch ends on a whole period of the drive, so the search may start at t = 0."""
        state = self.leg.field.states(self.leg.points[-1]).tolist()
        with suppress(NoValue):
            orbit = settled_orbit(self.flow, state, self.equilibria, work)
            if not self.flow.is_driven:
                # A disturbance along the orbit neither grows nor fades.
                return Exponent(0.0)
            if multiplier := floquet(orbit):
                # One that is 1 within its errors has no sign to give.
                return Exponent(min(round(math.log(multiplier), 8), 0.0) / orbit.period + 0.0)
        return None

    def mean_growth(self, left_out: float = _LEFT_OUT) -> Exponent | None:
        if not len(self.times):
            return None
        first = self.times[0] + left_out * self.measured_time
        edges = np.linspace(first, self.times[-1], _BATCHES + 1)
        rates = [_slope(self.times, log, edges) for log in self.logs.T[not self.columns :]]
        if any(each.value > 0 for each in rates[bool(self.columns) :]):
            # It has come back, as on a path that lingers by one saddle after another.
            return None
        allows_chaos = not (self.is_planar or is_still(self.leg))
        return replace(max(rates, key=lambda each: each.value), allows_chaos=allows_chaos)

    def still_parts(self, overall: Exponent) -> bool:
        """Whether nearby paths part of late as they have all along. Chaos may be a transient."""
        recent = self.mean_growth(1 / (1 + _LONGER))
        return recent is not None and recent.value > max(recent.error, overall.value / 2)

    def _solver(self) -> Solver:
        return Solver(sized_for(self.leg), self.now, _TOLERANCE)

    def _take(self, run: Run) -> None:
        if run.outcome is Outcome.TOO_MUCH_WORK:
            raise Undecided(_NO_TIME)
        require_bounded(run)
        self.leg = run.legs[-1]
        self._require_life()

    def _require_life(self) -> None:
        if not self.leg.field.present:
            raise NoValue("no population is left to disturb")

    def _fading(self) -> np.ndarray:
        """In logarithms, a disturbance of a fading population would seem to keep its size. Truly
        it shrinks as the population does, and soon has no effect on the others."""
        early, *_, late = np.array_split(self.leg.points, 4)
        if not len(late):
            return np.zeros_like(self.leg.field.is_log)
        return np.asarray(self.leg.field.is_log & (late.max(axis=0) < early.max(axis=0) - _FADES))

    def _start_measuring(self, columns: tuple[int, ...], fading: int) -> None:
        # Unequal parts, since equal ones may lie in a plane of symmetry and stay there.
        self.columns, self.direction = columns, np.sqrt(np.arange(2.0, len(columns) + 2))
        self.times, self.logs = np.empty(0), np.empty((0, fading + 1))


def _slope(times: Array, logs: Array, edges: Array) -> Exponent:
    """From the batches' mean heights, which leave out the rise and fall within each turn. Steps
    between such means of a random walk have two thirds of the variance of its own steps."""
    areas = np.append(0, np.cumsum(np.diff(times) * (logs[1:] + logs[:-1]) / 2))
    width = float(edges[1] - edges[0])
    rates = np.diff(np.interp(edges, times, areas), 2) / width**2
    scatter = _STUDENT * math.sqrt(1.5 * rates.var(ddof=1) / len(rates))
    return Exponent(float(rates.mean()), math.hypot(scatter, _POWER_LAW / (width * len(rates))))
