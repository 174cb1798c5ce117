"""A conjecture tried at one example, with a cap on the work."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from predprey_tui.claims.conjecture import Conjecture
from predprey_tui.claims.findings import Counterexample
from predprey_tui.claims.judge import judge, parts, weigh
from predprey_tui.claims.space import Example
from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import NoValue, Undecided, evaluate, pretty
from predprey_tui.models.validation import ModelError
from predprey_tui.support.work import Cancelled, checkpoint, stop_when

MOST_SECONDS = 2.0
"""Of this thread's processor time, so that a busy machine decides the same examples."""


class TrialResult(Enum):
    HOLDS = auto()
    FAILS = auto()
    EXCLUDED = auto()
    MISSING = auto()
    UNDECIDED = auto()


@dataclass(frozen=True)
class Trial:
    result: TrialResult
    point: Mapping[str, float]
    excess: float = 0.0
    """How far the statement is past failing, or an assumption short of holding: from −1 to 1."""
    reason: str = ""
    counterexample: Counterexample | None = None


def attempt(conjecture: Conjecture, choose: Callable[[], Example]) -> Trial:
    """Choosing the point is part of the work, since a bound may be a quantity."""
    checkpoint()
    point: Example = {}
    limit = time.thread_time() + MOST_SECONDS
    try:
        with stop_when(lambda: time.thread_time() > limit):
            try:
                point = choose()
                study = Study(conjecture.base.changed(point))
                excluded = _unmet_assumption(conjecture, study, point)
            except Undecided:
                raise
            except (NoValue, ModelError) as error:
                return Trial(TrialResult.EXCLUDED, point, 1.0, str(error))
            return excluded or _judged(conjecture, study, point)
    except NoValue as error:
        result = TrialResult.UNDECIDED if isinstance(error, Undecided) else TrialResult.MISSING
        return Trial(result, point, reason=error.reason)
    except Cancelled:
        # Raises again if it was the caller who stopped the work.
        checkpoint()
        return Trial(TrialResult.UNDECIDED, point, reason="one example took too much work")


def _unmet_assumption(conjecture: Conjecture, study: Study, point: Example) -> Trial | None:
    for assumption in conjecture.assumptions:
        verdict = weigh(assumption, study)
        if not verdict.holds:
            reason = f"the assumption {pretty(assumption)} was not met"
            return Trial(TrialResult.EXCLUDED, point, verdict.excess, reason)
    return None


def _judged(conjecture: Conjecture, study: Study, point: Example) -> Trial:
    statement = conjecture.statement
    verdict = judge(statement, study)
    if verdict.holds:
        return Trial(TrialResult.HOLDS, point, verdict.excess)
    if not all(evaluate(each, study) for each in conjecture.assumptions):
        raise Undecided("an assumption was met only to within rounding")
    found = Counterexample(point, parts(statement, study), study.settings, statement)
    return Trial(TrialResult.FAILS, point, verdict.excess, counterexample=found)
