"""What may be shown beside a step, since the working, a tool or a term may hold its answer."""

import re
from collections.abc import Iterable
from dataclasses import replace
from enum import Enum, auto

from predprey_tui.course.format.lesson import (
    Answer,
    Fields,
    Part,
    Predict,
    Read,
    Readout,
    Sketch,
    Term,
)
from predprey_tui.course.marking.attempt import Attempt
from predprey_tui.course.marking.equations import HIDDEN
from predprey_tui.course.progress.records import PRACTICE
from predprey_tui.expressions import parse, pretty

# What may stand between the signs of one formula, as it is written in one place or another.
_GAP = r"[\s()·*]*"


class Disclosure(Enum):
    FREE = auto()
    COUNTS_AS_REVEAL = auto()
    AFTER_THE_PROBLEM = auto()
    """It would answer the other parts too, and those would then count as the student's own."""
    EQUATIONS_HIDDEN = auto()


WARNING = "It may give the answer away, so the step will be recorded as revealed, and earn no mark."
WITHHELD = "That could give an answer away. It opens once you have answered."
REFUSALS = {
    Disclosure.AFTER_THE_PROBLEM: "The working opens once every part of this problem is done.",
    Disclosure.EQUATIONS_HIDDEN: "This step keeps its equations back, and so its working too.",
}


def disclosure(attempt: Attempt, part: Part) -> Disclosure:
    step, setup = attempt.step, attempt.step.setup
    if _has_parts_open(attempt, part):
        return Disclosure.AFTER_THE_PROBLEM
    if isinstance(step.task, Read):
        is_hidden = not setup.shows_equations or HIDDEN in dict(setup.written_as).values()
        return Disclosure.EQUATIONS_HIDDEN if is_hidden else Disclosure.FREE
    is_over = attempt.finished or attempt.status.final
    return Disclosure.FREE if is_over else Disclosure.COUNTS_AS_REVEAL


def _has_parts_open(attempt: Attempt, part: Part) -> bool:
    """Whether the step is one of a drawn problem's, of which another is still to answer."""
    step = attempt.step
    is_practice = step.key.lesson == PRACTICE
    parts = (x for x in part.steps if is_practice or (step.exercise and x.key in step.together))
    others = (x for x in parts if x.key != step.key and not isinstance(x.task, Read))
    return not all(attempt.progress.record(x.key).status.final for x in others)


def has_answer_in_play(attempt: Attempt, part: Part) -> bool:
    """Goals and claims are met by working the lab, so they keep all of its tools."""
    return _is_asking(attempt) or _has_parts_open(attempt, part)


def readouts_of(attempt: Attempt, part: Part) -> tuple[Readout, ...]:
    """The lab at the end of a problem has none for a student who skips ahead to it."""
    is_early = isinstance(attempt.task, Read) and _has_parts_open(attempt, part)
    return () if is_early else attempt.step.setup.readouts


def without_answers(terms: Iterable[Term], attempt: Attempt) -> list[Term]:
    """A definition that states a formula being asked for is held back."""
    questions = attempt.step.questions if _is_asking(attempt) else []
    asked = (x.expected for x in questions if isinstance(x, Answer) and x.is_formula)
    # A single letter is in too many definitions to tell anything.
    formulas = [signs for x in asked if len(signs := _signs(pretty(parse(x)))) > 1]
    patterns = [rf"(?<!\w){_GAP.join(map(re.escape, signs))}(?!\w)" for signs in formulas]
    return [
        replace(term, definition=WITHHELD)
        if any(re.search(pattern, term.definition) for pattern in patterns)
        else term
        for term in terms
    ]


def _is_asking(attempt: Attempt) -> bool:
    is_a_question = isinstance(attempt.task, Answer | Fields | Predict | Sketch)
    return is_a_question and not (attempt.finished or attempt.status.final)


def _signs(formula: str) -> list[str]:
    return re.findall(r"\w+|[^\w\s()·*]", formula)
