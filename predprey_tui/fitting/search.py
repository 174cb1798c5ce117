"""Looks for the least sum of squares from several starting points, within a budget of work.

Shooting across many cycles has false minima. So each start is first fitted to the earliest
observations, and then to windows that double until they hold them all.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from predprey_tui.dynamics.integration.lsoda import TOLERANCE, Budget
from predprey_tui.dynamics.misfit import Target, states_at
from predprey_tui.dynamics.system.flow import Array, Flow
from predprey_tui.expressions import Undecided
from predprey_tui.fitting.space import Descent, Errors, Space, descend

# Work is counted in evaluations of the equations, so that a fit is the same on any machine.
_SEARCH_WORK = 1_200_000
_MOST_WORK = 8_000_000
_WORK_PER_SOLVE = 150
_LEAST_STARTS, _MOST_STARTS = 6, 30
_AGREEMENTS_WANTED = 3
_MOST_ROWS_SEARCHED = 400
_LEAST_WINDOW = 6
_ROUGH = 1e-7
_EXACT_SHARE = 1e-7


@dataclass(frozen=True)
class Found:
    point: Array
    errors: Array
    slopes: Array
    converged: bool
    starts: int
    agreeing: int
    """How many of the starts ended at this sum of squares."""


class Search:
    """Errors are in units of the observations' own spread: a flat line's squares sum to 1."""

    def __init__(self, space: Space, target: Target, progress: Callable[[float], None]) -> None:
        self.space, self.target, self.progress = space, target, progress
        self.unit = float(np.sqrt(target.variation())) or 1.0
        self.work = 0
        self.limit = _MOST_WORK

    def best(self, guesses: Iterable[Array]) -> Found | None:
        ends: list[Descent] = []
        starts = agreeing = 0
        for guess in islice(guesses, _MOST_STARTS):
            starts += 1
            ends += self._from(guess, also_directly=starts <= 2)
            if not ends:
                continue
            least = min(end.squares for end in ends)
            agreeing = sum(end.squares <= 1.002 * least + _EXACT_SHARE for end in ends)
            self.progress(0.9 * min(max(self.work / _SEARCH_WORK, starts / _MOST_STARTS), 1))
            is_poor = least > 0.3
            if agreeing >= _AGREEMENTS_WANTED * (1 + is_poor) or least < _EXACT_SHARE:
                break
            if self.work > _SEARCH_WORK * (1 if starts >= _LEAST_STARTS else 3):
                break
        if not ends:
            return None
        return self._polished(min(ends, key=lambda end: end.squares), starts, agreeing)

    def _from(self, guess: Array, *, also_directly: bool) -> list[Descent]:
        """At most one end: the better of the two ways."""
        point = guess
        rows = len(self.target.times)
        for size in (rows >> halvings for halvings in range(6, 0, -1)):
            if size >= _LEAST_WINDOW:
                window = self._errors(_thinned(self.target.rows(slice(size))), _ROUGH)
                tether = 0.05 * np.sqrt(min(size, _MOST_ROWS_SEARCHED) / rows)
                step = descend(
                    self.space, window, point, most_steps=8, tolerance=1e-2, tether=tether
                )
                if step is None:
                    break
                point = step.point
        whole = self._errors(_thinned(self.target), _ROUGH)
        points = [point, guess] if also_directly and point is not guess else [point]
        ends = [descend(self.space, whole, x, most_steps=40, tolerance=1e-4) for x in points]
        return sorted(filter(None, ends), key=lambda end: end.squares)[:1]

    def _polished(self, rough: Descent, starts: int, agreeing: int) -> Found | None:
        self.limit = self.work + _MOST_WORK // 2
        errors = self._errors(self.target, TOLERANCE)
        end = descend(self.space, errors, rough.point, most_steps=80, tolerance=1e-8)
        end = end or replace(rough, settled=False)
        converged = end.settled and self.work < self.limit
        self.limit = self.work + _MOST_WORK
        here = self.space.errors(errors, end.point)
        if here is None:
            return None
        slopes = self.space.slopes(errors, end.point, here, central=True)
        return Found(end.point, here, slopes, converged, starts, agreeing)

    def _errors(self, target: Target, tolerance: float) -> Errors:
        # A trial that needs far more steps than there are observations is not worth finishing.
        allowance = min(6000 + 40 * len(self.target.times), 100_000) * (
            1 if tolerance == _ROUGH else 8
        )

        def errors(flow: Flow) -> Array:
            if self.work >= self.limit:
                raise Undecided("the fit reached its limit of work")
            budget = Budget(allowance)
            try:
                return target.errors(states_at(flow, target.times, tolerance, budget)) / self.unit
            finally:
                self.work += allowance - budget.left + _WORK_PER_SOLVE

        return errors


def _thinned(target: Target) -> Target:
    rows = len(target.times)
    if rows <= _MOST_ROWS_SEARCHED:
        return target
    # At random, because every k-th row could always fall on the same phase or the same species.
    chosen = np.random.default_rng(0).choice(rows, _MOST_ROWS_SEARCHED, replace=False)
    return target.rows(np.union1d(0, chosen))
