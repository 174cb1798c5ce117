"""Looks for the least sum of squares from several starting points, within a budget of work.

Shooting across many cycles has false minima. So each guess is first fitted to the earliest
observations, and then to windows that double (Michalik, Hannemann and Marquardt 2009).
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from predprey_tui.dynamics.integration.lsoda import TOLERANCE, Budget
from predprey_tui.dynamics.misfit import ObservedStates, states_at
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Undecided
from predprey_tui.fitting.space import Errors, LocalMinimum, SettingSpace, descend

# Work is counted in evaluations of the equations, so that a fit is the same on any machine.
_SEARCH_WORK = 1_200_000
_MOST_WORK = 8_000_000
_WORK_PER_SOLVE = 150
_LEAST_STARTS, _MOST_STARTS = 6, 30
_AGREEMENTS_WANTED = 3
_MOST_ROWS_SEARCHED = 400
_LEAST_WINDOW = 6
_ROUGH = 1e-7  # The solver's tolerance while searching: ample to rank the minima.
_EXACT_SHARE = 1e-7  # Of the variation. Nothing can beat a fit that leaves less.
_POOR_SHARE = 0.3  # A fit that leaves more is often a false minimum, and needs more agreement.
_SAME_SQUARES = 1.002  # Rough descents to one minimum end within this factor.
_SETTLED = 1e-8  # A step that changes the squares by a smaller share ends the fit.


@dataclass(frozen=True)
class Optimum:
    point: Array
    errors: Array
    slopes: Array
    converged: bool
    starts: int
    agreeing: int
    """How many of the starts ended at this sum of squares."""


class Multistart:
    """Errors are in units of the observations' own spread: a flat line's squares sum to 1."""

    def __init__(
        self, space: SettingSpace, observed: ObservedStates, progress: Callable[[float], None]
    ) -> None:
        self.space, self.observed, self.progress = space, observed, progress
        self.unit = float(np.sqrt(observed.variation())) or 1.0
        self.work = 0
        self.limit = _MOST_WORK

    def best(self, guesses: Iterable[Array]) -> Optimum | None:
        ends: list[LocalMinimum] = []
        starts = agreeing = 0
        for guess in islice(guesses, _MOST_STARTS):
            starts += 1
            ends += self._from(guess, also_directly=starts <= 2)
            if not ends:
                continue
            least = min(end.squares for end in ends)
            agreeing = sum(end.squares <= _SAME_SQUARES * least + _EXACT_SHARE for end in ends)
            self.progress(0.9 * min(max(self.work / _SEARCH_WORK, starts / _MOST_STARTS), 1))
            if agreeing >= _AGREEMENTS_WANTED * (1 + (least > _POOR_SHARE)) or least < _EXACT_SHARE:
                break
            if self.work > _SEARCH_WORK * (1 if starts >= _LEAST_STARTS else 3):
                break
        if not ends:
            return None
        return self._polished(min(ends, key=lambda end: end.squares), starts, agreeing)

    def _from(self, guess: Array, *, also_directly: bool) -> list[LocalMinimum]:
        """At most one end: the better of the two ways."""
        point = guess
        rows = len(self.observed.times)
        for size in (rows >> halvings for halvings in range(6, 0, -1)):
            if size >= _LEAST_WINDOW:
                window = self._errors(_thinned(self.observed.rows(slice(size))), _ROUGH)
                tether = 0.05 * np.sqrt(min(size, _MOST_ROWS_SEARCHED) / rows)
                step = descend(
                    self.space, window, point, most_steps=8, tolerance=1e-2, tether=tether
                )
                if step is None:
                    break
                point = step.point
        whole = self._errors(_thinned(self.observed), _ROUGH)
        points = [point, guess] if also_directly and point is not guess else [point]
        ends = [descend(self.space, whole, x, most_steps=40, tolerance=1e-4) for x in points]
        return sorted(filter(None, ends), key=lambda end: end.squares)[:1]

    def _polished(self, rough: LocalMinimum, starts: int, agreeing: int) -> Optimum | None:
        self.limit = self.work + _MOST_WORK // 2
        errors = self._errors(self.observed, TOLERANCE)
        end = descend(self.space, errors, rough.point, most_steps=80, tolerance=_SETTLED)
        end = end or replace(rough, settled=False)
        converged = end.settled and self.work < self.limit
        self.limit = self.work + _MOST_WORK
        here = self.space.errors(errors, end.point)
        if here is None:
            return None
        slopes = self.space.slopes(errors, end.point, here, central=True)
        return Optimum(end.point, here, slopes, converged, starts, agreeing)

    def _errors(self, observed: ObservedStates, tolerance: float) -> Errors:
        # A trial that needs far more steps than there are observations is not worth finishing.
        allowance = min(6000 + 40 * len(self.observed.times), 100_000)
        allowance *= 1 if tolerance == _ROUGH else 8

        def errors(flow: Flow) -> Array:
            if self.work >= self.limit:
                raise Undecided("the fit reached its limit of work")
            budget = Budget(allowance)
            try:
                return (
                    observed.errors(states_at(flow, observed.times, tolerance, budget)) / self.unit
                )
            finally:
                self.work += allowance - budget.left + _WORK_PER_SOLVE

        return errors


def _thinned(observed: ObservedStates) -> ObservedStates:
    rows = len(observed.times)
    if rows <= _MOST_ROWS_SEARCHED:
        return observed
    # At random, because every k-th row could always fall on the same phase or the same species.
    chosen = np.random.default_rng(0).choice(rows, _MOST_ROWS_SEARCHED, replace=False)
    return observed.rows(np.union1d(0, chosen))
