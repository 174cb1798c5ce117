"""A student's own variant of a lesson step: its drawn numbers, or its unseen model.

A variant is never stored. It follows from the student's seed, and from how often they have had the
solution shown and then begun again. So it is the same on every visit, and fresh after a reveal.
"""

import math
import secrets
from dataclasses import replace
from itertools import cycle, islice

from predprey_tui.course.format import drawn
from predprey_tui.course.format.lesson import Step
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Outcome, Record, Status

SEED = "seed"
"""The preference that holds the student's seed."""
NONE_ALLOWED = "drawn_if allows none of the numbers in drawn."


def variant_of(step: Step, progress: Progress) -> Step:
    """Raises InputError, by file and line, if there is none."""
    return variant(step, seed_of(step, progress), _round(step, progress)) if step.draws else step


def seed_of(step: Step, progress: Progress) -> str:
    """Steps that draw together have the same one."""
    if progress.preference(SEED) is None:
        progress.set_preference(SEED, secrets.token_hex(8))
    key = step.key
    return (
        f"{progress.preference(SEED)}/{key.lesson}/{key.part}/{','.join(sorted(step.setup.drawn))}"
    )


def variant(step: Step, seed: str, number: int = 0) -> Step:
    """Each `number` gives another, until all have been given."""
    blank = step.blank or step
    if not blank.draws:
        return step
    if blank.exercise:
        from predprey_tui.course.practice.exercises import unseen_step

        return replace(unseen_step(blank, seed, number), blank=blank)
    numbers = next(islice(cycle(drawn.draws(blank.setup, seed)), number, None), None)
    if numbers is None:
        raise blank.setup.origins["drawn_if"].error(NONE_ALLOWED, "drawn_if")
    return replace(drawn.with_numbers(blank, numbers), blank=blank)


def is_spent(step: Step, progress: Progress) -> bool:
    """Whether a solution for this variant has been shown, so that doing it again draws afresh."""
    return any(progress.record(key).status is Status.REVEALED for key in step.together)


def _round(step: Step, progress: Progress) -> int:
    """The solutions that were shown before the work in hand began."""
    records = (progress.record(key) for key in step.together)
    begun = min((each.started_at for each in records if each != Record()), default=math.inf)
    return sum(
        event.outcome is Outcome.REVEALED and event.key in step.together and event.at < begun
        for event in progress.events()
    )
