"""A student's own variant of a lesson step: its drawn numbers, or its unseen model.

A variant is never stored. It follows from the student's seed, and from the log of the variants
whose solution they have seen. So it is the same on every visit, and fresh after a reveal.
"""

import math
import re
import secrets
from dataclasses import replace
from itertools import cycle, islice

from predprey_tui.course.format import drawn
from predprey_tui.course.format.lesson import Step
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Outcome, Record, Status, StepKey

SEED = "seed"
"""The preference that holds the student's seed."""
NONE_ALLOWED = "drawn_if allows none of the numbers in drawn."

_A_NUMBER = re.compile(r"[0-9]{1,4}")


def variant_of(step: Step, progress: Progress) -> Step:
    """Raises InputError, by file and line, if there is none."""
    return variant(step, seed_of(step, progress), _number(step, progress)) if step.draws else step


def seed_of(step: Step, progress: Progress) -> str:
    """Steps that draw together have the same one."""
    if progress.preference(SEED) is None:
        progress.settle_preference(SEED, secrets.token_hex(8))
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

        return replace(unseen_step(blank, seed, number), blank=blank, variant=number)
    numbers = next(islice(cycle(drawn.draws(blank.setup, seed)), number, None), None)
    if numbers is None:
        raise blank.setup.origins["drawn_if"].error(NONE_ALLOWED, "drawn_if")
    return replace(drawn.with_numbers(blank, numbers), blank=blank, variant=number)


def note_reveal(step: Step, progress: Progress) -> None:
    """The log says which variant was given away."""
    progress.finish(step.key, Status.REVEALED, str(step.variant) * step.draws)


def reset_warning(step: Step, progress: Progress) -> str:
    if not _is_spent(step, progress):
        return "Your answer to this step will be forgotten."
    new, count = "a new model" if step.exercise else "new numbers", len(step.together)
    return f"You will get {new}" + f", and begin these {count} steps again" * (count > 1) + "."


def reset(step: Step, progress: Progress) -> StepKey:
    """Forgets the step, and all that share a spent variant with it. Gives the first of them."""
    keys = step.together if _is_spent(step, progress) else (step.key,)
    for key in keys:
        progress.reset(*key)
    return keys[0]


def _is_spent(step: Step, progress: Progress) -> bool:
    return any(progress.record(key).status is Status.REVEALED for key in step.together)


def _number(step: Step, progress: Progress) -> int:
    """The first after all that were given away before the work in hand began."""
    records = (progress.record(key) for key in step.together)
    begun = min((each.started_at for each in records if each != Record()), default=math.inf)
    spent = [
        int(event.answer) if _A_NUMBER.fullmatch(event.answer) else 0
        for event in progress.events()
        if event.outcome is Outcome.REVEALED and event.key in step.together and event.at < begun
    ]
    return max(spent, default=-1) + 1
