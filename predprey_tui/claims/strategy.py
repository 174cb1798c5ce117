"""A conjecture's space as a Hypothesis strategy, for users' own property tests."""

import math
from collections.abc import Mapping

import hypothesis
from hypothesis import strategies

from predprey_tui.claims.conjecture import Conjecture
from predprey_tui.claims.judge import weigh
from predprey_tui.claims.space import Example, along, bounds
from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import NoValue
from predprey_tui.models.validation import ModelError

Drawn = dict[str, float | str]

# Hypothesis is fond of 1e-300, which no model means by a range that starts at zero.
_AS_GOOD_AS_ZERO = 1e-9
_DIGITS = 6
# Each example may draw again so often, before Hypothesis is told that it did not count.
_MOST_DRAWS = 5


def settings_in(
    conjecture: Conjecture, fixed: Mapping[str, float | str]
) -> strategies.SearchStrategy[Drawn]:
    @strategies.composite
    def valid_settings(draw: strategies.DrawFn) -> Drawn:
        for _ in range(_MOST_DRAWS):
            point: Example = {}
            try:
                for name in conjecture.order:
                    point[name] = draw(_between(*bounds(conjecture, name, point)))
                study = Study(conjecture.base.changed(point))
                if all(weigh(each, study).holds for each in conjecture.assumptions):
                    return {**fixed, **{name: point[name] for name in conjecture.vary}}
            except (NoValue, ModelError):
                continue
        return hypothesis.reject()

    return valid_settings()


def _between(low: float, high: float) -> strategies.SearchStrategy[float]:
    """Plain floats come first, since they shrink to round numbers. The others reach each decade."""

    def tidy(value: float) -> float:
        is_tiny = low <= 0 <= high and math.fabs(value) < _AS_GOOD_AS_ZERO * (high - low)
        return 0.0 if is_tiny else min(max(float(f"{value:.{_DIGITS}g}"), low), high)

    spread = strategies.integers(0, 1000).map(lambda step: along(low, high, step / 1000))
    return strategies.one_of(strategies.floats(low + 0.0, high + 0.0), spread).map(tidy)
