"""The hunt for a counterexample: the one place that calls Hypothesis.

It goes in rounds. Each spreads some examples evenly, lets Hypothesis draw and steer more, and then
climbs from the example that came nearest to failing. The steering is that of Löscher and Sagonas
(2017), "Targeted property-based testing", ISSTA.

It may run in any thread. Inside `support.work.stop_when`, it raises Cancelled as soon as asked.
"""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import count
from random import Random

import hypothesis
from hypothesis import strategies
from hypothesis.configuration import set_hypothesis_home_dir

from predprey_tui.claims.conjecture import Conjecture
from predprey_tui.claims.explore import UnitPoint, climb, position, spread
from predprey_tui.claims.findings import Findings, Tally
from predprey_tui.claims.shrink import improvements
from predprey_tui.claims.space import Example, contains, point_at
from predprey_tui.claims.trial import Trial, TrialResult, attempt
from predprey_tui.expressions import NoValue
from predprey_tui.models.validation import ModelError
from predprey_tui.support.home import data_directory
from predprey_tui.support.work import Cancelled, checkpoint, stop_when

EXAMPLES = 200

# Assumptions that are met more seldom than this end the search, as inconclusive if few were.
_TRIES_PER_EXAMPLE = 10
_SHORTEST_ROUND, _LONGEST_ROUND = 12, 250
_SPREAD_SHARE, _DRAWN_SHARE, _CLIMB_SHARE = 0.3, 0.35, 0.3

# Hypothesis draws evenly only among few choices, so a position is made of three small digits.
_BASE = 64
_DIGITS = strategies.tuples(*[strategies.integers(0, _BASE - 1)] * 3)


class _Enough(BaseException):
    """Only what is not an Exception stops Hypothesis at once."""


def search(
    conjecture: Conjecture,
    examples: int = EXAMPLES,
    seed: int = 0,
    seconds: float | None = None,
    on_progress: Callable[[Tally], object] | None = None,
    *,
    known: Iterable[Mapping[str, float]] = (),
) -> Findings:
    """Looks until `examples` have met the assumptions, one fails, or `seconds` have passed.

    The `known` points are tried first, as they are. `on_progress` is called after each example.
    """
    hunt = _Hunt(conjecture, 1 if conjecture.is_one_point else examples, on_progress)
    deadline = None if seconds is None else time.monotonic() + seconds
    out_of_time = is_new = False
    try:
        with stop_when(lambda: deadline is not None and time.monotonic() > deadline):
            with suppress(_Enough):
                for point in known:
                    hunt.count(attempt(conjecture, dict(point).copy))
                is_new = True
                hunt.try_inside({name: conjecture.base.value(name) for name in conjecture.vary})
                for turn in count():
                    _round(hunt, f"{seed}/{turn}")
            if hunt.failure and is_new:
                for better in improvements(conjecture, hunt.failure, hunt.failed_at):
                    hunt.failure = better
    except Cancelled:
        # Raises again if it was the caller who stopped the work.
        checkpoint()
        out_of_time = True
    found = hunt.failure.counterexample if hunt.failure else None
    return Findings(hunt.tally, hunt.wanted, found, out_of_time, dict(hunt.reasons.most_common(5)))


class _Hunt:
    def __init__(
        self, conjecture: Conjecture, wanted: int, on_progress: Callable[[Tally], object] | None
    ) -> None:
        self.conjecture, self.wanted, self.on_progress = conjecture, wanted, on_progress
        self.most_tries = 1 if conjecture.is_one_point else _TRIES_PER_EXAMPLE * max(wanted, 20)
        self.results: Counter[TrialResult] = Counter()
        self.reasons: Counter[str] = Counter()
        self.scores: dict[UnitPoint, float] = {}
        self.failure: Trial | None = None
        self.failed_at: Mapping[str, float] = {}

    @property
    def tally(self) -> Tally:
        counts = self.results
        decided = counts[TrialResult.HOLDS] + counts[TrialResult.FAILS]
        return Tally(
            counts.total(), decided, counts[TrialResult.MISSING], counts[TrialResult.UNDECIDED]
        )

    def positions(self, place: UnitPoint) -> dict[str, float]:
        return dict(zip(self.conjecture.order, place, strict=True))

    def score(self, place: UnitPoint) -> float:
        """Higher is nearer to failing. A place is computed and counted only once."""
        checkpoint()
        if place not in self.scores:
            positions = self.positions(place)
            trial = attempt(self.conjecture, partial(point_at, self.conjecture, positions))
            # An excluded example is below all that count, yet rises towards the assumptions.
            scores = {TrialResult.HOLDS: trial.excess, TrialResult.EXCLUDED: -3 - trial.excess}
            self.scores[place] = scores.get(trial.result, -math.inf)
            if trial.result is TrialResult.FAILS:
                self.failed_at = positions
            self.count(trial)
        return self.scores[place]

    def try_inside(self, point: Example) -> None:
        with suppress(NoValue, ModelError):
            if contains(self.conjecture, point):
                self.count(attempt(self.conjecture, point.copy))

    def count(self, trial: Trial) -> None:
        self.results[trial.result] += 1
        if trial.reason:
            self.reasons[trial.reason] += 1
        if trial.result is TrialResult.FAILS:
            self.failure = trial
        tally = self.tally
        if self.on_progress:
            self.on_progress(tally)
        if self.failure or tally.met >= self.wanted or tally.tried >= self.most_tries:
            raise _Enough


def _round(hunt: _Hunt, seed: str) -> None:
    size = min(max(hunt.wanted, _SHORTEST_ROUND), _LONGEST_ROUND)
    scores: dict[UnitPoint, float] = {}

    def look(place: UnitPoint) -> float:
        scores[place] = hunt.score(place)
        return scores[place]

    dimensions = len(hunt.conjecture.order)
    # Steered examples crowd together, so the even ones must have their share of those that count.
    share, met_before, random = round(_SPREAD_SHARE * size), hunt.tally.met, Random(seed)
    for _ in range(_TRIES_PER_EXAMPLE):
        for place in spread(dimensions, share, random):
            look(place)
        if hunt.tally.met - met_before >= 0.8 * share:
            break
    _draw(look, dimensions, round(_DRAWN_SHARE * size), seed)
    heights = sorted(filter(math.isfinite, scores.values()))
    # Where most examples score the same there is no slope to follow.
    if heights and heights[-1] > heights[len(heights) // 2]:
        top = climb(hunt.score, max(scores, key=scores.__getitem__), round(_CLIMB_SHARE * size))
        _try_rounded(hunt, top)


def _draw(look: Callable[[UnitPoint], float], dimensions: int, examples: int, seed: str) -> None:
    # Hypothesis keeps caches, by default in the working directory.
    set_hypothesis_home_dir(data_directory().absolute() / "hypothesis")

    def check(drawn: tuple[tuple[int, ...], ...]) -> None:
        shares = (sum(x / _BASE ** (i + 1) for i, x in enumerate(digits)) for digits in drawn)
        if math.isfinite(score := look(tuple(map(position, shares)))):
            hypothesis.target(score)

    options = hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=(hypothesis.Phase.generate, hypothesis.Phase.target),
        verbosity=hypothesis.Verbosity.quiet,
    )
    draws = strategies.tuples(*[_DIGITS] * dimensions)
    hypothesis.seed(seed)(options(hypothesis.given(draws)(check)))()


def _try_rounded(hunt: _Hunt, place: UnitPoint) -> None:
    """A statement that fails at one value alone, as a != 3 does, mostly fails at a round one."""
    with suppress(NoValue, ModelError):
        point = point_at(hunt.conjecture, hunt.positions(place))
        if (rounded := {name: float(f"{x:.2g}") for name, x in point.items()}) != point:
            hunt.try_inside(rounded)
