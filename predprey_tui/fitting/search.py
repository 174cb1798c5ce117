"""Looks for the least sum of squares from many guesses, within a budget of work.

The simpler models that this one contains are searched first. Their best fits stay in the running,
so that the whole model cannot do worse, and they are guesses for it too.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count

import numpy as np
from scipy.special import fdtri

from predprey_tui.dynamics.misfit import ObservedStates
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import NoValue
from predprey_tui.fitting.descent import LocalMinimum, Objective, Shooter
from predprey_tui.fitting.guesses import InitialGuesses, started
from predprey_tui.fitting.limits import FAR, Limit, contained, towards
from predprey_tui.fitting.periods import frequencies, in_step
from predprey_tui.fitting.shooting import by_pieces, by_windows
from predprey_tui.fitting.space import SettingSpace
from predprey_tui.support.errors import InputError

SEARCH_WORK = 4_000_000  # In evaluations of the equations: about a quarter of a minute.
_WORK_PER_GUESS = 5000  # What making one costs, in the same unit.
_MOST_ROWS_SEARCHED = 1000
_HEAT_STEPS, _STEPS = 12, 80
_CONTENDER = 1.25  # After its heat, a descent further behind than this factor seldom wins.
_SETTLED = 1e-4  # A step that gains a smaller share of the squares ends a rough descent.
_SAME_SQUARES = 1.002  # Rough descents to one minimum end within this factor.
EXACT_SHARE = 1e-15  # Of the variation: what the solver's own error may leave.
GOOD_SHARE = 0.8  # A fit that explains less of the variation is often a false minimum.
_LEAST_GUESSES = 10  # The likely guesses are akin, so their agreement alone ends no search.
AGREEMENTS = 3  # Guesses that must lead to a good fit before the search ends.
_CARE_IF_POOR = 3  # Times as many guesses, and agreements, that a poorer fit needs.
_HOPS = 0.35  # The share of random guesses that are made from the best fit so far.
_IN_STEP = 0.85  # The share that are put in step with data that cycle. The rest go by windows.
_SPREADS = (0.2, 1.5)  # Of the logarithms of a random guess's parameters.
_SCREENED = 3  # Random guesses that are looked at for each one that is followed down.
_BACK_FROM_A_LIMIT = 20 / FAR  # The term returns at a twentieth of its usual size.
_CHANCE = 0.01  # That noise alone would turn a parameter's sign, by the F test.


@dataclass(eq=False)
class Variant:
    """The model with some limits taken, or with signs set free, and where its descents ended."""

    space: SettingSpace
    limits: tuple[Limit, ...] = ()
    ends: list[LocalMinimum] = field(default_factory=list)
    independent: list[float] = field(default_factory=list)
    """The squares of those descents that did not begin from an earlier end."""

    @property
    def squares(self) -> float:
        return min((end.squares for end in self.ends), default=np.inf)

    @property
    def best(self) -> Array:
        return min(self.ends, key=lambda end: end.squares).values


@dataclass(frozen=True)
class Agreement:
    guesses: int
    """Those that were followed down independently of the best fit so far."""
    agreeing: int
    """How many of them ended at the least sum of squares."""
    is_exact: bool
    """Whether that sum is too small for the search to improve on."""


class Multistart:
    def __init__(self, guesses: InitialGuesses, shooter: Shooter) -> None:
        self.guesses, self.shooter, self.random = guesses, shooter, np.random.default_rng(0)
        self.objective = Objective(shooter, [_thinned(each) for each in guesses.replicates])
        self.frequencies = frequencies(max(guesses.replicates, key=lambda x: x.used.sum()))
        self.exact = EXACT_SHARE * self.objective.variation
        space = guesses.space
        self.whole, self.any_signs = Variant(space), Variant(space.with_any_signs())
        self.simpler = [
            Variant(space.pinned(np.any([x.pins for x in limits], axis=0)), limits)
            for limits in contained(space, guesses.usual)
        ]
        """The simplest comes first."""
        self.signs_may_turn = bool((self.any_signs.space.is_signed != space.is_signed).any())

    def run(self) -> Variant:
        """The variant that holds the best fit. It has no ends if no guess could be solved."""
        for variant in (*self.simpler[:1], self.whole):
            self._begin(variant)
        if self.signs_may_turn:
            if self.whole.ends:
                self._follow(self.any_signs, lambda: self.whole.best, is_independent=False)
            self._begin(self.any_signs)
        for variant in self.simpler[1:]:
            if self.shooter.work < SEARCH_WORK / 2:
                self._begin(variant, is_brief=True)
        for variant in self.simpler:
            self._extend(self.whole, variant)
        turns = count()
        while not self._is_sure() and self.shooter.work < SEARCH_WORK:
            self._explore(next(turns))
        return self._leader()

    def agreement(self) -> Agreement:
        leader = self._leader()
        least = leader.squares * _SAME_SQUARES + self.exact
        variants = (*self.simpler, self.whole, self.any_signs)
        tied = [each for each in variants if each.squares <= least or each is self.whole]
        ends = [squares for variant in tied for squares in variant.independent]
        return Agreement(len(ends), sum(x <= least for x in ends), leader.squares <= self.exact)

    def _leader(self) -> Variant:
        """A parameter turns negative only if that gains more than chance would."""
        kept = min((self.whole, *self.simpler), key=lambda each: each.squares)
        if self.any_signs.squares >= kept.squares:
            return kept
        space, values = self.whole.space, self.any_signs.best
        turned = int((~space.is_signed & (values[0] < 0)).sum())
        freedom = sum(x.used.sum() for x in self.objective.replicates) - len(space.names)
        needed = fdtri(turned, freedom, 1 - _CHANCE) * turned / freedom if turned else 0
        is_better = self.any_signs.squares * (1 + needed) + self.exact < kept.squares
        return self.any_signs if is_better or not kept.ends else kept

    def _is_sure(self) -> bool:
        agreement = self.agreement()
        is_good = self._leader().squares <= (1 - GOOD_SHARE) * self.objective.variation
        care = 1 if is_good else _CARE_IF_POOR
        return agreement.is_exact or (
            agreement.guesses >= care * _LEAST_GUESSES and agreement.agreeing >= care * AGREEMENTS
        )

    def _begin(self, variant: Variant, *, is_brief: bool = False) -> None:
        """The guesses that the observations suggest."""
        objective, space, guesses = self.objective, variant.space, self.guesses
        matched = guesses.matched(space, towards(variant.limits, guesses.in_data_units))
        likely = [partial(in_step, objective, space, matched, x) for x in self.frequencies]
        likely += [partial(way, objective, space, matched) for way in (by_pieces, by_windows)]
        if not variant.limits:
            likely += [partial(by_windows, objective, space, guesses.in_data_units)]
            likely += [partial(np.copy, guesses.given)]
        for guess in likely[: 1 if is_brief else None]:
            self._follow(variant, guess)
        if is_brief and set(variant.limits) < set(self.simpler[0].limits):
            self._extend(variant, self.simpler[0])

    def _extend(self, variant: Variant, simpler: Variant) -> None:
        """From a simpler model's best fit, with the terms that it lacks brought back small."""
        if simpler.ends and simpler.squares < _CONTENDER * self._leader().squares:
            lacking = [limit for limit in simpler.limits if limit not in variant.limits]
            back = partial(towards, lacking, simpler.best, _BACK_FROM_A_LIMIT)
            self._follow(variant, back, is_independent=False)

    def _explore(self, turn: int) -> None:
        """Two turns in three go to the whole model. Guesses are scattered about the model's own
        values, or about the best fit so far (basin hopping; Wales and Doye 1997)."""
        leader = self._leader()
        variant = self.any_signs if leader is self.any_signs else self.whole
        others = [x for x in self.simpler if x.squares < _CONTENDER * leader.squares]
        others += [self.whole, self.any_signs] if self.signs_may_turn else []
        if others and not turn % 3:
            variant = others[turn // 3 % len(others)]
        hops = bool(variant.ends) and self.random.random() < _HOPS
        centre = variant.best if hops else towards(variant.limits, self.guesses.in_data_units)
        self._follow(
            variant, partial(self._near, variant.space, centre, hops), is_independent=not hops
        )
        if variant.limits and variant is self._leader() is not leader:
            self._extend(self.whole, variant)

    def _near(self, space: SettingSpace, centre: Array, hops: bool) -> Array:
        random, guesses, objective = self.random, self.guesses, self.objective

        def scattered() -> Array:
            guess = guesses.varied(space, centre, random.uniform(*_SPREADS), random)
            return guess if hops or random.random() < 0.5 else guesses.matched(space, guess)

        looked_at = []
        if hops or random.random() < (_IN_STEP if self.frequencies else 1 - _IN_STEP):
            for frequency in random.choice(
                [*self.frequencies[:1], *self.frequencies, 0], _SCREENED
            ):
                with suppress(InputError, NoValue):
                    looked_at.append(in_step(objective, space, scattered(), frequency))
        if looked_at:
            return min(looked_at, key=partial(objective.squares, space))
        return by_windows(objective, space, started(space, scattered(), guesses.replicates))

    def _follow(
        self, variant: Variant, guess: Callable[[], Array], *, is_independent: bool = True
    ) -> None:
        if self._leader().squares <= self.exact:
            return
        self.shooter.work += _WORK_PER_GUESS
        try:
            values = guess()
        except (InputError, NoValue):
            return
        objective = self.objective.for_squares(self.objective.squares(variant.space, values))
        end = objective.descend(variant.space, values, _HEAT_STEPS, _SETTLED)
        rival = min(variant.squares, self.whole.squares)
        if end and end.squares < _CONTENDER * rival:
            finer = objective.for_squares(end.squares)
            if not end.settled or finer.tolerance < objective.tolerance / 10:
                end = finer.descend(variant.space, end.values, _STEPS, _SETTLED) or end
        if end:
            variant.ends.append(end)
            variant.independent += [end.squares] * is_independent


def _thinned(observed: ObservedStates) -> ObservedStates:
    rows = len(observed.times)
    if rows <= _MOST_ROWS_SEARCHED:
        return observed
    # At random, because every k-th row could always fall on the same phase or the same species.
    chosen = np.random.default_rng(0).choice(rows, _MOST_ROWS_SEARCHED, replace=False)
    return observed.rows(np.union1d(0, chosen))
