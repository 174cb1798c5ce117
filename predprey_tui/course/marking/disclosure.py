"""Whether the working of a step's model may be shown, since it may hold the step's answer."""

from enum import Enum, auto

from predprey_tui.course.format.lesson import Part, Read
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.marking.equations import HIDDEN
from predprey_tui.course.progress.records import PRACTICE


class Disclosure(Enum):
    FREE = auto()
    COUNTS_AS_REVEAL = auto()
    AFTER_THE_PROBLEM = auto()
    """It would answer the other parts too, and those would then count as the student's own."""
    EQUATIONS_HIDDEN = auto()


WARNING = (
    "It may give the answer away, so the step will be recorded as revealed rather than solved."
)
REFUSALS = {
    Disclosure.AFTER_THE_PROBLEM: "The working opens once every part of this problem is done.",
    Disclosure.EQUATIONS_HIDDEN: "This step keeps its equations back, and so its working too.",
}


def disclosure(attempt: Attempt, part: Part) -> Disclosure:
    step, setup = attempt.step, attempt.step.setup
    is_practice = step.key.lesson == PRACTICE
    parts = (x for x in part.steps if is_practice or (step.exercise and x.key in step.together))
    others = (x for x in parts if x.key != step.key and not isinstance(x.task, Read))
    if not all(attempt.progress.record(x.key).status.final for x in others):
        return Disclosure.AFTER_THE_PROBLEM
    if isinstance(step.task, Read):
        is_hidden = not setup.shows_equations or HIDDEN in dict(setup.written_as).values()
        return Disclosure.EQUATIONS_HIDDEN if is_hidden else Disclosure.FREE
    is_over = attempt.finished or attempt.status.final
    return Disclosure.FREE if is_over else Disclosure.COUNTS_AS_REVEAL
