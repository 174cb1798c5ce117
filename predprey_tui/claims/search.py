"""The hunt for a counterexample: the one place that calls Hypothesis.

It may run in any thread. Inside `support.work.stop_when`, it raises Cancelled as soon as asked.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial

import hypothesis
from hypothesis import strategies
from hypothesis.configuration import set_hypothesis_home_dir

from predprey_tui.claims.conjecture import Conjecture
from predprey_tui.claims.findings import Findings, Tally
from predprey_tui.claims.shrink import improvements
from predprey_tui.claims.space import point_at
from predprey_tui.claims.trial import Trial, attempt
from predprey_tui.support.home import data_directory
from predprey_tui.support.work import Cancelled, checkpoint, stop_when

EXAMPLES = 200

_TRIES_PER_EXAMPLE = 10
_STEPS = 40
_PAST_THE_ENDS = 3

# Hypothesis draws evenly only among few choices, so a position is made of three small digits.
# The first overshoots both ends, which gives each end of a range a share of the draws.
_DIGITS = strategies.tuples(
    strategies.integers(0, _STEPS + 2 * _PAST_THE_ENDS - 1),
    strategies.integers(0, 63),
    strategies.integers(0, 63),
)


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
    shrink: bool = True,
) -> Findings:
    """Looks until `examples` have met the assumptions, one fails, or `seconds` have passed.

    The `known` points are tried first, as they are. `on_progress` is called after each example.
    """
    hunt = _Hunt(conjecture, 1 if conjecture.is_one_point else examples, on_progress)
    deadline = None if seconds is None else time.monotonic() + seconds
    out_of_time = False
    try:
        with stop_when(lambda: deadline is not None and time.monotonic() > deadline):
            with suppress(_Enough):
                for point in known:
                    hunt.count(attempt(conjecture, dict(point).copy))
                _generate(hunt, seed)
            if hunt.failure and hunt.failed_at and shrink:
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
        self.results: Counter[str] = Counter()
        self.reasons: Counter[str] = Counter()
        self.seen: dict[tuple[float, ...], Trial] = {}
        self.failure: Trial | None = None
        self.failed_at: Mapping[str, float] = {}

    @property
    def tally(self) -> Tally:
        counts = self.results
        decided = counts["holds"] + counts["fails"]
        return Tally(counts.total(), decided, counts["missing"], counts["undecided"])

    def look(self, positions: Mapping[str, float]) -> Trial:
        """A point that comes up again is neither computed nor counted again."""
        checkpoint()
        key = tuple(positions.values())
        if key not in self.seen:
            trial = attempt(self.conjecture, partial(point_at, self.conjecture, positions))
            self.seen[key] = trial
            if trial.result == "fails":
                self.failed_at = positions
            self.count(trial)
        return self.seen[key]

    def count(self, trial: Trial) -> None:
        self.results[trial.result] += 1
        if trial.reason:
            self.reasons[trial.reason] += 1
        if trial.result == "fails":
            self.failure = trial
        tally = self.tally
        if self.on_progress:
            self.on_progress(tally)
        most_tries = (
            1 if self.conjecture.is_one_point else _TRIES_PER_EXAMPLE * max(self.wanted, 20)
        )
        if self.failure or tally.met >= self.wanted or tally.tried >= most_tries:
            raise _Enough


def _generate(hunt: _Hunt, seed: int) -> None:
    # Hypothesis keeps caches, by default in the working directory.
    set_hypothesis_home_dir(data_directory().absolute() / "hypothesis")
    names = hunt.conjecture.order

    def check(drawn: tuple[tuple[int, int, int], ...]) -> None:
        trial = hunt.look(dict(zip(names, map(_position, drawn), strict=True)))
        if trial.result == "holds":
            hypothesis.target(trial.excess)
        elif trial.result == "excluded":
            # Below every example that counts, yet rising towards where the assumptions hold.
            hypothesis.target(-3 - trial.excess)

    options = hypothesis.settings(
        max_examples=max(hunt.wanted, 20),
        database=None,
        deadline=None,
        derandomize=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=(hypothesis.Phase.generate, hypothesis.Phase.target),
        verbosity=hypothesis.Verbosity.quiet,
    )
    draws = strategies.tuples(*[_DIGITS] * len(names))
    # Repeats and excluded points use up a round without counting, so several may be needed.
    for turn in range(2 * _TRIES_PER_EXAMPLE):
        hypothesis.seed(f"{seed}/{turn}")(options(hypothesis.given(draws)(check)))()


def _position(digits: tuple[int, int, int]) -> float:
    coarse, fine, finest = digits
    return min(max((coarse - _PAST_THE_ENDS + fine / 64 + finest / 64**2) / _STEPS, 0.0), 1.0)
