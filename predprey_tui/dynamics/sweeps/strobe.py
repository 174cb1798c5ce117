"""A driven model seen once a period, after the start's transient: one value, a few, or a cloud."""

import numpy as np

from predprey_tui.dynamics.integration.integrate import longest_safe_step
from predprey_tui.dynamics.integration.lsoda import Budget, Halt
from predprey_tui.dynamics.integration.run import Solver
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import Family
from predprey_tui.dynamics.system.vector_field import field_at
from predprey_tui.expressions import Node, NoValue

_STRETCHES = (16, 32, 64, 128)
_MOST_SHOWN = 24
_MOST_EVALUATIONS = 60_000
_MOST_KEPT = 4000
# Samples that differ by this share fall on one dot. Up to so many periods are looked back over.
_REPEATS, _LONGEST_REPEAT = 1e-3, 8
_TOLERANCE = 1e-6


class Strobe:
    """Accurate enough for a picture. A transient of more than 240 periods shows as a smear."""

    def __init__(self, family: Family, subject: Node) -> None:
        self.family, self.subject = family, subject
        self._known: dict[float, tuple[float, ...]] = {}

    def at(self, value: float) -> tuple[float, ...]:
        if (samples := self._known.get(value)) is None:
            try:
                samples = self._samples(self.family.study(value))
            except NoValue:
                samples = ()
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
