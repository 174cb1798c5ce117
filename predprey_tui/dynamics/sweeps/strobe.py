"""A path seen once a turn, after the start's transient: one value, a few, or a cloud.

A driven model is seen once a period. Any other is seen at each peak, as by Lorenz (J. Atmos. Sci.
20, 1963).
"""

from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.integration.extremes import peaks
from predprey_tui.dynamics.integration.integrate import follow, longest_safe_step
from predprey_tui.dynamics.integration.lsoda import Budget, Halt
from predprey_tui.dynamics.integration.run import Outcome, Solver
from predprey_tui.dynamics.orbits.stretches import first_stretch, require_bounded, sized_for
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import Family
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.dynamics.system.vector_field import field_at
from predprey_tui.expressions import Node, NoValue, Undecided
from predprey_tui.support.work import checkpoint

_STRETCHES = (16, 32, 64, 128)
_MOST_SHOWN = 24
_MOST_EVALUATIONS = 60_000
_MOST_KEPT = 4000
# Samples that differ by this share fall on one dot. Up to so many periods are looked back over.
_REPEATS, _LONGEST_REPEAT = 1e-3, 8
_TOLERANCE, _PEAK_TOLERANCE = 1e-6, 1e-7
# Peaks are taken from the last stretch, which is as long as all before it. Work ends once that has
# so many, or at most so many doublings; a path that never peaks is then at rest.
_ENOUGH_PEAKS, _MOST_PEAKS, _MOST_DOUBLINGS = 48, 96, 24
LONGEST_PATTERN = 16
# A swing below this share of the state's size is the solver's error, and would not show.
_AT_REST = 1e-4


class Strobe:
    """Accurate enough for a picture. A transient of more than 240 periods, or
    about 50 peaks, shows as a smear."""

    def __init__(self, family: Family, subject: Node, *, at_peaks: bool = False) -> None:
        self.family, self.subject, self.at_peaks = family, subject, at_peaks
        self._known: dict[float, tuple[float, ...] | NoValue] = {}

    def at(self, value: float) -> tuple[float, ...]:
        samples = self.result(value)
        return () if isinstance(samples, NoValue) else samples

    def result(self, value: float) -> tuple[float, ...] | NoValue:
        if (samples := self._known.get(value)) is None:
            checkpoint()
            try:
                study = self.family.study(value)
                samples = self._peaks(study) if self.at_peaks else self._samples(study)
            except NoValue as missing:
                samples = type(missing)(missing.reason)
            if len(self._known) >= _MOST_KEPT:
                self._known = {}
            self._known[value] = samples
        return samples

    def _samples(self, study: Study) -> tuple[float, ...]:
        start, period, budget = study.settings.start, study.drive_period, Budget(_MOST_EVALUATIONS)
        field = field_at(study.flow, start)
        solver = Solver(field, tolerance=_TOLERANCE, longest_step=longest_safe_step(study.flow))
        points = field.coordinates(start)[None]
        for done, count in enumerate(_STRETCHES):
            path = solver.solve(points[-1], period * np.arange(count + 1.0), budget)
            if path.halt and not (done and path.halt is Halt.CAPPED):
                raise NoValue("the run broke off")
            if path.halt:
                break
            points = path.outputs[-_MOST_SHOWN:]
            gaps = np.abs((points[-2::-1] - points[-1]) / field.scales).max(axis=1, initial=0)
            if (repeats := np.flatnonzero(gaps[:_LONGEST_REPEAT] < _REPEATS)).size:
                points = points[-1 - repeats[0] :]
                break
        return tuple(field.values(study.formula(self.subject), 0, points).tolist())

    def _peaks(self, study: Study) -> tuple[float, ...]:
        """At rest, the one value there."""
        field, formula = field_at(study.flow, study.settings.start), study.formula(self.subject)
        point, budget = field.coordinates(study.settings.start), Budget(2 * _MOST_EVALUATIONS)
        duration = first_stretch(field, point, []) if len(point) else 1.0
        shown, swing = np.empty(0), -1.0
        for _ in range(_MOST_DOUBLINGS):
            run = follow(Solver(field, tolerance=_PEAK_TOLERANCE), point, duration, budget)
            require_bounded(run)
            if run.outcome is Outcome.TOO_MUCH_WORK:
                if len(shown) < 2:
                    raise Undecided("the path is too much work to follow until it settles")
                break
            leg, duration = run.legs[-1], 2 * duration
            field, point, values = sized_for(leg), leg.points[-1], run.values(formula)
            if not np.isfinite(values[-1]):
                raise NoValue("the formula is not a finite number there")
            before, swing = swing, float(np.ptp(leg.points / field.scales, axis=0).max(initial=0))
            if swing <= min(before, _AT_REST):
                return (float(values[-1]),)
            size = float(np.abs(values).max())
            tops = peaks(leg, formula) if np.ptp(values) > _AT_REST * size else np.empty(0)
            shown = tops[-_MOST_PEAKS:] if len(tops) else values[-1:]
            if count := _pattern(tops, _REPEATS * max(float(np.ptp(values)), size / 10)):
                return tuple(tops[-count:].tolist())
            if len(tops) >= _ENOUGH_PEAKS:
                # Peaks that only creep up or down are nearest their goal at the end.
                creeps = abs(np.sign(np.diff(shown)).sum()) == len(shown) - 1
                return tuple(shown[-1 if creeps else 0 :].tolist())
        return tuple(shown.tolist())


@lru_cache(maxsize=4)
def strobe_of(family: Family, subject: Node, *, at_peaks: bool = False) -> Strobe:
    return Strobe(family, subject, at_peaks=at_peaks)


def _pattern(tops: Array, within: float) -> int:
    """How many peaks repeat, all through the later half; or 0."""
    late = tops[len(tops) // 2 :]
    for count in range(1, min(LONGEST_PATTERN, len(late) // 3) + 1):
        if all(np.ptp(late[first::count]) < within for first in range(count)):
            # A slow drift also passes, once it is cut into enough short series.
            return count if count == 1 or np.ptp(late[-count:]) > within else 0
    return 0
