"""Where a student stands with one skill."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from predprey_tui.course.mastery.trials import Trial

STRUCTURES_TO_MASTER = 3
"""Unaided successes in a row, each on a model of another structure."""
DAY = 24 * 3600
REVIEW_DAYS = (1, 3, 7, 16, 35, 75)
"""Each rest is a little over twice the last, as in Leitner's boxes."""
# So that yesterday evening's skill is due in this afternoon's class.
_EARLY = 6 * 3600


class Level(StrEnum):
    NEW = "not tried"
    LEARNING = "learning"
    SHAKY = "shaky"
    MASTERED = "mastered"
    DUE = "due"


@dataclass(frozen=True)
class Standing:
    level: Level = Level.NEW
    streak: int = 0
    """Structures done unaided since the last miss."""
    last_tried: float = 0.0
    due_at: float = math.inf


def standing_in(skill: str, trials: Iterable[Trial], now: float) -> Standing:
    """A success before the skill is due does not lengthen its rest."""
    own = [trial for trial in trials if trial.skill == skill]
    if not own:
        return Standing()
    structures: set[str] = set()
    reviews, due_at = 0, math.inf
    for trial in own:
        if not trial.unaided:
            structures, reviews, due_at = set(), 0, math.inf
            continue
        structures.add(trial.problem.structure)
        is_mastered_now = not reviews and len(structures) >= STRUCTURES_TO_MASTER
        if is_mastered_now or trial.at >= due_at:
            due_at = trial.at + REVIEW_DAYS[min(reviews, len(REVIEW_DAYS) - 1)] * DAY - _EARLY
            reviews += 1
    if reviews:
        level = Level.DUE if now >= due_at else Level.MASTERED
    else:
        level = Level.LEARNING if structures else Level.SHAKY
    return Standing(level, len(structures), own[-1].at, due_at)


def in_words(standing: Standing, now: float) -> str:
    if standing.level is Level.MASTERED:
        days = math.ceil((standing.due_at - now) / DAY)
        return f"mastered, back {'tomorrow' if days == 1 else f'in {days} days'}"
    if standing.level is Level.LEARNING:
        return f"{standing.streak} of {STRUCTURES_TO_MASTER} in a row"
    return {Level.DUE: "due for review"}.get(standing.level, standing.level.value)
